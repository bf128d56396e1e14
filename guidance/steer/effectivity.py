"""Coasts where thrust does little good, compared with elsewhere on the orbit (Petropoulos).

The length of a law's direction is how fast thrust there lowers its error.
"""

import math

from guidance.compiler import flight
from guidance.laws.blend import Spans
from guidance.laws.choice import steer_law
from guidance.orbit import Orbit, ahead
from guidance.sky.shadow import clearance_km
from guidance.table import Shadow, Table
from guidance.target import Aim, Goal
from guidance.vectors import Vector, norm

_POINTS = 36
_HYSTERESIS = 0.03


class Effectivity:
    """The extremes over the sunlit orbit, found again each time the spacecraft has moved on by one point."""

    best: float
    worst: float
    stale_after: float
    coasting: int


@flight
def is_effective(
    state: Effectivity,
    table: Table,
    goal: Goal,
    spans: Spans,
    aim: Aim,
    orbit: Orbit,
    gradient: Vector,
    shadow: int,
    sun: Vector,
    stride: float,
) -> bool:
    if table.absolute_effectivity == 0.0 and table.relative_effectivity == 0.0:
        return True
    now = norm(gradient)
    state.stale_after -= stride
    if state.stale_after <= 0.0:
        state.stale_after, state.best, state.worst = 2.0 * math.pi / _POINTS, 0.0, now
        for k in range(_POINTS):
            point = ahead(orbit, k * state.stale_after)
            if shadow == Shadow.NONE or clearance_km(shadow, point.r, sun) > 0.0:
                rate = norm(steer_law(table, goal, spans, aim, point)[0])
                state.best, state.worst = max(state.best, rate), min(state.worst, rate)
    # Thrust itself moves the best place. Without a gap between on and off, the engine would flicker on the threshold.
    ease = 1.0 if state.coasting else 1.0 - _HYSTERESIS
    spread = state.best - state.worst
    relative = spread < 0.01 * state.best or now - state.worst >= ease * table.relative_effectivity * spread
    effective = relative and now >= ease * table.absolute_effectivity * state.best
    state.coasting = 0 if effective else 1
    return effective
