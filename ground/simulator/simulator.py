"""The closed loop in a thread of its own, and the small channel by which a console controls it."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ground.errors import InputError
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Finished, Link
from ground.loop.result import Result
from ground.loop.tracking import Tracking
from ground.scenario.passes import Network
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.simulator.controls import Controls
from ground.simulator.journal import Journal, SimulatorSettings
from ground.simulator.operated import OperatedBoard, Past
from ground.simulator.turns import Turns
from guidance import Mode
from guidance.modes import ON_TARGET
from guidance.records import Floats
from hil.dictionary.fields import FieldError
from hil.errors import SetupError
from hil.harness.channel import Channel
from hil.harness.local_board import Revival

FOLDER, BOARD_FOLDER = "simulator", "board"

_KEPT_STEPS = 65536
_NAP_S, _SYNC_S, _GENTLE_S, _ABSENT_S = 0.25, 1.0, 3.0, 2.0


class Simulator:
    """Making one compiles the loop. All but `running` and the keeper's two methods is the control channel."""

    def __init__(self, scenario: Scenario, link: Link, settings: SimulatorSettings) -> None:
        self._scenario, self._settings, self._turns = scenario, settings, Turns()
        self._loop = ClosedLoop(scenario, link, self._make_board)
        self._truth, self._step_s = self._loop.truth, scenario.guidance.step_s
        self._network = Network(scenario.epoch, scenario.stations) if settings.passes_only else None
        self._states = np.full((_KEPT_STEPS, 8), np.nan)
        self._ready, self._leaving, self._has_arrived = threading.Event(), False, False
        self._mode, self._stop_s, self._sync_at = -1, 0.0, 0.0
        self._is_remote = link.is_to_a_running_board
        self._error: SetupError | None = None
        self._stored_steps = 0
        self._phases_s: list[float] = []
        self.t_s, self.in_contact, self.ended = 0.0, True, ""
        self.result: Result | None = None
        self.call: Callable[[], None] = lambda: None
        """Told when it has stopped for the console."""
        self.alarm: Callable[[str], None] = lambda words: None

    def _make_board(
        self, scenario: Scenario, link: Link, watch: Callable[[], None], tracking: Tracking
    ) -> OperatedBoard:
        self._board = OperatedBoard(scenario, link, watch, tracking)
        return self._board

    @contextlib.contextmanager
    def running(self, folder: Path, past: Past) -> Iterator[None]:
        """Flies the journal again, and then runs the simulator. On the way out the run ends at a whole step."""
        has_attitude, has_array = self._scenario.attitude is not None, self._scenario.array is not None
        self._journal = Journal(folder / FOLDER, self._settings, has_attitude, has_array)
        self._stored_steps, self._phases_s = self._journal.length(), list(past.phases_s)
        self._controls = Controls(self._scenario, self._journal, self._board, self._loop.set_faults)
        self._clock = self._controls.clock
        self._controls.save()
        self._board.join(self, self._journal, Revival(folder / BOARD_FOLDER, lambda words: self.alarm(words)), past)
        thread, self._began_at = threading.Thread(target=self._fly), time.monotonic()
        thread.start()
        try:
            while not self._ready.wait(_NAP_S):
                pass
            if self._error:
                raise self._error
            yield
        finally:
            self._leaving = True
            self._turns.wake()
            thread.join(_GENTLE_S)
            self._loop.interrupt()  # The board is not answering.
            thread.join()
            self._journal.close()

    def share_resumed(self) -> float | None:
        return min(self._board.steps / self._stored_steps, 1.0) if self._stored_steps else None

    def _fly(self) -> None:
        ended = "the loop failed; see the console's terminal"
        try:
            self.result = self._loop.fly()
            ended = f"{self.result.outcome}: {self.result.reason}"
        except SetupError as error:
            self._error, ended = error, str(error)
        finally:
            self.ended = ended
            self._turns.close()
            self._ready.set()
            self.call()

    def before_step(self, step: int, mode: int, is_live: bool) -> None:
        truth, row = self._truth, self._states[step % _KEPT_STEPS]
        row[0], row[1:7], row[7] = (t_s := float(truth.t_s)), truth.state, truth.mass_kg
        self.t_s = t_s
        self._controls.recall_faults(step)
        is_at_end = mode == Mode.ARRIVED and self._loop.is_in_last_phase
        self._has_arrived = is_at_end and (self._mode != mode or (self._has_arrived and is_live))
        if is_live and self._scenario.phase_name and mode in ON_TARGET and mode != self._mode:
            self._stop_s = t_s  # The console times a phase from its arrival, and may begin the next at once.
        self._mode = mode
        if self._leaving:
            raise Finished
        if is_live:
            self._look_for_stations(step)
            self._pause_if_idle(step)
            self._wait()
        while self._phases_s and self._phases_s[0] <= t_s:
            del self._phases_s[0]
            self._mode = Mode.COASTING
            self._loop.note_next_phase()

    def _look_for_stations(self, step: int) -> None:
        """The console has the link until the first step is taken, and then a turn at the start of each pass."""
        if self._network is not None and step > 1:
            had_contact, self.in_contact = self.in_contact, self._network.sees(self.t_s, self._truth.state[:3])
            if self.in_contact and not had_contact:
                self._stop_s = self.t_s

    def _pause_if_idle(self, step: int) -> None:
        """Standby takes one step, so that the board knows where it is. An arrival waits until it can be seen."""
        if step == 0 and self._settings.standby:
            self._clock.idle(after_steps=1)
        elif self._has_arrived and self.in_contact:
            self._has_arrived = False
            self._clock.idle()
        else:
            return
        self._controls.save()

    def _wait(self) -> None:
        """The clock is read after every turn, since a turn may pause it."""
        if self._turns.wanted:
            self._turns.offer(0.0)
        while True:
            is_stopped = self.t_s >= self._stop_s
            wait_s = math.inf if is_stopped else self._clock.wait_s()
            if not wait_s:
                break
            if is_stopped:
                self._ready.set()
                self.call()
            self._turns.offer(min(wait_s, _NAP_S))
            if self._leaving:
                raise Finished
        self._clock.tick()

    def while_late(self) -> None:
        if self._board.is_loaded and self._turns.wanted:
            self._turns.offer(0.0)
        elif not self._board.is_loaded and time.monotonic() > self._began_at + _ABSENT_S and self._is_remote:
            self._ready.set()

    @contextlib.contextmanager
    def turn(self) -> Iterator[None]:
        """Inside, it stands still and its link is free, unless it has ended."""
        with self._turns.taken():
            if not self.ended and time.monotonic() > self._sync_at:
                self.sync()
            yield

    def new_channel(self, timeout_s: float) -> Channel:
        return self._board.new_channel(timeout_s)

    def sync(self) -> None:
        """Before a command, so that a loss of power cannot take the truth back to before it."""
        self._journal.sync()
        self._sync_at = time.monotonic() + _SYNC_S

    def stop_at(self, t_s: float) -> None:
        """Holds the simulator from this time on, until it is given a later one."""
        self._stop_s = t_s

    def release(self, is_flying: bool) -> None:
        """The spacecraft has something to do again: now, or when a command's time comes."""
        if self._clock.is_idle:
            self._mode = Mode.COASTING if is_flying else self._mode
            self._clock.run()
            self._controls.save()

    def truth_at(self, t_s: float) -> Floats | None:
        """The state and the mass at a recent step."""
        row = self._states[round(t_s / self._step_s) % _KEPT_STEPS]
        return row[1:] if abs(row[0] - t_s) < 1e-3 else None

    def note_plan(self, plan: Plan) -> None:
        self._board.note_plan(self.t_s, plan)

    def note_command(self) -> None:
        self._board.may_have_new_target = True

    def note_phase(self) -> None:
        """The next phase's commands go up before the coming step."""
        self._phases_s.append(self.t_s)

    def warn(self, words: str) -> None:
        self._board.warn(words)

    def status(self) -> dict[str, Any]:
        return self._controls.status() | {"t_s": self.t_s}

    def act(self, action: object, value: object, fault: Any) -> str:
        """Returns a few words for the record."""
        if not self._board.is_loaded:
            raise InputError("the simulation has not begun, for the board has yet to answer")
        with self.turn():
            if self.ended:
                raise InputError(f"the run is over: {self.ended}")
            try:
                return self._controls.act(action, value, fault, self.t_s)
            except FieldError as error:
                raise InputError(str(error)) from None
