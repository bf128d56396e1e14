"""The harness end of the loop: one question, one answer, asked again until it comes."""

import secrets
import time
from collections.abc import Callable
from typing import Any

from guidance.records import Block
from hil.errors import LinkError
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, VERDICT, Message, Verdict, decode
from hil.protocol.table_image import encode_table
from hil.transports.base import Transport

_SHORTEST_WAIT_S, _FIRST_WAIT_S, _LONGEST_WAIT_S = 2.0**-7, 2.0**-3, 1.0


class Lockstep:
    """`watch` is called whenever an answer is late, and may raise to end the wait."""

    def __init__(self, transport: Transport, timeout_s: float, watch: Callable[[], None] = lambda: None) -> None:
        self._transport, self._timeout_s, self._watch = transport, timeout_s, watch
        self._run, self._step = 0, 0
        self._wait_s = _FIRST_WAIT_S
        self.resends = 0
        """Sensor packets sent again."""

    def load(self, table: Block) -> None:
        """Begin a new run on the board."""
        self._run, self._step = secrets.randbits(32), 0
        self._ask(LOAD.pack(self._run, 0, tail=encode_table(table)), VERDICT)
        self._wait_s, self.resends = _FIRST_WAIT_S, 0

    def step(self, nav: tuple[float, ...]) -> tuple[Any, ...]:
        """The fields of the actuator packet for the next step."""
        command = self._ask(SENSOR.pack(self._run, self._step, nav), ACTUATOR)
        self._step += 1
        return command

    def _ask(self, question: bytes, expected: Message) -> tuple[Any, ...]:
        transport = self._transport
        transport.send(question)
        began = sent = time.monotonic()
        while True:
            packet = transport.receive(self._wait_s)
            now = time.monotonic()
            message, run, step, fields = decode(packet or b"")
            if step == self._step and run == self._run:
                if message is VERDICT and fields[0] != Verdict.LOADED:
                    reason = "".join(filter(str.isprintable, VERDICT.tail_of(packet or b"").decode(errors="replace")))
                    raise LinkError(f"the board at {transport.url} stopped at step {self._step}: {reason}")
                if message is expected:
                    # Only an answer to a question asked once shows how long the link takes.
                    if self._wait_s > _SHORTEST_WAIT_S and sent == began and self._wait_s > 8.0 * (now - sent):
                        self._wait_s /= 2.0
                    return fields
            if packet is not None and now - sent < self._wait_s:
                continue  # Asking again for every stale answer would double the traffic for good.
            self._watch()
            if now - began > self._timeout_s:
                raise LinkError(self._silence(expected))
            self._wait_s = min(2.0 * self._wait_s, _LONGEST_WAIT_S)
            self.resends += 1
            transport.send(question)
            sent = time.monotonic()

    def _silence(self, expected: Message) -> str:
        url, seconds = self._transport.url, f"{self._timeout_s:g} s"
        if expected is VERDICT:
            return f"no board answered at {url} in {seconds}; start `ionhelm board` there and wait until it is ready"
        return f"the board at {url} gave no answer to step {self._step} in {seconds}; check the board and the cable"
