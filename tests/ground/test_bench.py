"""The benchmark's own methods. Nothing here depends on how long anything takes."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

from ground.bench.figures import Measurement
from ground.bench.processes import peak_mb
from ground.cli import status
from ground.cli.main import main
from hil.errors import LinkError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark measures memory only on Linux")


@on_linux
def test_a_commands_peak_memory_is_not_the_benchmarks_own():
    ballast = np.ones(10_000_000)
    assert 5.0 < peak_mb("--help") < ballast.nbytes / 1e6


@on_linux
def test_a_command_that_fails_has_no_peak_memory():
    with pytest.raises(subprocess.CalledProcessError):
        peak_mb("no-such-command")


def test_a_figure_that_fails_leaves_those_before_it(monkeypatch, capsys):
    def lose_the_link():
        raise LinkError("the board is gone")

    measures = {"taken": lambda: 2.0, "undefined": lambda: math.nan, "failed": lose_the_link}
    wanted = [Measurement(key, key, "s", 1, measure) for key, measure in measures.items()]
    monkeypatch.setattr("ground.cli.bench.measurements", lambda quick: wanted)
    monkeypatch.setattr("ground.cli.bench.ClosedLoop", lambda scenario: None)
    monkeypatch.setattr("ground.cli.bench.machine", lambda: "a desk")
    assert main(["bench", "--json"]) == status.LINK_FAILURE
    assert json.loads(capsys.readouterr().out) == {"machine": "a desk", "taken": 2.0, "undefined": None}
