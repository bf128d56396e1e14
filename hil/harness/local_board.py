"""A board in a process of its own, on this machine."""

import os
import select
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import hil
from hil.errors import LinkError

_START_S = 300.0  # Long enough to compile on a slow machine.
_STOP_S = 3.0


class LocalBoard:
    def __init__(self, url: str) -> None:
        # The board must be this copy of the code, whatever the working folder holds.
        paths = [str(Path(hil.__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "hil.launcher", "board", url, "--attached"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,  # Ctrl-C goes to the harness alone, which then saves the run.
        )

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
