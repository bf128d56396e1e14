"""Whether a run is still in use, so that another harness does not wipe it unawares. Guidance knows nothing of this."""

import math
from time import monotonic

QUIET_S = 3.0
"""A run that has been neither stepped nor watched for this long, beyond two of its own steps, has gone silent."""


class Occupancy:
    def __init__(self) -> None:
        self.signs = 0
        """A count of the steps and of the readings of the log."""
        self._stepped_at = self._watched_at = -math.inf
        self._gaps_s, self._ended = (0.0, 0.0), False

    def note_step(self) -> None:
        now = monotonic()
        self._gaps_s = self._gaps_s[1], now - self._stepped_at
        self._stepped_at, self._ended = now, False
        self.signs += 1

    def note_watch(self) -> None:
        self._watched_at = monotonic()
        self.signs += 1

    def note_end(self) -> None:
        self._ended = True

    def live_s(self, step_s: float) -> float:
        """How much longer it counts as in use, if nothing more is heard. One long gap is a pause, and not a pace."""
        until = max(self._stepped_at + 2.0 * min(*self._gaps_s, step_s), self._watched_at) + QUIET_S
        return 0.0 if self._ended else max(until - monotonic(), 0.0)
