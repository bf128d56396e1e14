"""The misses that terminal guidance drives to zero, each in units of its own tolerance.

They are the semi-major axis, the eccentricity vector along and across the line of apsides, and the normal along
and across the direction of inclination. The miss of a free element is zero, and thrust does not change it.
Where a longitude is targeted there is a sixth: that of a coast to the end of the horizon.
"""

import math
from typing import Annotated, NamedTuple

from guidance.aim.slot import slot_miss
from guidance.compiler import flight
from guidance.orbit import Orbit, a_rate, ahead, e_rate, mean_motion, node_of, normal_rate, seconds_between
from guidance.records import Floats
from guidance.steer.normal_equations import MOST_MISSES
from guidance.target import Aim, Goal, apse_in_plane, longitude_error
from guidance.vectors import ZERO, Vector, add, cross, dot, load, mix, reject, scale, store, unit

COUNT = MOST_MISSES


class Anchor:
    """A perigee and a node to measure from, where the target leaves them free.

    On a nearly circular or nearly equatorial orbit, thrust swings these directions as fast as the spacecraft
    moves, and a plan that follows them never closes. There they are held as they were when terminal guidance began.
    """

    holds_apse: int
    holds_node: int
    apse: Annotated[Floats, 3]
    node: Annotated[Floats, 3]


class TargetAxes(NamedTuple):
    """The direction that each miss is measured along, divided by its tolerance."""

    a: float
    e_along: Vector
    e_across: Vector
    node_in_apse: Vector
    """A free node carries the argument of perigee with it."""
    tilt_along: Vector
    tilt_across: Vector


class LongitudeMiss(NamedTuple):
    per_radian: float
    span_s: float
    by_e: Vector
    """How the longitude at the end of the horizon changes with the eccentricity vector."""


Rows = tuple[Vector, Vector, Vector, Vector, Vector, Vector]


@flight
def drop_anchor(anchor: Anchor, goal: Goal, orbit: Orbit, reach: float) -> None:
    """`reach` is the delta-v of terminal guidance as a share of the orbital speed."""
    anchor.holds_apse = 1 if goal.has_e and not goal.has_apse and goal.e < 3.0 * reach else 0
    anchor.holds_node = 1 if goal.has_i and not goal.has_node and goal.sin_i < 2.0 * reach else 0
    store(anchor.apse, 0, orbit.apse)
    store(anchor.node, 0, node_of(orbit.normal))


@flight
def measure(anchor: Anchor, goal: Goal, aim: Aim, orbit: Orbit, misses: Floats) -> TargetAxes:
    """Write target minus present into `misses`."""
    holds_node = anchor.holds_node * goal.has_i  # Either element may have been freed since.
    holds_apse = anchor.holds_apse * goal.has_e
    if holds_node:
        node = load(anchor.node, 0)
        normal = (goal.sin_i * node[1], -goal.sin_i * node[0], goal.cos_i)
        apse = mix(goal.cos_argp, node, goal.sin_argp, cross(normal, node)) if goal.has_apse else aim.apse
        aim = Aim(aim.a_km, aim.e, apse, normal, node)
    apse = orbit.apse
    if goal.has_apse:
        apse = apse_in_plane(aim, orbit)
    elif holds_apse:
        apse = unit(reject(load(anchor.apse, 0), orbit.normal), orbit.apse)
    sin_i = math.sqrt(aim.normal[0] * aim.normal[0] + aim.normal[1] * aim.normal[1])

    # A free e or i is still held, loosely, where the orbit is about to lose the perigee or node that is targeted.
    e_along = _per(goal.has_e, goal.tolerance_e, goal.has_apse and orbit.e < 0.05, 0.5 * aim.e)
    e_across = _per(goal.has_apse, aim.e * goal.tolerance_angle, holds_apse, goal.tolerance_e)
    tilt_along = _per(goal.has_i, goal.tolerance_i, goal.has_node and sin_i < 0.05, 0.5 * sin_i)
    fixed_node = goal.has_node and not goal.equatorial
    loose_node = (goal.equatorial and goal.has_i) or holds_node
    tilt_across = _per(fixed_node, sin_i * goal.tolerance_node, loose_node, goal.tolerance_i)
    if goal.has_apse and not goal.equatorial and tilt_across > 0.0:
        tilt_across = max(tilt_across, 1.0 / (sin_i * goal.tolerance_angle))
    carried = ZERO
    if goal.has_apse and tilt_across == 0.0:
        carried = scale(-aim.normal[2] / max(sin_i, 0.01) * aim.e * e_across, aim.node)

    axes = TargetAxes(
        goal.has_a / goal.tolerance_a_km,
        scale(e_along, apse),
        scale(e_across, cross(orbit.normal, apse)),
        carried,
        scale(tilt_along, cross(aim.node, aim.normal)),
        scale(tilt_across, aim.node),
    )
    e_miss = mix(aim.e, apse, -orbit.e, orbit.apse)
    tilt_miss = mix(1.0, aim.normal, -1.0, orbit.normal)
    misses[0] = axes.a * (aim.a_km - orbit.a_km)
    misses[1] = dot(axes.e_along, e_miss)
    misses[2] = dot(axes.e_across, e_miss)
    misses[3] = dot(axes.tilt_along, tilt_miss)
    misses[4] = dot(axes.tilt_across, tilt_miss)
    return axes


@flight
def _per(targeted: int, tolerance: float, held: int, slack: float) -> float:
    if targeted:
        return 1.0 / tolerance
    return 1.0 / slack if held else 0.0


@flight
def measure_longitude(goal: Goal, orbit: Orbit, t_s: float, horizon: float, misses: Floats) -> LongitudeMiss:
    if not goal.has_longitude:
        return LongitudeMiss(0.0, 0.0, ZERO)
    end = ahead(orbit, horizon)
    span_s = seconds_between(orbit, end, horizon)
    if goal.settles:
        drift = (mean_motion(orbit) - goal.still_rate) * span_s
        misses[5] = -slot_miss(goal, orbit, t_s, drift) / goal.tolerance_longitude
        return LongitudeMiss(1.0 / goal.tolerance_longitude, span_s, ZERO)
    misses[5] = longitude_error(goal, end.r, t_s + span_s) / goal.tolerance_longitude
    return LongitudeMiss(1.0 / goal.tolerance_longitude, span_s, scale(2.0 / end.radius_km, cross(end.r, end.normal)))


@flight
def rates(axes: TargetAxes, slot: LongitudeMiss, orbit: Orbit, point: Orbit, anomaly: float) -> Rows:
    """How thrust at a point that lies so far ahead on the orbit closes each miss."""
    longitude = ZERO
    if slot.per_radian > 0.0:
        n = mean_motion(orbit)
        left_s = slot.span_s - seconds_between(orbit, point, anomaly)
        longitude = mix(-1.5 * n * left_s / orbit.a_km, a_rate(point), -2.0 / (n * orbit.a_km * orbit.a_km), point.r)
        longitude = scale(slot.per_radian, add(longitude, e_rate(point, slot.by_e)))
    return (
        scale(axes.a, a_rate(point)),
        e_rate(point, axes.e_along),
        add(e_rate(point, axes.e_across), normal_rate(point, axes.node_in_apse)),
        normal_rate(point, axes.tilt_along),
        normal_rate(point, axes.tilt_across),
        longitude,
    )
