"""A board in a process of its own, on this machine."""

import select
import subprocess
import time
from collections.abc import Callable

from hil.errors import LinkError
from hil.harness.children import start_module

_START_S = 300.0  # Long enough to compile on a slow machine.
_STOP_S = 3.0


class LocalBoard:
    def __init__(self, url: str) -> None:
        self._process = start_module("hil.launcher", "board", url, "--attached")

    def wait_until_ready(self, watch: Callable[[], None]) -> None:
        output = self._process.stdout
        assert output is not None
        deadline = time.monotonic() + _START_S
        while not select.select([output], [], [], 0.2)[0]:
            watch()
            if time.monotonic() > deadline:
                raise LinkError(f"the local board was not ready after {_START_S:g} s")
        if not output.readline():
            raise LinkError(f"the local board ended with status {self._process.wait()} before it was ready")

    def check_alive(self) -> None:
        if (status := self._process.poll()) is not None:
            how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise LinkError(f"the local board {how}")

    def close(self) -> None:
        with self._process as process:
            process.terminate()
            try:
                process.wait(_STOP_S)
            except subprocess.TimeoutExpired:
                process.kill()
