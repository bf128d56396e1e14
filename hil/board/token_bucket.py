"""Limits how often something is done."""


class TokenBucket:
    """Allows `burst` uses at once, and one more for each unit that the caller's clock moves on."""

    def __init__(self, burst: float) -> None:
        self._burst = self._left = burst
        self._then: float | None = None

    def take(self, now: float) -> bool:
        self._left = min(self._burst, self._left + (0.0 if self._then is None else max(now - self._then, 0.0)))
        self._then = now
        if self._left < 1.0:
            return False
        self._left -= 1.0
        return True
