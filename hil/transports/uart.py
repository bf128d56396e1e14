"""A serial device, through pyserial. One that is missing or is unplugged is opened when it comes."""

import contextlib
import sys
import time

import serial

from hil.transports.line import line_of
from hil.transports.stream import Stream

_WRITE_TIMEOUT_S = 2.0
_RETRY_S = 0.1

# pyserial's own exception is an OSError, and a baud rate that the device lacks is a ValueError. When the cable is
# pulled it also lets termios.error through, which is neither.
_FAULTS: tuple[type[Exception], ...] = (OSError, ValueError)
if sys.platform != "win32":
    import termios

    _FAULTS += (termios.error,)


class Uart(Stream):
    def __init__(self, url: str, device: str, baud: int) -> None:
        super().__init__(url)
        self._device, self._baud = device, baud
        self._port: serial.Serial | None = None
        self._open()

    def _open(self) -> None:
        try:
            self._port = serial.Serial(self._device, self._baud, exclusive=True, write_timeout=_WRITE_TIMEOUT_S)
        except _FAULTS as error:
            fix = "check that the device is plugged in, that you may use it, and that nothing else has it open"
            self.trouble = self.trouble or f"cannot open {self.url} ({error}); {fix}"
            return
        self.trouble, self._line = "", line_of(self._port)
        # A USB adapter otherwise holds data for 16 ms. Other devices and systems have no such setting.
        with contextlib.suppress(*_FAULTS, AttributeError, NotImplementedError):
            self._port.set_low_latency_mode(True)

    def _lose(self, error: Exception) -> None:
        self.trouble = f"{self.url} was lost ({error}); check the cable, and that nothing else reads the device"
        self.close()

    def send_raw(self, data: bytes) -> None:
        if self._port is None:
            return
        try:
            if rest := self._line.write(data):
                self._port.write(rest)
        except serial.SerialTimeoutException:
            return
        except _FAULTS as error:
            self._lose(error)

    def _read(self, timeout_s: float) -> bytes:
        if self._port is None:
            self._open()
        if self._port is None:
            time.sleep(min(timeout_s, _RETRY_S))
            return b""
        try:
            return self._line.read(timeout_s)
        except _FAULTS as error:
            self._lose(error)
            return b""

    def close(self) -> None:
        port, self._port = self._port, None
        if port is not None:
            with contextlib.suppress(*_FAULTS):
                port.close()
