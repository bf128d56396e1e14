"""The switching function: how much good thrust does round the orbit, and the threshold over which the engine runs.

Under a duty cycle, the threshold is that which the best allowed share of a revolution exceeds.
"""

import math
from typing import Annotated

from guidance.compiler import flight
from guidance.context import StepContext, stride_of
from guidance.fire.duty import has_foreseeable_rests, period_uncertainty, usable_share
from guidance.orbit import Orbit, ahead, period_s
from guidance.primer import Costate, primer_of
from guidance.records import Floats
from guidance.sky.shadow import clearance_km
from guidance.table import Shadow, Table
from guidance.vectors import clamp, norm

POINTS = 36
SPACING = 2.0 * math.pi / POINTS

_HALVINGS = 14
_SPENT = 0.985
"""The share of the duty cycle that is planned for, so that the hard limit seldom cuts an arc short. Tuned."""
_TO_START, _TO_GO_ON = 0.998, 0.992
"""The shares of the threshold at which a burn starts and ends. Where every place is alike, the first will do."""
_LEAST_ARC = 0.02
"""The share of the allowance that there must be room for, to start. Otherwise an arc would end in a flicker."""


class SwitchingFunction:
    """Sampled at even steps of eccentric anomaly, and again each time the spacecraft has moved on by a point."""

    stale_after: float
    values: Annotated[Floats, POINTS]
    """Zero in shadow."""
    shares: Annotated[Floats, POINTS]
    """Of the period."""
    threshold: float


@flight
def is_stale(switching: SwitchingFunction, table: Table, now: StepContext) -> bool:
    switching.stale_after -= stride_of(now.orbit, table.step_s)
    if switching.stale_after > 0.0:
        return False
    switching.stale_after = SPACING
    return True


@flight
def visit(switching: SwitchingFunction, now: StepContext, k: int) -> tuple[Orbit, bool]:
    """A point, and whether the engine has power there. If so, the caller gives its rate."""
    point = ahead(now.orbit, k * SPACING)
    switching.values[k] = 0.0
    switching.shares[k] = point.radius_km / (POINTS * point.a_km)
    return point, now.shadow == Shadow.NONE or clearance_km(now.shadow, point.r, now.sun) > 0.0


@flight
def sample_primer(switching: SwitchingFunction, now: StepContext, costate: Costate) -> None:
    for k in range(POINTS):
        point, powered = visit(switching, now, k)
        if powered:
            switching.values[k] = norm(primer_of(costate, point))


@flight
def above_threshold(switching: SwitchingFunction, threshold: float) -> tuple[float, float]:
    """The share of the period in which the rate is over it, and the rate's sum there. It is linear between points."""
    share = 0.0
    total = 0.0
    before = switching.values[POINTS - 1]
    for k in range(POINTS):
        less = min(before, switching.values[k])
        more = max(before, switching.values[k])
        if more > threshold:
            part = switching.shares[k] * (1.0 if less >= threshold else (more - threshold) / (more - less))
            share = share + part
            total = total + part * 0.5 * (more + max(less, threshold))
        before = switching.values[k]
    return share, total


@flight
def spendable_share(table: Table, orbit: Orbit, thrust_km_s2: float, is_fitted: bool = False) -> float:
    """The duty cycle's window is a little over a revolution, so it can hold the start of an arc twice."""
    uncertainty = period_uncertainty(table, orbit, thrust_km_s2)
    spent = 1.0 if is_fitted else _SPENT
    return spent * max(
        min((1.0 - uncertainty) * table.max_duty - uncertainty, usable_share(table)), 0.5 * usable_share(table)
    )


@flight
def set_duty_threshold(switching: SwitchingFunction, table: Table, now: StepContext, is_fitted: bool = False) -> None:
    low = 0.0
    if usable_share(table) < 1.0:
        high = 0.0
        share = spendable_share(table, now.orbit, now.thrust_km_s2, is_fitted)
        for k in range(POINTS):
            high = max(high, switching.values[k])
        for _ in range(_HALVINGS):
            middle = 0.5 * (low + high)
            low, high = (middle, high) if above_threshold(switching, middle)[0] > share else (low, middle)
    switching.threshold = low


@flight
def threshold_in_force(switching: SwitchingFunction, thrusting: bool) -> float:
    return switching.threshold * (_TO_GO_ON if thrusting else _TO_START)


@flight
def duty_threshold(
    switching: SwitchingFunction, table: Table, now: StepContext, costate: Costate, is_fitted: bool = False
) -> float:
    """The length of that costate's primer vector under which the duty cycle is better spent elsewhere."""
    if usable_share(table) == 1.0:
        return 0.0
    if is_stale(switching, table, now):
        sample_primer(switching, now, costate)
        set_duty_threshold(switching, table, now, is_fitted)
    return threshold_in_force(switching, now.thrusting)


@flight
def fitted_threshold(switching: SwitchingFunction, table: Table, now: StepContext, costate: Costate) -> float:
    """For arcs that `on_time_within_duty_s` fits to the allowance, which need leave none of it unspent."""
    return duty_threshold(switching, table, now, costate, has_foreseeable_rests(table))


@flight
def on_time_within_duty_s(switching: SwitchingFunction, table: Table, now: StepContext, threshold: float) -> float:
    """The part of the step to thrust for, in an arc that is over the threshold. It follows `fitted_threshold`.

    An arc waits until the duty cycle has room for all of it, and stops by itself when the room runs out. One that the
    engine's timer had to cut would rest for longer, and where thrust does most good.
    """
    if now.thrusting or now.most_burn_s == math.inf:
        return min(table.step_s, now.most_burn_s)
    spendable = spendable_share(table, now.orbit, now.thrust_km_s2)
    share = clamp(_arc_ahead(switching, threshold), _LEAST_ARC * spendable, spendable)
    return min(table.step_s, now.most_burn_s) if now.most_burn_s >= share * period_s(now.orbit) else 0.0


@flight
def _arc_ahead(switching: SwitchingFunction, threshold: float) -> float:
    """The share of the period that is left until the rate falls to the threshold."""
    share: float = switching.shares[0] * switching.stale_after / SPACING
    for k in range(1, POINTS - 1):
        here, after = switching.values[k], switching.values[k + 1]
        if here <= threshold:
            break
        share += switching.shares[k] * (1.0 if after > threshold else (here - threshold) / (here - after))
    return share
