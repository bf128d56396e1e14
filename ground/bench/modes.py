"""The mean and the worst step of each guidance mode, on short flights that give it all the work that they can."""

import functools
import math
import struct
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ground.bench.loop import first_days
from ground.bench.replays import CORTEX_M7, replayed
from ground.bench.spiral_plan import spiral_plan
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link, RemoteBoard
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.preflight import ready_to_fly
from ground.scenario.loading import load_scenario
from ground.scenario.planned import with_plan
from ground.scenario.resolved import Scenario
from ground.scenario.schema import LAWS, OPTIMAL, Array, Engine
from guidance.navigate.dynamics import MAX_SUBSTEPS
from guidance.records import Floats
from guidance.setpoint import Pilot
from guidance.table import MAX_THROTTLE_ROWS, SETTINGS
from hil.protocol.messages import Actuation, FixFields

MOST_INSTRUCTIONS = 1_200_000
"""What no step may take on a Cortex-M7."""

NOISE = {"faults.position_noise_km": 0.01, "faults.velocity_noise_m_s": 0.03}
_ATTITUDE = {"attitude.max_rate_deg_s": 0.1, "attitude.max_acceleration_deg_s2": 0.001, "limits.sun_keep_out_deg": 20}
_DUTY = {"limits.max_duty": 0.7}
_LOW_DUTY = {"limits.max_duty": 0.5}
_SUNLIT = {"engine[1].needs_sun": True}
_NEAR_GEO = {"epoch": "2027-03-18", "initial.a_km": 42050, "initial.e": 0.003, "initial.i_deg": 0.1}
_TO_A_SLOT = {"initial.longitude_deg": 29.5, "target.longitude_deg": 30}
_ON_SLOT = {"initial.a_km": 6928.137, "initial.raan_deg": 80, "initial.argp_deg": 90, "initial.true_anomaly_deg": 50}
_WIDE_BOX = {"keeping.days": 1, "tolerance.phase_deg": 1, "tolerance.a_km": 1}
_OFF_PLANE = {"initial.i_deg": 98.635, "tolerance.ground_track_km": 3}
_SELDOM_FIXED = {"initial.a_km": 42164, "navigation.fix_every_s": 7200, "faults.position_noise_km": 3}
_ELLIPSE = {"a_km": 24400, "e": 0.72, "i_deg": 27, "raan_deg": 10, "argp_deg": 20}
_COAST = {"target.moving": False, "target.raan_deg": None, "target.phase_deg": None, "engine[1].thrust_n": 1e-4}
_LATE_FIXES = {"navigation.frame": "itrf", "navigation.latency_s": 240}
_AVOID = {"command": [{"at_s": 0, "send": "avoid", "start_s": 600, "end_s": 9000, "burn_s": -900, "slew_s": 2400}]}
_BEFORE_GAP_STEPS = 10
_FIX = struct.Struct("=9d2q")
_NO_FIX = (math.nan, *[0.0] * 8, 0, 0)


class Case(NamedTuple):
    label: str
    pilot: Pilot | tuple[Pilot, ...]
    scenarios: Callable[[], Iterator[Scenario]]


class StepCost(NamedTuple):
    mean: float
    worst: float


def _laden(name: str, days: float, changes: dict[str, Any], law: str | None = None) -> Scenario:
    """With the filter, an attitude and a Sun keep-out."""
    return first_days(load_scenario(name, law=law, changes=NOISE | _ATTITUDE | changes), days)


def _one(name: str, days: float, changes: dict[str, Any]) -> Callable[[], Iterator[Scenario]]:
    return lambda: iter([_laden(name, days, changes)])


def _laws() -> Iterator[Scenario]:
    coasting = {"guidance.relative_effectivity": 0.3, "target.longitude_deg": 30}
    return (_laden("gto-geo", 0.5, _DUTY | coasting, law) for law in LAWS if law != OPTIMAL)


def _schedule() -> Iterator[Scenario]:
    brisk = {"engine[1].thrust_n": 2.5, "guidance.step_s": 120}
    plan = make_plan(load_scenario("gto-geo", changes=brisk), "revs", Job())
    yield with_plan(_laden("gto-geo", 0.5, brisk), plan)


