"""Flies the costate schedule that the board's own optimiser has written."""

from guidance import plan as record
from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.fire.windows import closed_s
from guidance.setpoint import Setpoint
from guidance.steer.feedback import advice_of
from guidance.steer.modes.costate_schedule import follow
from guidance.steer.steering import Steering, has_own_nodes_left
from guidance.table import Table


class OptimalSchedule:
    """Its memory is the optimiser's."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    return has_own_nodes_left(steering)


@flight
def update(state: OptimalSchedule, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    schedule = steering.optimiser.schedule
    error = advice_of(steering.feedback, table, aiming, now).error
    paced_s = now.t_s - closed_s(table, schedule.nodes[0, record.TIME_S], now.t_s)
    progress = steering.optimising.progress
    setpoint = follow(
        schedule.nodes, schedule.node_count, progress, steering.switching, table, aiming.goal, now, paced_s
    )
    return setpoint._replace(error=error, may_be_optimised=True)
