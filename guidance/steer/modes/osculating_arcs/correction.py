"""The least change to the arcs that are left which makes up the miss at the target.

This is neighbouring optimal control, with two simplifications. A deviation in the energy, the
eccentricity vector or the plane is taken to last unchanged to the end. And turning the thrust by an angle costs as much
as moving an end of a burn by that angle of eccentric anomaly. With B the rates of the misses and u the planned
direction, the Gramian of what is left is

    W = sum over the burns of B (I - u u') B' dv  +  sum over their ends of C B u u' B'

where C is the delta-v of a radian there. For a miss m, the thrust gains the part of B' w that is across it, and a burn
is lengthened by C u' B' w, where W w = -m.
"""

import math
from typing import Annotated, NamedTuple

from guidance import plan as record
from guidance.cholesky import solve
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.orbit import Orbit, mean_motion, period_s
from guidance.primer import primer_of
from guidance.records import Floats
from guidance.steer.modes.osculating_arcs.longitude import Timing, longitude_rate, timing_of
from guidance.steer.modes.osculating_arcs.path import SLACK_RAD, costate_on, is_burn, point_at, sweep_of, within
from guidance.steer.modes.terminal.misses import (
    COUNT,
    Anchor,
    LongitudeMiss,
    Rows,
    TargetAxes,
    drop_anchor,
    measure,
    rates,
)
from guidance.steer.normal_equations import NormalEquations
from guidance.steer.reference import Between, number_at
from guidance.target import Goal, aim_at
from guidance.vectors import ZERO, Vector, add, clamp, dot, load, mix, norm, reject, scale, sub, unit

_GAUSS_POINTS = (0.5 - math.sqrt(0.15), 0.5, 0.5 + math.sqrt(0.15))
_GAUSS_WEIGHTS = (5.0 / 18.0, 8.0 / 18.0, 5.0 / 18.0)
_NO_SLOT = LongitudeMiss(0.0, 0.0, ZERO)
_MISS_COST = 0.05
"""The revolutions of thrust that a miss of one tolerance is counted as. It bounds w as the last burn runs out."""
_MOST_TURN = 0.5
"""The tangent of the most that the thrust is turned by. That loses a tenth of it along the planned direction."""
_MOST_SHIFT_RAD = 0.75 * SLACK_RAD
"""The most that the end of a burn is moved round the orbit."""


class Correction:
    anchor: Anchor
    costate: Annotated[Floats, COUNT]


class Aimed(NamedTuple):
    """What the misses are measured by."""

    axes: TargetAxes
    a_km: float
    """At the end of the plan."""
    timing: Timing
    size: int
    """How many misses there are. The last is the longitude's, if that is being made up."""


@flight
def correct(
    correction: Correction,
    equations: NormalEquations,
    nodes: Floats,
    count: int,
    here: Between,
    goal: Goal,
    now: StepContext,
) -> Aimed:
    """Finds w, for the functions below."""
    last = max(count - 2, 0)
    end = point_at(nodes, Between(last, 1.0), sweep_of(nodes[last], nodes[last + 1]))
    reach = nodes[here.below, record.LEFT_KM_S] / (mean_motion(end) * end.a_km)
    drop_anchor(correction.anchor, goal, end, reach)
    axes = measure(correction.anchor, goal, aim_at(goal, end), end, equations.misses)
    timing = timing_of(nodes, count, here, end, goal, now)
    aimed = Aimed(axes, end.a_km, timing, COUNT if timing.per_radian > 0.0 else COUNT - 1)
    _measure_deviation(equations.misses, aimed, nodes[here.below + 1], now.osculating)
    for j in range(aimed.size):
        for k in range(j):
            equations.matrix[j, k] = 0.0
        equations.matrix[j, j] = 0.5 / (_MISS_COST * now.thrust_km_s2 * period_s(end))
    strength = now.thrust_km_s2 / number_at(nodes, within(here), record.THRUST_KM_S2)
    for arc in range(here.below, count - 1):
        if is_burn(nodes, count, arc):
            _add_burn(equations, aimed, nodes, count, arc, here, strength)
    solve(equations.matrix, equations.misses, correction.costate, aimed.size)
    return aimed


@flight
def corrected_direction(correction: Correction, aimed: Aimed, nodes: Floats, at: Between, point: Orbit) -> Vector:
    planned = _planned(nodes[at.below], point)
    turn = reject(_primer(correction, aimed, _rates(aimed, nodes, at, point)), planned)
    return mix(1.0, planned, min(1.0, _MOST_TURN / max(norm(turn), 1e-12)), turn)


@flight
def lengthening_s(correction: Correction, aimed: Aimed, nodes: Floats, edge: Between) -> float:
    """Of the burn that begins or ends there."""
    point = point_at(nodes, edge, sweep_of(nodes[edge.below], nodes[edge.below + 1]))
    anomaly = dot(_primer(correction, aimed, _rates(aimed, nodes, edge, point)), _planned(nodes[edge.below], point))
    most_s = _MOST_SHIFT_RAD * point.radius_km**2 / point.h
    return clamp(anomaly * _seconds_a_radian(point), -most_s, most_s)


