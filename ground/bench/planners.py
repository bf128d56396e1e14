"""How the planners are measured. Each is run once beforehand, so that no compiling is timed."""

import functools
from dataclasses import replace

from ground.bench.timing import seconds
from ground.planning.burns.parabola import by_parabolas, exhaustively
from ground.planning.burns.planner import plan_burns
from ground.planning.gains.tuner import Search, TunerSettings
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.swarm import GENERATIONS, PARTICLES, swarm
from ground.scenario.loading import load_scenario
from ground.scenario.plan import Plan
from ground.truth.elements import state_of


def swarm_s() -> float:
    search = Search(load_scenario("kitamura"), TunerSettings())
    return seconds(lambda: list(swarm(Job(), search.cost, search.space.untuned, PARTICLES, GENERATIONS)))


def revs_s() -> float:
    return [seconds(lambda: make_plan(load_scenario("thesis-inclined"), "revs", Job())) for _ in range(2)][-1]


@functools.cache
def _both_ways() -> list[tuple[Plan, ...]]:
    cases = map(load_scenario, ("tan-meo", "tan-igso"))
    return [tuple(plan_burns(case, Job(), search) for search in (by_parabolas, exhaustively)) for case in cases]


def burns_saving() -> float:
    return float(min(slow.details["propagations"] / fast.details["propagations"] for fast, slow in _both_ways()))


def burns_difference_m_s() -> float:
    return max(abs(slow.predicted.delta_v_m_s - fast.predicted.delta_v_m_s) for fast, slow in _both_ways())


@functools.cache
def _optimal(name: str, stage: str) -> tuple[float, Plan]:
    scenario = load_scenario("gto-geo")
    if name == "leo":
        craft = scenario.spacecraft.model_copy(update={"propellant_kg": 600.0})
        engines = (scenario.engines[0].model_copy(update={"thrust_n": 0.5}),)
        scenario = replace(
            scenario, spacecraft=craft, engines=engines, initial_state=state_of(6900.0, 0.0, 28.5, 30.0, 0.0, 0.0)
        )
    plans = []
    return seconds(lambda: plans.append(make_plan(scenario, "optimal", Job(), stage=stage))), plans[0]


def optimal_s(stage: str) -> float:
    _optimal("gto", "feasible")
    return _optimal("gto", stage)[0]


def drift_s(name: str, deadline_days: float) -> float:
    case = load_scenario(name)
    return [seconds(lambda: make_plan(case, "optimal", Job(), deadline_days=deadline_days)) for _ in range(2)][-1]


def spiral_cost() -> float:
    """The time to refine a revolution from LEO, of which there are over 1,000, as a multiple of one from GTO."""
    optimal_s("attitude")
    (long_s, long), (short_s, short) = _optimal("leo", "attitude"), _optimal("gto", "attitude")
    return float(long_s / long.details["arcs"] / (short_s / short.details["arcs"]))
