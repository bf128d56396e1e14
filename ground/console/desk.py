"""The console's own thread, which alone speaks to the board. Each round sends what is waiting and reads what is new."""

import contextlib
import json
import math
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from typing import Any

from ground.console.alarms import Alarms
from ground.console.checkpoints import Checkpoints
from ground.console.conjunctions import ConjunctionWatch
from ground.console.downlink import TelemetryReader
from ground.console.history import CommandHistory, name_in
from ground.console.link_health import STALE_S, LinkHealth
from ground.console.pacing import SimulatorPacing
from ground.console.phases import ORIGIN, PhaseDriver
from ground.console.procedure import Procedure
from ground.console.record import ConsoleRecord, Row
from ground.console.run_identity import RunIdentity
from ground.console.samples import Samples
from ground.console.simulation import Simulation
from ground.console.uplink import Uplink
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from guidance import TableError
from hil.errors import LinkError
from hil.harness.channel import Channel
from hil.harness.commander import Commander, Receipt
from hil.harness.inbox import Inbox

_POLL_S = 0.25
_BUSY_POLL_S = 0.05
_BUSY_PACKETS = 20
_ANSWER_S = 1.0


class Desk:
    def __init__(self, record: ConsoleRecord, scenario: Scenario | None, simulation: Simulation | None) -> None:
        self.record = record
        self.simulation = simulation
        record.now_s = lambda: self.now_s
        self.alarms = Alarms(record)
        self.samples = Samples(record, self.alarms, scenario, simulation)
        self.conjunctions = ConjunctionWatch(record, self.alarms)
        self.history = CommandHistory(record, self.alarms, lambda: self.samples.epoch)
        self.uplink = Uplink(record, self.history, time_has_stood=simulation is not None)
        self.uplink.on_end = self._note_end
        self.downlink = TelemetryReader(record, self.samples, self.history)
        self.downlink.is_wanted = lambda: self.uplink.is_pressed
        self.checkpoints = Checkpoints(record, self.wake, lambda: self.link == "up")
        self.procedure = Procedure(record, self.history, self.uplink, scenario if simulation else None)
        self._identity = RunIdentity(record, is_attached=simulation is None, on_cleared=self._recall)
        self._phases = self._pacing = None
        if simulation and scenario and scenario.phase_name:
            self._phases = PhaseDriver(record, self.history, self.uplink, scenario, simulation)
        if simulation:
            self._pacing = SimulatorPacing(simulation, record, self.uplink, self.procedure, self._phases)
        self._health = LinkHealth()
        self._woken = threading.Event()
        self._leaving = False
        self.ended = ""
        """Why there is nothing more to hear, once that is so."""
        if simulation:
            simulation.call = self.wake
            simulation.alarm = lambda words: self.alarms.raise_once("board", "high", words)

    @property
    def now_s(self) -> float:
        return self.simulation.t_s if self.simulation else self.record.t_s

    @property
    def age_s(self) -> float:
        return self._health.age_s

    @property
    def sample_age_s(self) -> float | None:
        """In the spacecraft's time. A silence hides that clock, so the age is then at least that of the silence."""
        if (sample := self.samples.latest) is None:
            return None
        silence_s = self.age_s if self.link in ("silent", "ended") else 0.0
        return max(self.now_s - float(sample["t_s"]), silence_s)

    @property
    def link(self) -> str:
        if self.ended:
            return "ended"
        if self.simulation and not self.simulation.in_contact:
            return "no_contact"
        return self._health.state

    def is_sample_coming(self) -> bool:
        """Whether the latest sample is from before the board's images changed, and a newer one can be had."""
        return self.downlink.awaits_sample and self.link in ("starting", "up")

    def watch_link(self) -> None:
        """Raises or clears the link's alarm. Any thread may call it, since the desk's may be waiting for an answer."""
        with self.record.lock:
            self.alarms.set("link", "high", "The board is not answering" * (self.link == "silent"))

    def wake(self) -> None:
        self._woken.set()

    @contextlib.contextmanager
    def running(self, new_channel: Callable[[float], Channel]) -> Iterator[None]:
        thread = threading.Thread(target=self._run, args=(new_channel,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._leaving = True
            self.wake()
            thread.join(2.0 * STALE_S + 2.0 * _ANSWER_S)  # A simulator that has no board yet gives no turn.

    def _run(self, new_channel: Callable[[float], Channel]) -> None:
        simulation, commander, ended = self.simulation, None, ""
        try:
            while not (ended or self._leaving):
                with simulation.turn() if simulation else contextlib.nullcontext():
                    self._woken.clear()
                    if not (ended := simulation.ended if simulation else ""):
                        commander = commander or Commander(new_channel(math.inf), Inbox(self.downlink.hear))
                        with commander.giving_up_after(_ANSWER_S):
                            ended = self._round(commander)
                self.uplink.answer()
                self._woken.wait(0.0 if ended else _BUSY_POLL_S if self.downlink.logged > _BUSY_PACKETS else _POLL_S)
        except (LinkError, TableError) as error:
            ended = str(error)
        except Exception as error:  # Such as a full disk. The page must not go on looking live.
            traceback.print_exc(file=sys.stderr)
            ended = f"the console failed ({error}); see its terminal, and then use --resume"
        self.ended = ended
        self.uplink.answer()
        if ended and not self._leaving:
            self.record.note("ground" if simulation is None else "simulation", "ended", ended)

    def _round(self, commander: Commander) -> str:
        """One exchange with the board. Returns why it is the last, or an empty text."""
        self.downlink.logged = 0
        self.procedure.post_due(self.now_s)
        is_fresh = False
        if self.simulation and not self.simulation.in_contact:
            self._wait_for_pass(commander)
        else:
            self._health.note_question()
            asked = commander.send("send_situation")
            if asked.report == "rejected":
                return "the board has an older ionhelm, which a console cannot follow; upgrade it"
            if not self._identity.follows(asked.answer):
                return "another run has taken the board over"
            is_fresh = self._exchange(commander, asked.answer)
        self.conjunctions.check()
        if self._phases and is_fresh and self.samples.latest:
            self._phases.follow(self.samples.latest)
        if self._pacing:
            is_behind = not is_fresh and self.downlink.logged > 0
            self._pacing.update(self.samples.latest, is_fresh, is_behind)
        return ""

    def _wait_for_pass(self, commander: Commander) -> None:
        self.uplink.store()
        self.checkpoints.want()
        commander.send("read_log", position=0)  # Nothing is taken from it. It keeps the mission marked as watched.
        self._health.expect_no_answer()

    def _exchange(self, commander: Commander, situation: dict[str, Any]) -> bool:
        """Sends the waiting commands and reads the board's log. Returns whether the telemetry is then up to date."""
        if self.uplink.has_work:
            if self.simulation:
                self.simulation.sync()
            self.uplink.send(commander, bool(situation))
            situation = situation and commander.situation()
        is_fresh = bool(situation) and self.downlink.listen(commander, situation)
        if is_fresh or self.downlink.logged:
            self._health.note_answer()
        self.watch_link()
        if is_fresh:
            self.checkpoints.read_if_wanted(commander, self.downlink.is_wanted)
        return is_fresh

    def _recall(self) -> None:
        self.samples.recall()
        self.alarms.recall()
        self.checkpoints.forget()

    def _note_end(self, row: Row, receipt: Receipt) -> None:
        if self.simulation:
            self.simulation.note_command()
        if receipt.report == "completed" and (text := json.loads(row["attachment"] or "{}").get("plan")):
            self.samples.note_plan(plan := Plan.model_validate_json(text))
            if self.simulation:
                self.simulation.note_plan(plan)
        elif receipt.report != "completed" and row["origin"] in ("scenario", ORIGIN) and self.simulation:
            self.simulation.warn(f"{name_in(row)} at {row['t_s']:g} s did not run: {receipt.reason}")
