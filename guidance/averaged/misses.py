"""How far the end of a transfer is from the target, in measures that are smooth there."""

import math

from guidance.compiler import flight
from guidance.orbit import Orbit, inclination_of
from guidance.target import Aim, Goal, apse_error, node_error
from guidance.vectors import cross, dot, mix

MISSES = 5
Misses = tuple[float, float, float, float, float]

_NEARLY_ZERO = 0.02  # An e or a sin i under this is too sharp a cone to aim at, so its direction is fixed too.


@flight
def is_round(goal: Goal) -> bool:
    """Whether the second and the third miss are the eccentricity vector's."""
    return goal.has_e == 1 and goal.e < _NEARLY_ZERO


@flight
def is_near_equatorial(goal: Goal) -> bool:
    """Whether the last two misses are the inclination vector's."""
    return goal.has_i == 1 and goal.sin_i < _NEARLY_ZERO


@flight
def misses_of(goal: Goal, near: Aim, orbit: Orbit) -> Misses:
    """In a, e, the argument of perigee, i and the RAAN. Each is zero where it is free.

    `near` is the aim of an orbit near the end, which gives a direction to a small e or inclination.
    """
    across = cross(near.normal, near.node)
    in_a = math.log(orbit.a_km / goal.a_km) if goal.has_a else 0.0
    if is_round(goal):
        off = mix(orbit.e, orbit.apse, -goal.e, near.apse)
        in_e = dot(near.node, off)
        in_apse = dot(across, off)
    else:
        in_e = goal.has_e * (orbit.e - goal.e)
        in_apse = near.e * apse_error(goal, orbit)
    if is_near_equatorial(goal):
        return in_a, in_e, in_apse, dot(near.node, orbit.normal), dot(across, orbit.normal)
    in_i = goal.has_i * (inclination_of(orbit.normal) - goal.i)
    return in_a, in_e, in_apse, in_i, math.hypot(near.normal[0], near.normal[1]) * node_error(goal, orbit)
