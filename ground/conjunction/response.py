"""What each manoeuvre would do to the misses of some flights, by a linear model. It only chooses what to fly."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ground.conjunction.sensitivity import sensitivities
from ground.conjunction.threat import Threat
from ground.forecast.path import Path
from ground.scenario.windows import Span, Windows
from ground.truth.constants import DAY_S, MU_KM3_S2
from guidance.attitude.agility import half_turn_s
from guidance.constants import J2
from guidance.fire.duty import usable_share
from guidance.records import Block, Floats
from guidance.table import Table

_POINTS_A_RADIAN = 16.0
_STARTS_A_RADIAN = 5.0
_MOST_STARTS = 120
"""Of a burn, which has many lengths for each. Those of the last revolutions are all tried, and fewer of the earlier."""
_LEAST_BURN_KM_S = 1e-7
_LENGTH_RATIO = 1.12
_TELLING_SHARE = 0.25
"""A burn that does less than this share of what its coast does is only a pause."""
_IDLE_SHARE = 0.2
"""Of the price of a day, for a day in which guidance stands aside and would not have thrust anyway."""


class Candidates(NamedTuple):
    """A row for each, the cheapest first."""

    start_s: Floats
    end_s: Floats
    burn_s: Floats
    cost_m_s: Floats

    def rows(self, chosen: slice | NDArray[np.intp]) -> "Candidates":
        return Candidates(*(column[chosen] for column in self))


class Response:
    """From `from_s` until the manoeuvre's end. The first path is the nominal one."""

    def __init__(self, paths: Sequence[Path], table: Block, threats: Sequence[Threat], span_s: Span) -> None:
        path, (from_s, end_s) = paths[0], span_s
        self._table: Table = table[0]
        self._end_s = end_s
        self._last = max(threats, key=lambda threat: threat.tca_s)
        self._rate = min(threat.rate for threat in threats)
        self._thrust_km_s2 = 1e-3 * path.thrust_n / path.end.mass_kg
        lowest_km = float(np.linalg.norm(path.states[path.times_s >= from_s, :3], axis=1).min())
        count = math.ceil((end_s - from_s) * _POINTS_A_RADIAN * math.sqrt(MU_KM3_S2 / lowest_km**3)) + 2
        self._times_s = times_s = np.linspace(from_s, end_s, count)
        middles_s = 0.5 * (times_s[1:] + times_s[:-1])
        states = path.track.states(middles_s)
        along = np.cross(np.cross(states[:, :3], states[:, 3:]), states[:, :3])
        along /= np.linalg.norm(along, axis=1, keepdims=True)

        # Feedback gives each flight burns of its own, and a manoeuvre leaves those out.
        given = np.stack([np.diff(_spent(one, one.thrusts_km_s2, times_s), axis=0) for one in paths], axis=1)
        self._thrusting_s = _spent(path, np.sign(np.abs(path.thrusts_km_s2).sum(axis=1))[:, None], times_s)[:, 0]
        open_s = np.diff(times_s) * self._is_open(path, table, middles_s)
        self._open_s = _summed(open_s)
        self._by_thrust, self._by_burn = {}, {}
        j2 = J2 if path.end.forces & {"j2", "gravity"} else 0.0
        for threat in threats:
            gains = threat.plane @ sensitivities(states[:, :3], middles_s, threat.tca_s, j2)
            self._by_thrust[threat] = _summed(np.einsum("nij,nkj->nki", gains, given))
            self._by_burn[threat] = _summed(np.einsum("nij,nj->ni", gains, along * open_s[:, None]))

    def _is_open(self, path: Path, table: Block, times_s: Floats) -> Floats:
        """Whether the engine may run. A battery is not counted on."""
        closed = list(Windows.in_table(table).spans)
        if self._table.needs_sun[path.engine]:
            closed += [(start_s, end_s + self._table.restart_delay_s) for start_s, end_s in path.eclipses]
        return np.asarray(np.searchsorted(np.ravel(Windows.of(closed).spans), times_s) % 2 == 0, float)

    @property
    def slew_s(self) -> float:
        """Time to turn right round, and for an engine that was running to stop and to rest."""
        table = self._table
        turn_s = half_turn_s(table) if table.attitude else 180.0 / (table.max_slew_deg_s or math.inf)
        wait_s = max(1.5 * turn_s, table.min_on_s + table.min_off_s)
        return float(table.step_s * math.ceil(wait_s / table.step_s))

    def shifts_km(self, threat: Threat, candidates: Candidates) -> Floats:
        """By manoeuvre, path and axis of the threat's encounter plane."""
        start_s, end_s, burn_s, _ = candidates
        left_out_km = _gained(start_s, end_s, self._times_s, self._by_thrust[threat])
        return np.asarray(self._burnt_km(threat, start_s, burn_s)[:, None] - left_out_km)

    def _burnt_km(self, threat: Threat, start_s: Floats, burn_s: Floats) -> Floats:
        return self._thrust_km_s2 * np.sign(burn_s)[:, None] * self._over_burn(self._by_burn[threat], start_s, burn_s)

    def _over_burn(self, sums: Floats, start_s: Floats, burn_s: Floats) -> Floats:
        """A burn beyond what the engine can give at a stretch has only its usual share of the time."""
        table = self._table
        from_s = start_s + self.slew_s
        length_s = np.abs(burn_s)
        stretch_s = min(table.max_on_s or math.inf, table.max_duty * math.tau / self._rate)
        share = np.clip(stretch_s / np.maximum(length_s, 1e-9), usable_share(table), 1.0)
        return np.asarray(share[:, None] * _gained(from_s, from_s + length_s, self._times_s, sums))

    def pauses(self) -> Candidates:
        start_s = self._starts_s(10 * _MOST_STARTS)
        return self._priced(start_s, np.full_like(start_s, self._end_s), np.zeros_like(start_s))

    def early_pauses(self) -> Candidates:
        """Those after which guidance steers again before the TCA. The model takes it to thrust as it would have."""
        step_s = self._table.step_s
        start_s, length_s = self._grid(step_s, step_s)
        return self._priced(start_s, start_s + length_s, np.zeros_like(start_s))

    def burns(self, sign: int) -> Candidates:
        """Along the track, or against it."""
        start_s, length_s = self._grid(max(self._table.min_on_s, _LEAST_BURN_KM_S / self._thrust_km_s2, 0.1), 0.1)
        end_s = np.full_like(start_s, self._end_s)
        paused_km = np.linalg.norm(_gained(start_s, end_s, self._times_s, self._by_thrust[self._last][:, 0]), axis=1)
        tells = np.linalg.norm(self._burnt_km(self._last, start_s, length_s), axis=1) > _TELLING_SHARE * paused_km
        return self._priced(start_s[tells], end_s[tells], sign * length_s[tells])

    def _grid(self, least_s: float, unit_s: float) -> tuple[Floats, Floats]:
        """Each start with each length that is over before the TCA."""
        count = math.log(max((self._last.tca_s - self._times_s[0]) / least_s, 1.0), _LENGTH_RATIO)
        lengths_s = np.unique(unit_s * np.ceil(least_s / unit_s * _LENGTH_RATIO ** np.arange(count))).round(6)
        start_s, length_s = (grid.ravel() for grid in np.meshgrid(self._starts_s(_MOST_STARTS), lengths_s))
        fits = start_s + self.slew_s + length_s < self._last.tca_s
        return start_s[fits], length_s[fits]

    def _priced(self, start_s: Floats, end_s: Floats, burn_s: Floats) -> Candidates:
        """A burn is priced twice, since it is to be undone. Time that guidance loses has the table's price of a day."""
        lost_s = _gained(start_s, end_s, self._times_s, self._thrusting_s)
        burnt_s = self._over_burn(self._open_s[:, None], start_s, burn_s)[:, 0]
        days = (lost_s + _IDLE_SHARE * (end_s - start_s + np.abs(burn_s))) / DAY_S
        cost_m_s = 2e3 * self._thrust_km_s2 * burnt_s + max(self._table.day_cost_m_s, 1e-3) * days
        return Candidates(start_s, end_s, burn_s, cost_m_s).rows(np.lexsort((-start_s, cost_m_s)))

    def _starts_s(self, most: int) -> Floats:
        """On the board's steps, as they count from the first time that is open to us."""
        step_s = self._table.step_s
        first_s = float(self._times_s[0])
        stride = max(1, int(_MOST_STARTS / most / (_STARTS_A_RADIAN * self._rate * step_s)))
        steps = np.arange(int((self._last.tca_s - first_s) / step_s), -1, -stride)
        if len(steps) > most:
            steps = steps[np.r_[: most // 2, np.linspace(most // 2, len(steps) - 1, most // 2).astype(int)]]
        return np.asarray(first_s + step_s * np.unique(np.r_[0, steps]))


def _summed(parts: Floats) -> Floats:
    """The running totals, from zero."""
    return np.concatenate([np.zeros_like(parts[:1], float), np.cumsum(parts, axis=0)])


def _spent(path: Path, rates: Floats, at_s: Floats) -> Floats:
    """The integrals until those times, of rates that hold from each of the path's times to the next."""
    return _between(at_s, path.times_s, _summed(rates[:-1] * np.diff(path.times_s)[:, None]))


def _gained(from_s: Floats, until_s: Floats, times_s: Floats, sums: Floats) -> Floats:
    """By some running totals."""
    return _between(until_s, times_s, sums) - _between(from_s, times_s, sums)


def _between(at_s: Floats, times_s: Floats, rows: Floats) -> Floats:
    places = np.interp(at_s, times_s, np.arange(len(times_s)))
    k = np.minimum(places.astype(int), len(times_s) - 2)
    return np.asarray(rows[k] + (places - k).reshape(-1, *[1] * (rows.ndim - 1)) * (rows[k + 1] - rows[k]))
