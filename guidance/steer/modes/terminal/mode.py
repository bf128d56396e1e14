"""Takes over from the law or the schedule near the target, and flies a minimum-time plan into the box."""

import math

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.fire.duty import suits_terminal_guidance, usable_share
from guidance.optimise.schedule import may_coast_on
from guidance.setpoint import NO_RULE, Pilot, Setpoint
from guidance.steer.feedback import advice_of, revolutions_left
from guidance.steer.modes.terminal.rests import RestTimer, foresee_rests
from guidance.steer.modes.terminal.solver import TerminalPlan, start_plan, steer_by_plan
from guidance.steer.progress import has_nodes_left
from guidance.steer.steering import Steering, has_own_nodes_left
from guidance.table import Law, Table

HAND_OVER_REVOLUTIONS = 1.0
"""It takes over when the delta-v left is this many revolutions of thrust, which is where a law begins to chatter."""

_HAND_OVER_RUGGIERO = 0.2
"""That law is the baseline that others are measured against, so it flies as published for longer."""
_HAND_OVER_COASTING = 0.1
"""It never coasts, so with time to spare it would spend what the optimiser's schedule has saved."""
_HAND_OVER_ON_CHATTER = 2.0
"""The same, once the law is seen to chatter. Tuned."""
_HAND_BACK_REVOLUTIONS = 3.0
"""With more than this left, the plan's longest horizon is too short, and the law flies again."""


class TerminalGuidance:
    plan: TerminalPlan
    rest_timer: RestTimer
    is_new: int
    """This is its first step."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    if not suits_terminal_guidance(table):
        return False
    hand_over = _HAND_BACK_REVOLUTIONS if is_active else _hand_over_revolutions(steering, table, now)
    hand_over *= usable_share(table)
    return revolutions_left(steering.feedback, table, aiming, now) < hand_over


@flight
def _hand_over_revolutions(steering: Steering, table: Table, now: StepContext) -> float:
    if now.is_chattering:
        return _HAND_OVER_ON_CHATTER
    if has_nodes_left(steering.plan, steering.progress):
        return steering.plan.hand_over
    if has_own_nodes_left(steering) and may_coast_on(steering.optimiser.schedule, table, now):
        return _HAND_OVER_COASTING
    return _HAND_OVER_RUGGIERO if table.law == Law.RUGGIERO else HAND_OVER_REVOLUTIONS


@flight
def activate(state: TerminalGuidance, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> None:
    start_plan(state.plan, aiming.goal, now)
    state.rest_timer.start_s = math.inf
    state.is_new = 1


@flight
def update(state: TerminalGuidance, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    advice = advice_of(steering.feedback, table, aiming, now)
    rests = foresee_rests(state.rest_timer, table, now)
    direction, end_s = steer_by_plan(state.plan, steering.equations, aiming.goal, now, rests, table.step_s)
    takes_over = state.is_new == 1
    state.is_new = 0
    return Setpoint(Pilot.ENDGAME, direction, end_s, advice.error, advice.left_km_s, NO_RULE, ends_rest=takes_over)
