"""The plan as the board holds it. It is under 16 KB."""

import math
from typing import Annotated

from guidance.records import Floats

MAX_BURNS = 32
MAX_NODES = 100

START_S, LATEST_S, FROM_A_KM, TO_A_KM, EXHAUST_KM_S, YAW_RAD = range(6)
BURN_SIZE = 6
"""The columns of a burn. It ends at `TO_A_KM`, or else at `LATEST_S`. Its yaw is towards the orbit's normal."""
MOST_YAW_RAD = math.radians(80.0)
"""Beyond this, a burn changes the semi-major axis too slowly to be cut off by it."""

TIME_S, LEFT_KM_S, A_KM, E, NORMAL, BY_A, BY_E, BY_NORMAL, THRESHOLD, DRIFT_RAD = 0, 1, 2, 3, 6, 9, 10, 13, 16, 17
NODE_SIZE = 18
"""The columns of a node: the delta-v left, the reference orbit, and the slopes of the first with respect to the second.

The engine is off where a unit of thrust takes less than `THRESHOLD` from the delta-v left. `DRIFT_RAD` is how far the
spacecraft has yet to move in geographic longitude.
"""
THRUST_KM_S2, LATITUDE_ARGUMENT_RAD = THRESHOLD, DRIFT_RAD
"""An osculating node is a point of the path. In place of those two it has the engine's acceleration, and its angle.

Its costate holds as far as the next node, and the engine is off between two nodes with the same delta-v left.
"""


class OnboardPlan:
    """All zero: no plan."""

    burn_count: int
    node_count: int
    is_osculating: int
    """The nodes are points of the path, and not averages over a revolution."""
    hand_over: float
    """The schedule gives way to terminal guidance with this many revolutions of thrust to go."""
    burns: Annotated[Floats, MAX_BURNS, BURN_SIZE]
    nodes: Annotated[Floats, MAX_NODES, NODE_SIZE]
