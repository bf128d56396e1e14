"""A board that is spoken to in packets: its steps, the scenario's commands, link faults and real time."""

import contextlib
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from ground.loop.pointing import left_alone
from ground.loop.tracking import Tracking
from ground.loop.upsets import Upsets, has_upsets
from ground.scenario.orbits import Target
from ground.scenario.phase_commands import PhaseCommand
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Faults
from ground.scenario.settings import table_for
from guidance import Mode, TableError
from guidance.images.tables import changed_table
from guidance.records import Block
from guidance.table import Table
from hil.errors import LinkError
from hil.harness.channel import DEFAULT_TIMEOUT_S, Channel
from hil.harness.commander import Commander
from hil.harness.connection import IN_PROCESS, check_link, connect
from hil.harness.faults import FaultyTransport, LinkFaults
from hil.harness.inbox import Inbox
from hil.harness.local_board import Revival
from hil.harness.lockstep import Lockstep, check_command
from hil.harness.pacer import Pacer
from hil.harness.tenancy import require_vacant, vacate
from hil.protocol.messages import NO_ATTITUDE, Actuation, Attitude, FixFields, ThrottleFields
from hil.protocol.pus import Telemetry
from hil.scheduling import no_collection_pauses
from hil.transports.base import Transport
from hil.transports.keys import Keys


@dataclass(frozen=True)
class Link:
    name: str = IN_PROCESS
    timeout_s: float = DEFAULT_TIMEOUT_S
    realtime_factor: float | None = None
    keys: Keys | None = None
    notify: Callable[[str], None] = lambda words: None
    attendant: Callable[["RemoteBoard", tuple[float, ...]], None] | None = None
    """Called before each step, with the navigation state. It may command the board."""
    take_over: bool = False
    """Replace a mission that is still being stepped or watched on the board."""

    def __post_init__(self) -> None:
        check_link(self.name, keyed=self.keys is not None)

    @property
    def is_to_a_running_board(self) -> bool:
        return "://" in self.name

    def needs_packets(self, scenario: Scenario) -> bool:
        """Otherwise the compiled loop can call the step itself."""
        watched = self.realtime_factor is not None or self.attendant is not None
        is_faulty = link_faults(scenario.faults) is not None or has_upsets(scenario.faults)
        return self.name != IN_PROCESS or watched or bool(scenario.commands) or is_faulty


