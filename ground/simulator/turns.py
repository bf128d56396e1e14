"""Lets other threads use the simulator's link and state, one at a time, while it stands still."""

import contextlib
import threading
from collections.abc import Iterator


class Turns:
    def __init__(self) -> None:
        self._changed, self._one = threading.Condition(), threading.RLock()
        self._offered = False
        self.wanted = 0

    @contextlib.contextmanager
    def taken(self) -> Iterator[None]:
        with self._one:
            with self._changed:
                self.wanted += 1
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._offered)
            try:
                yield
            finally:
                with self._changed:
                    self.wanted -= 1
                    self._changed.notify_all()

    def offer(self, seconds: float) -> None:
        """By the simulator. It returns after one turn, after so long with none, or when it is woken."""
        with self._changed:
            self._offered = True
            self._changed.notify_all()
            if not self.wanted:
                self._changed.wait(seconds)
            self._changed.wait_for(lambda: not self.wanted)
            self._offered = False

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def close(self) -> None:
        """The simulator has gone, so nothing waits for it."""
        with self._changed:
            self._offered = True
            self._changed.notify_all()
