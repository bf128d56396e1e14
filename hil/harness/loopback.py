"""A board inside this process, spoken to in packets."""

import time
from collections import deque

from hil.board.responder import Responder


class Loopback:
    def __init__(self, responder: Responder) -> None:
        self.url, self.trouble = "inproc", ""
        self._responder = responder
        self._answers: deque[bytes] = deque(maxlen=1024)

    def send(self, packet: bytes) -> None:
        self._answers.extend(self._responder.answer(packet))

    send_raw = send

    def receive(self, timeout_s: float) -> bytes | None:
        if self._answers:
            return self._answers.popleft()
        time.sleep(timeout_s)
        return None

    def close(self) -> None:
        self._answers.clear()
