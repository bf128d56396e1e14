"""A transport that misbehaves on purpose, in both directions."""

import heapq
import random
import time
from dataclasses import dataclass

from hil.transports.base import Transport

_MAX_HELD = 256
_BITS_A_BYTE = 10  # With a start and a stop bit.
FRAMING_BYTES = 3


@dataclass(frozen=True)
class LinkFaults:
    """`drop` to `noise` are chances for each packet."""

    seed: int = 0
    drop: float = 0.0
    repeat: float = 0.0
    delay: float = 0.0
    corrupt: float = 0.0
    noise: float = 0.0
    delay_s: float = 0.02
    baud: float | None = None


class _Lane:
    """The packets in flight one way, each with the time that it arrives."""

    def __init__(self, faults: LinkFaults, name: str) -> None:
        self._faults, self._random = faults, random.Random(f"{faults.seed} {name}")
        self.held: list[tuple[float, int, bool, bytes]] = []
        self._serial, self._busy_until = 0, 0.0

    def enter(self, packet: bytes, now: float) -> None:
        faults, draw = self._faults, self._random
        if draw.random() < faults.noise:
            self._hold(draw.randbytes(draw.randint(1, 32)), now, 0.0, is_noise=True)
        if draw.random() < faults.drop:
            return
        if packet and draw.random() < faults.corrupt:
            damaged = bytearray(packet)
            damaged[draw.randrange(len(packet))] ^= draw.randint(1, 255)
            packet = bytes(damaged)
        for _ in range(1 + (draw.random() < faults.repeat)):
            self._hold(packet, now, faults.delay_s * (draw.random() < faults.delay), is_noise=False)

    def _hold(self, data: bytes, now: float, delay_s: float, is_noise: bool) -> None:
        if len(self.held) == _MAX_HELD:
            return
        if self._faults.baud:
            now = self._busy_until = (
                max(now, self._busy_until) + (len(data) + FRAMING_BYTES) * _BITS_A_BYTE / self._faults.baud
            )
        self._serial += 1
        heapq.heappush(self.held, (now + delay_s, self._serial, is_noise, data))

    def leave(self, now: float) -> tuple[bool, bytes] | None:
        return heapq.heappop(self.held)[2:] if self.held and self.held[0][0] <= now else None


class FaultyTransport:
    def __init__(self, inner: Transport, faults: LinkFaults) -> None:
        self.url, self.trouble = inner.url, ""
        self._inner, self._up, self._down = inner, _Lane(faults, "up"), _Lane(faults, "down")
        self._cut_until = 0.0

    def cut(self, seconds: float) -> None:
        """Lose every packet for this much wall time."""
        self._cut_until = max(self._cut_until, time.monotonic() + seconds)

    def send(self, packet: bytes) -> None:
        now = time.monotonic()
        if now >= self._cut_until:
            self._up.enter(packet, now)
            self._deliver(now)

    def send_raw(self, data: bytes) -> None:
        self._inner.send_raw(data)

    def _deliver(self, now: float) -> None:
        while due := self._up.leave(now):
            (self._inner.send_raw if due[0] else self._inner.send)(due[1])

    def receive(self, timeout_s: float) -> bytes | None:
        now = time.monotonic()
        deadline, wait_s = now + timeout_s, timeout_s
        while True:
            self._deliver(now)
            if due := self._down.leave(now):
                return due[1]
            if wait_s < 0.0:
                self.trouble = self._inner.trouble
                return None
            arrivals = [lane.held[0][0] - now for lane in (self._up, self._down) if lane.held]
            packet = self._inner.receive(min([wait_s, *arrivals]))
            now = time.monotonic()
            wait_s = deadline - now
            if packet is not None and now >= self._cut_until:
                self._down.enter(packet, now)

    def close(self) -> None:
        self._inner.close()
