"""A forecast: the middle of several flights that differ only in their noise, and their range where that is wide."""

import math
import statistics
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ground.forecast.model import Model
from ground.forecast.prospect import Outcome, Prospect, fly_prospect
from ground.forecast.snapshot import Snapshot
from ground.truth.constants import YEAR_S
from ground.truth.elements import period_s

WIDE = 0.05
"""Flights that differ by more than this share are given as a range."""

_FEW_FLIGHTS, _MANY_FLIGHTS = 3, 12
"""One more flight falls inside the range of n others with a chance of (n - 1) / (n + 1), which is 85% for 12."""
_NARROW = 0.01
"""The few flights are enough if they agree to this share."""
_KEPT_REVOLUTIONS = 1000.0
"""Station-keeping is flown for a year, which has every season at GEO, or for so many revolutions if that is less."""


class Figure(NamedTuple):
    value: float
    """The median of the flights."""
    low: float
    high: float
    spread: float
    """The range, as a share of the figure's size."""

    @property
    def range(self) -> tuple[float, float] | None:
        return (self.low, self.high) if self.spread > WIDE else None


class Forecast(NamedTuple):
    snapshot: Snapshot
    model: Model
    flights: tuple[Prospect, ...]
    is_final: bool = True
    """Otherwise more flights are to come."""

    @property
    def typical(self) -> Prospect:
        """The flight of the median cost, among those with the commonest outcome."""
        return sorted(self._alike, key=lambda flight: flight.propellant_kg)[len(self._alike) // 2]

    @property
    def _alike(self) -> list[Prospect]:
        outcomes = [flight.outcome for flight in self.flights]
        commonest = max(outcomes, key=outcomes.count)
        return [flight for flight in self.flights if flight.outcome == commonest]

    @property
    def knows_flow(self) -> bool:
        """Without every exhaust speed that is still to be used, nothing can be said of the propellant."""
        return all(engine.exhaust_m_s for engine in self.model.engines[self.snapshot.telemetry["engine"] - 1 :])

    @property
    def arrival_s(self) -> Figure | None:
        """None unless it has a way to go, and gets there. It counts on propellant that the tank may not hold."""
        if self.typical.outcome != Outcome.ARRIVES:
            return None
        return self._figure(lambda flight: flight.end_s, self.typical.end_s - self.snapshot.t_s)

    @property
    def delta_v_m_s(self) -> Figure | None:
        return self._cost(lambda flight: flight.delta_v_m_s)

    @property
    def propellant_kg(self) -> Figure | None:
        return self._cost(lambda flight: flight.propellant_kg)

    @property
    def margin_kg(self) -> Figure | None:
        return self._cost(lambda flight: flight.margin_kg, self.typical.propellant_kg)

    @property
    def keeping_m_s_a_year(self) -> Figure | None:
        return self._of_keeping(_yearly_m_s)

    @property
    def keeping_kg_a_year(self) -> Figure | None:
        return self._of_keeping(_yearly_kg)

    @property
    def ends_s(self) -> Figure | None:
        """When station-keeping brings the propellant down to the reserve. None if it uses none."""
        if not (self._kept and self.knows_flow and all(map(_yearly_kg, self._kept))):
            return None
        ends_s = [flight.end_s + self._life_s(flight) for flight in self._kept]
        return _figure_of(ends_s, statistics.median(ends_s) - self.snapshot.t_s)

    @property
    def spread(self) -> float:
        """That of the widest figure. Flights that end in different ways are as wide as can be."""
        if len(self._alike) < len(self.flights):
            return math.inf
        figures = (self.arrival_s, self.propellant_kg, self.keeping_kg_a_year)
        return max((figure.spread for figure in figures if figure), default=0.0)

    @property
    def _kept(self) -> list[Prospect]:
        return [flight for flight in self._alike if flight.keeping and flight.keeping.seconds]

    def _life_s(self, flight: Prospect) -> float:
        """Past the flight, each year takes the same delta-v, and so the same share of the mass."""
        if flight.empty_s is not None:
            return max(flight.empty_s - flight.end_s, 0.0)
        assert flight.keeping is not None
        mass_kg = self.snapshot.telemetry["mass_kg"] - flight.propellant_kg
        kept = math.log1p(-flight.keeping.propellant_kg / mass_kg)
        return flight.keeping.seconds * math.log1p(-flight.margin_kg / mass_kg) / kept

    def _of_keeping(self, read: Callable[[Prospect], float]) -> Figure | None:
        return _figure_of([read(flight) for flight in self._kept]) if self._kept and self.knows_flow else None

    def _cost(self, read: Callable[[Prospect], float], size: float | None = None) -> Figure | None:
        return self._figure(read, size) if self.typical.gets_there and self.knows_flow else None

    def _figure(self, read: Callable[[Prospect], float], size: float | None) -> Figure:
        return _figure_of([read(flight) for flight in self._alike], size)


def _figure_of(values: list[float], size: float | None = None) -> Figure:
    median = float(statistics.median(values))
    size = abs(median if size is None else size)
    return Figure(median, min(values), max(values), (max(values) - min(values)) / size if size else 0.0)


def _yearly_m_s(flight: Prospect) -> float:
    assert flight.keeping is not None
    return YEAR_S * flight.keeping.delta_v_m_s / flight.keeping.seconds


def _yearly_kg(flight: Prospect) -> float:
    assert flight.keeping is not None
    return YEAR_S * flight.keeping.propellant_kg / flight.keeping.seconds


def keeping_span_s(snapshot: Snapshot) -> float:
    """Enough station-keeping to tell its cost by."""
    return min(_KEPT_REVOLUTIONS * period_s(snapshot.telemetry["a_km"]), YEAR_S)


def refining(
    snapshot: Snapshot, model: Model, keep_s: float, most_steps: float, watch: Callable[[], None]
) -> Iterator[Forecast]:
    """The forecast after each of its flights. With no noise there is one, and there are more where they differ more.

    No further flight is begun once `most_steps` have been flown.
    """
    is_noisy = bool(snapshot.table["position_noise_km"] or snapshot.table["velocity_noise_m_s"])
    most_flights = _MANY_FLIGHTS if is_noisy else 1
    found = Forecast(snapshot, model, (), is_final=False)
    while not found.is_final:
        flight = fly_prospect(snapshot, model, len(found.flights), keep_s, watch)
        found = found._replace(flights=(*found.flights, flight))
        found = found._replace(is_final=_is_enough(found, most_flights, most_steps))
        yield found


def _is_enough(found: Forecast, most_flights: int, most_steps: float) -> bool:
    has_nowhere_to_go = not (found.typical.burns or found.typical.keeping)
    agree = len(found.flights) >= _FEW_FLIGHTS and found.spread <= _NARROW
    steps = sum(flight.steps for flight in found.flights)
    return has_nowhere_to_go or agree or len(found.flights) >= most_flights or steps >= most_steps


def forecast(
    snapshot: Snapshot,
    model: Model,
    keep_s: float = 0.0,
    most_steps: float = math.inf,
    watch: Callable[[], None] = lambda: None,
) -> Forecast:
    """The last that `refining` gives."""
    *_, found = refining(snapshot, model, keep_s, most_steps, watch)
    return found
