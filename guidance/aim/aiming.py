"""The target as the other stages see it."""

from guidance.aim.drift import free_the_node, is_waiting
from guidance.compiler import flight
from guidance.laws.blend import Spans, set_spans
from guidance.mean import mean_orbit
from guidance.moment import Moment
from guidance.orbit import Orbit
from guidance.table import Table
from guidance.target import Goal, set_goal


class Aiming:
    box: Goal
    """What arrival is judged by."""
    goal: Goal
    """What to steer for: the same, unless the node is left to drift."""
    spans: Spans
    waiting: int


def reset_aiming(aiming: Aiming, table: Table) -> None:
    set_goal(aiming.box, table)
    set_goal(aiming.goal, table)
    if table.node_by_drift:
        free_the_node(aiming.goal)
    set_spans(aiming.spans, table, aiming.goal)
    aiming.waiting = 0


@flight
def steered_orbit(table: Table, orbit: Orbit) -> Orbit:
    """In the elements that the target is given in."""
    return mean_orbit(orbit) if table.mean_elements else orbit


@flight
def await_drift(aiming: Aiming, table: Table, now: Moment, may_stop: bool) -> None:
    """Note whether all that is left is to wait."""
    if table.node_by_drift:
        waiting = is_waiting(aiming.box, aiming.goal, now.orbit, now.thrust_km_s2, aiming.waiting == 1)
        aiming.waiting = 1 if waiting and may_stop else 0
