"""Lets J2 bring the node to its target, where it turns the plane faster than thrust could hold it.

Guidance steers the other elements to the middle of their box and coasts until the node comes by. A targeted perigee
drifts too, so it is left alone until there is just time to turn it.
"""

import math

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM, J2
from guidance.orbit import Orbit, mean_motion
from guidance.target import Goal, is_inside, is_within, node_error
from guidance.vectors import Vector

_WAIT_ON = 1.9  # Times the goal's tolerances, which are half of the box's.
_LAST_CALL_RAD = 10.0 * math.pi
_TURN_ALLOWANCE = 6.0  # Times v e / f. Half a turn of the perigee takes about 1.3 of these, with no shadow or drift.


@flight
def is_waiting(box: Goal, goal: Goal, orbit: Orbit, thrust_km_s2: float, doubts: Vector, was_waiting: bool) -> bool:
    """Whether only the drift is left to do its work. `doubts` are the navigation's, in a, e and i."""
    n, ratio = mean_motion(orbit), EARTH_RADIUS_KM / (orbit.a_km * max(1.0 - orbit.e * orbit.e, 1e-6))
    rate = -1.5 * J2 * n * ratio * ratio * orbit.normal[2]
    to_go = (math.copysign(1.0, rate) * node_error(box, orbit) + box.tolerance_angle) % (2.0 * math.pi)
    turn_s = _TURN_ALLOWANCE * n * orbit.a_km * max(goal.e, 0.01) / thrust_km_s2 + 6.0 * math.pi / n
    goal.has_apse = box.has_apse if to_go < abs(rate) * turn_s + 2.0 * box.tolerance_angle else 0
    if not was_waiting:
        return is_inside(goal, orbit, 1.0)
    if to_go < abs(rate) * _LAST_CALL_RAD / n + 2.0 * box.tolerance_angle:
        return is_inside(goal, orbit, _WAIT_ON)
    # Until the node is near, an error that may be only noise is not worth a burn.
    a, e, i = doubts[0] / goal.tolerance_a_km, doubts[1] / goal.tolerance_e, doubts[2] / goal.tolerance_i
    return is_within(goal, orbit, (max(a, _WAIT_ON), max(e, _WAIT_ON), max(i, _WAIT_ON)), _WAIT_ON)
