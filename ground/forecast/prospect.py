"""One flight to the end of the mission in hand, and what it comes to."""

import math
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from ground.forecast.flight import Flight, affordable_step_s, burns_in
from ground.forecast.model import Model
from ground.forecast.snapshot import Snapshot
from ground.loop.rows import MASS, TIME
from ground.scenario.windows import Span, Windows
from ground.truth.constants import YEAR_S
from ground.truth.state import Fate
from guidance import Mode, Status
from guidance.modes import AT_REST, ON_TARGET
from guidance.records import Floats

_LONGEST_S = 10.0 * YEAR_S
_MOST_STEPS = 2_000_000
"""Nearly four years at the usual step, which take 10 to 30 s."""
_LEAST_MASS_SHARE = 0.25
"""The tank has no bottom, so that a flight shows how much it lacks. It ends at this share of its first mass."""
_MOST_STEPS_EMPTY = 500_000
"""A flight that goes on for so long after its tank is empty is given up."""
_BURNS_KEPT = 200
_WAKING = {Mode.STANDBY: ("start", "resume"), Mode.SAFE: ("start", "resume"), Mode.ARRIVED: ("start",)}


class Outcome(StrEnum):
    ARRIVES = "arrives"
    THERE = "there"
    """It is at its target already, and nothing sends it anywhere else."""
    SAFE_MODE = "safe_mode"
    IMPACT = "impact"
    ESCAPE = "escape"
    UNFINISHED = "unfinished"


class Assumption(StrEnum):
    """What a forecast takes an operator to do, where no command is coming that would."""

    RESUMED = "resumed"
    RESUMED_LATER = "resumed_later"
    STARTED = "started"
    ONE_PHASE = "one_phase"


class Keeping(NamedTuple):
    """The station-keeping that was flown after the arrival."""

    seconds: float
    delta_v_m_s: float
    propellant_kg: float


class Prospect(NamedTuple):
    outcome: Outcome
    status: Status
    """What brings safe mode about."""
    end_s: float
    """The arrival, or where the flight was given up. The next three are taken there."""
    delta_v_m_s: float
    propellant_kg: float
    margin_kg: float
    """What is left over the reserve. Negative: the flight went on with propellant that the tank does not hold."""
    empty_s: float | None
    """When the propellant is down to the reserve."""
    keeping: Keeping | None
    outside_until_s: float
    """When the board last counted itself as outside its station-keeping box. Not over zero, if it never did."""
    burns: tuple[Span, ...]
    """The first of them."""
    assumptions: frozenset[Assumption]
    steps: int
    is_from_checkpoint: bool

    @property
    def gets_there(self) -> bool:
        return self.outcome in (Outcome.ARRIVES, Outcome.THERE)


class _Mark(NamedTuple):
    t_s: float
    mass_kg: float
    delta_v_m_s: float


def fly_prospect(
    snapshot: Snapshot, model: Model, seed: int | None, keep_s: float = 0.0, watch: Callable[[], None] = lambda: None
) -> Prospect:
    """Past every coming command to the arrival, and then through `keep_s` of any station-keeping.

    `watch` is called between batches, and may raise to end the flight.
    """
    return _Mission(snapshot, model, seed, watch).fly(keep_s)


