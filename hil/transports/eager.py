"""Waits briefly without sleeping. On a fast local link, waking from sleep costs more than the packet does."""

import os
from collections.abc import Callable
from time import monotonic

_LONGEST_S = 300e-6
_REST_WAITS = 100
_give_way = getattr(os, "sched_yield", lambda: None)


class Eager:
    """After one wait that was too long, as on a slow link or a busy machine, it lets many go by."""

    def __init__(self, is_ready: Callable[[], object]) -> None:
        self._is_ready, self._resting = is_ready, 0

    def wait(self) -> bool:
        """Whether something came. If not, the caller waits in the ordinary way."""
        if self._resting:
            self._resting -= 1
            return False
        deadline = monotonic() + _LONGEST_S
        while not self._is_ready():
            _give_way()
            if (now := monotonic()) > deadline:
                self._resting = int(_REST_WAITS * min((now - deadline) / _LONGEST_S + 0.1, 10.0))
                return False
        return True
