"""The plan as the board holds it. It is under 16 KB."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from guidance.records import Block, Floats, allocate, layout
from guidance.table import TableError

MAX_BURNS = 32
MAX_NODES = 100

START_S, LATEST_S, FROM_A_KM, TO_A_KM, EXHAUST_KM_S = range(5)
BURN_SIZE = 5
"""The columns of a burn. It ends at `TO_A_KM`, or else at `LATEST_S`."""

TIME_S, LEFT_KM_S, A_KM, E, NORMAL, BY_A, BY_E, BY_NORMAL, THRESHOLD, DRIFT_RAD = 0, 1, 2, 3, 6, 9, 10, 13, 16, 17
NODE_SIZE = 18
"""The columns of a node: the delta-v left, the reference orbit, and the slopes of the first with respect to the second.

The engine is off where a unit of thrust takes less than `THRESHOLD` from the delta-v left. `DRIFT_RAD` is how far the
spacecraft has yet to move in geographic longitude.
"""


class Plan:
    """All zero: no plan."""

    burn_count: int
    node_count: int
    hand_over: float
    """The schedule gives way to the endgame with this many revolutions of thrust to go."""
    burns: Annotated[Floats, MAX_BURNS, BURN_SIZE]
    nodes: Annotated[Floats, MAX_NODES, NODE_SIZE]


_LAYOUT = layout(Plan)


def make_plan(
    burns: Sequence[Sequence[float]] = (), nodes: Sequence[Sequence[float]] = (), hand_over: float = 1.0
) -> Block:
    """Raises `TableError` unless the result is fit to fly."""
    block = allocate(Plan)
    for name, rows in (("burns", burns), ("nodes", nodes)):
        room, size = block[name].shape[1:]
        if len(rows) > room or any(len(row) != size for row in rows):
            raise TableError(f"a plan holds at most {room} {name}, of {size} numbers each")
        block[name][0, : len(rows)] = np.reshape(rows, (-1, size))
    block["burn_count"], block["node_count"], block["hand_over"] = len(burns), len(nodes), hand_over
    check_plan(block)
    return block


def check_plan(block: Block) -> None:
    if not isinstance(block, np.ndarray) or block.dtype != _LAYOUT or block.shape != (1,):
        raise TableError("this is not a guidance plan; pass scenario.onboard_plan")
    plan: Plan = block[0]
    if not (0 <= plan.burn_count <= MAX_BURNS and 0 <= plan.node_count <= MAX_NODES) or plan.node_count == 1:
        raise TableError(f"a plan has up to {MAX_BURNS} burns, and either no nodes or 2 to {MAX_NODES}")
    if not 0.0 <= plan.hand_over <= 2.5:
        raise TableError(f"the plan's hand-over is {plan.hand_over:g} revolutions; it must be from 0 to 2.5")
    burns, nodes = plan.burns[: plan.burn_count], plan.nodes[: plan.node_count]
    if not (np.all(np.abs(burns) < 1e10) and np.all(np.abs(nodes) < 1e10)):
        raise TableError("the plan has a number that is not finite, or is over 1e10")
    times = np.r_[0.0, burns[:, START_S : LATEST_S + 1].ravel()]
    faults = {
        "its burns are out of order, or overlap": np.diff(times) < 0.0,
        "a burn has a semi-major axis inside the Earth": burns[:, FROM_A_KM : TO_A_KM + 1] < 3000.0,
        "a burn has no exhaust speed": burns[:, EXHAUST_KM_S] < 1e-3,
        "its nodes are out of order in time": np.diff(nodes[:, TIME_S]) <= 0.0,
        "the delta-v left does not fall from node to node": np.diff(np.r_[nodes[:, LEFT_KM_S], -1e-9]) >= 0.0,
        "a node is no orbit": (nodes[:, A_KM] < 3000.0) | (np.linalg.norm(nodes[:, E:NORMAL], axis=1) >= 1.0),
        "a node's normal is no unit vector": np.abs(np.linalg.norm(nodes[:, NORMAL:BY_A], axis=1) - 1.0) > 1e-3,
    }
    for fault, found in faults.items():
        if found.any():
            raise TableError(f"the plan cannot be flown: {fault}")