class _Mission:
    def __init__(self, snapshot: Snapshot, model: Model, seed: int | None, watch: Callable[[], None]) -> None:
        step_s = affordable_step_s(snapshot, _LONGEST_S)
        until_s = snapshot.t_s + min(_MOST_STEPS * step_s, _LONGEST_S)
        least_kg = min(_LEAST_MASS_SHARE * snapshot.telemetry["mass_kg"], float(snapshot.table["dry_mass_kg"][0]))
        self._flight = Flight(snapshot, model, until_s, seed, step_s, least_kg)
        self._board = self._flight.board
        self._watch = watch
        self._start = _Mark(snapshot.t_s, snapshot.telemetry["mass_kg"], 0.0)
        self._arrival = self._start if self._flight.was_there else None
        self._assumptions: set[Assumption] = set()
        self._burns: tuple[Span, ...] = ()
        self._empty_s: float | None = None
        self._lifted_reserve_kg = 0.0

    def fly(self, keep_s: float) -> Prospect:
        self._fly_to_arrival()
        arrival = self._arrival
        keeping = None
        if arrival is not None and keep_s and self._board.mode == Mode.KEEPING:
            keeping = self._keep(arrival, arrival.t_s + keep_s)
        end = arrival or self._now()
        return Prospect(
            outcome=self._outcome(),
            status=self._board.mission.guidance.status,
            end_s=end.t_s,
            delta_v_m_s=end.delta_v_m_s,
            propellant_kg=self._start.mass_kg - end.mass_kg,
            margin_kg=end.mass_kg - self._least_kg(),
            empty_s=self._empty_s,
            keeping=keeping,
            outside_until_s=float(self._board.mission.memory.steering.corrections.box_watch.outside_until_s),
            burns=self._burns,
            assumptions=frozenset(self._assumptions),
            steps=self._flight.steps,
            is_from_checkpoint=self._board.is_from_checkpoint,
        )

    def _fly_to_arrival(self) -> None:
        board = self._board
        while not (self._flight.is_over or self._is_hopeless()):
            self._leave_phases_if_idle()
            board.run_what_is_due(float(self._flight.truth.t_s))
            self._leave_phases_if_idle()  # That may have been the last command, in a stay that is now to be kept.
            self._wake()
            is_at_rest = board.mode in AT_REST
            if not (is_at_rest or board.has_arrived):
                self._arrival = None
            elif is_at_rest and board.next_due_s == math.inf and not board.is_about_to_keep:
                break
            self._advance(math.inf)

    def _leave_phases_if_idle(self) -> None:
        """The mission in hand is the phase in which the last of the coming commands falls."""
        board = self._board
        if board.sequencer and board.next_due_s == math.inf:
            self._assumptions |= set() if board.sequencer.is_last else {Assumption.ONE_PHASE}
            board.sequencer = None

    def _is_hopeless(self) -> bool:
        if self._empty_s is None:
            return False
        return bool(self._flight.truth.t_s > self._empty_s + _MOST_STEPS_EMPTY * self._board.mission.step_s)

    def _keep(self, arrival: _Mark, until_s: float) -> Keeping:
        while self._board.mode == Mode.KEEPING and self._flight.truth.t_s < until_s and not self._flight.is_over:
            self._advance(until_s)
        now = self._now()
        return Keeping(now.t_s - arrival.t_s, now.delta_v_m_s - arrival.delta_v_m_s, arrival.mass_kg - now.mass_kg)

    def _wake(self) -> None:
        """A safe mode that the flight itself falls into is its outcome, and is left alone."""
        board = self._board
        is_now = self._flight.steps == 1
        waking = _WAKING.get(board.mode, ())
        if not waking or any(command.name in waking for command in board.coming()):
            return
        if board.mode == Mode.STANDBY or (board.mode == Mode.SAFE and is_now):
            board.obey("resume", {})
            self._assumptions.add(Assumption.RESUMED if is_now else Assumption.RESUMED_LATER)
        elif board.mode == Mode.ARRIVED and not board.has_arrived:
            board.obey("start", {})
            self._assumptions.add(Assumption.STARTED)

    def _advance(self, until_s: float) -> None:
        self._watch()
        board = self._board
        is_one_step = board.is_about_to_keep
        rows = self._flight.advance(float(self._flight.truth.t_s) if is_one_step else until_s)
        if self._arrival is None and board.mode in ON_TARGET:
            self._arrival = self._now()._replace(t_s=board.mission.t_s)
        if len(self._burns) < _BURNS_KEPT:
            self._burns = Windows.of([*self._burns, *burns_in(rows)]).spans[:_BURNS_KEPT]
        self._note_tank(rows)

    def _note_tank(self, rows: Floats) -> None:
        """The reserve is lifted when it is reached, so that the flight shows how much more it needs."""
        board = self._board
        is_empty = rows[:, MASS] <= self._least_kg()
        if self._empty_s is None and is_empty.any():
            self._empty_s = float(rows[np.argmax(is_empty), TIME])
        if board.mode == Mode.SAFE and board.mission.guidance.status == Status.PROPELLANT_RESERVE:
            self._lifted_reserve_kg += float(board.mission.memory.table.propellant_reserve_kg)
            board.obey("set_limit", {"setting": "propellant_reserve_kg", "index": 0, "value": 0.0})
            board.obey("resume", {})

    def _least_kg(self) -> float:
        table = self._board.mission.memory.table
        return float(table.dry_mass_kg + table.propellant_reserve_kg) + self._lifted_reserve_kg

    def _now(self) -> _Mark:
        truth = self._flight.truth
        return _Mark(float(truth.t_s), float(truth.mass_kg), self._flight.delta_v_m_s)

    def _outcome(self) -> Outcome:
        if self._arrival is not None:
            return Outcome.THERE if self._arrival is self._start else Outcome.ARRIVES
        lost = {Fate.IMPACT: Outcome.IMPACT, Fate.ESCAPE: Outcome.ESCAPE}.get(Fate(self._flight.truth.fate))
        return lost or (Outcome.SAFE_MODE if self._board.mode == Mode.SAFE else Outcome.UNFINISHED)
