"""A board that is spoken to in packets: its steps, the scenario's commands, link faults and real time."""

import contextlib
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from ground.loop.pointing import left_alone
from ground.loop.tracking import Tracking
from ground.scenario.orbits import Target
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.scenario.schema import Faults
from guidance import Mode, TableError
from guidance.images.tables import changed_table
from guidance.table import Table
from hil.errors import LinkError
from hil.harness.channel import DEFAULT_TIMEOUT_S, Channel
from hil.harness.commander import Commander, Listener
from hil.harness.connection import IN_PROCESS, check_link, connect
from hil.harness.faults import FaultyTransport, LinkFaults
from hil.harness.inbox import Inbox
from hil.harness.lockstep import Lockstep, check_command
from hil.harness.pacer import Pacer
from hil.protocol.messages import NO_ATTITUDE, Actuation, Attitude
from hil.protocol.pus import Telemetry
from hil.scheduling import no_collection_pauses
from hil.transports.keys import Keys

_MODES = {mode.value: mode.name.lower() for mode in Mode}


@dataclass(frozen=True)
class Link:
    name: str = IN_PROCESS
    timeout_s: float = DEFAULT_TIMEOUT_S
    realtime_factor: float | None = None
    keys: Keys | None = None
    notify: Callable[[str], None] = lambda words: None
    attendant: Callable[["RemoteBoard", tuple[float, ...]], None] | None = None
    """Called before each step, with the navigation state. It may command the board."""
    listener: Listener | None = None
    """With one there is an operator, so the run goes on after arrival and in safe mode."""

    def __post_init__(self) -> None:
        check_link(self.name, keyed=self.keys is not None)

    @property
    def is_to_a_running_board(self) -> bool:
        return "://" in self.name

    def needs_packets(self, scenario: Scenario) -> bool:
        """Otherwise the compiled loop can call the step itself."""
        watched = self.realtime_factor is not None or self.attendant is not None
        return (
            self.name != IN_PROCESS or watched or bool(scenario.commands) or _link_faults(scenario.faults) is not None
        )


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


def _link_faults(faults: Faults) -> LinkFaults | None:
    chosen = LinkFaults(**{item.name: getattr(faults, item.name) for item in fields(LinkFaults)})
    idle = LinkFaults(seed=faults.seed, delay_s=faults.delay_s)
    return chosen if chosen != idle or faults.link_outages_s else None


