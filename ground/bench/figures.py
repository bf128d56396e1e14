"""The figures of the benchmark, and their goals."""

import os
import platform
import re
import sys
from collections.abc import Callable
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from ground.bench import board, loop, planners
from ground.scenario.schema import LAWS
from guidance.compiler import COMPILED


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


def measurements(quick: bool) -> list[Measurement]:
    found = [Measurement(f"step_{law}_us", f"Step, {law}", "us", 2, partial(loop.step_us, law), 2.0) for law in LAWS]
    found.append(Measurement("step_endgame_us", "Step in the endgame", "us", 2, loop.endgame_step_us))
    for name, goal in (("kitamura", 1.0), ("gto-geo", 4.0)):
        key = f"loop_{name.replace('-', '_')}_s"
        found.append(Measurement(key, f"In-process loop, {name}", "s", 2, partial(loop.loop_s, name), goal))
    for link, label, goal in (("zmq", "ZeroMQ", 5000.0), ("serial", "Pseudo-terminal", 2500.0)):
        rate = partial(loop.link_rate, link)
        found.append(Measurement(f"{link}_steps_per_s", label, "steps/s", 0, rate, at_least=goal))
    found.append(Measurement("board_ready_s", "Board ready", "s", 2, board.ready_s, 3.0))
    if sys.platform == "linux":  # Memory is read from /proc.
        for key, label, goal in (("board_mb", "Board memory", 200.0), ("board_uncompiled_mb", "Uncompiled", 70.0)):
            found.append(Measurement(key, label, "MB", 0, partial(board.memory_mb, key == "board_mb"), goal))
    found += [
        Measurement("revs_gto_s", "plan revs, a GTO row", "s", 1, planners.revs_s, 10.0),
        Measurement(
            "burns_saving", "plan burns: times fewer propagations", "", 0, planners.burns_saving, at_least=20.0
        ),
        Measurement(
            "burns_difference_m_s", "Delta-v off the exhaustive search's", "m/s", 4, planners.burns_difference_m_s, 0.1
        ),
    ]
    if quick:
        return found
    found.append(
        Measurement("gains_swarm_s", "plan gains: 75 particles, 100 generations", "s", 1, planners.swarm_s, 30.0)
    )
    found += [
        Measurement(
            "optimal_basic_s", "plan optimal, gto-geo: flyable", "s", 1, partial(planners.optimal_s, "basic"), 20.0
        ),
        Measurement("optimal_refined_s", "Refined", "s", 1, partial(planners.optimal_s, "attitude"), 300.0),
        Measurement(
            "optimal_spiral_cost", "Cost of a revolution from LEO, over GTO's", "", 2, planners.spiral_cost, 2.0
        ),
    ]
    found.append(Measurement("realtime_misses", "Misses in 1,000 steps at 100 Hz", "", 0, board.realtime_misses))
    if sys.platform == "linux":
        found.append(Measurement("growth_mb", "Growth over a million steps", "MB", 1, board.growth_mb))
    return [*found, Measurement("first_compile_s", "First compile", "s", 1, loop.first_compile_s, 60.0)]


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"(?m)^model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    compiler = f"numba {metadata.version('numba')}" if COMPILED else "uncompiled"
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {compiler}"
