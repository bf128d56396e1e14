"""Paces the loop by the wall clock, and keeps its timing in fixed memory."""

import math
import time
from collections.abc import Callable
from typing import Any

_BINS_A_DECADE = 100
_SHORTEST_S, _DECADES = 1e-6, 10
_NAP_S = 0.1


class Pacer:
    """Step k begins k periods after the first, and its command must come before the next begins."""

    def __init__(self, step_s: float, factor: float, watch: Callable[[], None]) -> None:
        self.period_s = step_s / factor
        self._factor, self._watch = factor, watch
        self._origin: float | None = None
        self._ticks = self._misses = 0
        self._tick = self._worst_s = 0.0
        self._bins = [0] * (_BINS_A_DECADE * _DECADES)

    def wait_for_tick(self) -> float:
        """Returns the step's deadline, on the monotonic clock."""
        if self._origin is None:
            self._origin = time.monotonic()
        self._tick = self._origin + self._ticks * self.period_s
        while (left_s := self._tick - time.monotonic()) > 0.0:
            self._watch()
            time.sleep(min(left_s, _NAP_S))
        self._ticks += 1
        return self._tick + self.period_s

    def in_time(self, answered: bool) -> bool:
        """Call it once the command has come, or has not. Latency runs from the tick, so a late harness counts too."""
        latency_s = time.monotonic() - self._tick
        if not answered or latency_s > self.period_s:
            self._misses += 1
            return False
        self._worst_s = max(self._worst_s, latency_s)
        place = _BINS_A_DECADE * math.log10(max(latency_s / _SHORTEST_S, 1.0))
        self._bins[min(int(place), len(self._bins) - 1)] += 1
        return True

    def summary(self) -> dict[str, Any]:
        """The percentiles are of the commands that came in time, each rounded up by at most 2.3%."""
        shares = {"p50": 0.5, "p90": 0.9, "p99": 0.99, "max": 1.0}
        latency_ms = (
            {name: 1e3 * self._percentile(share) for name, share in shares.items()} if any(self._bins) else None
        )
        return {"factor": self._factor, "period_s": self.period_s, "misses": self._misses, "latency_ms": latency_ms}

    def _percentile(self, share: float) -> float:
        wanted, seen = share * sum(self._bins), 0
        for place, count in enumerate(self._bins):
            seen += count
            if seen >= wanted:
                return min(_SHORTEST_S * math.pow(10.0, (place + 1) / _BINS_A_DECADE), self._worst_s)
        return self._worst_s
