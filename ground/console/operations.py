"""All that an operator can do to a live console. Any thread may call these."""

import json
import secrets
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ground.console.archive import Archive
from ground.console.catalogue import point_named
from ground.console.deadlines import Deadline, deadline_of, lateness
from ground.console.desk import Desk
from ground.console.forecaster import Forecaster
from ground.console.history import activity_in, name_in
from ground.console.known import Known
from ground.console.limits import read_limit
from ground.console.previews import Previews, no_effects
from ground.console.replan import Replan
from ground.console.unsent import Unsent
from ground.console.uplink import PATIENCE_S
from ground.console.uploads import UploadPreview, prepare, require_scenario
from ground.errors import InputError
from ground.scenario.plan import Plan
from ground.scenario.problems import nearest
from ground.scenario.times import seconds_of
from ground.truth.constants import DAY_S
from hil.dictionary.commands import COMMANDS, OPERATOR_COMMANDS, TIMES
from hil.dictionary.fields import FieldError
from hil.harness.commander import Receipt

Json = dict[str, Any]

_RETARGETING = ("set_target", "set_slot", "set_local_time", "set_perigee", "set_longitude", "set_ground_track")
_CANCELLED = Receipt("failed", "it was cancelled before it left the ground", {})
_PREVIEWS = 8


