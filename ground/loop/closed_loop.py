"""One transfer in closed loop, on any link."""

import contextlib
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO, TextIO

import numpy as np

from ground.loop.actuation import write_row
from ground.loop.cycle import cycle, guide, navigate
from ground.loop.disturbances import BLOCK_STEPS, Draws, set_faults
from ground.loop.endings import STOPPED, Ending
from ground.loop.estimate import check_length
from ground.loop.logbook import Logbook, end_of_last_stay_s
from ground.loop.optimiser_events import Event, raised_after
from ground.loop.outcome import Records, conclude
from ground.loop.phase_change import command_next_phase, obey_in_process
from ground.loop.receiver import set_receiver, set_receiver_faults
from ground.loop.recorder import Recorder
from ground.loop.remote import Finished, Heard, Link, RemoteBoard
from ground.loop.result import Result
from ground.loop.rows import MAX_ROWS_A_STEP, sizes
from ground.loop.state import Log, Loop
from ground.loop.supply import set_supply
from ground.loop.tracking import Tracking, next_sample_step
from ground.scenario.floor import perigee_floor_km
from ground.scenario.orbits import Target
from ground.scenario.own_law import use_own_law
from ground.scenario.power import battery_draw_w
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Faults
from ground.scenario.settings import table_for
from ground.scenario.truth_settings import truth_settings
from ground.scenario.weather import weather_end_s
from ground.truth.constants import DAY_S
from ground.truth.model import TruthModel
from ground.truth.state import Truth, World
from guidance import Guidance, Mode, TableError
from guidance.compiler.kernel import Kernel
from guidance.computer import STEP, memory_of
from guidance.memory import Memory
from guidance.modes import AT_REST
from guidance.records import Block, allocate
from hil.errors import LinkError
from hil.mailbox import Mailbox, fields_of

_CYCLE = Kernel(cycle, *(Path(__file__).parents[1] / name for name in ("loop", "truth", "scenario")), parallel=True)
_BATCH = BLOCK_STEPS
_BATCH_S = 0.1  # Over a link, a batch also ends after this long, so that progress shows and Ctrl-C is heard.


MakeBoard = Callable[[Scenario, Link, Callable[[], None], Tracking], RemoteBoard]


class _Interrupted(Exception):
    pass


