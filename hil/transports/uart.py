"""A serial device, through pyserial."""

import contextlib

import serial

from hil.errors import LinkError
from hil.transports.stream import FAULTS, Stream

_WRITE_TIMEOUT_S = 2.0
_REFUSALS: tuple[type[Exception], ...] = (*FAULTS, ValueError)  # A baud rate that the device lacks is a ValueError.


class Uart(Stream):
    def __init__(self, url: str, device: str, baud: int) -> None:
        super().__init__(url)
        try:
            self._port = serial.Serial(device, baud, exclusive=True, write_timeout=_WRITE_TIMEOUT_S)
        except _REFUSALS as error:
            fix = "check that the device is plugged in, that you may use it, and that nothing else has it open"
            raise LinkError(f"cannot open {url} ({error}); {fix}") from None

    def _write(self, data: bytes) -> None:
        with contextlib.suppress(serial.SerialTimeoutException):
            self._port.write(data)

    def _read(self, timeout_s: float) -> bytes:
        if timeout_s != self._port.timeout:  # Setting it configures the whole port again.
            self._port.timeout = timeout_s
        first = self._port.read(1)
        return first and first + self._port.read(self._port.in_waiting)

    def close(self) -> None:
        with contextlib.suppress(*FAULTS):
            self._port.close()
