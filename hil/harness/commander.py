"""Sends telecommands, one at a time, and waits for their reports."""

import contextlib
import math
import secrets
import time
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from guidance.images.plans import encode_plan
from guidance.images.tables import decode_table, encode_table
from guidance.records import Block
from hil.dictionary.commands import PIECE_BYTES
from hil.errors import LinkError
from hil.harness.channel import Channel
from hil.harness.inbox import Inbox
from hil.protocol.pus import Telemetry, described, pack_command, text_of, unpack_command

_ANSWERS = {"no_op": "version", "send_housekeeping": "housekeeping", "read_back": "piece"}
_READ_ATTEMPTS = 5


class Receipt(NamedTuple):
    report: str
    """`completed`, `failed`, `rejected` or `timed_out`."""
    reason: str
    answer: dict[str, Any]
    """The packet that the command asked for, if it asked for one."""


class Listener(Protocol):
    """Hears all telemetry, and is told of each command."""

    def hear(self, report: Telemetry, packet: bytes) -> None: ...
    def sending(self, name: str, values: dict[str, Any]) -> None: ...
    def sent(self, receipt: Receipt) -> None: ...


class Commander:
    def __init__(self, channel: Channel, inbox: Inbox, listener: Listener | None = None) -> None:
        self._channel, self._inbox, self._listener = channel, inbox, listener
        self._source, self._count = 1 + secrets.randbelow(0xFFFF), 0
        self._patience_s = math.inf

    @contextlib.contextmanager
    def giving_up_after(self, seconds: float) -> Iterator[None]:
        """Inside, a command that gets no report in this time is not sent again, and has timed out."""
        self._patience_s = seconds
        try:
            yield
        finally:
            self._patience_s = math.inf

    def _packet(self, name: str, values: dict[str, Any]) -> bytes:
        self._count += 1
        return pack_command(name, self._source, self._count, values)

    def send(self, name: str, /, **values: Any) -> Receipt:
        return self.relay(self._packet(name, values))

    def relay(self, packet: bytes) -> Receipt:
        """The same packet is sent until its last report comes. The board runs it once."""
        telecommand = unpack_command(packet)
        assert telecommand is not None
        (name, values), request = described(telecommand), telecommand.request
        answer: dict[str, Any] | None = None if name in _ANSWERS else {}

        def match(heard: bytes) -> Receipt | None:
            nonlocal answer
            report = self._inbox.take(heard)
            if report is None or report.destination != telecommand.source:
                return None
            if report.name == _ANSWERS.get(name) and report.values.get("offset") == values.get("offset"):
                answer = report.values
            if report.values.get("request") != request or report.name == "accepted":
                return None
            if report.name == "completed":
                return None if answer is None else Receipt(report.name, "", answer)
            return Receipt(report.name, text_of(report.values["reason"]), {})

        if self._listener is not None:
            queued = unpack_command(values["packet"]) if name == "enqueue" else None
            self._listener.sending(name, values | {"packet": described(queued)} if queued else values)
        receipt = self._channel.ask_until(packet, match, f"the command {name}", time.monotonic() + self._patience_s)
        receipt = receipt or Receipt("timed_out", "no report came, so it may or may not have run", {})
        if self._listener is not None:
            self._listener.sent(receipt)
        return receipt

    def enqueue(self, t_s: float, name: str, /, **values: Any) -> Receipt:
        return self.send("enqueue", t_s=t_s, packet=self._packet(name, values))

    def upload(self, table: Block) -> Receipt:
        """The receipt of the activation, or of the step that failed."""
        return list(self.uploading("table", encode_table(table)))[-1]

    def upload_plan(self, plan: Block) -> Receipt:
        return list(self.uploading("plan", encode_plan(plan)))[-1]

    def uploading(self, slot: str, image: bytes) -> Iterator[Receipt]:
        """One command for each receipt that is taken. It ends at the first that fails."""
        commands: list[tuple[str, dict[str, Any]]] = [
            ("begin_upload", {"slot": slot, "size": len(image), "crc32": zlib.crc32(image)}),
            *(
                ("upload_piece", {"offset": at, "data": image[at : at + PIECE_BYTES]})
                for at in range(0, len(image), PIECE_BYTES)
            ),
            ("activate_upload", {}),
        ]
        for name, values in commands:
            yield (receipt := self.send(name, **values))
            if receipt.report != "completed":
                return

    def has_plan(self) -> bool:
        return bool(self.send("read_back", slot="plan", offset=0).answer["size"] > len(encode_plan(None)))

    def read_back(self) -> Block | None:
        """The table being flown; None if the board has none."""
        for _ in range(_READ_ATTEMPTS):  # It may change while it is read.
            image = b""
            piece: dict[str, Any] = {"size": 1, "data": b"?"}
            while len(image) < piece["size"] and piece["data"]:
                receipt = self.send("read_back", offset=len(image))
                if receipt.report != "completed":
                    return None
                piece = receipt.answer
                image += receipt.answer["data"]
            if zlib.crc32(image) == piece["crc32"]:
                return decode_table(image)
        raise LinkError(f"the table of the board at {self._channel.url} kept changing while it was read")
