"""The figures of the benchmark, and their goals."""

import os
import platform
import re
import sys
from collections.abc import Callable
from functools import partial
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ground.bench import board, console, jobs, library, links, loop, modes, planners
from ground.bench.peers import coast, propagators
from ground.bench.peers.transfer import pyqlaw_times
from ground.bench.replays import CORTEX_M7, HOST, can_replay
from ground.scenario.schema import LAWS
from guidance.compiler.kernel import COMPILED
from guidance.compiler.toolchain import chosen_compiler, zig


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
            return f"{self.at_most:,.10g} or less", "met" if value <= self.at_most else "MISSED"
        if self.at_least is not None:
            return f"{self.at_least:,g} or more", "met" if value >= self.at_least else "MISSED"
        return "", ""


def measurements(quick: bool) -> list[Measurement]:
    found = [Measurement(f"step_{law}_us", f"Step, {law}", "us", 2, partial(loop.step_us, law), 2.0) for law in LAWS]
    found.append(Measurement("step_endgame_us", "Step in terminal guidance", "us", 2, loop.endgame_step_us))
    found.append(Measurement("step_filtered_ratio", "Filtered, over not", "times", 2, loop.filtered_step_ratio, 3.0))
    found.append(Measurement("step_attitude_ratio", "With an attitude", "times", 2, loop.attitude_step_ratio, 2.0))
    for name, goal in (("kitamura", 1.0), ("gto-geo", 4.0)):
        key = f"loop_{name.replace('-', '_')}_s"
        found.append(Measurement(key, f"In-process loop, {name}", "s", 2, partial(loop.loop_s, name), goal))
    found.append(Measurement("loop_array_ratio", "Loop with an array", "times", 2, loop.array_loop_ratio, 1.2))
    found.append(Measurement("loop_optimal_ratio", "Loop with the optimiser", "times", 2, loop.optimal_loop_ratio, 2.0))
    for link, label, goal in (("zmq", "ZeroMQ", 5000.0), ("serial", "Pseudo-terminal", 2500.0)):
        rate = partial(loop.link_rate, link)
        found.append(Measurement(f"{link}_steps_per_s", label, "steps/s", 0, rate, at_least=goal))
    found.append(Measurement("board_ready_s", "Board ready", "s", 2, board.ready_s, 3.0))
    if sys.platform == "linux":  # Memory is read from /proc.
        found.append(Measurement("board_mb", "Board memory", "MB", 0, partial(board.memory_mb, "compiled"), 50.0))
        uncompiled = partial(board.memory_mb, "uncompiled")
        found.append(Measurement("board_uncompiled_mb", "Uncompiled", "MB", 0, uncompiled, 70.0))
    if quick:
        return found
    found += _library() * can_replay(HOST) + _modes() * can_replay(CORTEX_M7)
    found += _links("zmq", "ZeroMQ") + _links("serial", "Pseudo-terminal")
    return found + _planners() + _whole_jobs() + _peers()  # Last, since they load large libraries.


def _library() -> list[Measurement]:
    return [
        Measurement("library_step_ratio", "A step from C, over one from Python", "times", 2, library.step_ratio, 0.6),
        Measurement(
            "library_step_us", "From C, all of gto-geo: mean", "us", 2, lambda: 1e-3 * library.whole_transfer().mean
        ),
        Measurement(
            "library_worst_step_us", "The worst step", "us", 1, lambda: 1e-3 * library.whole_transfer().each.max()
        ),
        Measurement(
            "library_worst_mode_us", "The worst step of any mode", "us", 0, lambda: 1e-3 * modes.worst_cost(HOST)
        ),
        Measurement(
            "library_checks_percent",
            "The memory's checks add to a filtered step",
            "%",
            0,
            partial(library.checks_percent, HOST),
            library.MOST_CHECKS_PERCENT,
        ),
        Measurement("library_board_mb", "A library board's memory", "MB", 0, partial(board.memory_mb, "library"), 50.0),
        Measurement(
            "library_ready_ratio", "Its time to ready, over a plain board's", "times", 2, board.library_ready_ratio
        ),
    ]


