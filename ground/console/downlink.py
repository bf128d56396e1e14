"""Takes what the board sends, and what is sent to it, into the record."""

import json
import time
from collections.abc import Callable
from typing import Any

from ground.console.alarms import Alarms
from ground.console.points import Deriver, Sample, from_truth
from ground.console.record import Record
from ground.report.series import curves_of
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.scenario.windows import Windows
from ground.truth.state import Truth
from guidance.records import Block
from hil.harness.commander import Receipt
from hil.protocol.pus import Telemetry, text_of

_ROUTINE = {"send_housekeeping", "read_back", "begin_upload", "upload_piece"}
"""The console's own are not in the history."""


class Downlink:
    """Used by the loop's thread alone, but for `heard_at`."""

    def __init__(self, scenario: Scenario, record: Record, alarms: Alarms) -> None:
        self._record, self._alarms, self._deriver = record, alarms, Deriver(scenario)
        self.truth: Truth | None = None
        self.heard_at = time.monotonic()
        """When the last sample came."""
        self.mode = ""
        self.table_is_stale = False
        """The board may have changed its table since `table` was last given it."""
        self.relay: Callable[[bytes], None] = lambda packet: None
        self._epoch = scenario.epoch
        self._leading: Sample = {}
        """From the packets that come before each housekeeping."""
        self._last: Sample = {}
        self._row: int | None = None
        self.origin = "scenario"
        """Of the commands being sent."""

    def hear(self, report: Telemetry, packet: bytes) -> None:
        self.relay(packet)
        values = report.values
        if report.name in ("estimate", "steering", "drift", "attitude", "navigation"):
            self._leading |= values
        elif report.name == "housekeeping":
            sample, self._leading = self._leading | values | {"t_s": report.t_s}, {}
            if "x_km" in sample and report.t_s >= self._record.t_s:
                self._take({key: value for key, value in sample.items() if key != "structure"})
        elif report.name.startswith("event_"):
            severity, text = report.name.removeprefix("event_"), text_of(values["text"])
            self._record.add(
                "events", t_s=report.t_s, source="board", event=values["event"], severity=severity, text=text
            )
            self.table_is_stale = self.table_is_stale or values["event"] in ("table_changed", "state_restored")
            self._alarms.hear(values["event"], severity, text)
        elif report.name == "accepted" and self._row is not None:
            self._record.change("commands", self._row, state="accepted", accepted_wall_s=time.time())

    def _take(self, sample: Sample) -> None:
        self.heard_at, self.mode = time.monotonic(), sample["mode"]
        if sample == self._last:
            return
        self._last, self._record.t_s = sample, sample["t_s"]
        sample = sample | (from_truth(self.truth, self._epoch, sample) if self.truth is not None else {})
        sample |= self._deriver.derived(sample)
        self._record.add("telemetry", **sample)
        self._alarms.check(sample)

    def sending(self, name: str, values: dict[str, Any]) -> None:
        if name not in _ROUTINE or self.origin in ("operator", "yamcs"):
            self._row = self.log(self.origin, name, values)

    def sent(self, receipt: Receipt) -> None:
        if self._row is not None:
            self.end(self._row, receipt)
            self.table_is_stale = True  # The event that says so may be throttled.
        self._row = None

    def log(self, origin: str, name: str, values: dict[str, Any]) -> int:
        arguments = json.dumps(values, default=bytes.hex)
        return self._record.add("commands", origin=origin, name=name, arguments=arguments, state="sent", reason="")

    def end(self, row: int, receipt: Receipt) -> None:
        self._record.change("commands", row, state=receipt.report, reason=receipt.reason, ended_wall_s=time.time())

    def table(self, table: Block | None) -> None:
        self.table_is_stale, self._last = False, {}
        self._deriver.windows = Windows(()) if table is None else Windows.in_table(table)

    def plan(self, plan: Plan) -> None:
        self._deriver.plan = plan
        curves = {name: values.tolist() for name, values in curves_of(plan).items()} if plan.schedule else {}
        self._record.add("plans", method=plan.method, curves=json.dumps(curves))
