"""The telemetry that the harness has heard, in bounded memory."""

from collections import deque
from collections.abc import Callable
from typing import Any

from hil.protocol.pus import Telemetry, text_of, unpack_telemetry

MAX_EVENTS = 1000


class Inbox:
    def __init__(self, hear: Callable[[Telemetry, bytes], None] = lambda report, packet: None) -> None:
        self.events: deque[dict[str, Any]] = deque(maxlen=MAX_EVENTS)
        self.housekeeping: dict[str, Any] | None = None
        self._hear = hear
        self._recent: deque[bytes] = deque(maxlen=256)

    def take(self, packet: bytes) -> Telemetry | None:
        """An event that comes again, with a repeated answer, is kept once."""
        report = unpack_telemetry(packet)
        if report is None:
            return None
        if report.name == "housekeeping":
            self.housekeeping = {key: value for key, value in report.values.items() if key != "structure"}
        elif report.name.startswith("event_"):
            if packet in self._recent:
                return report
            self._recent.append(packet)
            severity, text = report.name.removeprefix("event_"), text_of(report.values["text"])
            self.events.append({"t_s": report.t_s, "event": report.values["event"], "severity": severity, "text": text})
        self._hear(report, packet)
        return report
