"""The benchmark's own methods. Nothing here depends on how long anything takes."""

import subprocess
import sys

import numpy as np
import pytest

from ground.bench.processes import peak_mb

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark measures memory only on Linux")


@on_linux
def test_a_commands_peak_memory_is_not_the_benchmarks_own():
    ballast = np.ones(10_000_000)
    assert 5.0 < peak_mb("--help") < ballast.nbytes / 1e6


@on_linux
def test_a_command_that_fails_has_no_peak_memory():
    with pytest.raises(subprocess.CalledProcessError):
        peak_mb("no-such-command")
