"""The truth model alone, with no engine."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from ground.loop.endings import LOSSES
from ground.loop.result import FinalState, element_columns, elements_of_date, final_state
from ground.scenario.resolved import Scenario
from ground.scenario.truth_settings import truth_settings
from ground.scenario.weather import check_weather_lasts
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM
from ground.truth.model import TruthModel
from ground.truth.state import Fate
from guidance.records import Floats
from hil.dictionary.telemetry import STATE

_PART_S = 5.0 * DAY_S
_ARC, _MOST_ROWS = math.radians(5.0), 300_000


@dataclass(frozen=True, repr=False)
class CoastResult:
    """The fields are the keys that `ionhelm propagate --json` prints."""

    scenario: str
    outcome: str
    days: float
    eclipse_days: float
    eclipses_s: list[tuple[float, float]]
    min_altitude_km: float
    final: FinalState
    final_of_date: dict[str, float]
    _flown: Scenario = field(compare=False)

    def summary(self) -> dict[str, Any]:
        """What `ionhelm propagate --json` prints."""
        return {item.name: getattr(self, item.name) for item in fields(self) if item.compare} | {
            "final": asdict(self.final)
        }

    @cached_property
    def trajectory(self) -> dict[str, Floats]:
        """The columns of a run's that a coast has, at every five degrees of arc. It is flown again for them."""
        world, end_s = TruthModel(truth_settings(self._flown), self.days * DAY_S), self.days * DAY_S
        now, rows = world.now, []
        while True:
            rows.append([now.t_s, *now.state, now.dark])
            if now.t_s >= end_s or now.fate != Fate.FLYING:
                break
            arc_s = _ARC * math.hypot(*rows[-1][1:4]) / math.hypot(*rows[-1][4:7])
            world.advance(min(now.t_s + max(arc_s, end_s / _MOST_ROWS), end_s))
        table = np.array(rows)
        return dict(zip(("t_s", *STATE, "in_shadow"), table.T, strict=True)) | element_columns(table[:, 1:7])

    def rows(self) -> list[tuple[str, str]]:
        rows = [
            (key, " ".join(f"{number:.10g}" for number in (value if isinstance(value, list) else [value])))
            for key, value in asdict(self.final).items()
        ]
        rows += [("frame", "GCRF"), ("min_altitude_km", f"{self.min_altitude_km:.3f}")]
        return [*rows, ("eclipses", f"{len(self.eclipses_s)}, {self.eclipse_days:.4f} days in all")]

    def __repr__(self) -> str:
        ending = "" if self.outcome == "done" else f", ending in {self.outcome}"
        return f"{self.scenario}: coasted for {self.days:g} days{ending}."


class Coast:
    def __init__(self, scenario: Scenario, days: float, tighter: float = 1.0) -> None:
        """`tighter` divides the integrator's tolerance, to show its error."""
        check_weather_lasts(scenario, days)
        self._scenario, self._end_s = scenario, days * DAY_S
        self._truth = TruthModel(truth_settings(scenario), self._end_s)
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
            _flown=self._scenario,
        )
