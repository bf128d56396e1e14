"""Station-keeping errors and burns, and a relocation's clearance from the geostationary belt, by the truth."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ground.loop.rows import MASS, STATE, THRUST, TIME
from ground.scenario.course import allowed, course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.frames import frame_of
from ground.scenario.orbits import Target
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, SYNCHRONOUS_KM, YEAR_DAYS
from ground.truth.elements import elements_of, period_s
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.nodes import crossings
from ground.truth.sky import geographic_deg
from guidance.records import Floats

_SAMPLES, _MEAN_SAMPLES = 72, 12  # In a revolution.
_IN_THE_BELT_KM, _OWN_SLOT_DEG = 500.0, 1.0


class Stay(NamedTuple):
    """The time at one station, with any hold in it."""

    from_s: float
    until_s: float
    target: Target


class Errors(NamedTuple):
    times_s: Floats
    errors: dict[str, Floats]
    limits: dict[str, float]

    def at(self, picked: Any) -> "Errors":
        """The samples that an index, a slice or a mask picks."""
        return Errors(self.times_s[picked], {name: error[picked] for name, error in self.errors.items()}, self.limits)

    def beyond(self, boxes: float) -> Floats:
        found = np.zeros(len(self.times_s), bool)
        for name, error in self.errors.items():
            found |= np.abs(error) > boxes * self.limits[name]
        return found.astype(float)


class StationKeepingHistory(NamedTuple):
    times_s: Floats
    errors: dict[str, Floats]
    """The errors by name. A longitude and a latitude are those of the moment, and a ground track's is that of the
    last ascending node. The others are averaged over the revolution before.

    Each is from the target of its time. It is NaN in a move. A long stay has only some of them, with the extremes.
    """
    limits: dict[str, float]
    stays: list[Stay]
    seconds_outside: float
    burns: Floats
    """A row for each burn: its start in seconds, and its delta-v in m/s."""
    seconds: float
    delta_v_m_s: float

    def misses_at(self, t_s: float) -> dict[str, tuple[float, float]]:
        """The last errors with their limits, for a run that ends at `t_s`. Empty if station-keeping stopped before."""
        if t_s > self.times_s[-1] + 1e-3:
            return {}
        last = {name: float(error[-1]) for name, error in self.errors.items()}
        return {name: (error, self.limits[name]) for name, error in last.items() if not np.isnan(error)}

    def summary(self) -> dict[str, Any]:
        days = self.seconds / DAY_S
        return {
            "days": days,
            "delta_v_m_s": self.delta_v_m_s,
            "days_outside": self.seconds_outside / DAY_S,
            "burns": len(self.burns),
            "delta_v_m_s_a_year": YEAR_DAYS * self.delta_v_m_s / days,
            "worst_errors": {name: float(np.nanmax(np.abs(error))) for name, error in self.errors.items()},
        }


def in_all(stations: Sequence[StationKeepingHistory]) -> StationKeepingHistory | None:
    """Those of several stays or phases as one, with the latest limits."""
    if not stations:
        return None
    return StationKeepingHistory(
        *_joined([Errors(*station[:3]) for station in stations]),
        stays=[stay for station in stations for stay in station.stays],
        seconds_outside=sum(station.seconds_outside for station in stations),
        burns=np.vstack([station.burns for station in stations]),
        seconds=sum(station.seconds for station in stations),
        delta_v_m_s=sum(station.delta_v_m_s for station in stations),
    )


def _joined(parts: list[Errors]) -> Errors:
    """With a NaN between two stations, which breaks a chart's line."""
    limits = {name: limit for part in parts for name, limit in part.limits.items()}
    times_s = np.concatenate([np.r_[part.times_s[0], part.times_s] for part in parts])[1:]

    def after_a_gap(part: Errors, name: str) -> Floats:
        return np.append(np.nan, part.errors.get(name, np.full(len(part.times_s), np.nan)))

    errors = {name: np.concatenate([after_a_gap(part, name) for part in parts])[1:] for name in limits}
    return Errors(times_s, errors, limits)


