"""How whole commands are measured, each as a process of its own."""

import functools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ground.bench.loop import loop_s
from ground.bench.processes import peak_mb, run, start, status_mb
from ground.bench.timing import median_s, seconds
from ground.scenario.loading import load_scenario
from ground.scenario.phases import phases_of

_RUNS, _FEW = 1000, 50


def _run(*arguments: str, environment: Mapping[str, str] = {}) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(*arguments, cwd=folder, environment=environment)


def first_run_s() -> float:
    """What `make run` does once it is installed, with an empty cache, to a box that the start is already in."""
    with tempfile.TemporaryDirectory() as cache:
        words = "run", "gto-geo", "--link", "zmq", "--set", "tolerance.a_km=1e5"
        wide = "--set", "tolerance.e=1", "--set", "tolerance.i_deg=90"
        return median_s(lambda: _run(*words, *wide, environment={"IONHELM_CACHE_DIR": cache}), 1)


def coast_compile_s() -> float:
    """What an empty cache adds to a short `ionhelm propagate`."""
    with tempfile.TemporaryDirectory() as cache:
        words, environment = ("propagate", "gto-geo", "--days", "0.01"), {"IONHELM_CACHE_DIR": cache}
        cold_s, warm_s = (seconds(lambda: run(*words, environment=environment)) for _ in range(2))
    return cold_s - warm_s


def help_s() -> float:
    return median_s(lambda: _run("--help"))


def run_s() -> float:
    return median_s(lambda: _run("run", "gto-geo"))


@functools.cache
def longer() -> tuple[float, float]:
    """With a tenth of the thrust: the ratio of the loops' times, and the added memory of the whole command."""
    key, weak_n = "engine.thrust_n", 0.06232
    with tempfile.TemporaryDirectory() as folder:
        usual_mb = peak_mb("run", "kitamura", "--out", Path(folder, "usual"))
        weak_mb = peak_mb("run", "kitamura", "--set", f"{key}={weak_n}", "--out", Path(folder, "weak"))
    return loop_s("kitamura", {key: weak_n}) / loop_s("kitamura"), weak_mb - usual_mb


class Life(NamedTuple):
    seconds: float
    memory_mb: float
    report_mb: float


@functools.cache
def whole_life(share: float = 1.0) -> Life:
    """The whole command, with that share of each stay."""
    phases = enumerate(phases_of(load_scenario("whole-life")), start=1)
    stays = [f"--set=phase[{k}].keep_days={share * phase.keeping.days}" for k, phase in phases if phase.keeping]
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        memory_mb = peak_mb("run", "whole-life", *stays, "--out", folder)
        return Life(time.perf_counter() - began, memory_mb, Path(folder, "report.html").stat().st_size / 1e6)


def life_growth(figure: str, share: float = 1.0 / 3.0) -> float:
    """From a life with that share of each stay. Rows are thinned by halves, so a half keeps as many as the whole."""
    return float(getattr(whole_life(), figure) - getattr(whole_life(share), figure))


@functools.cache
def campaign() -> tuple[float, float]:
    """The seconds for 1,000 runs on two cores, and the growth of all its processes."""
    whole_s, _, growth_mb = _campaign(_RUNS, 2)
    return whole_s, growth_mb


def campaign_speed_up() -> float:
    """Short campaigns on two cores and on one by turns, since a shared machine's speed drifts."""
    return statistics.median(_campaign(2 * _FEW, 2)[1] / _campaign(_FEW, 1)[1] for _ in range(3))


def _campaign(runs: int, workers: int) -> tuple[float, float, float]:
    """The rate and the growth are from a tenth of the way to just before the end."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["campaign", "kitamura", "--runs", str(runs), "--workers", str(workers), "--out", folder]
        began, marks, rows = time.perf_counter(), [], Path(folder, "runs.csv")
        with start(*command) as process:
            for wanted in (runs // 10, runs - 8):
                while (done := rows.read_bytes().count(b"\n") if rows.exists() else 0) <= wanted:
                    if process.poll() is not None:
                        raise subprocess.CalledProcessError(process.returncode, command)
                    time.sleep(0.1)
                family = [process.pid, *Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]
                marks.append((done, time.perf_counter(), sum(status_mb(str(member), "VmRSS") for member in family)))
            process.communicate()
        count, seconds, growth_mb = (last - first for first, last in zip(*marks, strict=True))
        return time.perf_counter() - began, count / seconds, growth_mb
