"""A copy of the board on the ground: the same guidance, queue and command handlers."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from typing import Any

from ground.forecast.snapshot import GroundCommand, Snapshot, command_in, unwrapped
from guidance import Guidance, Mode, TableError
from guidance.images.checkpoints import make_checkpoint, undo_restart
from guidance.images.plans import decode_plan
from guidance.images.tables import changed_table
from guidance.modes import ON_TARGET
from guidance.own_law import loaded_crc32
from guidance.records import Block
from guidance.table import Law
from hil.board.executive import Executive
from hil.board.handlers import handle, refuse_waking
from hil.board.supervisor import Supervisor
from hil.board.timed import why_not_released
from hil.dictionary.telemetry import STATE
from hil.protocol.pus import CommandRefusal


def lacks_law(table: Block) -> bool:
    """An attached console or a replay runs no code of the user's."""
    return bool(table["law"] == Law.OWN) and not loaded_crc32()


def _checkpoint_from_telemetry(snapshot: Snapshot, table: Block) -> bytes:
    sample = snapshot.telemetry
    return make_checkpoint(
        table,
        decode_plan(snapshot.plan_image) if snapshot.plan_image and sample["has_plan"] else None,
        Mode[sample["mode"].upper()],
        engine=min(sample["engine"], int(table["engines"][0])) - 1,
        has_arrived=snapshot.has_arrived,
        t_s=sample["t_s"],
    )


def with_checkpoint(snapshot: Snapshot, checkpoint: bytes) -> Snapshot:
    """It may be some steps later than the telemetry, which then takes its time and state.

    It is left out if its working memory cannot be used: it is from another release, or has had no step since a start.
    """
    guidance = Guidance(None)
    try:
        guidance.restore(checkpoint)
    except TableError:
        return snapshot
    told = guidance.telemetry()
    if not told["a_km"] or told["t_s"] < snapshot.t_s:
        return snapshot
    telemetry = {**snapshot.telemetry, **{name: told[name] for name in ("t_s", "mass_kg", "engine", *STATE)}}
    queue = [activity for activity in snapshot.queue if not snapshot.t_s < activity[0] <= told["t_s"]]
    return snapshot._replace(telemetry=telemetry, queue=queue, checkpoint=checkpoint)


class BoardCopy:
    """Where the table's law is not in this process, the Lyapunov law stands in for it."""

    def __init__(self, snapshot: Snapshot, step_s: float | None = None) -> None:
        table = snapshot.table
        self._step_s = step_s or float(table["step_s"][0])
        if lacks_law(table):
            table = changed_table(table, law=Law.LYAPUNOV, constant_gains=0)
        if self._step_s != table["step_s"]:
            table = changed_table(table, step_s=self._step_s)
        checkpoint = snapshot.checkpoint if table is snapshot.table else None
        self.is_from_checkpoint = checkpoint is not None
        """If so, it holds the command for the step at the snapshot's time."""
        supervisor = Supervisor(None, Guidance)
        self._executive, self.mission = Executive(supervisor), supervisor.mission
        guidance = self.mission.guidance
        if snapshot.is_at_start:
            guidance.load(table)
            guidance.load_plan(decode_plan(snapshot.plan_image) if snapshot.plan_image else None)
            guidance.start()
        elif checkpoint is not None:
            guidance.restore(checkpoint)
        else:
            guidance.restore(_checkpoint_from_telemetry(snapshot, table))
            undo_restart(self.mission.memory, snapshot.telemetry.get("available_w"))
        self.mission.note_operation()
        self.mission.queue = list(snapshot.queue)
        self._unsent = sorted(snapshot.commands, key=lambda command: command.t_s)
        self.sequencer = snapshot.sequencer

    @property
    def mode(self) -> Mode:
        return self.mission.guidance.mode

    @property
    def has_arrived(self) -> bool:
        """At the target that it has now."""
        return bool(self.mission.memory.arrival.has_arrived)

    @property
    def is_about_to_keep(self) -> bool:
        """Station-keeping has been commanded after the arrival, and begins on the next step."""
        return self.mode == Mode.ARRIVED and self.has_arrived and bool(self.mission.memory.table.keeping)

    @property
    def table(self) -> Block:
        assert self.mission.table is not None
        return self.mission.table

    @property
    def has_plan(self) -> bool:
        return self.mission.guidance.has_plan

    def obey(self, name: str, arguments: Mapping[str, Any], is_queued: bool = False) -> None:
        """Raises `CommandRefusal` as the board would."""
        if is_queued:
            refuse_waking(self.mission, name)
        handle(self.mission, name, arguments)
        self.mission.note_operation()
        if self.mission.step_s != self._step_s:  # An uploaded table has the board's own step.
            self.mission.guidance.load(changed_table(self.table, step_s=self._step_s))
            self.mission.note_operation()

    def run_what_is_due(self, t_s: float) -> None:
        """Before the step at that time. A command that the board would refuse changes nothing here either."""
        self._follow_phases(t_s)
        while self._unsent and self._unsent[0].t_s <= t_s:
            command = self._unsent.pop(0)
            with contextlib.suppress(CommandRefusal):
                self.obey(command.name, command.arguments)
        if self.mission.queue:
            self._executive.run_queue()

    def _follow_phases(self, t_s: float) -> None:
        if self.sequencer is None or self.mission.t_s < self.sequencer.start_s:
            return
        self.sequencer = self.sequencer.seen(self.mission.t_s, self.mode)
        if self.sequencer.is_due(t_s, self.mode):
            for command in self.sequencer.commands(t_s):
                with contextlib.suppress(CommandRefusal):
                    self.obey(*command)
            self.sequencer = self.sequencer.advanced(t_s)

    def next_phase_s(self, t_s: float) -> float:
        """When the phases must next be looked at, if the mode stays as it is."""
        sequencer = self.sequencer
        if sequencer is None or sequencer.is_last or self.mode not in ON_TARGET:
            return math.inf
        return t_s if sequencer.arrival_s == math.inf else sequencer.next_s

    def skip_to(self, t_s: float) -> None:
        """Runs, in order, every command that is due by then. Nothing is flown."""
        while (due_s := self.next_due_s) <= t_s:
            is_queued = not (self._unsent and self._unsent[0].t_s == due_s)
            if is_queued and why_not_released(self.mission, self.mission.queue[0]):
                del self.mission.queue[0]
                continue
            command = command_in(*self.mission.queue.pop(0)) if is_queued else self._unsent.pop(0)
            with contextlib.suppress(CommandRefusal):
                self.obey(command.name, command.arguments, is_queued)

    @property
    def next_due_s(self) -> float:
        """Infinite once the queue is empty and everything has been sent."""
        times_s = [command.t_s for command in self._unsent[:1]] + [t_s for t_s, _ in self.mission.queue[:1]]
        return min(times_s, default=math.inf)

    @property
    def unsent(self) -> list[GroundCommand]:
        return list(self._unsent)

    def coming(self) -> Iterator[GroundCommand]:
        """Every command that has yet to run. One that is to be queued is given as itself."""
        released = (activity for activity in self.mission.queue if not why_not_released(self.mission, activity))
        yield from (command_in(*activity) for activity in released)
        yield from map(unwrapped, self._unsent)
