"""A minimum-time plan for the last revolution or two, improved a little on every step.

Close to the target a feedback law chatters: thrust moves the error as fast as the orbit moves the spacecraft, and
the law pins it at the point where thrust is useless. The way out is to look ahead. There the problem is linear,

    d(misses)/dt = -f B(t) u,

and the fastest control is u = unit(B' w) for a constant costate w. For a horizon T, w minimises the reach

    integral over T of f |B' w| dt + radius |w|,    subject to w . misses = 1,

and the misses can be brought within `radius` of zero if that minimum is at least one. A pass of reweighted least
squares on w cannot raise the reach; it also moves T towards the value that makes it one. Most steps need one pass.
"""

import math
from typing import Annotated

from guidance.cholesky import solve
from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.context import StepContext, stride_of
from guidance.orbit import ahead, mean_motion, seconds_between
from guidance.records import Floats
from guidance.sky.shadow import clearance_km
from guidance.steer.modes.terminal.misses import (
    COUNT,
    Anchor,
    LongitudeMiss,
    Rows,
    TargetAxes,
    drop_anchor,
    measure,
    measure_longitude,
    rates,
)
from guidance.steer.modes.terminal.rests import Rests, working_share
from guidance.steer.normal_equations import NormalEquations
from guidance.table import Shadow
from guidance.target import Goal
from guidance.vectors import ZERO, Vector, clamp, dot, mix, norm

_NODES = 32
_MAX_PASSES = 8
"""In one step. Each is up to 40,000 instructions on a Cortex-M7. A plan that needs more has them on the next steps."""
_LONGEST = 6.0 * math.pi
"""The horizon is at most three revolutions."""
_SETTLED = 0.05
"""A plan whose reach is within this share of what is needed takes no second pass. Tuned."""
_RESERVE = 0.05
"""The share of thrust that the plan leaves for what it does not model. Tuned."""
_FIRST_RADIUS = 0.2
"""The share of the box that it aims within, with a revolution or more to go. Tuned."""
_LAST_RADIUS = 0.7
"""The aim widens to this share as time runs out, so that a late error needs no new revolution. Tuned."""
_SMOOTH = 0.02
"""The floor under the primer vector's length, as a share of its mean. Tuned."""
_HORIZON_GAIN = 0.25
"""The share of the shortfall by which one pass lengthens the horizon. Tuned."""


class TerminalPlan:
    horizon: float
    """In radians of eccentric anomaly."""
    effort: float
    """The mean of |B' w| over the horizon."""
    anchor: Anchor
    costate: Annotated[Floats, COUNT]


@flight
def start_plan(plan: TerminalPlan, goal: Goal, now: StepContext) -> None:
    plan.horizon = 2.0 * math.pi
    plan.effort = 1.0
    for k in range(COUNT):
        plan.costate[k] = 0.0
    n = mean_motion(now.orbit)
    drop_anchor(plan.anchor, goal, now.orbit, 2.0 * math.pi * now.thrust_km_s2 / (n * n * now.orbit.a_km))


@flight
def steer_by_plan(
    plan: TerminalPlan, equations: NormalEquations, goal: Goal, now: StepContext, rests: Rests, step_s: float
) -> tuple[Vector, float]:
    """The direction, and the seconds of the step to thrust for."""
    orbit = now.orbit
    axes = measure(plan.anchor, goal, now.aim, orbit, equations.misses)
    for _ in range(_MAX_PASSES):
        longitude = measure_longitude(goal, orbit, now.t_s, plan.horizon, equations.misses)
        if abs(_improve(plan, equations, axes, longitude, now, rests)) < _SETTLED:
            break

    stride = stride_of(orbit, step_s)
    burn = min(stride, plan.horizon)
    plan.horizon = max(plan.horizon - stride, 0.5 * burn)
    direction = _primer(plan, rates(axes, longitude, orbit, ahead(orbit, 0.5 * burn), 0.5 * burn))
    return direction, clamp(rests.first_s, 0.0, step_s * (burn / stride))


@flight
def _primer(plan: TerminalPlan, rows: Rows) -> Vector:
    primer = ZERO
    for k in range(COUNT):
        primer = mix(1.0, primer, plan.costate[k], rows[k])
    return primer


@flight
def _improve(
    plan: TerminalPlan,
    equations: NormalEquations,
    axes: TargetAxes,
    longitude: LongitudeMiss,
    now: StepContext,
    rests: Rests,
) -> float:
    """One pass. Returns the share by which the reach fell short."""
    orbit = now.orbit
    thrust_km_s2 = now.thrust_km_s2 * (1.0 - _RESERVE)
    radius = _LAST_RADIUS + (_FIRST_RADIUS - _LAST_RADIUS) * min(plan.horizon / (2.0 * math.pi), 1.0)
    count = COUNT if longitude.per_radian > 0.0 else COUNT - 1
    size = progress = 0.0
    for j in range(count):
        size += plan.costate[j] * plan.costate[j]
        progress += plan.costate[j] * equations.misses[j]
    size = math.sqrt(size)
    for j in range(count):
        for k in range(j):
            equations.matrix[j, k] = 0.0
        equations.matrix[j, j] = radius / size if size > 0.0 else 1.0

    stride = plan.horizon / _NODES
    impulse = thrust_km_s2 * stride * math.sqrt(orbit.a_km / MU_KM3_S2)  # Times the radius, for one node.
    reach = total = 0.0
    for node in range(_NODES):
        point = ahead(orbit, (node + 0.5) * stride)
        delta_v = impulse * point.radius_km
        total += delta_v
        if rests.first_s < math.inf:
            ahead_s = seconds_between(orbit, point, (node + 0.5) * stride)
            delta_v *= working_share(rests, ahead_s, delta_v / thrust_km_s2)
        if now.shadow != Shadow.NONE:
            delta_v *= clamp(0.5 + clearance_km(now.shadow, point.r, now.sun) / (stride * orbit.a_km), 0.0, 1.0)
        rows = rates(axes, longitude, orbit, point, (node + 0.5) * stride)
        effort = norm(_primer(plan, rows))
        reach += delta_v * effort
        # Where the primer passes through zero the weight has no bound. The floor rounds off that corner.
        weight = delta_v / (effort + _SMOOTH * plan.effort)
        for j in range(count):
            for k in range(j + 1):
                equations.matrix[j, k] += weight * dot(rows[j], rows[k])

    solve(equations.matrix, equations.misses, plan.costate, count)
    work = 1e-300
    for j in range(count):
        work += plan.costate[j] * equations.misses[j]
    for j in range(count):
        plan.costate[j] /= work
    if size == 0.0:  # The first pass gives a least-squares start, and says nothing about the horizon.
        return 1.0
    plan.effort = max(reach / total, 1e-9)
    shortfall = clamp((progress - radius * size) / max(reach, 1e-12) - 1.0, -1.0, 1.0)
    plan.horizon = clamp(plan.horizon * (1.0 + _HORIZON_GAIN * shortfall), 1e-9, _LONGEST)
    return shortfall
