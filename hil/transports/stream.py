"""Packets over a stream of bytes."""

import time
from abc import ABC, abstractmethod
from collections import deque

from hil.protocol.framing import Deframer, frame


class Stream(ABC):
    def __init__(self, url: str) -> None:
        self.url, self.trouble = url, ""
        self._deframer = Deframer()
        self._packets: deque[bytes] = deque()

    @abstractmethod
    def send_raw(self, data: bytes) -> None:
        """Bytes that do not fit may be dropped; the sender repeats its packet."""

    @abstractmethod
    def _read(self, timeout_s: float) -> bytes:
        """Whatever has come, waiting only for the first byte."""

    @abstractmethod
    def close(self) -> None: ...

    def send(self, packet: bytes) -> None:
        self.send_raw(frame(packet))

    def receive(self, timeout_s: float) -> bytes | None:
        deadline = time.monotonic() + timeout_s
        while not self._packets:
            data = self._read(timeout_s)
            self._packets.extend(self._deframer.feed(data))
            if not self._packets and (not data or time.monotonic() > deadline):  # Endless noise is no packet.
                return None
        return self._packets.popleft()