class ClosedLoop:
    """Making one compiles the loop. `fly` then runs it, once."""

    def __init__(self, scenario: Scenario, link: Link | None = None, board: MakeBoard | None = None) -> None:
        use_own_law(scenario)
        check_length(scenario)
        self._scenario, self._link = scenario, link or Link()
        self._tracking, self._board = Tracking(), None
        if board or self._link.needs_packets(scenario):
            self._board = (board or RemoteBoard)(scenario, self._link, self._watch, self._tracking)
        self._draws = Draws(scenario.faults)
        row_size, command_size = sizes(scenario.attitude is not None)
        rows, commands = np.zeros((_BATCH + MAX_ROWS_A_STEP, row_size)), np.zeros((_BATCH, command_size))
        self._log = Log(allocate(Loop), rows, commands, self._draws.ring)
        self._loop: Loop = self._log.loop[0]
        _set_up(self._loop, scenario)
        self._truth = TruthModel(truth_settings(scenario), self._loop.end_s, ahead_s=_BATCH * self._loop.step_s)
        self._truth.set_thrust(0.0, 0.0, (1.0, 0.0, 0.0))
        set_receiver(self._loop.receiver, scenario.navigation, self._loop.step_s, self._truth.world)
        self._prepare()
        table, self._block = table_for(scenario), allocate(Memory)  # Over a link, only its `nav` and command are used.
        with ThreadPoolExecutor(1) as meanwhile:  # A local board then finds the step in the cache.
            step = None if self._link.is_to_a_running_board else meanwhile.submit(STEP.entry, self._block[0])
            self._cycle = _CYCLE.bind(self._truth.world, self._log, self._block, 0, False)
            Recorder(0.0, None)  # It compiles too.
        if step:
            guide.lead_to(STEP.function, step.result())
        if self._board is None:
            self._guidance = guidance = Guidance(table)
            guidance.load_plan(scenario.onboard_plan)
            guidance.start()
            self._block = memory_of(guidance)
        self._memory: Memory = self._block[0]
        navigate(self._truth.world, self._log, self._memory)
        self._interrupted = self._finishing = self._was_keeping = False
        self._logbook = Logbook(scenario, self._truth.now, self._loop)
        self._refusal: Ending | None = None
        self._events: list[Event] = []

    @property
    def truth(self) -> Truth:
        return self._truth.now

    @property
    def is_in_last_phase(self) -> bool:
        return self._logbook.sequencer.is_last

    def set_faults(self, faults: Faults) -> None:
        """Changes the spacecraft's and the navigation's faults from the next step. Noise stays as in the scenario."""
        _set_faults(self._loop, self._scenario, faults)

    def finish(self) -> None:
        """End the run at a whole step, after asking the board how it stands. The board must be answering."""
        self._finishing = True

    def interrupt(self) -> None:
        """End the run at the next whole step. Safe in a signal handler."""
        self._interrupted = True

    def fly(
        self,
        steps_file: TextIO | None = None,
        progress: Callable[[Truth], None] | None = None,
        log_file: IO[bytes] | None = None,
        attitude_file: TextIO | None = None,
    ) -> Result:
        """`log_file` takes every row of the log, as it is in memory."""
        use_own_law(self._scenario)  # Another scenario's may have been loaded since.
        self._recorder = recorder = Recorder(perigee_floor_km(self._scenario), steps_file, log_file)
        if attitude_file:
            recorder.write_attitudes(attitude_file, self._scenario.guidance.step_s)
        ending, seconds = None, 0.0
        try:
            with self._board.connected() if self._board else contextlib.nullcontext():
                began = time.perf_counter()
                try:
                    with contextlib.suppress(Finished):
                        self._run(progress)
                finally:
                    seconds = time.perf_counter() - began
        except LinkError as error:
            ending = Ending("link_failure", str(error))
        except _Interrupted:
            ending = STOPPED
        now, command = self._truth.now, self._memory.command
        ending = ending or self._refusal
        if ending is None and not self._loop.over and command.mode not in AT_REST:
            ending = STOPPED
        now.thrust_n = 0.0
        self._drain()
        write_row(now, self._log, command, True)
        self._drain(final=True)
        heard = self._board.heard() if self._board else Heard(self._events)
        records = Records(self._link.name, recorder, self._logbook, self._tracking, heard, seconds)
        return conclude(self._scenario, now, self._loop, command, ending, records)

    def note_next_phase(self) -> None:
        """The commands of the next phase have been sent, and it begins with the coming step."""
        self._drain()
        self._logbook.begin_next_phase()
        self._recorder.set_floor(perigee_floor_km(self._logbook.sequencer.phase))
        self._loop.standing.mode = -1

    def _run(self, progress: Callable[[Truth], None] | None) -> None:
        while not (self._loop.over or self._finishing):
            self._watch()
            self._follow_phases()
            if self._refusal:
                break
            if self._board is None:
                self._batch_in_process()
            else:
                self._batch_over_link(self._board)
            self._note_standing()
            self._drain()
            self._prepare()
            if progress:
                progress(self._truth.now)

    def _follow_phases(self) -> None:
        """Begins the next phase if it is due, and tells the loop when to stop for the one after."""
        loop, now_s = self._loop, float(self._truth.now.t_s)
        is_ours = not (self._board and self._board.has_operator)
        if is_ours and self._logbook.sequencer.is_due(now_s, loop.standing.mode):
            obey = self._board.obey if self._board else partial(obey_in_process, self._guidance)
            self._refusal = command_next_phase(self._logbook.sequencer, now_s, obey)
            if self._refusal is None:
                self.note_next_phase()
        sequencer = self._logbook.sequencer
        loop.pause_s = sequencer.next_s if is_ours and sequencer.next_s > now_s else math.inf
        loop.keep_until_s = end_of_last_stay_s(sequencer)
        loop.awaits_start = int(not sequencer.is_last)

    def _note_standing(self) -> None:
        """A command may have changed the target at any time, so the board is asked for it at each arrival."""
        standing = self._loop.standing
        if standing.is_new:
            standing.is_new = 0
            target = None
            if self._board and standing.mode and not self._loop.over:
                with contextlib.suppress(TableError):  # The end of the run warns of a table that cannot be read.
                    target = self._board.target()
            elif self._board is None and self._logbook.lacks_track:
                target = Target.in_table(self._block["table"])
            self._logbook.note_standing(target)

    def _prepare(self) -> None:
        loop = self._loop
        self._truth.prepare(min(self._truth.now.t_s + _BATCH * loop.step_s, loop.end_s))
        self._draws.prepare(loop.steps)

    def _batch_in_process(self) -> None:
        estimate = self._memory.estimate
        loop = self._loop
        until_step = loop.steps + _BATCH
        while loop.steps < until_step:
            sample_step = next_sample_step(loop.steps) if estimate.filtered else math.inf
            self._cycle(self._truth.world, self._log, self._block, int(min(sample_step, until_step) - loop.steps), True)
            if estimate.filtered and estimate.known and (loop.steps == sample_step or loop.over):
                self._tracking.sample(estimate)
            self._events += raised_after(self._memory.events, self._events[-1]["t_s"] if self._events else -math.inf)
            if not loop.goes_on:
                break

    def _batch_over_link(self, board: RemoteBoard) -> None:
        mailbox = Mailbox(self._block)
        fly_step, arguments = _CYCLE.fixed(self._truth.world, self._log, self._block, 1, False)
        next_due_s = board.do_what_is_due(self._truth.now.t_s)
        is_avoiding = self._truth.now.t_s < board.avoids_until_s
        self._loop.awaits_start |= int(is_avoiding or board.may_send("start", "start_keeping", "stop_keeping"))
        self._loop.awaits_resume = int(board.may_send("start", "resume"))
        receiver = self._loop.receiver
        gives_fixes = bool(receiver.gives_fixes)
        supply = self._loop.supply
        has_array = bool(supply.array.new_w)
        deadline = time.monotonic() + _BATCH_S
        while (nav := mailbox.read_nav())[0] < next_due_s:
            fix = fields_of(receiver.fix) if gives_fixes and receiver.has_fix else None
            if has_array:
                board.give_power(float(supply.reading_w))
            mailbox.write_command(board.step(nav, fix))
            if has_array:
                mailbox.write_throttle(board.throttle)
            if board.attitude is not None:
                mailbox.write_attitude(board.attitude)
            if board.may_have_new_target:  # It may be in the new box already, and so never leave station-keeping.
                board.may_have_new_target = False
                self._loop.standing.mode = -1 if self._loop.standing.mode == Mode.KEEPING else self._loop.standing.mode
            fly_step(*arguments)
            if not self._loop.goes_on or time.monotonic() > deadline:
                break

    def _drain(self, final: bool = False) -> None:
        """The passes over ground stations are found from the rows that are kept, so with any, fewer are thinned out."""
        loop = self._loop
        kept_s = float(loop.kept.seconds) if self._was_keeping and not self._scenario.stations else None
        self._was_keeping = loop.standing.mode == Mode.KEEPING
        marked = self._recorder.take(self._log.rows[: loop.rows], self._log.commands[: loop.commands], final, kept_s)
        self._logbook.take(marked)
        self._tracking.take(self._log.rows[: loop.rows])
        loop.rows = loop.commands = 0

    def _watch(self) -> None:
        if self._interrupted:
            raise _Interrupted