class Operations:
    def __init__(self, desk: Desk, archive: Archive, forecaster: Forecaster) -> None:
        self.desk, self._archive, self._scenario = desk, archive, forecaster.scenario
        self.unsent = Unsent(desk, archive, forecaster)
        self._previews = Previews(forecaster, self.unsent)
        self._previewed: dict[str, UploadPreview] = {}
        self.replanning = Replan()
        self._proposal: Json | None = None
        self.is_forecast_outdated: Callable[[], bool] = lambda: False

    def status(self) -> Json:
        desk = self.desk
        return {
            "link": desk.link,
            "age_s": desk.age_s,
            "sample_age_s": desk.sample_age_s,
            "ended": desk.ended,
            "forecast_is_outdated": self.is_forecast_outdated(),
            "replan": self.replanning.words,
            "proposal": self._proposal,
            "simulation": desk.simulation and desk.simulation.status(),
            "now_s": desk.now_s,
        }

    def _known(self) -> Known:
        known = self._archive.known(self._scenario)
        if known is None:
            raise InputError("the board has no parameter table yet, so it has no epoch; wait for its run to begin")
        return known

    def seconds(self, key: str, given: object) -> float:
        try:
            return seconds_of(given, self._known().epoch, self.desk.now_s)
        except InputError:
            raise
        except ValueError as error:
            raise FieldError(f"{key} {error}") from None

    def _checked(self, name: str, arguments: Json, at_s: object) -> tuple[Json, float | None]:
        """With every time in seconds, and every default. Raises `FieldError`."""
        command, run_at_s = COMMANDS[name], None if at_s is None else self.seconds("at_s", at_s)
        timed = {key: self.seconds(key, value) for key, value in arguments.items() if key in TIMES}
        values = command.unpack(command.pack(arguments | timed))
        if timed and values["start_s"] < values["end_s"] <= (runs_s := run_at_s or self.desk.now_s):
            ends, runs = (self._known().epoch.shown(t_s) for t_s in (values["end_s"], runs_s))
            raise FieldError(f"the window ends at {ends} UTC, which is past when the command runs at {runs}")
        return values, run_at_s

    def _effects(self, name: str, values: Json, run_at_s: float | None, is_asked: bool) -> Json:
        return self._previews.of_command(self._archive.known(self._scenario), name, values, run_at_s, is_asked)

    def _lateness(self, deadline: Deadline | None) -> str:
        return lateness(deadline, self.unsent.contact(), self._known().epoch) if deadline else ""

    def preview_command(self, name: object, arguments: Json, at_s: object) -> Json:
        """What a command would change and cost, and what stands in its way."""
        try:
            values, run_at_s = self._checked(name := _command_named(name), arguments, at_s)
        except FieldError as error:
            return no_effects(f"It will be rejected: {error}")
        found = self._effects(name, values, run_at_s, is_asked=True)
        late = self._lateness(deadline_of(name, values, run_at_s, self.desk.now_s))
        return found | {
            "warnings": _late_warnings(late) + found["warnings"],
            "arguments": values,
            "run_at_s": run_at_s,
            "needs_force": bool(late or found["shortfall"]),
        }

    def command(self, name: object, arguments: Json, at_s: object = None, force: bool = False) -> Json:
        """Sends a command. One that the dictionary refuses is rejected here, in the board's words, and recorded."""
        name = _command_named(name)
        self._require_live()
        try:
            values, run_at_s = self._checked(name, arguments, at_s)
            is_judged = name in _RETARGETING or run_at_s is not None
            found = self._effects(name, values, run_at_s, is_asked=False) if is_judged else no_effects()
        except FieldError as error:
            return self._refuse(name, arguments, str(error))
        late = self._lateness(deadline_of(name, values, run_at_s, self.desk.now_s))
        if (obstacle := late or found["shortfall"]) and not force:
            return self._refuse_unforced(name, arguments, obstacle)
        answer = self.send("operator", name, self.desk.uplink.packer(name, values, run_at_s))
        if run_at_s is not None:
            answer |= {"run_at_s": run_at_s, "run_at": self._known().epoch.shown(run_at_s)}
            answer["status"] = "queued" if answer["state"] == "completed" else answer["status"]
        warnings = _late_warnings(late) + found["warnings"]
        took = answer["state"] in ("completed", "stored")
        return self._with_pass(answer) | ({"warnings": warnings} if warnings and took else {})

    def _refuse(self, name: str, arguments: Json, reason: str) -> Json:
        row = self.desk.history.add_refused(self.desk.now_s, name, arguments, reason)
        return _answer(name, Receipt("rejected", reason, {}), 0.0, None) | _times_in(row)

    def _refuse_unforced(self, name: str, arguments: Json, obstacle: str) -> Json:
        reason = f"{obstacle[0].lower()}{obstacle[1:]}; to send it all the same, force it"
        return self._refuse(name, arguments, reason) | {"needs_force": True}

    def _with_pass(self, answer: Json) -> Json:
        """A stored command's answer says when it will go up."""
        if answer["state"] != "stored" or (contact := self.unsent.contact()).station is None:
            return answer
        when = f", over {contact.station} at {self._known().epoch.shown(contact.from_s)} UTC"
        return answer | {"reason": answer["reason"] + when, "next_pass_s": contact.from_s}

    def _require_live(self) -> None:
        if self.desk.ended:
            raise InputError(f"the run is over: {self.desk.ended}")

    def send(self, origin: str, name: str, packer: Callable[[int], bytes], attachment: Json | None = None) -> Json:
        self._require_live()
        desk, began = self.desk, time.perf_counter()
        order = desk.uplink.post(desk.history.add(origin, desk.now_s, packer, attachment), PATIENCE_S)
        desk.wake()
        answer = _answer(name, desk.uplink.wait(order), time.perf_counter() - began, order.row["id"])
        return answer | _times_in(desk.history.row(order.row["id"]) or order.row)

    def cancel(self, number: int | None, force: bool = False) -> Json:
        """A command that is queued on the board, or stored for a pass."""
        if self.desk.uplink.withdraw(number or 0, _CANCELLED, "cancelled"):
            return _answer("cancel", Receipt("completed", "", {}), 0.0, number)
        row = self.desk.history.row(number or 0)
        if row is None or row["status"] != "queued":
            now = f"command {number} is {name_in(row)}, and is {row['status']}" if row else "there is no such command"
            raise InputError(f"{now}; give the id of one that is queued, as `ionhelm cmd queue` lists them")
        t_s, packet = activity_in(row)
        self._require_live()
        if (late := self._lateness(Deadline(t_s, f"the {name_in(row)} is due at"))) and not force:
            obstacle = f"the cancellation cannot get there in time: {late}"
            return self._refuse_unforced("cancel", json.loads(row["arguments"]), obstacle)
        packer = self.desk.uplink.packer("cancel", {"t_s": t_s, "packet": packet})
        return self._with_pass(self.send("operator", "cancel", packer))

    def set_limit(self, point: object, given: Json) -> Json:
        """With nothing given, the point's limit is removed."""
        try:
            limit = read_limit(point_named(self._archive.checked_point(point)), given, self.seconds)
        except FieldError as error:
            raise InputError(str(error)) from None
        self.desk.samples.limits.set(limit, self.desk.samples.epoch)
        return {"limits": self._archive.moment()["limits"]}

    def simulate(self, action: object, value: object = None, fault: object = None) -> Json:
        if self.desk.simulation is None:
            raise InputError("this console is attached to a board that something else drives, so it has no simulation")
        words = self.desk.simulation.act(action, value, fault)
        self.desk.record.add(
            "events", t_s=self.desk.now_s, source="simulation", event=str(action), severity="info", text=words
        )
        self.desk.wake()
        return self.status()

    def preview(self, name: str, data: bytes) -> Json:
        known = self._known()
        return self._offer(self._previews.of_upload(known, prepare(known, self._scenario, name, data)))

    def _offer(self, upload: UploadPreview) -> Json:
        ticket = secrets.token_hex(8)
        self._previewed = dict([*self._previewed.items(), (ticket, upload)][-_PREVIEWS:])
        return {"ticket": ticket, **upload.effects, "needs_force": bool(upload.effects["shortfall"])}

    def upload(self, ticket: object, force: bool = False) -> Json:
        upload = self._previewed.get(str(ticket))
        if upload and upload.effects["shortfall"] and not force:
            return self._refuse_unforced("activate_upload", {"file": upload.name}, upload.effects["shortfall"])
        if upload is None or self._previewed.pop(str(ticket), None) is None:
            raise InputError("there is no such preview; choose the file again")
        if self._proposal and self._proposal["ticket"] == ticket:
            self._proposal, answer = None, self._send_upload("replan", upload)
            self.replanning.words = _replan_words(upload, answer)
            return answer
        return self._send_upload("upload", upload)

    def _send_upload(self, origin: str, upload: UploadPreview) -> Json:
        for attachment in upload.attachments():
            answer = self.send(origin, "activate_upload", self.desk.uplink.packer("activate_upload", {}), attachment)
            if answer["state"] not in ("completed", "stored"):
                break
        return answer

    def replan(self, review: bool) -> Json:
        """With `review` the result waits as a proposal, for `upload`."""
        self._require_live()

        def then(planned: UploadPreview) -> str:
            upload = self._previews.of_upload(self._known(), planned)
            if not review:
                return _replan_words(upload, self._send_upload("replan", upload))
            self._proposal = self._offer(upload)
            return f"ready; {_prediction(upload)}"

        scenario = require_scenario(self._scenario, "plan")
        if latest := self.desk.record.last("plans"):  # It may have been uploaded since the run began.
            scenario = replace(scenario, plan=Plan.model_validate_json(latest["text"]))
        self.replanning.begin(scenario, self._known(), then)
        self._proposal = None
        self.desk.record.note("ground", "replan", "asked for")
        return self.status()