@dataclass
class Heard:
    """What the link adds to a run's result."""

    events: list[dict[str, Any]] = field(default_factory=list)
    housekeeping: dict[str, Any] | None = None
    resends: int = 0
    realtime: dict[str, Any] | None = None
    target: Target | None = None
    replans: list[tuple[float, Plan]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def link_faults(faults: Faults) -> LinkFaults | None:
    chosen = LinkFaults(**{item.name: getattr(faults, item.name) for item in fields(LinkFaults)})
    idle = LinkFaults(seed=faults.seed, delay_s=faults.delay_s)
    return chosen if chosen != idle or faults.link_outages_s else None


class Finished(Exception):
    """Raised in place of a step, to end the run there while the board is still answering."""


class RemoteBoard:
    has_operator = False
    """Whether another sends the commands, and so says when a phase begins."""

    def __init__(self, scenario: Scenario, link: Link, watch: Callable[[], None], tracking: Tracking) -> None:
        self._scenario, self._link, self._watch = scenario, link, watch
        self._step_s, self._engines = scenario.guidance.step_s, len(scenario.engines)
        self._commands = deque(scenario.commands)
        ends_s = (float(command.arguments["end_s"]) for command in scenario.commands if command.send == "avoid")
        self.avoids_until_s = max(ends_s, default=0.0)
        """The run goes on past its arrival until then."""
        self._outages = deque(sorted(scenario.faults.link_outages_s))
        self._upsets = Upsets(scenario.faults)
        self._pacer = None if link.realtime_factor is None else Pacer(self._step_s, link.realtime_factor, watch)
        self._inbox, self._heard = Inbox(self._hear), Heard()
        self._tracking, self._estimate = tracking, Telemetry("", 0, math.nan, {})
        self._revival: Revival | None = None
        self.may_have_new_target = False
        """Set by any change of its table, and cleared by the loop."""
        self._channel: Channel | None = None
        self._last = Actuation(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0, Mode.COASTING, 0, 0.0)

    @contextlib.contextmanager
    def connected(self) -> Iterator[None]:
        """Begins the run on the board. At a normal end, asks the board how it stands."""
        link, table = self._link, table_for(self._scenario)
        with (
            connect(link.name, link.keys, self._watch, self._revival, self._scenario.own_law) as opened,
            contextlib.ExitStack() as stack,
        ):
            self._channel = self._channel_on(*opened)
            self._lockstep, self.commander = Lockstep(self._channel, self._inbox), Commander(self._channel, self._inbox)
            if self._pacer:
                period_s = self._pacer.period_s
                steps = min(math.ceil(1.0 / period_s), int(table["housekeeping_steps"][0]))
                table = changed_table(table, step_budget_s=period_s, housekeeping_steps=steps)
            self._settings: Table = table[0]
            self._begin(table, opened[0].url)
            if link.is_to_a_running_board:
                stack.callback(vacate, self.commander, self._lockstep.run)
            with no_collection_pauses() if self._pacer else contextlib.nullcontext():
                yield
            try:
                self.commander.send("send_housekeeping")
                self._heard.target = self.target()
            except (LinkError, TableError) as error:
                self._heard.warnings.append(f"after the last step, {error}")

    def _channel_on(self, transport: Transport, watch: Callable[[], None]) -> Channel:
        if faults := link_faults(self._scenario.faults):
            transport = self._faulty = FaultyTransport(transport, faults)
        return Channel(transport, self._link.timeout_s, watch, self._link.notify)

    def _begin(self, table: Block, url: str, run: int | None = None) -> None:
        if self._link.is_to_a_running_board and not self._link.take_over:
            require_vacant(self.commander, url)
        self._lockstep.load(table, run)
        if (plan := self._scenario.onboard_plan) is not None:
            receipt = self.commander.upload_plan(plan)
            if receipt.report != "completed":
                raise LinkError(f"the board at {url} did not take the plan: {receipt.reason}")

    def _hear(self, report: Telemetry, packet: bytes) -> None:
        if report.name.startswith("event_") and report.values["event"] == "table_changed":
            self.may_have_new_target = True
        elif report.name == "estimate":
            self._estimate = report
        elif report.name == "navigation" and report.t_s == self._estimate.t_s:
            self._tracking.note(report.t_s, self._estimate.values | report.values)

    def target(self) -> Target | None:
        """The one that the board has now. None if it has no parameter table."""
        table = self.commander.read_back()
        return None if table is None else Target.in_table(table)

    def obey(self, command: PhaseCommand) -> str:
        """Returns the reason if it does not."""
        receipt = self.commander.send(command.name, **command.arguments)
        return "" if receipt.report == "completed" else receipt.reason or receipt.report

    def cut_link(self, wall_s: float) -> None:
        self._faulty.cut(wall_s)

    def upset(self, bit: int) -> None:
        receipt = self.commander.send("inject_upset", bit=bit)
        words = f"the board does not take the scenario's upsets: {receipt.reason}"
        if receipt.report != "completed" and words not in self._heard.warnings:
            self.warn(words)

    def warn(self, words: str) -> None:
        self._heard.warnings.append(words)

    def note_plan(self, t_s: float, plan: Plan) -> None:
        self._heard.replans.append((t_s, plan))

    def may_send(self, *names: str) -> bool:
        """Whether one of these may yet come, so that the run must go on to see."""
        return any(command.send in names for command in self._commands)

    def do_what_is_due(self, t_s: float) -> float:
        """Send the commands, and begin the faults, whose time has come. Returns the time of the next."""
        while self._commands and self._commands[0].at_s <= t_s:
            command, self.may_have_new_target = self._commands.popleft(), True
            if command.run_at_s is None:
                receipt = self.commander.send(command.send, **command.arguments)
            else:
                receipt = self.commander.enqueue(command.run_at_s, command.send, **command.arguments)
            if receipt.report != "completed":
                self._heard.warnings.append(f"{command.send} at {command.at_s:g} s did not run: {receipt.reason}")
        while self._outages and self._outages[0][0] <= t_s:
            start_s, end_s = self._outages.popleft()
            self.cut_link((end_s - start_s) / (self._link.realtime_factor or 1.0))
        for bit in self._upsets.bits_due(t_s):
            self.upset(bit)
        command_s = self._commands[0].at_s if self._commands else math.inf
        outage_s = self._outages[0][0] if self._outages else math.inf
        avoided_s = self.avoids_until_s if t_s < self.avoids_until_s else math.inf
        return min(command_s, outage_s, avoided_s, self._upsets.next_s)

    def give_power(self, watts: float) -> None:
        """For the next step, which is then answered with a `throttle`."""
        self._lockstep.power_w = watts

    @property
    def power_w(self) -> float | None:
        return self._lockstep.power_w

    @property
    def throttle(self) -> ThrottleFields:
        return self._lockstep.throttle

    def step(self, nav: tuple[float, ...], fix: FixFields | None = None) -> Actuation:
        """A command that did not come in time is replaced by one with no burn, and the body's turn is braked."""
        if self._link.attendant is not None:
            self._link.attendant(self, nav)
        before = self.attitude
        if (command := self._exchange(nav, fix)) is None:
            command = self._last._replace(start_s=0.0, end_s=0.0, second_start_s=0.0, second_end_s=0.0)
            if before is not None and before != NO_ATTITUDE:
                self._lockstep.attitude, (ux, uy, uz) = left_alone(self._settings, before)
                command = command._replace(ux=ux, uy=uy, uz=uz)
        check_command(command, self.attitude, self._step_s, self._engines)
        self._last = command
        return command

    def _exchange(self, nav: tuple[float, ...], fix: FixFields | None) -> Actuation | None:
        if self._pacer is None:
            return self._lockstep.step(nav, fix=fix)
        command = self._lockstep.step(nav, self._pacer.wait_for_tick(), fix)
        return command if self._pacer.in_time(command is not None) else None

    @property
    def attitude(self) -> Attitude | None:
        """The attitude that the last step commanded."""
        return self._lockstep.attitude

    def ask_status(self) -> dict[str, Any]:
        """The housekeeping, with the points of the packets that come with it."""
        self.commander.send("send_housekeeping")
        return {
            name: value for report in self._inbox.status for name, value in {**report.values, "t_s": report.t_s}.items()
        }

    def heard(self) -> Heard:
        heard = self._heard
        heard.events, heard.housekeeping = list(self._inbox.events), self._inbox.housekeeping
        heard.resends = self._channel.resends if self._channel else 0
        heard.realtime = self._pacer.summary() if self._pacer else None
        if self._commands:
            heard.warnings.append(f"the run ended with {len(self._commands)} of the scenario's commands unsent")
        return heard
