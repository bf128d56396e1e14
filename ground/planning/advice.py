"""What a finished run's user should know, and only a comparison can show."""

import math
from dataclasses import replace

from ground.digits import figure
from ground.errors import InputError, PlanningError
from ground.loop.difference import difference, is_for_burns_alone
from ground.loop.endings import within
from ground.loop.estimate import MORE_PROPELLANT, PLAN_FIRST, estimate
from ground.loop.result import Result, history_of
from ground.loop.trial import shortest_period_s, trial_flight, with_full_tank
from ground.ranges import STAGES
from ground.scenario.deadline import about_the_deadline
from ground.scenario.drift import uses_drift
from ground.scenario.pilots import idle_law, law_steers
from ground.scenario.planned import with_gains
from ground.scenario.resolved import Scenario
from ground.scenario.schema import DEFAULT_LAW, OPTIMAL
from ground.truth.constants import DAY_S

_MUCH_SHADOW, _MUCH_MORE = 0.1, 1.2
_THRIFTIEST = 0.65  # Twice the time leaves no less than this share of the propellant to be spent.
_FEW_REVOLUTIONS = 100.0  # Of the lower orbit. With fewer, an averaged plan may not arrive, and every stage is quick.


def advised(scenario: Scenario, result: Result) -> Result:
    """The same result, with more warnings, and with any advice to plan put to the test."""
    history = history_of(result)
    if result.reason.endswith(PLAN_FIRST):
        advice = plan_or_propellant(replace(scenario, target=history.target))
        return replace(result, reason=result.reason.removesuffix(PLAN_FIRST) + advice)
    if result.outcome == "propellant" and history.target == scenario.target:
        return replace(result, warnings=[*result.warnings, *_with_more_time(scenario, result)])
    if result.outcome != "arrived":
        return result
    first = history.phases[0]
    is_as_given = first.target == scenario.target
    is_one_transfer = is_as_given and not (result.keeping or scenario.later_phases)
    warnings = _cost_of_shadow(scenario, result) if is_one_transfer else []
    if scenario.guidance.feedback_law != DEFAULT_LAW and is_as_given and not scenario.later_phases:
        warnings += idle_law(scenario)
    for phase in history.phases:
        if phase.arrivals and phase.is_as_given:
            has_plan = phase is first and bool(
                history.plans and not is_for_burns_alone(scenario, history.plans[-1].method)
            )
            found = about_the_deadline(phase.scenario, phase.start.t_s, phase.arrivals[0].t_s, has_plan)
            warnings += [within(phase, words) for words in found]
    if history.plans and (not scenario.later_phases if result.replans else is_as_given):
        # A re-plan counts it from its own start.
        delta_v_m_s = None if result.replans else first.end.delta_v_m_s - first.end.kept_m_s
        warnings += difference(scenario, history.plans[-1], (first.end.t_s - first.end.kept_s) / DAY_S, delta_v_m_s)
    return replace(result, warnings=[*result.warnings, *warnings])


def plan_or_propellant(scenario: Scenario) -> str:
    """Advice, tested by making a plan, for a law whose detour needs more than the tank holds."""
    from ground.planning.job import Job
    from ground.planning.methods import make_plan

    is_short = estimate(scenario).days * DAY_S < _FEW_REVOLUTIONS * shortest_period_s(scenario)
    try:
        flown = make_plan(with_full_tank(scenario), "optimal", Job(), stage=STAGES[-1 if is_short else 0]).flown
    except (InputError, PlanningError):
        flown = None
    if flown is None or flown.outcome != "arrived":
        return "the law has gone a long way round, so try another with --law before a larger tank"
    if flown.propellant_kg > scenario.usable_propellant_kg:
        return f"even a plan needs about {figure(flown.propellant_kg)} kg, so {MORE_PROPELLANT}"
    return f"the law detours, and a plan from `ionhelm plan optimal` arrives with {figure(flown.propellant_kg)} kg"


def _with_more_time(scenario: Scenario, result: Result) -> list[str]:
    """Advice, tested by a flight, for a tank that ran dry in a transfer but would do with a later deadline."""
    direct = estimate(scenario)
    is_by_law = scenario.plan is None and scenario.burns is None and not uses_drift(scenario) and law_steers(scenario)
    is_one_transfer = not (scenario.commands or scenario.keeping or scenario.later_phases)
    if not (is_by_law and is_one_transfer) or scenario.usable_propellant_kg < _THRIFTIEST * direct.propellant_kg:
        return []
    days = min(math.ceil(2.0 * max(result.days, direct.days, scenario.due_days or 0.0)), scenario.limits.max_days)
    flown = trial_flight(with_gains(scenario, {"law": OPTIMAL, "deadline_days": days}))
    if flown.outcome != "arrived" or flown.days > days or flown.propellant_kg > scenario.usable_propellant_kg:
        return []
    keys = f'law = "optimal" and guidance.deadline_days = {days:g}'
    return [
        f"more time would do in place of a larger tank: with {keys}, it arrives on {figure(flown.propellant_kg)} kg"
    ]


def _cost_of_shadow(scenario: Scenario, result: Result) -> list[str]:
    """Thrust on one side of the orbit builds up an eccentricity, which must be paid for again."""
    shadowed = scenario.engines[-1].needs_sun and result.eclipse_days > _MUCH_SHADOW * result.days
    if not shadowed or scenario.burns or result.delta_v_m_s < _MUCH_MORE * estimate(scenario).delta_v_m_s:
        return []
    engines = tuple(engine.model_copy(update={"needs_sun": False}) for engine in scenario.engines)
    sunlit = trial_flight(replace(scenario, engines=engines, plan=None))
    if sunlit.outcome != "arrived" or not 0.0 < _MUCH_MORE * sunlit.delta_v_m_s < result.delta_v_m_s:
        return []
    cost = (
        f"{result.delta_v_m_s / sunlit.delta_v_m_s - 1.0:.0%} more delta-v than the {figure(sunlit.delta_v_m_s, 0)} m/s"
    )
    fix = "if it can, set needs_sun = false under [[engine]], or add to [battery] what it may draw"
    return [f"the shadow cost {cost} of an engine that runs through it; {fix}"]
