"""The master end of a new pseudo-terminal. A board opens the other end as it would a UART."""

import os
import tty

from hil.transports.line import Descriptor
from hil.transports.stream import Stream


class PseudoTerminal(Stream):
    def __init__(self) -> None:
        # The slave stays open here too: without that, the master fails until the board has opened it.
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        super().__init__(f"serial://{os.ttyname(self._slave)}")
        self._line, self._is_open = Descriptor(self._master), True

    def send_raw(self, data: bytes) -> None:
        self._line.write(data)

    def _read(self, timeout_s: float) -> bytes:
        return self._line.read(timeout_s)

    def close(self) -> None:
        if self._is_open:
            self._is_open = False
            os.close(self._master)
            os.close(self._slave)
