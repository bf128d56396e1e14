"""Runs the stages, and turns the last feasible path into a plan."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ground.digits import figure
from ground.errors import PlanningError
from ground.planning.averaged.dynamics import delta_v_left, lay_out, mean_dosing
from ground.planning.averaged.model import (
    DOSE,
    SIZE,
    Model,
    delayed,
    make_model,
    require_low_thrust,
    start_at,
    totals_of,
)
from ground.planning.burns.planner import burn_sequence
from ground.planning.drift.choice import is_low_and_circular, plan_by_drift
from ground.planning.drift.planner import plan_drift
from ground.planning.job import Job, Start
from ground.planning.optimal import stages
from ground.planning.optimal.closing import closed, defects_of
from ground.planning.optimal.fitting import fitted
from ground.planning.optimal.loss_bound import within_the_bound
from ground.planning.optimal.nodes import along_the_arcs, by_averages
from ground.planning.optimal.sparing import SAME_LOSS, lack_of_power, loss_in, spared
from ground.planning.optimal.stages import Solution
from ground.planning.perigee import plan_perigee
from ground.planning.proof import new_plan, nominal
from ground.planning.rehearsal import rehearsed
from ground.ranges import STAGES
from ground.scenario.drift import needs_drift
from ground.scenario.frames import target_frame
from ground.scenario.no_thrust import known_windows
from ground.scenario.plan import Burn, Plan, Totals
from ground.scenario.resolved import Scenario
from ground.scenario.slew import limits_pointing
from ground.scenario.truth_settings import truth_settings
from ground.truth.constants import DAY_S
from guidance.aim.slot import is_plain_spiral, slot_cost_km_s
from guidance.averaged.model import DELTA_V, MASS, PHASE, TIME, orbit_in
from guidance.fire.duty import suits_terminal_guidance, usable_share
from guidance.optimise.terms import settling_s
from guidance.orbit import period_s
from guidance.records import Block, Floats
from guidance.steer.modes.terminal.mode import HAND_OVER_REVOLUTIONS
from guidance.steer.remaining import revolutions_of
from guidance.target import is_inside

_POINTS, _COASTING_POINTS = 32, 64
_LOOKS = 500
_NO_SAVING, _MOST_OF_THE_TIME = 1e-3, 0.9


class Step(NamedTuple):
    stage: str
    words: str
    improve: Callable[[Solution], Iterator[Solution]]


def plan_optimal(
    scenario: Scenario,
    job: Job,
    deadline_days: float | None = None,
    stage: str = STAGES[-1],
    start: Start | None = None,
) -> Plan:
    """`start` is a state in mid-transfer, after any burns."""
    aimed_at, bound = partial(_plan, scenario, job, deadline_days, stage, start), scenario.limits.max_array_loss
    return within_the_bound(job, bound, aimed_at) if bound is not None and scenario.has_protons else aimed_at(None)


def _plan(
    scenario: Scenario, job: Job, deadline_days: float | None, stage: str, start: Start | None, bound: float | None
) -> Plan:
    given, is_under_way = scenario, start is not None

    def left_to_the_board(plans: list[Plan]) -> Plan:
        return plans[0] if is_under_way else rehearsed(given, job, plans, deadline_days)

    scenario, burns = nominal(scenario), list[Burn]()
    if scenario.is_one_sided:
        return left_to_the_board([plan_perigee(scenario, deadline_days, start or Start.of(scenario))])
    require_low_thrust(scenario, "optimal", after_burns=True)
    if start is None and scenario.burns is not None:
        sequence = burn_sequence(scenario, job)
        burns, start = sequence.burns, Start(sequence.now.t_s, sequence.now.state.copy(), sequence.now.mass_kg)
    start = start or Start.of(scenario)
    if not burns and (drifting := plan_by_drift(scenario, job, deadline_days, start)):
        return left_to_the_board(drifting)
    block = make_model(scenario, _POINTS if deadline_days is None else _COASTING_POINTS)
    model = block[0]
    at_separation = mean_dosing(model, model.start)
    start_at(block, *start)
    if burns:  # They take a few revolutions, between the first orbit and this one.
        model.start[DOSE] = 0.5 * (at_separation + mean_dosing(model, model.start)) * start.t_s
    model.start[DELTA_V] = 1e-3 * sum(burn.delta_v_m_s for burn in burns)

    orbit = orbit_in(model, model.start)
    lay_out(model, model.start)
    left, thrust = delta_v_left(model, orbit), model.revolution.thrust_km_s2
    if is_inside(model.goal, orbit, 1.0) or revolutions_of(left, orbit, thrust) < HAND_OVER_REVOLUTIONS:
        return _by_endgame(scenario, model, left, burns, deadline_days)

    if needs_drift(scenario):
        return left_to_the_board([_then_by_drift(scenario, job, block, start, burns, deadline_days)])
    best, details = _run(scenario, job, block, start.state, deadline_days, stage, bound)
    if deadline_days is None and (days := scenario.guidance.deadline_days):
        fix = f"give --deadline {days:g} for the least propellant by then"
        details["warnings"].append(f"the plan is for the least time, and not for guidance.deadline_days; {fix}")
    if scenario.has_protons:
        details |= {"dose_mev_g": float(best.end[DOSE] * model.power.dx_mev_g), "radiation_loss": loss_in(best)}
    totals = (_at_the_box if is_low_and_circular(scenario, start.state) else _totals)(scenario, best)
    if not (suits_terminal_guidance(model.table) or best.model.softness):
        totals = _with_final_leg(totals, best)
    plan = new_plan(scenario, "optimal", totals, burns=burns, schedule=by_averages(scenario, best), details=details)
    if best.end[MASS] < scenario.spacecraft.dry_mass_kg:
        fix = "raise spacecraft.propellant_kg, or give a later --deadline"
        details["warnings"].append(
            f"the plan needs {figure(plan.predicted.propellant_kg)} kg, more than the tank holds; {fix}"
        )
        plan = plan.model_copy(update={"details": plan.details | details})
    if job.stopped:
        return plan
    by_its_arcs = partial(along_the_arcs, scenario, job, best, plan)
    if not (burns or start.t_s == 0.0):  # No flight starts in mid-transfer, so the choice cannot be put to the test.
        return next(iter(by_its_arcs()), plan)
    job.report(0.9, "flying the plan")
    return fitted(scenario, job, plan, by_its_arcs, deadline_days if best.model.softness else None)


def _at_the_box(scenario: Scenario, solution: Solution) -> Totals:
    """A short transfer is over well before the middle of its box."""
    model = solution.model
    ends = np.vstack([model.start, solution.path.outputs[:, :SIZE]])
    places = np.linspace(0.0, len(ends) - 1.0, _LOOKS)
    states = np.column_stack([np.interp(places, np.arange(len(ends)), column) for column in ends.T])
    first = next((state for state in states if is_inside(model.goal, orbit_in(model, state), 1.0)), solution.end)
    return totals_of(scenario, delayed(scenario, np.array([model.start, first]))[-1])


def _with_final_leg(totals: Totals, solution: Solution) -> Totals:
    """Under a low duty cycle the drift mode ends the transfer, which adds a revolution and the time to settle."""
    period = period_s(orbit_in(solution.model, solution.end))
    return totals.model_copy(update={"days": totals.days + settling_s(period) / DAY_S})


def _then_by_drift(
    scenario: Scenario, job: Job, block: Block, start: Start, burns: list[Burn], deadline_days: float | None
) -> Plan:
    """The least time to the target's eccentricity and inclination, from where a drift orbit can reach it."""
    best, details = _run(scenario, job, block, start.state, None, "basic")
    spiral, orbit = _totals(scenario, best), orbit_in(best.model, best.end)
    in_gcrf = target_frame(scenario).osculating if scenario.environment.is_oblate else target_frame(scenario).to_gcrf
    end = Start(t_s := spiral.days * DAY_S, in_gcrf(t_s, np.array(orbit.r + orbit.v)), best.end[MASS])
    drifting = plan_drift(scenario, job, deadline_days, end)
    plan = drifting[0] if drifting else new_plan(scenario, "optimal", spiral, details=details)
    if plan.guidance:
        predicted = plan.predicted.model_copy(update={"delta_v_m_s": plan.predicted.delta_v_m_s + spiral.delta_v_m_s})
        plan = plan.model_copy(update={"predicted": predicted})
    return plan.model_copy(update={"burns": burns, "schedule": by_averages(scenario, best)})


