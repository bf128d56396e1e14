"""Steers by the table's feedback law. It flies whatever no other mode does."""

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.setpoint import Setpoint
from guidance.steer.feedback import follow_law
from guidance.steer.steering import Steering
from guidance.table import Table


class FeedbackLaw:
    """It has no memory of its own."""


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    return True


@flight
def update(state: FeedbackLaw, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    setpoint = follow_law(steering.feedback, steering.switching, table, aiming, now)
    return setpoint._replace(may_be_optimised=True)
