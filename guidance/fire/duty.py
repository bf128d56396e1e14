"""The duty cycle: the share of any one revolution that the engine may run, from a record of its latest burns."""

import math
from typing import Annotated, NamedTuple

from guidance.compiler import flight
from guidance.constants import MU_KM3_S2
from guidance.orbit import Orbit, period_s
from guidance.records import Floats
from guidance.table import Table

_KEPT = 12
_SWING, _SWING_BY_E = 0.003, 0.003  # The share by which J2 swings the osculating period, at most.


class Allowance(NamedTuple):
    """In any span of `window_s`, the engine may run for `whole_s`."""

    window_s: float
    whole_s: float


class Duty:
    known: int
    """Zero: the board has restarted, and takes its allowance to have just been spent."""
    starts_s: Annotated[Floats, _KEPT]
    ends_s: Annotated[Floats, _KEPT]
    """The latest burn is the first."""


@flight
def shift_duty(duty: Duty, by_s: float) -> None:
    """For a clock that has been set."""
    for k in range(_KEPT):
        duty.starts_s[k] += by_s
        duty.ends_s[k] += by_s


@flight
def usable_share(table: Table) -> float:
    """Of the time, under the duty cycle and the longest burn."""
    if table.max_on_s == 0.0:
        return table.max_duty
    return min(table.max_duty, table.max_on_s / (table.max_on_s + max(table.min_off_s, table.step_s)))


@flight
def has_foreseeable_rests(table: Table) -> bool:
    """With no longest burn, steering can foresee every rest that the engine will need."""
    return table.max_duty < 1.0 and table.max_on_s == 0.0


@flight
def suits_terminal_guidance(table: Table) -> bool:
    """It cannot choose where to rest, so it needs an engine that runs for over half of each revolution."""
    return usable_share(table) == 1.0 or (has_foreseeable_rests(table) and table.max_duty > 0.5)


@flight
def period_uncertainty(table: Table, orbit: Orbit, thrust_km_s2: float) -> float:
    """The share by which the period may change from the middle of a revolution to its end."""
    by_thrust = 1.5 * table.max_duty * thrust_km_s2 * period_s(orbit) * math.sqrt(orbit.a_km / MU_KM3_S2)
    return min(_SWING + _SWING_BY_E * orbit.e + by_thrust, 0.2)


@flight
def allowance_of(table: Table, orbit: Orbit, thrust_km_s2: float) -> Allowance:
    uncertainty = period_uncertainty(table, orbit, thrust_km_s2)
    return Allowance((1.0 + uncertainty) * period_s(orbit), (1.0 - uncertainty) * table.max_duty * period_s(orbit))


@flight
def allowed_s(duty: Duty, allowance: Allowance, start_s: float, wanted_s: float) -> float:
    """How much of a burn may be had, so that no revolution that ends within it is over the duty cycle."""
    window_s, whole_s = allowance
    if not duty.known:
        duty.known = 1
        duty.starts_s[0] = start_s - whole_s
        duty.ends_s[0] = start_s
    if wanted_s + _used_s(duty, start_s + wanted_s - window_s) <= whole_s + 1e-6:
        return wanted_s
    return max(whole_s - _used_s(duty, start_s - window_s), 0.0)


@flight
def longest_burn_s(duty: Duty, allowance: Allowance, start_s: float) -> float:
    """One that starts then is cut when the rests that a window must hold begin to drop out of it."""
    rest_s = allowance.window_s - allowance.whole_s
    edge_s = start_s
    for k in range(_KEPT):
        gap_s = max(edge_s - duty.ends_s[k], 0.0)
        if gap_s >= rest_s:
            break
        rest_s -= gap_s
        edge_s = min(edge_s, duty.starts_s[k])
    return max(edge_s - rest_s + allowance.window_s - start_s, 0.0)


@flight
def _used_s(duty: Duty, since_s: float) -> float:
    total = 0.0
    for k in range(_KEPT):
        total += max(duty.ends_s[k] - max(duty.starts_s[k], since_s), 0.0)
    return total


@flight
def note_burn(duty: Duty, window_s: float, start_s: float, end_s: float) -> None:
    """With no room left, the two closest burns are joined, by counting the earlier as if it had been later."""
    if start_s - duty.ends_s[0] > 1e-6:
        freed = _KEPT - 1
        if duty.ends_s[freed] > max(start_s - window_s, duty.starts_s[freed]):
            for k in range(1, _KEPT - 1):
                if duty.starts_s[k - 1] - duty.ends_s[k] < duty.starts_s[freed - 1] - duty.ends_s[freed]:
                    freed = k
            duty.starts_s[freed - 1] -= duty.ends_s[freed] - duty.starts_s[freed]
        for k in range(freed, 0, -1):
            duty.starts_s[k] = duty.starts_s[k - 1]
            duty.ends_s[k] = duty.ends_s[k - 1]
        duty.starts_s[0] = start_s
    duty.ends_s[0] = end_s
