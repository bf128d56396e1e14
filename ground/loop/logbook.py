"""What each phase of a run came to: when it began and arrived, what it cost, and how it kept its stations."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ground.loop.rows import MASS, STATE, TIME, sizes
from ground.loop.state import Loop
from ground.loop.station_keeping import StationKeepingHistory, in_all
from ground.loop.station_watch import StationWatch
from ground.scenario.orbits import Target
from ground.scenario.resolved import Scenario
from ground.scenario.sequencer import Sequencer
from ground.truth.constants import DAY_S
from ground.truth.state import Fate, Truth
from guidance import Mode
from guidance.records import Floats

OPEN_STAY_DAYS = 30.0
"""Over the Moon's period, so that an orbit has crossed its deadbands."""


class Mark(NamedTuple):
    """The truth and the run's totals at one moment."""

    t_s: float
    state: Floats
    mass_kg: float
    delta_v_m_s: float
    kept_s: float
    kept_m_s: float


class Arrival(NamedTuple):
    t_s: float
    state: Floats


class FlownPhase(NamedTuple):
    scenario: Scenario
    """The phase's own. Its initial state is the one at which the phase began."""
    target: Target
    """The phase's, unless a command changed it."""
    start: Mark
    end: Mark
    arrivals: list[Arrival]
    """The first, and then the latest."""
    station: StationKeepingHistory | None

    @property
    def transfer_days(self) -> float:
        """To its first arrival, or to its end if it had none."""
        return ((self.arrivals[0] if self.arrivals else self.end).t_s - self.start.t_s) / DAY_S

    @property
    def is_as_given(self) -> bool:
        """Whether its target is the scenario's. A ground track that was left to the board is."""
        given = self.scenario.target
        flown = self.target
        if given and given.repeat and given.node_longitude_deg is None:
            return replace(flown, a_km=given.a_km, node_longitude_deg=None) == given
        return flown == given


def has_open_stay(phase: Scenario) -> bool:
    """Whether nothing would end station-keeping that a command began."""
    return phase.keeping is None and "max_days" not in phase.limits.model_fields_set


def end_of_last_stay_s(sequencer: Sequencer) -> float:
    """Station-keeping that only a command has begun lasts a month past the last one, or to a given `max_days`."""
    phase = sequencer.phase
    if not sequencer.is_last or not (phase.keeping or has_open_stay(phase)):
        return math.inf
    if phase.keeping:
        return sequencer.end_s
    times_s = (command.runs_s for command in phase.commands)
    return max([sequencer.arrival_s, *times_s]) + OPEN_STAY_DAYS * DAY_S


class Logbook:
    """It reads the truth and the loop as they stand, so each call is made between two steps."""

    def __init__(self, scenario: Scenario, truth: Truth, loop: Loop) -> None:
        self._truth = truth
        self._loop = loop
        self.sequencer = Sequencer.of(scenario)
        self._flown: list[FlownPhase] = []
        self._open_phase(scenario.transfer_target())

    def _open_phase(self, target: Target) -> None:
        self._start = self._now()
        self._target = target
        self._scenario = replace(self.sequencer.phase, initial_state=self._start.state)
        self._arrivals: list[Arrival] = []
        self._stays: list[StationKeepingHistory] = []
        self._watch: StationWatch | None = None

    @property
    def lacks_track(self) -> bool:
        """Whether the phase has left its ground track's longitude to the board."""
        return self._target.repeat is not None and self._target.node_longitude_deg is None

    def _now(self) -> Mark:
        truth = self._truth
        loop = self._loop
        totals = (truth.mass_kg, loop.delta_v_m_s, loop.kept.seconds, loop.kept.delta_v_m_s)
        return Mark(float(truth.t_s), truth.state.copy(), *map(float, totals))

    def note_standing(self, target: Target | None) -> None:
        """The loop's standing has changed, and that step's rows are to come. `target` is the board's, if known."""
        standing = self._loop.standing
        t_s = float(standing.t_s)
        self.sequencer = self.sequencer.seen(t_s, standing.mode)
        self._target = target or self._target
        if standing.mode:
            self._arrivals[1:] = [Arrival(t_s, standing.state.copy())]
        if standing.mode != Mode.KEEPING:
            if self._watch:
                self._watch.note_stop(t_s)
        elif self._watch and self._watch.target == self._target:
            self._watch.note_return(t_s)
        else:
            self._close_stay()
            self._watch = StationWatch(self._scenario, self._target, t_s)

    def take(self, rows: Floats) -> None:
        if self._watch:
            self._watch.take(rows)

    def _close_stay(self) -> None:
        row = np.zeros(sizes(self._scenario.attitude is not None)[0])
        row[TIME] = self._truth.t_s
        row[STATE] = self._truth.state
        row[MASS] = self._truth.mass_kg
        if self._watch and (stay := self._watch.close(row)):
            self._stays.append(stay)
        self._watch = None

    def begin_next_phase(self) -> None:
        before = self.sequencer.phase
        self._flown = self.close(None)
        self.sequencer = self.sequencer.advanced(float(self._truth.t_s))
        target = self.sequencer.phase.transfer_target()
        self._open_phase(self._target if target == before.target else target)

    def close(self, target: Target | None) -> list[FlownPhase]:
        """Every phase that has begun. `target` is the board's, if known."""
        if self._truth.fate in (Fate.IMPACT, Fate.ESCAPE):
            self._watch = None
            self._stays = []
        self._close_stay()
        start = self._start
        end = self._now()
        if station := in_all(self._stays if end.kept_s > start.kept_s else []):
            station = station._replace(seconds=end.kept_s - start.kept_s, delta_v_m_s=end.kept_m_s - start.kept_m_s)
        return [*self._flown, FlownPhase(self._scenario, target or self._target, start, end, self._arrivals, station)]
