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


def start(*arguments: object, cwd: str | None = None, environment: Mapping[str, str] = {}) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "hil.launcher", *map(str, arguments)]
    return subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=cwd, env={**os.environ, **environment}
    )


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


def run(*arguments: object, cwd: str | None = None, environment: Mapping[str, str] = {}) -> float:
    """To its end. Returns its peak memory in MB."""
    with start(*arguments, cwd=cwd, environment=environment) as process:
        assert process.stdout is not None
        process.stdout.read()
        _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return usage.ru_maxrss * 1024 / 1e6


def status_mb(process: int | str, key: str) -> float:
    return int(re.findall(rf"{key}:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())[0]) * 1024 / 1e6
