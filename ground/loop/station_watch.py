"""Judges a stay against its box as it is flown, a stretch of rows at a time, in bounded memory."""

import math

import numpy as np

from ground.loop.rows import THRUST, TIME
from ground.loop.station_keeping import Errors, StationKeepingHistory, Stay, burns_of, errors_in
from ground.scenario.orbits import Target
from ground.scenario.resolved import Scenario
from guidance.records import Floats

_ROWS_AT_ONCE = 40_000
"""Over a year at GEO. The stretches are cut by count, so the result is the same however the rows come."""
_OVERLAP = 3_000
"""The rows that are looked at twice, so that an average over a revolution or a day is whole at each cut."""
_MOST_SAMPLES = 40_000
_BINS = 1_000


class StationWatch:
    """One stay. The time after station-keeping has stopped counts only if it begins again."""

    def __init__(self, scenario: Scenario, target: Target, from_s: float) -> None:
        self._scenario = scenario
        self.target = target
        self._from_s = from_s
        self._until_s = math.inf
        self._away_s = (math.inf, math.inf)
        self._rows: list[Floats] = []
        self._held = self._seen = 0
        self._errors: Errors | None = None
        self._burns = np.empty((0, 2))
        self._outside_s = self._outside_while_away_s = 0.0

    def note_stop(self, t_s: float) -> None:
        if self._until_s == math.inf:
            self._until_s = t_s
            self._away_s = (t_s, math.inf)

    def note_return(self, t_s: float) -> None:
        if self._until_s == math.inf:
            return
        self._until_s = math.inf
        self._away_s = (self._away_s[0], t_s)
        self._outside_s += self._outside_while_away_s
        self._outside_while_away_s = 0.0

    def take(self, rows: Floats) -> None:
        rows = rows[rows[:, TIME] >= self._from_s]
        rows[(self._away_s[0] <= rows[:, TIME]) & (rows[:, TIME] < self._away_s[1]), THRUST] = 0.0  # A transfer's.
        self._rows.append(rows)
        self._held += len(rows)
        while self._held > _ROWS_AT_ONCE:
            held = np.concatenate(self._rows)
            self._judge(held[:_ROWS_AT_ONCE], is_last=False)
            self._rows = [held[_ROWS_AT_ONCE - _OVERLAP :].copy()]
            self._held, self._seen = len(self._rows[0]), _OVERLAP

    def close(self, last_row: Floats) -> StationKeepingHistory | None:
        """With the truth at the end of its phase. None if it was too short to have a row.

        The time and the delta-v are left at zero, since the loop counts those.
        """
        held = np.vstack([*self._rows, last_row])
        if len(held) > 1 and held[-2, TIME] >= last_row[TIME]:
            held = held[:-1]
        until_s = min(self._until_s, float(last_row[TIME]))
        if len(held := held[held[:, TIME] <= until_s]) > self._seen:
            self._judge(held, is_last=True)
        if self._errors is None:
            return None
        errors = self._errors.at(self._errors.times_s <= until_s)
        stay = Stay(self._from_s, until_s, self.target)
        return StationKeepingHistory(*errors, [stay], self._outside_s, self._burns, 0.0, 0.0)

    def _judge(self, rows: Floats, is_last: bool) -> None:
        """The last sample of a stretch is not a whole stride after the one before, so only the stay's own is used."""
        self._count_burns(rows)
        fresh = errors_in(self._scenario, self.target, rows).at(slice(None if is_last else -1))
        since_s = fresh.times_s[0] if self._errors is None else self._errors.times_s[-1]
        fresh = fresh if self._errors is None else fresh.at(fresh.times_s > since_s)
        outside_s = np.diff(fresh.times_s, prepend=since_s) * fresh.beyond(1.0)
        self._outside_s += float(outside_s[fresh.times_s <= self._until_s].sum())
        self._outside_while_away_s += float(outside_s[fresh.times_s > self._until_s].sum())
        self._errors = fresh if self._errors is None else _thinned(_end_to_end(self._errors, fresh))

    def _count_burns(self, rows: Floats) -> None:
        burns = burns_of(rows[max(self._seen - 1, 0) :])
        if self._seen and (rows[self._seen - 2 : self._seen, THRUST] > 0.0).all():  # One runs on across the cut.
            self._burns[-1, 1] += burns[0, 1]
            burns = burns[1:]
        self._burns = np.vstack([self._burns, burns])


def _end_to_end(first: Errors, second: Errors) -> Errors:
    errors = {name: np.r_[error, second.errors[name]] for name, error in first.errors.items()}
    return Errors(np.r_[first.times_s, second.times_s], errors, first.limits)


def _thinned(found: Errors) -> Errors:
    """Both ends, each error's extremes in every bin of time, and a sample of the rest that is even in time."""
    times_s = found.times_s
    if len(times_s) <= _MOST_SAMPLES:
        return found
    moments_s = np.random.default_rng(0).uniform(times_s[0], times_s[-1], _MOST_SAMPLES // 4)
    kept = [np.array([0, len(times_s) - 1]), np.searchsorted(times_s, moments_s)]
    bins = (_BINS * (times_s - times_s[0]) / np.ptp(times_s)).astype(int)
    edges = np.flatnonzero(np.diff(bins)) + 1
    for error in found.errors.values():
        kept.append(np.lexsort((error, bins))[np.r_[0, edges - 1, edges, -1]])
    return found.at(np.unique(np.concatenate(kept)))
