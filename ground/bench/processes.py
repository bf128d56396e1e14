"""The one way that the benchmark starts ionhelm, and how it reads a process's memory."""

import contextlib
import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

from hil.errors import LinkError

_PRINT_PEAK_KB = """import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status)"""


def _command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "hil.launcher", *map(str, arguments)]


def start(*arguments: object, cwd: str | None = None, environment: Mapping[str, str] = {}) -> "subprocess.Popen[bytes]":
    env = {**os.environ, **environment}
    return subprocess.Popen(_command(*arguments), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=cwd, env=env)


@contextlib.contextmanager
def serving(*arguments: object, environment: Mapping[str, str] = {}) -> Iterator[tuple[int, str]]:
    """A board or a console: its process and its address, once it is ready."""
    with start(*arguments, "--json", environment=environment) as process:
        try:
            if process.stdout is None or not (line := process.stdout.readline()):
                raise LinkError(f"`ionhelm {arguments[0]}` ended before it was ready")
            yield process.pid, json.loads(line)["url"]
        finally:
            process.terminate()


def run(*arguments: object, cwd: str | None = None, environment: Mapping[str, str] = {}) -> None:
    with start(*arguments, cwd=cwd, environment=environment) as process:
        process.communicate()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)


def peak_mb(*arguments: object) -> float:
    """The peak resident size of a command. Linux starts a child's at its parent's, so a small process is the parent."""
    command = [sys.executable, "-S", "-c", _PRINT_PEAK_KB, *_command(*arguments)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) * 1024 / 1e6


def status_mb(process: int | str, key: str) -> float:
    return int(re.findall(rf"{key}:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())[0]) * 1024 / 1e6