def _command_named(name: object) -> str:
    if not isinstance(name, str) or name not in OPERATOR_COMMANDS:
        guess = nearest(str(name), OPERATOR_COMMANDS)
        fix = f"did you mean {guess}?" if guess else f"use one of {', '.join(OPERATOR_COMMANDS)}"
        raise InputError(f"there is no command {name!r:.40}; {fix}")
    return name


def _answer(name: str, receipt: Receipt, seconds: float, number: int | None) -> Json:
    report = receipt.report
    return {"name": name, "state": report, "reason": receipt.reason, "seconds": seconds, "status": report, "id": number}


def _times_in(row: Json) -> Json:
    return {"created_s": row["t_s"], "sent_s": row["sent_s"], "executed_s": row["executed_s"]}


def _late_warnings(late: str) -> list[str]:
    return [f"It cannot get there in time: {late}"] if late else []


def _prediction(upload: UploadPreview) -> str:
    after = upload.effects["forecasts"]["after"]
    if after["arrival_s"] is None:
        return f"it predicts no arrival: {after['reason'] or 'it is there already'}"
    return f"it predicts day {after['arrival_s'] / DAY_S:.2f}"


def _replan_words(upload: UploadPreview, answer: Json) -> str:
    done = {"completed": "uploaded", "stored": "stored for the next pass"}.get(answer["state"])
    return f"{done}; {_prediction(upload)}" if done else f"failed: {answer['reason']}"
