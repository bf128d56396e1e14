"""Asks the board for all that the console knows of it: its situation, its images, its log and its housekeeping."""

import time
import zlib
from collections.abc import Callable

from ground.console.history import CommandHistory
from ground.console.record import ConsoleRecord, Row
from ground.console.samples import Samples
from guidance.images.tables import decode_table
from hil.dictionary.telemetry import REPORTS
from hil.harness.commander import Commander
from hil.protocol.packets import split
from hil.protocol.pus import Telemetry, unpack_telemetry

_LONGEST_S = 0.5  # Of one reading of the log, so that a fast board cannot keep it for ever.


class TelemetryReader:
    """Reads the board's log and images into the record. Only the desk's thread uses it."""

    def __init__(self, record: ConsoleRecord, samples: Samples, history: CommandHistory) -> None:
        self._record, self._samples, self._history = record, samples, history
        self.relay: Callable[[Telemetry, bytes], None] = lambda report, packet: None
        self.is_wanted: Callable[[], bool] = lambda: False
        """Whether a command is waiting for the link."""
        self.logged = 0
        """How many packets the log has given, since the desk last made this zero."""
        self.awaits_sample = False
        """From a new image until the board has said where it then is, or its log proves too fast to catch up with."""

    def hear(self, report: Telemetry, packet: bytes) -> None:
        """What comes unasked is passed over here, since the log has all of it, once and in order."""
        if report.destination:
            self.relay(report, packet)
            self._samples.hear(report)

    def listen(self, commander: Commander, situation: Row) -> bool:
        """Whether the latest sample is now the board's present.

        A new table or plan is read before the samples that follow it, or they would be given the old forecast.
        """
        has_all = (
            self._read_image(commander, "table", situation)
            and self._read_image(commander, "plan", situation)
            and self._read_log(commander, situation["log_serial"])
            and self._read_image(commander, "queue", situation)
        )
        is_fresh = has_all and commander.send("send_housekeeping").report == "completed"
        self.awaits_sample &= not is_fresh
        return is_fresh

    def _read_image(self, commander: Commander, slot: str, situation: Row) -> bool:
        last, crc32 = self._record.last("images", "slot = ?", slot), situation[f"{slot}_crc32"]
        if last and zlib.crc32(last["image"]) == crc32:
            return True
        if (image := commander.read_image(slot) if crc32 else b"") is None:
            return False
        self.awaits_sample = True
        with self._record.together():
            self._record.add("images", slot=slot, image=image)
            if slot == "queue":
                self._history.follow_queue(image)
            elif slot == "table" and image:
                self._samples.note_table(decode_table(image))
        return True

    def _read_log(self, commander: Commander, serial: int) -> bool:
        deadline = time.monotonic() + _LONGEST_S
        while time.monotonic() < deadline:
            known_serial, position = self._record.about.get("log", (None, 0))
            position *= known_serial == serial
            if (piece := commander.send("read_log", position=position).answer).get("log_serial") != serial:
                return False
            if piece["position"] < position:  # It is a late answer to an earlier question.
                continue
            if piece["data"]:
                self._take(piece, (piece["position"] - position) * (known_serial is not None))
            if not piece["packets_left"]:
                return True
            if self.is_wanted():
                break
        return False

    def _take(self, piece: Row, lost: int) -> None:
        packets = list(split(piece["data"]))
        self.logged += len(packets)
        with self._record.together():
            if lost:
                self._record.note("ground", "log_overrun", f"{lost} packets left the board's log unread", "low")
            for packet in packets:
                if report := unpack_telemetry(packet):
                    self.relay(report, packet)
                    is_last = report.name in REPORTS
                    (self._history if is_last else self._samples).hear(report)
            self._record.tell(log=(piece["log_serial"], piece["position"] + len(packets)))
        self.awaits_sample &= not lost
