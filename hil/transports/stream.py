"""Packets over a stream of bytes."""

import sys
import time
from abc import ABC, abstractmethod
from collections import deque

from hil.errors import LinkError
from hil.protocol.framing import Deframer, frame

# pyserial's own exception is an OSError. When the cable is pulled it also lets termios.error through, which is not.
FAULTS: tuple[type[Exception], ...] = (OSError,)
if sys.platform != "win32":
    import termios

    FAULTS += (termios.error,)


class Stream(ABC):
    def __init__(self, url: str) -> None:
        self.url = url
        self._deframer = Deframer()
        self._packets: deque[bytes] = deque()

    @abstractmethod
    def _write(self, data: bytes) -> None:
        """Bytes that do not fit may be dropped; the sender repeats its packet."""

    @abstractmethod
    def _read(self, timeout_s: float) -> bytes:
        """Whatever has come, waiting only for the first byte."""

    @abstractmethod
    def close(self) -> None: ...

    def send(self, packet: bytes) -> None:
        try:
            self._write(frame(packet))
        except FAULTS as error:
            raise self._lost(error) from None

    def receive(self, timeout_s: float) -> bytes | None:
        deadline = time.monotonic() + timeout_s
        try:
            while not self._packets:
                data = self._read(timeout_s)
                self._packets.extend(self._deframer.feed(data))
                if not self._packets and (not data or time.monotonic() > deadline):  # Endless noise is no packet.
                    return None
        except FAULTS as error:
            raise self._lost(error) from None
        return self._packets.popleft()

    def _lost(self, error: Exception) -> LinkError:
        return LinkError(f"{self.url} was lost ({error}); check the cable and the device")
