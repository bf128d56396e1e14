"""What a solution takes for granted, and the time that a deadline leaves it."""

import math

from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.context import StepContext
from guidance.fire.duty import usable_share
from guidance.fire.windows import closed_s, is_closed
from guidance.table import Table

_OTHER_THRUST = 0.02
"""A change of the thrust by this share does not wait for the daily solve."""
_OUTAGE_S = 3600.0
"""Nor does this much time without thrust."""
_SPREAD_S = 0.1 * DAY_S
"""Errors add up as a random walk, so the margin is the root of this times the time left: five days of 250."""
_SETTLING_REVOLUTIONS, _LEAST_SETTLING_S = 3.0, 16.0 * 3600.0


class Terms:
    """As they were when the last pass began."""

    t_s: float
    engine: int
    thrust_n: float
    usable_share: float
    deadline_s: float
    arrival_s: float
    closed_s: float
    """By windows, before the arrival."""


@flight
def note_terms(terms: Terms, table: Table, t_s: float, thrust_n: float) -> None:
    terms.t_s = t_s
    terms.thrust_n = thrust_n
    terms.usable_share = usable_share(table)
    terms.deadline_s = table.transfer_deadline_s


@flight
def has_changed(terms: Terms, table: Table, now: StepContext, thrust_n: float, flown_s: float) -> bool:
    """An outage is a change once it is over."""
    if abs(thrust_n / terms.thrust_n - 1.0) > _OTHER_THRUST or usable_share(table) != terms.usable_share:
        return True
    if closed_s(table, terms.t_s, terms.arrival_s) != terms.closed_s:
        return True
    return now.t_s - terms.t_s - flown_s > _OUTAGE_S and not is_closed(table, now.t_s)


@flight
def outage_s(terms: Terms, table: Table, t_s: float, flown_s: float) -> float:
    """The time that a hold or safe mode has taken since, which no prediction allows for. Zero if it is short."""
    idle_s = t_s - terms.t_s - flown_s
    if idle_s > _OUTAGE_S:
        idle_s -= closed_s(table, terms.t_s, t_s)
    return idle_s if idle_s > _OUTAGE_S else 0.0


@flight
def settling_s(period_s: float) -> float:
    """What the correction loop adds to a transfer that it ends, as under a low duty cycle."""
    return period_s + max((_SETTLING_REVOLUTIONS - 1.0) * period_s, _LEAST_SETTLING_S)


@flight
def time_to_deadline_s(table: Table, t_s: float) -> float:
    """Less the windows."""
    return table.transfer_deadline_s - t_s - closed_s(table, t_s, table.transfer_deadline_s)


@flight
def time_allowed_s(table: Table, t_s: float, last_period_s: float, has_longitude: bool) -> float:
    """The duration to plan for: that to the deadline, less a margin that shrinks with it."""
    left_s = max(time_to_deadline_s(table, t_s), 0.0)
    margin_s = last_period_s + math.sqrt(_SPREAD_S * left_s)
    if usable_share(table) < 1.0 or has_longitude:
        margin_s += settling_s(last_period_s)
    return left_s - margin_s
