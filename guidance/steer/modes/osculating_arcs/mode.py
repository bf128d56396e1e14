"""Flies each planned burn at its place on the orbit, with its direction and its ends corrected for the miss."""

from guidance import plan as record
from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext, stride_of
from guidance.orbit import Orbit, ahead
from guidance.plan import MAX_NODES, OnboardPlan
from guidance.records import Floats
from guidance.setpoint import NO_RULE, BurnRule, DirectionRule, Pilot, Setpoint
from guidance.steer.feedback import advice_of, follow_law
from guidance.steer.modes.osculating_arcs.correction import (
    Correction,
    correct,
    corrected_direction,
    lengthening_s,
    seconds_to_go,
)
from guidance.steer.modes.osculating_arcs.path import (
    NOWHERE,
    best_revolution,
    burn_about,
    costate_on,
    deviation_at,
    is_burn,
    is_near,
    nearest_arc,
    place_on,
    within,
)
from guidance.steer.progress import Progress, has_nodes_left
from guidance.steer.reference import Between, number_at, price_of
from guidance.steer.steering import Steering
from guidance.table import Table
from guidance.target import Goal
from guidance.vectors import clamp

_MOST_DEVIATION = 0.1
"""As a share of the orbital speed. The correction is linear, so beyond this the plan is given up."""
_DEEP_CUT = 0.25
"""The share of a burn whose loss from one end could make it look like one that was missed."""
_BARELY = 1e-9
"""The place is kept so far inside its arc. It is a whole number only on the step after the engine starts or stops."""


