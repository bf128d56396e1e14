"""The Sun, the Moon and the atmosphere of the years after an epoch, as tables for the averaged model."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import erfa
import numpy as np

from ground.loop.reentry.averaged import SKY_KNOT_S
from ground.truth import msis
from ground.truth.constants import AU_KM, DAY_S
from ground.truth.settings import TruthSettings
from ground.truth.timescales import J2000_JD
from ground.truth.weather import CYCLE_DAYS, Indices, day_of
from guidance.records import Floats

_SPANS_A_YEAR = 36
_SPANS_A_YEAR_OF_A_FILE = 12
"""Fewer, since each needs a fit of its own. Otherwise spans that are a year or a solar cycle apart share one."""
_DETAILED_DAYS = 120.0
"""For so long, each day and each storm has its own density. After that one of them changes the time little."""
_EARTH = 3  # In ERFA's numbering of the planets.


class Air(NamedTuple):
    from_s: float
    until_s: float
    fits: Floats
    """Only one, which holds all that time."""


def airs(settings: TruthSettings) -> Iterator[Air]:
    """The truth's atmosphere from the epoch on, without end. All of the averaged model's density comes from here."""
    weather, origin = settings.weather, day_of(settings.epoch.utc)

    def air(from_day: float, until_day: float, fit: Floats) -> Air:
        return Air(max(from_day - origin, 0.0) * DAY_S, (until_day - origin) * DAY_S, msis.over_a_day(fit[np.newaxis]))

    a_year = _SPANS_A_YEAR_OF_A_FILE if weather.daily else _SPANS_A_YEAR
    span_days = CYCLE_DAYS / (11 * a_year)
    first = math.floor(origin / span_days)
    if weather.varies:
        first += math.ceil(_DETAILED_DAYS / span_days)
        edges, rows = weather.spells(origin, first * span_days)
        edges = edges.clip(origin, first * span_days)
        for (from_day, until_day), row in zip(itertools.pairwise(edges.tolist()), rows.tolist(), strict=True):
            if until_day > from_day:
                yield air(from_day, until_day, msis.fit_on(from_day, Indices(*row)))
    for span in itertools.count(first):
        days = span * span_days, (span + 1) * span_days
        yield air(*days, msis.fit_on((span % a_year + 0.5) * span_days, weather.mean(*days)))


def sky_table(settings: TruthSettings, from_s: float, until_s: float) -> Floats:
    """Rows of the Sun's and the Moon's positions on the mean equator of date, from one time to another.

    The Sun is from ERFA's series for the planets, which is quicker than the truth's, and lasts until the year 3000.
    """
    times_s = np.arange(from_s, until_s + 2.0 * SKY_KNOT_S, SKY_KNOT_S)
    days = settings.epoch.tt_days + times_s / DAY_S
    sun = -erfa.plan94(J2000_JD, days, _EARTH)["p"]
    if settings.sun_direction is not None:
        sun[:] = settings.sun_direction
    to_date = erfa.pmat06(J2000_JD, days)
    moon = erfa.moon98(J2000_JD, days)["p"]
    return np.hstack([AU_KM * erfa.rxp(to_date, body) for body in (sun, moon)])