def _by_endgame(scenario: Scenario, model: Model, left: float, burns: list[Burn], deadline_days: float | None) -> Plan:
    """With so little left of the orbit to change, the board's own steering is already the least time."""
    thrust, warnings = model.revolution.thrust_km_s2, []
    left = math.hypot(left, slot_cost_km_s(model.goal, model.start[PHASE] - model.goal.slot, thrust))
    end = model.start.copy()
    end[[MASS, DELTA_V, TIME]] += np.array([-model.revolution.flow_kg_s / thrust, 1.0, 1.0 / thrust]) * left
    if deadline_days is not None:
        warnings.append("the deadline saves no propellant here: the board flies this in the least time, with no plan")
    totals = totals_of(scenario, delayed(scenario, np.array([model.start, end]))[-1])
    return new_plan(scenario, "optimal", totals, burns=burns, details={"stage": "endgame", "warnings": warnings})


def _totals(scenario: Scenario, solution: Solution) -> Totals:
    return totals_of(scenario, delayed(scenario, np.array([solution.model.start, solution.end]))[-1])


def _later_steps(scenario: Scenario, job: Job, model: Model, state: Floats, deadline_s: float | None) -> list[Step]:
    """The planning stages that follow the minimum-time solution on averaged dynamics."""
    steps, orbit = [], orbit_in(model, model.start)
    if deadline_s is not None:
        steps.append(Step("basic", "the least propellant", partial(stages.within, job, deadline_s)))
    # A plain spiral finds its slot by coasting, which the board times for itself. So does one from a retrograde start.
    prograde = model.axes[2, 2] == 1.0
    if model.goal.has_longitude and prograde and not is_plain_spiral(model.goal, orbit, delta_v_left(model, orbit)):
        steps.append(Step("basic", "the longitude", stages.in_slot))
    if is_low_and_circular(scenario, state) or usable_share(model.table) < 1.0:  # An osculating arc knows no duty.
        return steps
    steps.append(Step("feasible", "joining the arcs", partial(stages.joined, job, truth_settings(scenario), state)))
    steps.append(Step("optimal", "the optimum", stages.optimal))
    if limits_pointing(scenario):
        steps.append(Step("attitude", "the attitude's limits", partial(stages.limited, job)))
    return steps


