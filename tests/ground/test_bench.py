"""The benchmark's own methods. Nothing here depends on how long anything takes."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ground.bench.figures import Measurement
from ground.bench.peers.coast import SAME_PROBLEM_KM, Propagator, compared
from ground.bench.processes import peak_mb
from ground.cli import status
from ground.cli.main import main
from ground.truth.constants import DAY_S, MU_KM3_S2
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


def scipy_peer(error_km, mu=MU_KM3_S2):
    """A two-body propagator whose error is that function of its tolerance, and the tolerances that it is built with."""
    built = []

    def rates(t_s, state):
        return [*state[3:], *(-mu * state[:3] / np.linalg.norm(state[:3]) ** 3)]

    def draft(case, days, tolerance):
        end = solve_ivp(rates, (0.0, days * DAY_S), case.initial_state, "DOP853", rtol=1e-10, atol=1e-10).y[:3, -1]
        return lambda: end + error_km(tolerance)

    def build(case, days, tolerance):
        built.append(tolerance)
        return draft(case, days, tolerance)

    return Propagator((), build, draft), built


def test_a_peer_is_timed_at_the_loosest_tolerance_that_is_as_accurate_as_ours():
    peer, built = scipy_peer(lambda tolerance: 0.01 * (tolerance > 2e-11))
    assert compared(peer, days=0.2).apart_km < 1e-3
    assert built == [pytest.approx(1e-11, abs=0.0, rel=1e-9)]


def test_a_peer_that_is_never_as_accurate_has_no_ratio():
    peer, _ = scipy_peer(lambda tolerance: 1e12 * tolerance)
    assert math.isnan(compared(peer, days=0.2).ratio)


def test_a_peer_with_another_problem_ends_too_far_away():
    peer, _ = scipy_peer(lambda tolerance: 0.0, mu=1.001 * MU_KM3_S2)
    assert compared(peer, days=0.2).apart_km > SAME_PROBLEM_KM