def _modes() -> list[Measurement]:
    """On the emulated Cortex-M7."""

    def mean_and_worst(mode: str, label: str) -> list[Measurement]:
        cost = partial(modes.step_cost, mode, CORTEX_M7)
        return [
            Measurement(f"m7_{mode}_mean", f"Cortex-M7, {label}: mean", "instructions", 0, lambda: cost().mean),
            Measurement(f"m7_{mode}_worst", "The worst step", "instructions", 0, lambda: cost().worst),
        ]

    catch_up = partial(modes.catch_up_cost, CORTEX_M7)
    late_fix = partial(modes.late_fix_cost, CORTEX_M7)
    throttled = partial(modes.throttled_cost, CORTEX_M7)
    hour_long = partial(modes.hour_long_cost, CORTEX_M7)
    return [
        *(found for mode, case in modes.CASES.items() for found in mean_and_worst(mode, case.label)),
        Measurement(
            "m7_checks_percent",
            "The memory's checks add to a filtered step",
            "%",
            1,
            partial(library.checks_percent, CORTEX_M7),
            library.MOST_CHECKS_PERCENT,
        ),
        Measurement("m7_late_fix", "The worst on late fixes", "instructions", 0, late_fix),
        Measurement("m7_throttled", "The worst on a throttle table", "instructions", 0, throttled),
        Measurement("m7_catch_up", "The filter's catch-up after a gap", "instructions", 0, catch_up),
        Measurement(
            "m7_worst", "With the worst mode's", "instructions", 0, modes.worst_instructions, modes.MOST_INSTRUCTIONS
        ),
        Measurement(
            "m7_hour_long", "The worst with steps of an hour", "instructions", 0, hour_long, modes.MOST_INSTRUCTIONS
        ),
    ]


def _links(link: str, label: str) -> list[Measurement]:
    ratio = partial(links.over_echo, link)
    return [
        Measurement(f"{link}_echo_ratio", f"{label}, over a bare echo", "times", 2, lambda: ratio().median, None, 0.8),
        Measurement(f"{link}_echo_spread", "Its spread", "", 2, lambda: ratio().spread, 0.1),
    ]


def _planners() -> list[Measurement]:
    return [
        Measurement("revs_gto_s", "plan revs, a GTO row", "s", 1, planners.revs_s, 10.0),
        Measurement(
            "burns_saving", "plan burns: times fewer propagations", "", 0, planners.burns_saving, at_least=20.0
        ),
        Measurement(
            "burns_difference_m_s", "Delta-v off the exhaustive search's", "m/s", 4, planners.burns_difference_m_s, 0.1
        ),
        Measurement("gains_swarm_s", "plan gains: 75 particles, 100 generations", "s", 1, planners.swarm_s, 30.0),
        Measurement(
            "optimal_basic_s", "plan optimal, gto-geo: flyable", "s", 1, partial(planners.optimal_s, "basic"), 20.0
        ),
        Measurement("optimal_refined_s", "Refined", "s", 1, partial(planners.optimal_s, "attitude"), 300.0),
        Measurement(
            "optimal_spiral_cost", "Cost of a revolution from LEO, over GTO's", "", 2, planners.spiral_cost, 2.0
        ),
        *(
            Measurement(
                f"drift_{name.replace('-', '_')}_s",
                f"plan optimal, {name}",
                "s",
                1,
                partial(planners.drift_s, name, days),
                30.0,
            )
            for name, days in (("constellation", 60.0), ("precession", 100.0), ("local-time", 200.0))
        ),
    ]


def _peers() -> list[Measurement]:
    """Comparisons with the peers that are installed."""
    found = [
        Measurement("coast_s", "70 days of coasting, full forces", "s", 2, coast.our_coast_s),
        Measurement("coast_compile_s", "Its compiling", "s", 1, jobs.coast_compile_s),
    ]
    if find_spec("satkit") and find_spec("satkit_data"):
        found += _propagator("satkit", "satkit's", propagators.SATKIT, goal=1.0)
    if find_spec("brahe"):
        found += _propagator("brahe", "brahe's", propagators.BRAHE)
    if find_spec("heyoka"):
        found += _propagator("heyoka", "heyoka's", propagators.HEYOKA)
        found += _propagator("heyoka_two_body", "heyoka's, with no perturbation", propagators.HEYOKA_TWO_BODY)
    return found + (_pyqlaw() if find_spec("pyqlaw") else [])