def _arcs() -> Iterator[Scenario]:
    """The first steps have the most arcs to sum. With so wide a tolerance, the longitude is among the misses."""
    circle = {f"initial.{key}": 0 for key in ("e", "i_deg", "raan_deg", "argp_deg", "true_anomaly_deg")}
    slot = {"target.longitude_deg": 120, "tolerance.longitude_deg": 180}
    scenario = _laden("gto-geo", 0.1, circle | slot | {"initial.a_km": 33000})
    yield with_plan(scenario, spiral_plan(scenario))


def _optimal() -> Iterator[Scenario]:
    """For the least time; and for the least propellant, with a duty cycle and without. All have drag and shadow."""
    yield _laden("navigation-satellite", 0.2, {"environment.forces": ["j2", "drag"]}, OPTIMAL)
    for limits in ({}, _DUTY):
        yield _laden("comsat", 0.5, limits | {"guidance.deadline_days": 260})


def _burns() -> Iterator[Scenario]:
    yield ready_to_fly(load_scenario("tan-meo", changes=NOISE | {"guidance.step_s": 60}))


def _terminal() -> Iterator[Scenario]:
    """To a longitude under a duty cycle, and to all five elements of an ellipse."""
    yield _laden("gto-geo", 1.0, _DUTY | _NEAR_GEO | _TO_A_SLOT)
    ends = {f"{end}.{name}": value for end in ("initial", "target") for name, value in _ELLIPSE.items()}
    yield _laden("gto-geo", 1.0, ends | {"initial.a_km": 24350, "initial.i_deg": 27.03})


CASES = {
    "avoidance": Case("Collision avoidance", Pilot.AVOID, _one("constellation", 0.12, _DUTY | _SUNLIT | _AVOID)),
    "feedback_law": Case("Feedback law", Pilot.LAW, _laws),
    "osculating_arcs": Case("Osculating arcs", Pilot.SCHEDULE, _arcs),
    "costate_schedule": Case("Costate schedule", Pilot.SCHEDULE, _schedule),
    "optimal_schedule": Case("The optimiser and its schedule", (Pilot.LAW, Pilot.SCHEDULE), _optimal),
    "planned_burns": Case("Planned burns", Pilot.BURNS, _burns),
    "terminal_guidance": Case("Terminal guidance", Pilot.ENDGAME, _terminal),
    "waiting": Case("Waiting", Pilot.WAIT, _one("geo-keeping", 0.2, _SELDOM_FIXED)),
    "phasing": Case("Phasing", Pilot.DRIFT, _one("constellation", 1.0, _DUTY | _SUNLIT)),
    "duty_limited_approach": Case("Duty-limited approach", Pilot.DRIFT, _one("gto-geo", 0.5, _LOW_DUTY | _NEAR_GEO)),
    "geo_station_keeping": Case(
        "GEO station-keeping", Pilot.KEEP, _one("geo-keeping", 0.5, _DUTY | {"initial.i_deg": 0.03})
    ),
    "leo_station_keeping": Case(
        "LEO station-keeping", Pilot.KEEP, _one("constellation", 0.6, _DUTY | _ON_SLOT | _WIDE_BOX)
    ),
    "ground_track_keeping": Case("Ground-track keeping", Pilot.KEEP, _one("ground-track", 0.6, _DUTY | _OFF_PLANE)),
    "disposal": Case("Disposal", Pilot.PERIGEE, _one("deorbit", 0.2, _DUTY)),
}
"""By the names in `guidance/steer/selector.py`."""


def inputs_given(scenario: Scenario) -> tuple[Floats, Floats]:
    """The state and the power that guidance is given on each step of a flight. With no array the power is NaN."""
    given: list[tuple[float, ...]] = []

    def note(board: RemoteBoard, nav: tuple[float, ...]) -> None:
        given.append((*nav, math.nan if board.power_w is None else board.power_w))

    ClosedLoop(scenario, Link(attendant=note)).fly()
    rows = np.array(given)
    return rows[:, :-1].copy(), rows[:, -1].copy()


def states_given(scenario: Scenario) -> Floats:
    """What navigation gives guidance on each step of a flight."""
    return inputs_given(scenario)[0]


@functools.cache
def _flights(mode: str) -> list[tuple[Scenario, Floats]]:
    return [(scenario, states_given(scenario)) for scenario in CASES[mode].scenarios()]


