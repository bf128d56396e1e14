"""The console's own thread, which alone speaks to the board. Each round sends what is waiting and reads what is new."""

import contextlib
import json
import math
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator

from ground.console.alarms import Alarms
from ground.console.downlink import Downlink
from ground.console.history import History, name_in
from ground.console.known import AT_REST
from ground.console.procedure import Procedure
from ground.console.record import Record, Row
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

_POLL_S, _BUSY_POLL_S, _BUSY_PACKETS = 0.25, 0.05, 20
_ANSWER_S, _STALE_S = 1.0, 2.0
_WAKERS = ("start", "resume", "start_keeping")


class Desk:
    def __init__(self, record: Record, scenario: Scenario | None, simulation: Simulation | None) -> None:
        self.record, self.simulation, self._scenario = record, simulation, scenario
        self.alarms = Alarms(record)
        self.history, self.samples = History(record, self.alarms), Samples(record, self.alarms, scenario, simulation)
        self.downlink = Downlink(record, self.samples, self.history)
        self.uplink = Uplink(record, self.history, time_has_stood=simulation is not None)
        self.uplink.on_end, self.downlink.is_wanted = self._note_end, lambda: self.uplink.is_pressed
        self._procedure = Procedure(record, self.history, self.uplink, scenario if simulation else None)
        self._woken, self._leaving = threading.Event(), False
        self._heard_at, self._asked_at = time.monotonic(), math.inf
        """The second is that of the first question since, while it has no answer."""
        self._has_heard, self._idle_step = False, -1
        self.ended = ""
        """Why there is nothing more to hear, once that is so."""
        if simulation:
            simulation.call = self.wake
            simulation.alarm = lambda words: self.alarms.ring("board", "high", words)

    @property
    def now_s(self) -> float:
        return self.simulation.t_s if self.simulation else self.record.t_s

    @property
    def age_s(self) -> float:
        return time.monotonic() - self._heard_at

    @property
    def link(self) -> str:
        if self.ended:
            return "ended"
        if self.simulation and not self.simulation.in_contact:
            return "no_contact"
        if time.monotonic() > self._asked_at + _STALE_S:
            return "silent"
        return "up" if self._has_heard else "starting"

    def watch_link(self) -> None:
        """From any thread, since this one may be waiting for an answer."""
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
            thread.join(2.0 * _STALE_S + 2.0 * _ANSWER_S)  # A simulator that has no board yet gives no turn.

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
        """Why it is the last, if it is."""
        simulation, is_fresh, self.downlink.logged = self.simulation, False, 0
        self._procedure.post_due(self.now_s)
        if simulation and not simulation.in_contact:
            self.uplink.store()
            commander.send("read_log", position=0)  # Nothing is taken from it. It keeps the mission marked as watched.
            self._asked_at = math.inf
        else:
            self._asked_at = min(self._asked_at, time.monotonic())
            asked = commander.send("send_situation")
            if ended := self._check_run(asked):
                return ended
            situation = asked.answer
            if self.uplink.has_work:
                if simulation:
                    simulation.sync()
                self.uplink.send(commander, bool(situation))
                situation = situation and commander.situation()
            is_fresh = bool(situation) and self.downlink.listen(commander, situation)
            if is_fresh or self.downlink.logged:
                self._heard_at, self._asked_at, self._has_heard = time.monotonic(), math.inf, True
            self.watch_link()
        if simulation:
            self._pace(simulation, is_fresh)
        return ""

    def _check_run(self, asked: Receipt) -> str:
        """An attached console that has seen only an idle run, and sent it nothing, moves on to the next."""
        if asked.report == "rejected":
            return "the board has an older ionhelm, which a console cannot follow; upgrade it"
        found, about = asked.answer, self.record.about
        if not found.get("has_run"):
            return ""
        if about.get("run") is None:
            self._idle_step = found["next_step"]
        elif about["run"] == found["run"]:
            self._idle_step = self._idle_step if self._idle_step == found["next_step"] else -1
            return ""
        elif self.simulation or self._idle_step < 0 or self.record.last("commands", "origin != 'board'"):
            return "another run has taken the board over"
        else:
            self.record.clear()
            self.samples.recall()
            self.alarms.recall()
            self._idle_step = found["next_step"]
        self.record.tell(run=found["run"])
        return ""

    def _pace(self, simulation: Simulation, is_fresh: bool) -> None:
        """It waits for the procedure's commands, and in a pass for all that has been stored at either end."""
        is_flying = is_fresh and bool(self.samples.latest) and (self.samples.latest or {})["mode"] not in AT_REST
        coming = [*self.uplink.waiting, *self.record.rows("commands", "status = 'queued'")]
        if is_flying or any(row["state"] != "sent" and name_in(row) in _WAKERS for row in coming):
            simulation.release(is_flying)
        is_owed = any(
            row["origin"] in ("scenario", "console") or row["state"] == "stored" for row in self.uplink.waiting
        )
        is_behind = not is_fresh and self.downlink.logged > 0
        simulation.stop_at(
            simulation.t_s if simulation.in_contact and (is_owed or is_behind) else self._procedure.next_s
        )

    def _note_end(self, row: Row, receipt: Receipt) -> None:
        if receipt.report == "completed" and (text := json.loads(row["attachment"] or "{}").get("plan")):
            self.samples.note_plan(plan := Plan.model_validate_json(text))
            if self.simulation:
                self.simulation.note_plan(plan)
        elif receipt.report != "completed" and row["origin"] == "scenario" and self.simulation:
            self.simulation.warn(f"{name_in(row)} at {row['t_s']:g} s did not run: {receipt.reason}")
