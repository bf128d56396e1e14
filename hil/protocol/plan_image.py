"""A plan as bytes: a version, the number of burns and of nodes, the hand-over, then the rows as doubles."""

import struct

import numpy as np

from guidance.plan import BURN_SIZE, NODE_SIZE, Plan, make_plan
from guidance.records import Block
from guidance.table import TableError

VERSION = 1

_HEADER = struct.Struct(">HHHd")


def encode_plan(block: Block) -> bytes:
    plan: Plan = block[0]
    numbers = np.r_[plan.burns[: plan.burn_count].ravel(), plan.nodes[: plan.node_count].ravel()]
    return _HEADER.pack(VERSION, plan.burn_count, plan.node_count, plan.hand_over) + bytes(
        numbers.astype(">f8").tobytes()
    )


def decode_plan(image: bytes) -> Block:
    """Raises `TableError` unless the result is fit to fly."""
    if len(image) < _HEADER.size:
        raise TableError("the plan is cut short")
    version, burns, nodes, hand_over = _HEADER.unpack_from(image)
    if version != VERSION:
        raise TableError(f"the plan has version {version} and this board reads {VERSION}; upgrade the board")
    split = burns * BURN_SIZE
    if len(image) != _HEADER.size + 8 * (split + nodes * NODE_SIZE):
        raise TableError(f"the plan's length is not that of {burns} burns and {nodes} nodes")
    numbers = np.frombuffer(image, ">f8", offset=_HEADER.size)
    return make_plan(
        numbers[:split].reshape(-1, BURN_SIZE).tolist(), numbers[split:].reshape(-1, NODE_SIZE).tolist(), hand_over
    )
