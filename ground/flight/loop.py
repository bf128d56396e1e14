"""One transfer in closed loop, on any link."""

import contextlib
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TextIO

import numpy as np

import ground.truth
from ground.flight.cycle import COMMAND_SIZE, MAX_ROWS_A_STEP, ROW_SIZE, Log, Loop, cycle, sense, write_row
from ground.flight.outcome import Ending, conclude
from ground.flight.recorder import Recorder
from ground.flight.result import Result
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.model import TruthModel
from ground.truth.state import Fate, Truth
from guidance import Guidance, Mode
from guidance.compiler import Kernel
from guidance.computer import memory_of
from guidance.memory import Memory
from guidance.records import allocate
from hil.errors import LinkError
from hil.harness.connection import IN_PROCESS, check_link, connect
from hil.harness.lockstep import Lockstep
from hil.mailbox import Mailbox

LINK_TIMEOUT_S = 20.0

_CYCLE = Kernel(cycle, Path(__file__).parent, Path(ground.truth.__file__).parent)
_BATCH = 8192
_BATCH_S = 0.1  # Over a link, a batch also ends after this long, so that progress shows and Ctrl-C is heard.


class _Interrupted(Exception):
    pass


def simulate(scenario: Scenario, link: str = IN_PROCESS) -> Result:
    """Fly a scenario against the truth model. `link` is as for `ionhelm run --link`.

    A run that does not arrive, or whose link fails, is no exception: see `Result.outcome`.
    """
    return Flight(scenario, link).fly()


class Flight:
    """Making one checks the input and compiles the loop. `fly` then runs it, once."""

    def __init__(self, scenario: Scenario, link: str = IN_PROCESS, timeout_s: float = LINK_TIMEOUT_S) -> None:
        check_link(link)
        self._scenario, self._link, self._timeout_s = scenario, link, timeout_s
        self._table = scenario.table
        if link == IN_PROCESS:
            guidance = Guidance(self._table)
            guidance.start()
            self._block = memory_of(guidance)
        else:
            self._block = allocate(Memory)  # Only its navigation state and command are used.
        self._memory: Memory = self._block[0]

        self._log = Log(
            allocate(Loop), np.zeros((_BATCH + MAX_ROWS_A_STEP, ROW_SIZE)), np.zeros((_BATCH, COMMAND_SIZE))
        )
        self._loop: Loop = self._log.loop[0]
        loop = self._loop
        loop.step_s, loop.end_s = scenario.guidance.step_s, scenario.limits.max_days * DAY_S
        loop.dry_mass_kg = scenario.spacecraft.dry_mass_kg
        for k, engine in enumerate(scenario.engines):
            loop.thrust_n[k], loop.flow_kg_s[k], loop.needs_sun[k] = engine.force_n, engine.flow_kg_s, engine.needs_sun

        self._truth = TruthModel(scenario, loop.end_s)
        self._truth.set_thrust(0.0, 0.0, (1.0, 0.0, 0.0))
        sense(self._truth.now, self._memory.nav)
        self._cycle = _CYCLE.bind(self._truth.world, self._log, self._block, 0, False)
        self._interrupted = False

    def interrupt(self) -> None:
        """End the run at the next whole step. Safe in a signal handler."""
        self._interrupted = True

    def fly(self, steps_file: TextIO | None = None, progress: Callable[[Truth], None] | None = None) -> Result:
        recorder = Recorder(self._scenario.floor_km, steps_file)
        ending, seconds = None, 0.0
        try:
            with contextlib.ExitStack() as stack:
                board = None
                if self._link != IN_PROCESS:
                    board = stack.enter_context(connect(self._link, self._timeout_s, self._watch))
                    board.load(self._table)
                began = time.perf_counter()
                try:
                    self._run(board, recorder, progress)
                finally:
                    seconds = time.perf_counter() - began
        except LinkError as error:
            ending = Ending("link_failure", str(error))
        except _Interrupted:
            ending = Ending("interrupted", "it was stopped by the user")
        now = self._truth.now
        now.thrust_n = 0.0
        self._drain(recorder)
        write_row(now, self._log, self._memory.command.error, True)
        self._drain(recorder, final=True)
        arrived = self._memory.command.mode == Mode.ARRIVED
        return conclude(self._scenario, self._link, now, self._loop, recorder, ending, arrived, seconds)

    def _run(self, board: Lockstep | None, recorder: Recorder, progress: Callable[[Truth], None] | None) -> None:
        now, loop = self._truth.now, self._loop
        while now.fate == Fate.FLYING and now.t_s < loop.end_s and self._memory.command.mode != Mode.ARRIVED:
            self._watch()
            self._truth.prepare(min(now.t_s + _BATCH * loop.step_s, loop.end_s))
            if board is None:
                self._cycle(self._truth.world, self._log, self._block, _BATCH, True)
            else:
                self._batch_over_link(board)
            self._drain(recorder)
            if progress:
                progress(now)

    def _batch_over_link(self, board: Lockstep) -> None:
        world, log, block, mailbox = self._truth.world, self._log, self._block, Mailbox(self._block)
        step_s, engines = float(self._loop.step_s), len(self._scenario.engines)
        deadline = time.monotonic() + _BATCH_S
        more = True
        while more and time.monotonic() < deadline:
            command = board.step(mailbox.read_nav())
            _check_command(command, step_s, engines)
            mailbox.write_command(command)
            more = self._cycle(world, log, block, 1, False)

    def _drain(self, recorder: Recorder, final: bool = False) -> None:
        loop = self._loop
        recorder.take(self._log.rows[: loop.rows], self._log.commands[: loop.commands], final)
        loop.rows = loop.commands = 0

    def _watch(self) -> None:
        if self._interrupted:
            raise _Interrupted


def _check_command(command: tuple[Any, ...], step_s: float, engines: int) -> None:
    """Compiled code checks no bounds, and the board may be someone else's."""
    x, y, z, start, end, restart, stop, engine = command[:8]
    ordered = 0.0 <= start <= end <= step_s and (restart == stop == 0.0 or end <= restart <= stop <= step_s)
    if not (ordered and engine < engines and abs(math.hypot(x, y, z) - 1.0) < 1e-9):
        raise LinkError(f"the board sent a command that no engine can obey: {command[:8]}")
