"""Ends a transfer whose engine has a low duty cycle, or a longest burn.

Terminal guidance rests wherever the allowance runs out. The burn scheduler chooses its arcs, so the last revolutions
are flown as the final leg of a phasing plan.
"""

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.fire.duty import suits_terminal_guidance, usable_share
from guidance.setpoint import Setpoint
from guidance.steer.correction_loop import count_thrust, start_loop
from guidance.steer.feedback import revolutions_left
from guidance.steer.modes.phasing import fly_phasing_plan
from guidance.steer.modes.terminal.mode import HAND_OVER_REVOLUTIONS
from guidance.steer.steering import Steering, Thrust, has_own_nodes_left
from guidance.table import Table

_EARLY_REVOLUTIONS = 8.0
"""How much sooner it takes over from a law, for each unit of time that the engine must rest. Near the end, a law's own
thrust keeps moving the best place away from it. Tuned."""


class DutyLimitedApproach:
    """Its memory is the correction loop's."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    """It keeps what it has taken over."""
    if steering.corrections.active:
        return True
    if suits_terminal_guidance(table) or aiming.waiting:
        return False
    resting = 1.0 - usable_share(table)
    early = 0.0 if steering.plan.node_count or has_own_nodes_left(steering) else _EARLY_REVOLUTIONS * resting
    hand_over = (HAND_OVER_REVOLUTIONS + early) * (1.0 - resting)
    return revolutions_left(steering.feedback, table, aiming, now) < hand_over


@flight
def activate(state: DutyLimitedApproach, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> None:
    start_loop(steering.corrections, table, aiming, now)


@flight
def update(state: DutyLimitedApproach, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    return fly_phasing_plan(steering, table, aiming, now)


@flight
def note_thrust(
    state: DutyLimitedApproach, steering: Steering, table: Table, aiming: Aiming, now: StepContext, thrust: Thrust
) -> None:
    count_thrust(steering.corrections, table, aiming.box, now, thrust.direction, thrust.on_time_s)
