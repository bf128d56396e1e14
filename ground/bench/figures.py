"""Each figure of the benchmark, with its method and its goal."""

import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from ground.flight.loop import simulate
from ground.scenario.loading import load_scenario
from ground.scenario.schema import LAWS
from ground.truth.elements import state_of
from guidance import Guidance
from guidance.compiler import COMPILED
from guidance.records import Floats
from hil.errors import LinkError

_LINK_DAYS = 5.0


class Measurement(NamedTuple):
    key: str
    label: str
    unit: str
    decimals: int
    measure: Callable[[], float]
    at_most: float | None = None
    at_least: float | None = None

    def verdict(self, value: float) -> tuple[str, str]:
        if self.at_most is not None:
            return f"{self.at_most:,g} or less", "met" if value <= self.at_most else "MISSED"
        if self.at_least is not None:
            return f"{self.at_least:,g} or more", "met" if value >= self.at_least else "MISSED"
        return "", ""


def measurements(with_compile: bool) -> list[Measurement]:
    near_geo = state_of(42000.0, 0.004, 0.2, 30.0, 0.0, 0.0)
    found = [Measurement(f"step_{law}_us", f"Step, {law}", "us", 2, partial(step_us, law), 2.0) for law in LAWS]
    found.append(Measurement("step_endgame_us", "Step in the endgame", "us", 2, partial(step_us, LAWS[0], near_geo)))
    for name, goal in (("kitamura", 1.0), ("gto-geo", 4.0)):
        key = f"loop_{name.replace('-', '_')}_s"
        found.append(Measurement(key, f"In-process loop, {name}", "s", 2, partial(loop_s, name), goal))
    for link, label, goal in (("zmq", "ZeroMQ", 5000.0), ("serial", "Pseudo-terminal", 2500.0)):
        found.append(Measurement(f"{link}_steps_per_s", label, "steps/s", 0, partial(link_rate, link), None, goal))
    if with_compile:
        found.append(Measurement("first_compile_s", "First compile", "s", 1, first_compile_s, 60.0))
    return found


def step_us(law: str, state: Floats | None = None) -> float:
    """`Guidance.step()` called from Python, at the start of gto-geo: the median of five batches."""
    scenario = load_scenario("gto-geo", law=law)
    guidance = Guidance(scenario.table)
    guidance.start()
    guidance.nav[:] = 0.0, *(scenario.initial_state if state is None else state), scenario.spacecraft.mass_kg
    calls = 50_000
    return 1e6 * statistics.median(timeit.repeat(guidance.step, number=calls, repeat=5)) / calls


def loop_s(name: str) -> float:
    return statistics.median(simulate(load_scenario(name)).loop_seconds for _ in range(3))


def link_rate(link: str) -> float:
    """The first days of kitamura, with a board process and the truth in the loop: the median of three runs."""
    scenario = load_scenario("kitamura")
    scenario = replace(scenario, limits=scenario.limits.model_copy(update={"max_days": _LINK_DAYS}))
    rates = []
    for _ in range(3):
        result = simulate(scenario, link)
        if result.outcome == "link_failure":
            raise LinkError(result.reason)
        rates.append(result.steps / result.loop_seconds)
    return statistics.median(rates)


def first_compile_s() -> float:
    """A new process with an empty cache, from its start until it is ready to fly."""
    code = "from ground import load_scenario; from ground.flight.loop import Flight; Flight(load_scenario('gto-geo'))"
    with tempfile.TemporaryDirectory() as cache:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
        return time.perf_counter() - began


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"(?m)^model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    compiler = f"numba {metadata.version('numba')}" if COMPILED else "uncompiled"
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {compiler}"
