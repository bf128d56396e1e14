"""The mission that must avoid something: its nominal flight, its dispersed ones, and what it costs to its end."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ground.forecast.ensemble import Ensemble, dispersed_paths, ensemble_from, ensemble_of
from ground.forecast.flight import Flight, own_seed
from ground.forecast.model import Model
from ground.forecast.path import Path, fly_path
from ground.forecast.prospect import fly_prospect
from ground.forecast.scenario_start import true_model
from ground.forecast.snapshot import GroundCommand, Snapshot
from ground.loop.rows import MASS, STATE, TIME
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.state import Fate
from guidance import Status
from hil.dictionary import telemetry

FLIGHTS = 24
"""A Latin hypercube of so many has its sigmas right to about 15%."""

_SETTLING_S = 20.0 * DAY_S
"""Station-keeping is flown for this long after a manoeuvre, which it undoes in a few days."""
_WHOLE_KEEPING_S = 90.0 * DAY_S
"""Any that is no longer than this is flown to its end."""


class Totals(NamedTuple):
    """To the arrival, and through the station-keeping that a manoeuvre could change."""

    delta_v_m_s: float
    propellant_kg: float
    days: float
    completes: bool
    outside_until_s: float = 0.0
    """When it is last outside its station-keeping box."""

    def less(self, other: "Totals") -> "Totals":
        delta_v_m_s, propellant_kg, days = np.subtract(self[:3], other[:3]).tolist()
        return self._replace(delta_v_m_s=delta_v_m_s, propellant_kg=propellant_kg, days=days)


class Mission(NamedTuple):
    snapshot: Snapshot
    model: Model
    seed: int | None
    """These three give the nominal flight."""
    ensemble: Ensemble
    now_s: float
    """When a command can first reach the board."""
    keeps_s: float = math.inf
    """How long station-keeping lasts."""
    ends_s: float = math.inf
    """When the mission is given up."""

    @property
    def step_s(self) -> float:
        return float(self.snapshot.table["step_s"][0])

    def on_a_step(self, t_s: float) -> float:
        """The first that is not before then."""
        return self.snapshot.t_s + self.step_s * math.ceil((t_s - self.snapshot.t_s) / self.step_s)

    def then(self, commands: Iterable[GroundCommand]) -> "Mission":
        """The same, with more to send."""
        commands = list(commands)
        return self._replace(snapshot=self.snapshot.then(*commands), ensemble=self.ensemble.then(*commands))

    def paths(self, until_s: float) -> list[Path]:
        """The nominal flight's, and then the dispersed ones'. The first stands in for any that has come down."""
        nominal = fly_path(self.snapshot, self.model, until_s, self.seed)
        dispersed = dispersed_paths(self.ensemble, until_s, FLIGHTS)
        return [nominal, *(nominal if path.fate in (Fate.IMPACT, Fate.ESCAPE) else path for path in dispersed)]

    def totals(self, last_s: float, watch: Callable[[], None]) -> Totals:
        """Through the phase of the last TCA, which is at `last_s`."""
        keep_s = self.keeps_s
        if keep_s > _WHOLE_KEEPING_S:
            keep_s = min(keep_s, last_s - self.snapshot.t_s + _SETTLING_S)
        flown = fly_prospect(
            self.snapshot.then(GroundCommand(last_s, "no_op", {})), self.model, self.seed, keep_s, watch
        )
        _, kept_m_s, kept_kg = flown.keeping or (0.0, 0.0, 0.0)
        is_cut_short = flown.keeping is not None and flown.keeping.seconds < 0.999 * keep_s
        is_in_reach = flown.margin_kg >= 0.0 and flown.end_s <= self.ends_s
        completes = flown.gets_there and is_in_reach and not is_cut_short and flown.status != Status.OUTSIDE_BOX
        spent = flown.delta_v_m_s + kept_m_s, flown.propellant_kg + kept_kg
        return Totals(*spent, flown.end_s / DAY_S, completes, flown.outside_until_s)


def mission_in_flight(snapshot: Snapshot, model: Model, scenario: Scenario | None, now_s: float) -> Mission:
    """From what a board has told the ground."""
    return Mission(snapshot, model, None, ensemble_from(snapshot, model, scenario), now_s)


def mission_of(scenario: Scenario, now_s: float) -> Mission:
    """Its nominal flight is its own run. The dispersed ones leave that at `now_s`, until when the orbit is known."""
    ensemble = ensemble_of(scenario)
    keeps_s = scenario.keeping.days * DAY_S if scenario.keeping and not scenario.later_phases else math.inf
    model, seed = true_model(scenario), own_seed(scenario.faults)
    mission = Mission(ensemble.snapshot, model, seed, ensemble, 0.0, keeps_s, scenario.limits.max_days * DAY_S)
    now_s = mission.on_a_step(now_s)
    if now_s < 2.0 * mission.step_s:
        return mission._replace(now_s=now_s)
    return mission._replace(ensemble=ensemble_from(_snapshot_before(mission, now_s), model, scenario), now_s=now_s)


def _snapshot_before(mission: Mission, now_s: float) -> Snapshot:
    """Of the nominal flight's last step before then, with the true state in place of the board's estimate."""
    first = mission.snapshot
    step_s = mission.step_s
    flight = Flight(first, mission.model, now_s, mission.seed, step_s, float(first.table["dry_mass_kg"][0]))
    rows = flight.advance()
    while not flight.is_over:
        rows = flight.advance()
    board = flight.board
    guidance = board.mission.guidance
    row = rows[np.argmin(np.abs(rows[:, TIME] - (now_s - step_s)))]
    state = dict(zip(telemetry.STATE, row[STATE].tolist(), strict=True))
    told = guidance.telemetry() | state | {"t_s": float(row[TIME]), "mass_kg": float(row[MASS])}
    snapshot = Snapshot(told, board.table, first.plan_image, board.mission.queue, guidance.save())
    return snapshot._replace(commands=board.unsent, sequencer=board.sequencer)