class OsculatingArcs:
    """Its place in the plan outlasts it, and so is in `Progress`."""

    correction: Correction
    burns_to_end: int
    """Before a revolution may be flown again. A burn that the correction has cut short was not missed, and it would be
    cut short each time."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    return steering.plan.is_osculating == 1 and steering.plan.node_count > 0


@flight
def update(state: OsculatingArcs, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    """Past the last node, and once the plan is unfit, the law steers."""
    plan = steering.plan
    progress = steering.progress
    if has_nodes_left(plan, progress) or not progress.located:
        _find_place(plan, progress, state.burns_to_end == 0, table, now)
    if progress.unfit or not has_nodes_left(plan, progress):
        return follow_law(steering.feedback, steering.switching, table, aiming, now)
    here = place_on(plan.nodes, int(progress.place), now.osculating)
    left_km_s = number_at(plan.nodes, within(here), record.LEFT_KM_S)
    if is_burn(plan.nodes, plan.node_count, here.below):
        setpoint = _burn(state, steering, here, table, aiming.goal, now)
    else:
        setpoint = _coast(state, steering, here, table, aiming.goal, now)
    return setpoint._replace(error=advice_of(steering.feedback, table, aiming, now).error, left_km_s=left_km_s)


@flight
def _find_place(plan: OnboardPlan, progress: Progress, may_repeat: bool, table: Table, now: StepContext) -> None:
    nodes = plan.nodes
    count = plan.node_count
    orbit = now.osculating
    arc = max(int(progress.place), 0)
    if progress.located and is_near(nodes, arc, orbit):
        arc = _passed_on(nodes, count, arc, ahead(orbit, 0.5 * stride_of(orbit, table.step_s)))
        if may_repeat and arc >= progress.place:  # It has just come to this arc.
            arc = best_revolution(nodes, count, arc, orbit)
    else:  # It is new to the plan, or has been held, or another mode has flown.
        progress.located = 1
        arc = nearest_arc(nodes, count, orbit)
    here = place_on(nodes, arc, orbit)
    progress.place = here.below + clamp(here.share, _BARELY, 1.0 - _BARELY)
    if arc == NOWHERE or price_of(deviation_at(nodes, here, orbit)) > _MOST_DEVIATION**2:
        progress.unfit = 1


@flight
def _passed_on(nodes: Floats, count: int, arc: int, point: Orbit) -> int:
    """Past the nodes at which the engine stays as it is. `_burn` and `_coast` pass the others."""
    for _ in range(MAX_NODES):
        is_alike = arc < count - 2 and is_burn(nodes, count, arc) == is_burn(nodes, count, arc + 1)
        if not (is_alike and place_on(nodes, arc, point).share > 1.0):
            break
        arc += 1
    return arc


@flight
def _burn(
    state: OsculatingArcs, steering: Steering, here: Between, table: Table, goal: Goal, now: StepContext
) -> Setpoint:
    correction = state.correction
    plan = steering.plan
    progress = steering.progress
    nodes = plan.nodes
    first, last = burn_about(nodes, plan.node_count, here.below)
    aimed = correct(correction, steering.equations, nodes, plan.node_count, here, goal, now)
    later_km_s = nodes[here.below + 1, record.LEFT_KM_S] - nodes[max(last + 1, 0), record.LEFT_KM_S]
    end_s = seconds_to_go(nodes, here) + later_km_s / now.thrust_km_s2
    longer_s = lengthening_s(correction, aimed, nodes, Between(max(last, 0), 1.0))
    end_s = max(end_s + longer_s, 0.0)
    if end_s <= table.step_s:
        progress.place = last + 1.0
        state.burns_to_end = 1 if _is_deep_cut(longer_s, plan, first, last, now) else max(state.burns_to_end - 1, 0)
    point = ahead(now.osculating, stride_of(now.osculating, 0.5 * min(end_s, table.step_s)))
    direction = corrected_direction(correction, aimed, nodes, here, point)
    rule = BurnRule(DirectionRule.PRIMER, costate_on(nodes[here.below], point), 0.0)
    return Setpoint(Pilot.SCHEDULE, direction, end_s, 0.0, 0.0, rule)


@flight
def _coast(
    state: OsculatingArcs, steering: Steering, here: Between, table: Table, goal: Goal, now: StepContext
) -> Setpoint:
    correction = state.correction
    plan = steering.plan
    progress = steering.progress
    nodes = plan.nodes
    burn = here.below + 1
    if not is_burn(nodes, plan.node_count, burn):
        if burn == plan.node_count - 1 and here.share >= 1.0:
            progress.place = burn
        return Setpoint(Pilot.SCHEDULE, now.attitude, 0.0, 0.0, 0.0, NO_RULE)
    aimed = correct(correction, steering.equations, nodes, plan.node_count, here, goal, now)
    longer_s = lengthening_s(correction, aimed, nodes, Between(burn, 0.0))
    start_s = max(seconds_to_go(nodes, here) - longer_s, 0.0)
    is_due = start_s < table.step_s
    if is_due:
        progress.place = burn
        first, last = burn_about(nodes, plan.node_count, burn)
        if _is_deep_cut(longer_s, plan, first, last, now):
            state.burns_to_end = 2  # This one, and the next.
    middle_s = 0.5 * (min(start_s, table.step_s) + table.step_s)
    point = ahead(now.osculating, stride_of(now.osculating, middle_s))
    direction = corrected_direction(correction, aimed, nodes, Between(burn, 0.0), point)
    rule = BurnRule(DirectionRule.PRIMER, costate_on(nodes[burn], point), 0.0, from_s=now.t_s + start_s)
    end_s = table.step_s if is_due else 0.0
    return Setpoint(Pilot.SCHEDULE, direction, end_s, 0.0, 0.0, rule, start_s if is_due else 0.0)


@flight
def _is_deep_cut(longer_s: float, plan: OnboardPlan, first: int, last: int, now: StepContext) -> bool:
    """For that move of one end of the burn over those arcs."""
    delta_v_km_s: float = plan.nodes[max(first, 0), record.LEFT_KM_S] - plan.nodes[max(last + 1, 0), record.LEFT_KM_S]
    return -longer_s * now.thrust_km_s2 > _DEEP_CUT * delta_v_km_s