def _run(
    scenario: Scenario,
    job: Job,
    block: Block,
    state: Floats,
    deadline_days: float | None,
    last: str,
    bound: float | None = None,
) -> tuple[Solution, dict[str, Any]]:
    """A stage that fails leaves a warning, and the solution from before it."""
    model, deadline_s = block[0], None
    if deadline_days is not None:
        deadline_s = known_windows(scenario).undelayed(model.start[TIME], deadline_days * DAY_S)
    steps = _later_steps(scenario, job, model, state, deadline_s)
    steps = [step for step in steps if STAGES.index(step.stage) <= STAGES.index(last)]
    details: dict[str, Any] = {"stage": "basic", "deadline_days": deadline_days, "days_by_stage": {}, "warnings": []}

    def reported(done: int, stage: str, words: str, solutions: Iterator[Solution]) -> Iterator[Solution]:
        for count, found in enumerate(solutions):
            totals, share = _totals(scenario, found), (done + 1.0 - 0.95**count) / (1 + len(steps))
            details["stage"], details["days_by_stage"][stage] = stage, totals.days
            job.report(0.9 * share, f"{words}: {totals.days:.2f} days, {figure(totals.propellant_kg)} kg")
            yield found
            if job.stopped:
                return

    try:
        *_, best = reported(0, "basic", "the least time", stages.basic(job, block))
    except PlanningError as error:
        raise PlanningError(f"the basic stage failed: {error}{lack_of_power(block)}") from None
    if bound is not None and not job.stopped:
        *_, best = reported(0, "basic", "the array's loss", spared(bound, deadline_s, best))
        if deadline_s is not None and loss_in(best) > SAME_LOSS * bound:  # The time has gone on sparing the array.
            steps = steps[1:]
    if deadline_s is not None and best.end[TIME] > deadline_s:
        fastest = f"the least time is {_totals(scenario, best).days:.2f} days, and the plan is for that"
        details["warnings"].append(f"the deadline of {deadline_days:g} days cannot be met: {fastest}")
        steps = []
    quickest = best
    for done, (stage, words, improve) in enumerate(steps, start=1):
        if job.stopped:
            break
        try:
            for found in reported(done, stage, words, improve(best)):
                best = found
        except PlanningError as error:
            details["warnings"].append(f"the {stage} stage ({words}) failed: {error}. The plan is from before it")
            if stage != "basic":
                break
    if deadline_days is not None and not (job.stopped or details["warnings"]):
        details["warnings"] += _unused_time(deadline_days, _totals(scenario, quickest), _totals(scenario, best))
    if details["stage"] != "basic" and not job.stopped:
        best = closed(best)
        details["defects"] = defects_of(best)._asdict()
    return best, details | {"arcs": len(best.path.inputs)}


def _unused_time(deadline_days: float, quickest: Totals, found: Totals) -> list[str]:
    """A warning, if the deadline has done little or nothing for the plan."""
    least_time = f"the least time is {quickest.days:.2f} days, with {figure(quickest.propellant_kg)} kg"
    if found.propellant_kg > (1.0 - _NO_SAVING) * quickest.propellant_kg:
        return [f"the planner found no way to save propellant by the deadline of {deadline_days:g} days: {least_time}"]
    if found.days < _MOST_OF_THE_TIME * deadline_days:
        taken = f"the plan takes only {found.days:.2f} of the deadline's {deadline_days:g} days"
        return [f"{taken}, since the planner found no way to save more propellant with the rest"]
    return []
