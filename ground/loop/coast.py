"""The truth model alone, with no engine."""

from collections.abc import Callable
from dataclasses import dataclass

from ground.loop.outcome import LOSSES
from ground.loop.result import FinalState, elements_of_date, final_state
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.model import TruthModel
from ground.truth.state import Fate

_PART_S = 5.0 * DAY_S


@dataclass(frozen=True)
class CoastResult:
    scenario: str
    outcome: str
    days: float
    eclipse_days: float
    eclipses_s: list[tuple[float, float]]
    min_altitude_km: float
    final: FinalState
    final_of_date: dict[str, float]


class Coast:
    def __init__(self, scenario: Scenario, days: float, tighter: float = 1.0) -> None:
        """`tighter` divides the integrator's tolerance, to show its error."""
        self._scenario, self._end_s = scenario, days * DAY_S
        self._truth = TruthModel(scenario.truth, self._end_s)
        self._truth.now.tolerance /= tighter
        self._truth.advance(0.0)  # Compiles it.

    def fly(self, progress: Callable[[float], None] = lambda days: None) -> CoastResult:
        now = self._truth.now
        edges = [0.0] if now.dark else []
        while now.t_s < self._end_s and now.fate == Fate.FLYING:
            edges += self._truth.advance(min(now.t_s + _PART_S, self._end_s))
            progress(now.t_s / DAY_S)
        t_s = float(now.t_s)
        eclipses = list(zip(edges[::2], [*edges[1::2], t_s], strict=False))
        return CoastResult(
            scenario=self._scenario.name,
            outcome="done" if now.fate == Fate.FLYING else LOSSES[Fate(now.fate)].outcome,
            days=t_s / DAY_S,
            eclipse_days=sum(end - start for start, end in eclipses) / DAY_S,
            eclipses_s=eclipses,
            min_altitude_km=float(now.min_radius_km - EARTH_RADIUS_KM),
            final=final_state(self._scenario.epoch, t_s, now.state, now.mass_kg),
            final_of_date=elements_of_date(self._scenario.epoch, t_s, now.state),
        )