def bind_cycle(world: World, log: Log, block: Block) -> Callable[..., object]:
    """`cycle` as it is compiled, for another loop that has guidance in this process."""
    guide.lead_to(STEP.function, STEP.entry(block[0]))
    return _CYCLE.bind(world, log, block, 0, False)


def _set_up(loop: Loop, scenario: Scenario) -> None:
    loop.step_s = scenario.guidance.step_s
    loop.end_s = min(scenario.limits.max_days * DAY_S, weather_end_s(scenario))
    loop.dry_mass_kg = scenario.spacecraft.dry_mass_kg
    loop.needs_sun[: len(scenario.engines)] = [engine.needs_sun for engine in scenario.engines]
    set_supply(loop.supply, scenario)
    if battery := scenario.battery:
        loop.battery.full_j = loop.battery.held_j = 3600.0 * battery.energy_wh
        loop.battery.charge_w = battery.charge_w
        loop.battery.draw_w[: len(scenario.engines)] = [battery_draw_w(scenario, engine) for engine in scenario.engines]
    if scenario.attitude:
        loop.pointing.array_axis[:] = scenario.attitude.array_axis
    _set_faults(loop, scenario, scenario.faults)


def _set_faults(loop: Loop, scenario: Scenario, faults: Faults) -> None:
    for k, engine in enumerate(scenario.engines):
        loop.thrust_n[k], loop.flow_kg_s[k] = (
            faults.thrust_scale * engine.force_n,
            faults.thrust_scale * engine.flow_kg_s / faults.isp_scale,
        )
    loop.supply.damage.strength = faults.radiation_scale
    set_faults(loop.faults, faults)
    set_receiver_faults(loop.receiver.faults, faults)
