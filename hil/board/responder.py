"""What the board does with a packet. It knows nothing but what packets have told it."""

from guidance import Guidance, TableError
from guidance.computer import memory_of
from guidance.table import make_table
from hil.mailbox import Mailbox
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, VERDICT, Verdict, decode
from hil.protocol.table_image import decode_table


class Responder:
    def __init__(self) -> None:
        self._install(Guidance(make_table(target_e=0.0)), None)  # Never flown: it gets the step compiled now.

    def _install(self, guidance: Guidance, run: int | None) -> None:
        self._guidance, self._mailbox = guidance, Mailbox(memory_of(guidance))
        self._run, self._next_step = run, 0
        self._last_answer: bytes | None = None

    def answer(self, packet: bytes) -> bytes | None:
        """A damaged or stale packet gets no answer."""
        message, run, step, fields = decode(packet)
        if message is SENSOR:
            return self._step(run, step, fields)
        return self._load(run, step, LOAD.tail_of(packet)) if message is LOAD else None

    def _load(self, run: int, step: int, image: bytes) -> bytes:
        if run != self._run:
            try:
                guidance = Guidance(decode_table(image))
            except TableError as error:
                return _verdict(run, step, Verdict.BAD_TABLE, f"it refused the table: {error}")
            guidance.start()
            self._install(guidance, run)
        return _verdict(run, step, Verdict.LOADED, "")

    def _step(self, run: int, step: int, nav: tuple[float, ...]) -> bytes | None:
        if run != self._run:
            return _verdict(run, step, Verdict.UNKNOWN_RUN, "it was restarted, or another run has taken it over")
        if step > self._next_step:
            return _verdict(run, step, Verdict.STEP_SKIPPED, f"it expected step {self._next_step}")
        if step < self._next_step:  # Its answer was lost, or it was repeated. It is never computed twice.
            return self._last_answer if step == self._next_step - 1 else None
        self._mailbox.write_nav(nav)
        self._guidance.step()
        self._next_step += 1
        self._last_answer = ACTUATOR.pack(run, step, self._mailbox.read_command())
        return self._last_answer


def _verdict(run: int, step: int, verdict: Verdict, reason: str) -> bytes:
    return VERDICT.pack(run, step, (verdict,), reason.encode())