@flight
def seconds_to_go(nodes: Floats, here: Between) -> float:
    """To the end of the arc. Beyond that it is negative."""
    sweep = sweep_of(nodes[here.below], nodes[here.below + 1])
    total_s = 0.0
    for k in range(len(_GAUSS_POINTS)):
        total_s += _quadrature(nodes, here, sweep, k)[2]
    return total_s


@flight
def _quadrature(nodes: Floats, start: Between, sweep: float, k: int) -> tuple[Between, Orbit, float]:
    """A place on the rest of the arc, its point, and the seconds that it stands for."""
    rest = 1.0 - start.share
    at = Between(start.below, start.share + rest * _GAUSS_POINTS[k])
    point = point_at(nodes, at, sweep)
    return at, point, _GAUSS_WEIGHTS[k] * rest * sweep * point.radius_km**2 / point.h


@flight
def _measure_deviation(misses: Floats, aimed: Aimed, node: Floats, orbit: Orbit) -> None:
    axes = aimed.axes
    e = mix(1.0, load(node, record.E), -orbit.e, orbit.apse)
    normal = sub(load(node, record.NORMAL), orbit.normal)
    misses[0] = axes.a * aimed.a_km**2 * (1.0 / orbit.a_km - 1.0 / node[record.A_KM])
    misses[1] = dot(axes.e_along, e)
    misses[2] = dot(axes.e_across, e) + dot(axes.node_in_apse, normal)
    misses[3] = dot(axes.tilt_along, normal)
    misses[4] = dot(axes.tilt_across, normal)
    misses[5] = aimed.timing.miss


@flight
def _add_burn(
    equations: NormalEquations, aimed: Aimed, nodes: Floats, count: int, arc: int, here: Between, strength: float
) -> None:
    """`strength` is the engine's acceleration over the plan's.

    The misses lose what the rest of the present arc will do, and what the later ones will do beyond the plan.
    """
    is_present = arc == here.below
    start = here if is_present else Between(arc, 0.0)
    sweep = sweep_of(nodes[arc], nodes[arc + 1])
    thrust_km_s2 = strength * number_at(nodes, within(Between(arc, 0.5 * (start.share + 1.0))), record.THRUST_KM_S2)
    unplanned = 1.0 if is_present else 1.0 - 1.0 / strength
    for k in range(len(_GAUSS_POINTS)):
        at, point, span_s = _quadrature(nodes, start, sweep, k)
        planned = _planned(nodes[arc], point)
        rows = _rates(aimed, nodes, at, point)
        delta_v = thrust_km_s2 * span_s
        for j in range(aimed.size):
            across = scale(max(delta_v, 0.0), reject(rows[j], planned))
            for i in range(j + 1):
                equations.matrix[j, i] += dot(across, rows[i])
            equations.misses[j] -= unplanned * delta_v * dot(rows[j], planned)
    if not (is_present or is_burn(nodes, count, arc - 1)):
        _add_edge(equations, aimed, nodes, start, sweep, thrust_km_s2)
    if not is_burn(nodes, count, arc + 1):
        _add_edge(equations, aimed, nodes, Between(arc, 1.0), sweep, thrust_km_s2)


@flight
def _add_edge(
    equations: NormalEquations, aimed: Aimed, nodes: Floats, edge: Between, sweep: float, thrust_km_s2: float
) -> None:
    point = point_at(nodes, edge, sweep)
    planned = _planned(nodes[edge.below], point)
    rows = _rates(aimed, nodes, edge, point)
    delta_v = thrust_km_s2 * _seconds_a_radian(point)
    for j in range(aimed.size):
        for i in range(j + 1):
            equations.matrix[j, i] += delta_v * dot(rows[j], planned) * dot(rows[i], planned)


@flight
def _seconds_a_radian(point: Orbit) -> float:
    """Of eccentric anomaly."""
    return point.radius_km / (point.a_km * mean_motion(point))


@flight
def _planned(node: Floats, point: Orbit) -> Vector:
    return unit(primer_of(costate_on(node, point), point), point.normal)


@flight
def _rates(aimed: Aimed, nodes: Floats, at: Between, point: Orbit) -> Rows:
    """A change of the energy is counted as what it would do to the last semi-major axis."""
    axes = aimed.axes._replace(a=aimed.axes.a * (aimed.a_km / point.a_km) ** 2)
    rows = rates(axes, _NO_SLOT, point, point, 0.0)
    return rows[0], rows[1], rows[2], rows[3], rows[4], longitude_rate(aimed.timing, nodes, at, point)


@flight
def _primer(correction: Correction, aimed: Aimed, rows: Rows) -> Vector:
    primer = ZERO
    for j in range(aimed.size):
        primer = add(primer, scale(correction.costate[j], rows[j]))
    return primer
