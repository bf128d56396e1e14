"""The harness end of the loop: a sensor packet out, an actuator packet back."""

import secrets
from typing import Any

from guidance.images.tables import encode_table
from guidance.records import Block
from hil.errors import LinkError
from hil.harness.channel import Channel
from hil.harness.inbox import Inbox
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, VERDICT, Actuation, Verdict, decode
from hil.protocol.pus import text_of


class Lockstep:
    def __init__(self, channel: Channel, inbox: Inbox) -> None:
        self._channel, self._inbox = channel, inbox
        self._run, self._step, self._expected = 0, 0, VERDICT

    def load(self, table: Block) -> None:
        """Begin a new run on the board."""
        self._run, self._step, self._expected = secrets.randbits(32), 0, VERDICT
        self._channel.ask(LOAD.pack(self._run, 0, tail=encode_table(table)), self._match, "the table")
        self._expected, self._channel.resends = ACTUATOR, 0

    def step(self, nav: tuple[float, ...], deadline: float = float("inf")) -> Actuation | None:
        """The next step's command; None if the deadline passes first, and the step is skipped."""
        question = SENSOR.pack(self._run, self._step, nav)
        command = self._channel.ask_until(question, self._match, "a step", deadline)
        self._step += 1
        return None if command is None else Actuation._make(command)

    def _match(self, packet: bytes) -> tuple[Any, ...] | None:
        message, run, step, fields = decode(packet)
        if run != self._run:
            self._inbox.take(packet)
        elif message is VERDICT and fields[0] != Verdict.LOADED:
            reason = text_of(VERDICT.tail_of(packet))
            raise LinkError(f"the board at {self._channel.url} stopped at step {self._step}: {reason}")
        elif message is self._expected:
            if step == self._step:
                return fields
            self._channel.heard()
        return None
