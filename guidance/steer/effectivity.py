"""Coasts where thrust does little good, compared with elsewhere on the orbit (Petropoulos).

The length of a law's direction is how fast thrust there lowers its error.
"""

import math

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.laws.choice import steer_law
from guidance.moment import Moment, stride_of
from guidance.orbit import ahead
from guidance.sky.shadow import clearance_km
from guidance.steer.law import Advice
from guidance.table import Shadow, Table
from guidance.vectors import norm

_POINTS = 36
_HYSTERESIS = 0.03
_FLAT = 0.01  # With less spread than this, no place is relatively poor.


class Effectivity:
    """The extremes over the sunlit orbit, found again each time the spacecraft has moved on by one point."""

    best: float
    worst: float
    stale_after: float
    coasting: int


@flight
def least_rate(table: Table, best: float, worst: float, ease: float) -> float:
    """The rate under which the engine is off. `ease` scales both thresholds."""
    absolute, spread = ease * table.absolute_effectivity * best, best - worst
    if spread < _FLAT * best:
        return absolute
    return max(absolute, worst + ease * table.relative_effectivity * spread)


@flight
def is_effective(state: Effectivity, table: Table, aiming: Aiming, advice: Advice, now: Moment) -> bool:
    if table.absolute_effectivity == 0.0 and table.relative_effectivity == 0.0:
        return True
    rate_here = norm(advice.direction)
    state.stale_after -= stride_of(now.orbit, table.step_s)
    if state.stale_after <= 0.0:
        state.stale_after, state.best, state.worst = 2.0 * math.pi / _POINTS, 0.0, rate_here
        for k in range(_POINTS):
            point = ahead(now.orbit, k * state.stale_after)
            if now.shadow == Shadow.NONE or clearance_km(now.shadow, point.r, now.sun) > 0.0:
                rate = norm(steer_law(table, aiming.goal, aiming.spans, advice.aim, point)[0])
                state.best, state.worst = max(state.best, rate), min(state.worst, rate)
    # Thrust itself moves the best place. Without a gap between on and off, the engine would flicker on the threshold.
    effective = rate_here >= least_rate(table, state.best, state.worst, 1.0 if state.coasting else 1.0 - _HYSTERESIS)
    state.coasting = 0 if effective else 1
    return effective