def _propagator(key: str, label: str, peer: coast.Propagator, goal: float | None = None) -> list[Measurement]:
    found = partial(coast.compared, peer)
    return [
        Measurement(f"{key}_ratio", f"Our speed over {label}", "times", 2, lambda: found().ratio, at_least=goal),
        Measurement(f"{key}_apart_km", "Its end from ours", "km", 3, lambda: found().apart_km, coast.SAME_PROBLEM_KM),
        Measurement(f"{key}_build_s", "Its setting up and compiling", "s", 1, lambda: found().build_s),
    ]


def _pyqlaw() -> list[Measurement]:
    """Each ratio is of two measurements taken back to back."""

    def step_ratio() -> float:
        return pyqlaw_times().evaluation_us / loop.step_us("qlaw")

    def transfer_ratio() -> float:
        return pyqlaw_times().transfer_s / loop.loop_s("kitamura-sunlit")

    return [
        Measurement("pyqlaw_step_ratio", "Faster than pyqlaw, an evaluation", "times", 2, step_ratio, at_least=200.0),
        Measurement("pyqlaw_transfer_ratio", "The whole of kitamura-sunlit", "times", 2, transfer_ratio, at_least=10.0),
    ]


def _whole_jobs() -> list[Measurement]:
    found = [
        Measurement("help_s", "ionhelm --help", "s", 2, jobs.help_s, 0.3),
        Measurement("run_s", "ionhelm run gto-geo, with its report", "s", 1, jobs.run_s, 6.0),
        Measurement("realtime_misses", "Misses in 1,000 steps at 100 Hz", "", 0, board.realtime_misses),
    ]
    if sys.platform == "linux":
        found += [
            Measurement("growth_mb", "Board's growth over a million steps", "MB", 1, board.growth_mb),
            Measurement(
                "longer_time_ratio", "A transfer ten times as long: time", "times", 1, lambda: jobs.longer()[0], 11.0
            ),
            Measurement("longer_memory_mb", "More memory", "MB", 0, lambda: jobs.longer()[1]),
            Measurement(
                "life_s", "ionhelm run whole-life, with its report", "s", 0, lambda: jobs.whole_life().seconds, 60.0
            ),
            Measurement(
                "life_memory_mb", "More memory than a third of it", "MB", 0, partial(jobs.life_growth, "memory_mb")
            ),
            Measurement("life_half_memory_mb", "Than half of it", "MB", 0, partial(jobs.life_growth, "memory_mb", 0.5)),
            Measurement(
                "life_report_mb", "Larger report than a third's", "MB", 1, partial(jobs.life_growth, "report_mb")
            ),
            Measurement("campaign_s", "1,000 dispersed runs of kitamura", "s", 0, lambda: jobs.campaign()[0], 240.0),
            Measurement("campaign_speed_up", "Two cores over one", "times", 2, jobs.campaign_speed_up, at_least=1.8),
            Measurement("campaign_growth_mb", "Growth from run 100 to 1,000", "MB", 1, lambda: jobs.campaign()[1]),
            Measurement(
                "console_command_ms",
                "Console: a command verified",
                "ms",
                0,
                lambda: console.watched().command_ms,
                250.0,
            ),
            Measurement(
                "console_growth_mb", "Its growth over a transfer", "MB", 1, lambda: console.watched().growth_mb
            ),
        ]
        if console.has_browser():
            found.append(
                Measurement(
                    "page_frame_ms", "The page's longest frame", "ms", 0, lambda: console.watched().frame_ms, 250.0
                )
            )
            found.append(
                Measurement("page_growth_mb", "The page's growth", "MB", 1, lambda: console.watched().page_growth_mb)
            )
    return [*found, Measurement("first_compile_s", "First compile", "s", 1, jobs.first_run_s, 16.0)]


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"(?m)^model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    processor = model[1] if model else platform.machine()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}, {_compiler()}"


def _compiler() -> str:
    if not COMPILED:
        return "uncompiled"
    return " ".join(chosen_compiler()) or (f"zig {metadata.version('ziglang')}" if zig() else "cc")
