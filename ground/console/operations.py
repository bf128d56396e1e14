"""All that an operator can do to a live console. Any thread may call these."""

import secrets
import time
from collections.abc import Callable
from typing import Any

from ground.console.alarms import Alarms
from ground.console.clock import Clock
from ground.console.controls import Controls
from ground.console.desk import PATIENCE_S, Desk, Unanswered
from ground.console.downlink import Downlink
from ground.console.record import Record
from ground.console.uploads import Upload, prepare
from ground.errors import InputError
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import RemoteBoard
from ground.scenario.problems import nearest
from ground.scenario.resolved import Scenario
from hil.dictionary.commands import COMMANDS, OPERATOR_COMMANDS
from hil.dictionary.fields import Field, FieldError
from hil.harness.commander import Receipt

_STALE_S = 2.0
_NOT_SENT = Receipt("timed_out", "the loop was held up, so it was never sent", {})
_TIME = Field("at_s", "f64", (0, 1e10))


class Operations:
    def __init__(self, scenario: Scenario, record: Record, speed: float, standby: bool) -> None:
        self._scenario, self._record = scenario, record
        self.alarms = Alarms(scenario, record)
        self.downlink, clock = Downlink(scenario, record, self.alarms), Clock(scenario.guidance.step_s, speed)
        self.desk = Desk(scenario, self.downlink, clock, standby)
        self.loop: ClosedLoop
        self._controls = Controls(clock, self.desk, scenario.faults, lambda faults: self.loop.set_faults(faults))
        self._previewed: dict[str, Upload] = {}
        self._awaits_start = standby

    def watch_link(self) -> float:
        """The age of the data in seconds. A silent board is an alarm."""
        age_s = time.monotonic() - self.downlink.heard_at
        self.alarms.set(
            "link",
            "high",
            "The board is not answering" * (age_s > _STALE_S and not self.desk.ended and bool(self.downlink.mode)),
        )
        return age_s

    def status(self) -> dict[str, Any]:
        age_s = self.watch_link()
        link = (
            "ended"
            if self.desk.ended
            else "starting"
            if not self.downlink.mode
            else "silent"
            if age_s > _STALE_S
            else "up"
        )
        return {
            "link": link,
            "age_s": age_s,
            "ended": self.desk.ended,
            "replan": self.desk.replanner.words,
            "simulation": self._controls.status(),
        }

    def command(self, name: object, arguments: dict[str, Any], at_s: object = None) -> dict[str, Any]:
        """One that the dictionary refuses is rejected here, in the board's own words, and is in the history too."""
        if not isinstance(name, str) or name not in OPERATOR_COMMANDS:
            guess = nearest(str(name), OPERATOR_COMMANDS)
            raise InputError(
                f"there is no command {name!r:.40}; "
                + (f"did you mean {guess}?" if guess else f"use one of {', '.join(OPERATOR_COMMANDS)}")
            )
        try:
            COMMANDS[name].pack(arguments)
            run_at_s = None if at_s is None else _TIME.number(at_s)
        except FieldError as error:
            return self._unsent("operator", name, arguments, Receipt("rejected", str(error), {}))
        if run_at_s is not None:
            return self.send(
                "operator", name, arguments, lambda board: board.commander.enqueue(run_at_s, name, **arguments)
            )
        answer = self.send("operator", name, arguments, lambda board: board.commander.send(name, **arguments))
        if self._awaits_start and name in ("start", "resume"):
            self.simulate("run")
        return answer

    def send(
        self, origin: str, name: str, arguments: dict[str, Any], send: Callable[[RemoteBoard], Receipt]
    ) -> dict[str, Any]:
        def work(board: RemoteBoard) -> Receipt:
            self.downlink.origin = origin
            with board.commander.giving_up_after(PATIENCE_S):
                return send(board)

        began = time.perf_counter()
        try:
            receipt = self.desk.ask(work)
        except Unanswered:
            return self._unsent(origin, name, arguments, _NOT_SENT)
        return {"name": name, "state": receipt.report, "reason": receipt.reason, "seconds": time.perf_counter() - began}

    def _unsent(self, origin: str, name: str, arguments: dict[str, Any], receipt: Receipt) -> dict[str, Any]:
        self.downlink.end(self.downlink.log(origin, name, arguments), receipt)
        return {"name": name, "state": receipt.report, "reason": receipt.reason, "seconds": 0.0}

    def simulate(self, action: object, value: object = None, fault: object = None) -> dict[str, Any]:
        words = self._controls.act(action, value, fault)
        self._awaits_start = self._awaits_start and action != "run"
        self._record.note("simulation", str(action), words)
        return self.status()

    def preview(self, name: str, data: bytes) -> dict[str, Any]:
        flying, plan = self.desk.ask(lambda board: (board.commander.read_back(), board.commander.has_plan()))
        if flying is None:  # The board has lost its state, and needs every setting.
            flying, plan = self._scenario.table, False
        upload, ticket = prepare(self._scenario, flying, plan, name, data), secrets.token_hex(8)
        self._previewed = dict([*self._previewed.items(), (ticket, upload)][-8:])
        return {"ticket": ticket, "changes": upload.changes}

    def upload(self, ticket: object) -> dict[str, Any]:
        upload = self._previewed.pop(str(ticket), None)
        if upload is None:
            raise InputError("there is no such preview; choose the file again")

        def send(board: RemoteBoard) -> Receipt:
            commander, self.downlink.origin = board.commander, "upload"
            if (now := commander.read_back()) is not None and now.tobytes() != upload.before.tobytes():
                raise InputError("the board's table has changed since the preview; choose the file again")
            receipt = Receipt("completed", "", {}) if upload.table is None else commander.upload(upload.table)
            if upload.plan is not None and receipt.report == "completed":
                receipt = commander.upload_plan(upload.plan.onboard())
                if receipt.report == "completed":
                    board.note_plan(self.desk.t_s, upload.plan)
            return receipt

        return self.send("upload", "activate_upload", {"file": upload.name}, send)

    def replan(self) -> dict[str, Any]:
        def work(_: RemoteBoard) -> None:
            if self.desk.replanner.busy:
                raise InputError("a re-plan is under way; wait for it")
            self.desk.replanner.request()

        self.desk.ask(work)
        self._record.note("ground", "replan", "asked for")
        return self.status()
