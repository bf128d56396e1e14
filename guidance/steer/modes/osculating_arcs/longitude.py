"""The miss in longitude at the end of the arcs.

The path ends at a fixed angle round the orbit, so the longitude there depends only on when it is reached. A deviation
in the energy changes the time of all that is left of the path.
"""

from typing import NamedTuple

from guidance import plan as record
from guidance.aim.slot import slot_miss
from guidance.compiler import flight
from guidance.constants import EARTH_RATE_RAD_S
from guidance.context import StepContext
from guidance.orbit import Orbit, a_rate, mean_longitude, mean_motion
from guidance.records import Floats
from guidance.steer.modes.osculating_arcs.path import point_at, sweep_of, within
from guidance.steer.reference import Between, number_at
from guidance.target import Goal, wrapped
from guidance.vectors import ZERO, Vector, mix

_MOST_MOVED = 0.3
"""A miss is left to terminal guidance if it takes more than to bring this share of the delta-v from the end to now."""
_MOST_MISS_RAD = 0.35
"""So is one over this, as after a revolution has been lost. To make it up would cost the other elements."""


class Timing(NamedTuple):
    per_radian: float
    """The tolerances in a radian. Zero: no longitude is being made up."""
    miss: float
    """In tolerances, if the engine is off as far as the next node and the plan is flown from there."""
    end_s: float
    a_km: float
    """Of the last node."""


@flight
def timing_of(nodes: Floats, count: int, here: Between, end: Orbit, goal: Goal, now: StepContext) -> Timing:
    if not goal.has_longitude:
        return Timing(0.0, 0.0, 0.0, 0.0)
    orbit = now.osculating
    sweep = sweep_of(nodes[here.below], nodes[here.below + 1])
    node = point_at(nodes, Between(here.below, 1.0), sweep)
    to_go = (1.0 - here.share) * sweep
    to_go += wrapped(mean_longitude(node) - mean_longitude(orbit) - to_go)
    end_s = nodes[max(count - 1, 0), record.TIME_S]
    later_s = end_s - nodes[here.below + 1, record.TIME_S]
    drift = 1.5 * EARTH_RATE_RAD_S * later_s * end.a_km * (1.0 / orbit.a_km - 1.0 / node.a_km)
    left_s = to_go / mean_motion(orbit) + later_s
    on_plan = slot_miss(goal, end, now.t_s + left_s, 0.0)
    moved_km_s = _MOST_MOVED * number_at(nodes, within(here), record.LEFT_KM_S)
    if abs(on_plan) > goal.tolerance_longitude + min(3.0 * moved_km_s * left_s / end.a_km, _MOST_MISS_RAD):
        return Timing(0.0, 0.0, 0.0, 0.0)
    return Timing(1.0 / goal.tolerance_longitude, -(on_plan + drift) / goal.tolerance_longitude, end_s, end.a_km)


@flight
def longitude_rate(timing: Timing, nodes: Floats, at: Between, point: Orbit) -> Vector:
    """How thrust at that point closes the miss."""
    if timing.per_radian == 0.0:
        return ZERO
    left_s = timing.end_s - number_at(nodes, within(at), record.TIME_S)
    weight = timing.per_radian * EARTH_RATE_RAD_S / point.a_km**2
    return mix(-1.5 * weight * timing.a_km * left_s, a_rate(point), -2.0 * weight / mean_motion(point) ** 2, point.r)