class RemoteBoard:
    def __init__(self, scenario: Scenario, link: Link, watch: Callable[[], None], tracking: Tracking) -> None:
        self._scenario, self._link, self._watch = scenario, link, watch
        self._step_s, self._engines = scenario.guidance.step_s, len(scenario.engines)
        self._commands = deque(scenario.commands)
        self._outages = deque(sorted(scenario.faults.link_outages_s))
        self._pacer = None if link.realtime_factor is None else Pacer(self._step_s, link.realtime_factor, watch)
        self._inbox, self._heard = Inbox(self._hear), Heard()
        self._tracking, self._estimate = tracking, Telemetry("", 0, math.nan, {})
        self.replans = self._heard.replans
        self._channel: Channel | None = None
        self._last = Actuation(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0, Mode.COASTING, 0, 0.0)

    @contextlib.contextmanager
    def connected(self) -> Iterator[None]:
        """Begins the run on the board. At a normal end, asks the board how it stands."""
        link, table = self._link, self._scenario.table
        with connect(link.name, link.keys, self._watch) as (transport, watch):
            if faults := _link_faults(self._scenario.faults) or (link.listener and LinkFaults()):
                transport = self._faulty = FaultyTransport(transport, faults)
            self._channel = Channel(transport, link.timeout_s, watch, link.notify)
            self._lockstep = Lockstep(self._channel, self._inbox)
            self.commander = Commander(self._channel, self._inbox, link.listener)
            if self._pacer:
                period_s = self._pacer.period_s
                steps = min(math.ceil(1.0 / period_s), int(table["housekeeping_steps"][0]))
                table = changed_table(table, step_budget_s=period_s, housekeeping_steps=steps)
            self._lockstep.load(table)
            self._settings: Table = table[0]
            if (plan := self._scenario.onboard_plan) is not None:
                receipt = self.commander.upload_plan(plan)
                if receipt.report != "completed":
                    raise LinkError(f"the board at {self._channel.url} did not take the plan: {receipt.reason}")
            with no_collection_pauses() if self._pacer else contextlib.nullcontext():
                yield
            try:
                self.commander.send("send_housekeeping")
                flown = self.commander.read_back()
                self._heard.target = None if flown is None else Target.in_table(flown)
            except (LinkError, TableError) as error:
                self._heard.warnings.append(f"after the last step, {error}")

    def _hear(self, report: Telemetry, packet: bytes) -> None:
        if report.name == "estimate":
            self._estimate = report
        elif report.name == "navigation" and report.t_s == self._estimate.t_s:
            self._tracking.note(report.t_s, self._estimate.values | report.values)
        if self._link.listener:
            self._link.listener.hear(report, packet)

    @property
    def mode(self) -> str:
        """As of the last step."""
        return _MODES.get(self._last.mode, "unknown")

    def cut_link(self, wall_s: float) -> None:
        self._faulty.cut(wall_s)

    def warn(self, words: str) -> None:
        self._heard.warnings.append(words)

    def note_plan(self, t_s: float, plan: Plan) -> None:
        self._heard.replans.append((t_s, plan))

    def will_send(self, *names: str) -> bool:
        return any(command.send in names for command in self._commands)

    def do_what_is_due(self, t_s: float) -> float:
        """Send the commands, and begin the outages, whose time has come. Returns the time of the next."""
        while self._commands and self._commands[0].at_s <= t_s:
            command = self._commands.popleft()
            if command.run_at_s is None:
                receipt = self.commander.send(command.send, **command.arguments)
            else:
                receipt = self.commander.enqueue(command.run_at_s, command.send, **command.arguments)
            if receipt.report != "completed":
                self._heard.warnings.append(f"{command.send} at {command.at_s:g} s did not run: {receipt.reason}")
        while self._outages and self._outages[0][0] <= t_s:
            start_s, end_s = self._outages.popleft()
            self.cut_link((end_s - start_s) / (self._link.realtime_factor or 1.0))
        return min(
            self._commands[0].at_s if self._commands else math.inf, self._outages[0][0] if self._outages else math.inf
        )

    def step(self, nav: tuple[float, ...]) -> Actuation:
        """In real time, a command that is late is replaced by one with no burn, and the body's turn is braked."""
        if self._link.attendant is not None:
            self._link.attendant(self, nav)
        before = self.attitude
        if self._pacer is None:
            command = self._lockstep.step(nav)
        else:
            command = self._lockstep.step(nav, self._pacer.wait_for_tick())
            if not self._pacer.in_time(command is not None):
                command = None
        if command is None:
            command = self._last._replace(start_s=0.0, end_s=0.0, second_start_s=0.0, second_end_s=0.0)
            if before is not None and before != NO_ATTITUDE:
                self._lockstep.attitude, (ux, uy, uz) = left_alone(self._settings, before)
                command = command._replace(ux=ux, uy=uy, uz=uz)
        check_command(command, self.attitude, self._step_s, self._engines)
        self._last = command
        return command

    @property
    def attitude(self) -> Attitude | None:
        """That of the last step."""
        return self._lockstep.attitude

    def heard(self) -> Heard:
        heard = self._heard
        heard.events, heard.housekeeping = list(self._inbox.events), self._inbox.housekeeping
        heard.resends = self._channel.resends if self._channel else 0
        heard.realtime = self._pacer.summary() if self._pacer else None
        if self._commands:
            heard.warnings.append(f"the run ended with {len(self._commands)} of the scenario's commands unsent")
        return heard
