"""Makes plans and their images. Every plan passes through the flight code's own reader, and so its checks."""

import struct
from collections.abc import Sequence

from guidance.images.messages import require
from guidance.images.seal import PLAIN
from guidance.images.take_plan import IN_PLANE_WIDTH, OSCULATING, WITH_YAWS, burn_width, read_plan, version_of
from guidance.plan import BURN_SIZE, MAX_BURNS, MAX_NODES, NODE_SIZE, OnboardPlan
from guidance.records import Block, allocate, is_block_of
from guidance.table import TableError

Rows = Sequence[Sequence[float]]


def make_plan(burns: Rows = (), nodes: Rows = (), hand_over: float = 1.0, is_osculating: bool = False) -> Block:
    """Raises `TableError` unless the result is fit to fly. A burn's yaw may be left out."""
    burns = [[*row, 0.0] if len(row) == IN_PLANE_WIDTH else row for row in burns]
    for name, rows, room, size in (("burns", burns, MAX_BURNS, BURN_SIZE), ("nodes", nodes, MAX_NODES, NODE_SIZE)):
        if len(rows) > room or any(len(row) != size for row in rows):
            raise TableError(f"a plan holds at most {room} {name}, of {size} numbers each")
    return decode_plan(_image(OSCULATING if is_osculating else WITH_YAWS, burns, nodes, hand_over))


def encode_plan(block: Block | None) -> bytes:
    """With None, the image that means no plan."""
    if block is None:
        return _image(PLAIN, (), (), 0.0)
    if not is_block_of(OnboardPlan, block):
        raise TableError("this is not a guidance plan; pass scenario.onboard_plan")
    plan: OnboardPlan = block[0]
    burns, nodes = plan.burns[: plan.burn_count].tolist(), plan.nodes[: plan.node_count].tolist()
    return _image(version_of(plan), burns, nodes, plan.hand_over)


def decode_plan(image: bytes) -> Block:
    """Raises `TableError` unless the result is fit to fly."""
    block = allocate(OnboardPlan)
    require(read_plan(block[0], image), "plan")
    return block


def _image(version: int, burns: Rows, nodes: Rows, hand_over: float) -> bytes:
    width = burn_width(version)
    numbers = [number for row in (*(burn[:width] for burn in burns), *nodes) for number in row]
    return struct.pack(f">HHHd{len(numbers)}d", version, len(burns), len(nodes), hand_over, *numbers)