@functools.cache
def step_cost(mode: str, target: str) -> StepCost:
    """Over the steps that the mode steered."""
    replays = [replayed(scenario, states, target) for scenario, states in _flights(mode)]
    costs = np.concatenate([costs.each[np.isin(costs.pilots, CASES[mode].pilot)] for costs in replays])
    return StepCost(float(costs.mean()), float(costs.max()))


@functools.cache
def catch_up_cost(target: str) -> float:
    """The most that missed calls add to the next step, in any mode.

    The filter predicts across a gap in one step, up to a limit past which it starts again. In low orbit, with the Sun,
    the Moon and drag, the gap here grows by a step at a time until it is past that limit.
    """
    scenario = _laden("constellation", 0.15, _COAST)
    states = states_given(scenario)
    before = states[:_BEFORE_GAP_STEPS]
    usual = float(np.median(replayed(scenario, states, target).each))
    gaps = range(MAX_SUBSTEPS - 24, MAX_SUBSTEPS + 24, 2)
    flights = (np.concatenate([before, states[_BEFORE_GAP_STEPS + gap :][:3]]) for gap in gaps)
    return max(float(replayed(scenario, flight, target).each.max()) for flight in flights) - usual


def hour_long_cost(target: str) -> float:
    """The worst step of phasing with the longest `step_s`, also if every other call is missed."""
    scenario = _laden("constellation", 6.0, _DUTY | _SUNLIT | {"guidance.step_s": SETTINGS["step_s"].high})
    states = states_given(scenario)
    return max(float(replayed(scenario, states[::stride], target).each.max()) for stride in (1, 2))


class _FixRecorder(RemoteBoard):
    """It keeps what each step is given."""

    states: list[tuple[float, ...]]
    fixes: list[FixFields]

    def step(self, nav: tuple[float, ...], fix: FixFields | None = None) -> Actuation:
        self.states.append(nav)
        self.fixes.append(fix or _NO_FIX)
        return super().step(nav, fix)


@functools.cache
def late_fix_cost(target: str) -> float:
    """The worst step of phasing, with its `ionhelm_give_fix`, on Earth-fixed fixes that are four minutes late."""
    scenario = _laden("constellation", 1.0, _DUTY | _SUNLIT | _LATE_FIXES)
    states: list[tuple[float, ...]] = []
    fixes: list[FixFields] = []

    def recorder(*given: Any) -> RemoteBoard:
        board = _FixRecorder(*given)
        board.states, board.fixes = states, fixes
        return board

    ClosedLoop(scenario, board=recorder).fly()
    packed = b"".join(_FIX.pack(*fix) for fix in fixes)
    costs = replayed(scenario, np.array(states), target, fixes=packed)
    return float(costs.each[costs.pilots == Pilot.DRIFT].max())


@functools.cache
def throttled_cost(target: str) -> float:
    """The worst step of phasing and of the optimiser, with its `ionhelm_give_power`, on the longest throttle table."""
    phasing = _laden("constellation", 1.0, _DUTY | _SUNLIT)
    worst = 0.0
    for scenario in map(_throttled, (phasing, *_optimal())):
        states, powers_w = inputs_given(scenario)
        worst = max(worst, float(replayed(scenario, states, target, powers_w=powers_w).each.max()))
    return worst


def _throttled(scenario: Scenario) -> Scenario:
    """Its array leaves the engine about 95% of its power, which is near the table's end."""
    engine = scenario.engines[-1]
    rated_w = 1e3 * engine.force_n * engine.exhaust_km_s  # At an efficiency of a half.
    shares = np.linspace(0.25, 1.0, MAX_THROTTLE_ROWS).tolist()
    rows = [[share * rated_w, share * engine.force_n, engine.rated_isp_s] for share in shares]
    return replace(scenario, engines=(Engine(throttle=rows),), array=Array(power_w=0.95 * rated_w))


def worst_cost(target: str) -> float:
    """Of any mode."""
    return max(step_cost(mode, target).worst for mode in CASES)


def worst_instructions() -> float:
    """In the worst mode, with late fixes, a throttle or neither, on a step that must also catch up."""
    return max(cost(CORTEX_M7) for cost in (worst_cost, late_fix_cost, throttled_cost)) + catch_up_cost(CORTEX_M7)