def errors_in(scenario: Scenario, target: Target, rows: Floats) -> Errors:
    frame, mean = frame_of(scenario, target), uses_mean_elements(scenario)
    count = _MEAN_SAMPLES if mean else _SAMPLES
    stride_s = period_s(float(elements_of(rows[0, STATE]).a_km)) / count
    picked = np.searchsorted(rows[:, TIME], np.arange(rows[0, TIME], rows[-1, TIME], stride_s))
    times_s, states = (part[np.unique(np.r_[picked, len(rows) - 1])] for part in (rows[:, TIME], rows[:, STATE]))
    errors = course_of(scenario, target).errors(times_s, frame.judged(times_s, states, mean))
    errors = {name: _averaged(error, count) for name, error in errors.items()}
    limits = {name: allowed(scenario.tolerance, name) for name in errors}
    if target.longitude_deg is not None and not target.is_inclined_operation:
        east_deg, errors["latitude_deg"] = geographic_deg(scenario.epoch, times_s, _of_date(scenario, times_s, states))
        errors["longitude_deg"] = _apart(east_deg, target.longitude_deg)
        limits["longitude_deg"] = scenario.tolerance.longitude_deg
        limits["latitude_deg"] = (target.i_deg or 0.0) + scenario.tolerance.i_deg
    if target.repeat is not None:
        nodes_s, nodes_deg = crossings(scenario.epoch, rows[:, TIME], frame.from_gcrf(rows[:, TIME], rows[:, STATE]))
        if len(nodes_s):
            last = np.maximum(np.searchsorted(nodes_s, times_s, "right") - 1, 0)
            errors["ground_track_km"] = target.east_of_track_km(nodes_deg)[last]
    return Errors(times_s, errors, limits)


def belt_clearance_km(scenario: Scenario, target: Target, rows: Floats) -> float | None:
    """A relocation's least distance from the geostationary belt, where it is over a degree from both longitudes."""
    start = elements_of(scenario.initial_state)
    if target.longitude_deg is None or abs(start.a_km - SYNCHRONOUS_KM) + start.a_km * start.e > _IN_THE_BELT_KM:
        return None
    places = _of_date(scenario, rows[:, TIME], rows[:, STATE])
    east_deg = geographic_deg(scenario.epoch, rows[:, TIME], places)[0]
    away = np.minimum(*(np.abs(_apart(east_deg, end)) for end in (east_deg[0], target.longitude_deg))) > _OWN_SLOT_DEG
    distances = np.hypot(np.hypot(places[:, 0], places[:, 1]) - SYNCHRONOUS_KM, places[:, 2])
    return float(distances[away].min()) if away.any() else None


def _of_date(scenario: Scenario, times_s: Floats, states: Floats) -> Floats:
    return ElementFrame(OF_DATE, scenario.epoch).from_gcrf(times_s, states)[:, :3]


def _apart(angles_deg: Floats, from_deg: float) -> Floats:
    return (angles_deg - from_deg + 180.0) % 360.0 - 180.0


def _averaged(values: Floats, count: int) -> Floats:
    """A trailing mean over `count` samples. The first of them all take the first whole mean."""
    count = min(count, len(values))
    return np.pad(np.convolve(values, np.full(count, 1.0 / count), "valid"), (count - 1, 0), mode="edge")


def burns_of(rows: Floats) -> Floats:
    on = rows[:-1, THRUST] > 0.0
    starts = on & ~np.r_[False, on[:-1]]
    pushes = rows[:-1, THRUST] * np.diff(rows[:, TIME]) / rows[:-1, MASS]
    return np.column_stack([rows[:-1, TIME][starts], np.bincount(np.cumsum(starts)[on] - 1, pushes[on], starts.sum())])
