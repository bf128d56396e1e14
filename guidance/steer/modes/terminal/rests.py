"""The rests that terminal guidance takes under a duty cycle, which its plan counts on as it does on the shadow.

The engine runs for as long as the duty cycle allows, and then takes a revolution's whole rest at once. Whatever came
before, that leaves room for a whole allowance, so the pattern repeats.
"""

import math
from typing import NamedTuple

from guidance.compiler import flight
from guidance.context import StepContext
from guidance.fire.duty import allowance_of
from guidance.orbit import period_s
from guidance.steer.switching import spendable_share
from guidance.table import Table


class Rests(NamedTuple):
    first_s: float
    """From now to the start of one. Negative: it is under way. Infinite: there are none."""
    length_s: float
    every_s: float


class RestTimer:
    start_s: float
    """Of the rest that is under way, or else of the next."""


@flight
def foresee_rests(timer: RestTimer, table: Table, now: StepContext) -> Rests:
    if table.max_duty == 1.0:
        return Rests(math.inf, 0.0, 0.0)
    window_s, whole_s = allowance_of(table, now.orbit, now.thrust_km_s2)
    length_s = window_s - spendable_share(table, now.orbit, now.thrust_km_s2) * period_s(now.orbit)
    if now.t_s >= timer.start_s + length_s:
        timer.start_s = math.inf
    timer.start_s = min(timer.start_s, now.t_s + now.most_burn_s)
    return Rests(timer.start_s - now.t_s, length_s, length_s + whole_s)


@flight
def working_share(rests: Rests, middle_s: float, span_s: float) -> float:
    """Of a span whose middle is so far ahead."""
    return 1.0 - (_rested_s(rests, middle_s + 0.5 * span_s) - _rested_s(rests, middle_s - 0.5 * span_s)) / span_s


@flight
def _rested_s(rests: Rests, until_s: float) -> float:
    since_s = max(until_s - rests.first_s, 0.0)
    cycles = math.floor(since_s / rests.every_s)
    return cycles * rests.length_s + min(since_s - cycles * rests.every_s, rests.length_s)
