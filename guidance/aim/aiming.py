"""The target as the other stages see it."""

from guidance.aim.drift import free_the_node, is_waiting
from guidance.aim.frame import TargetFrame, follow_sky, orbit_in_frame, reset_frame
from guidance.aim.slot import slot_angle
from guidance.compiler import flight
from guidance.laws.blend import Spans, set_spans
from guidance.mean import mean_orbit
from guidance.moment import Moment
from guidance.orbit import Orbit
from guidance.sky.tracks import Sky
from guidance.table import Table
from guidance.target import Goal, set_goal
from guidance.vectors import load


class Aiming:
    frame: TargetFrame
    box: Goal
    """What arrival is judged by."""
    goal: Goal
    """What to steer for: the same, unless the node is left to drift."""
    spans: Spans
    waiting: int


def reset_aiming(aiming: Aiming, table: Table) -> None:
    reset_frame(aiming.frame, table)
    set_goal(aiming.box, table)
    set_goal(aiming.goal, table)
    if table.node_by_drift:
        free_the_node(aiming.goal)
    set_spans(aiming.spans, table, aiming.goal)
    aiming.waiting = 0


@flight
def aim_now(aiming: Aiming, table: Table, sky: Sky, in_gcrf: Orbit) -> tuple[Orbit, Orbit]:
    """Bring the target up to date. Gives the orbit in its frame: osculating, and as it is steered on."""
    frame = aiming.frame
    follow_sky(frame, sky)
    osculating = orbit_in_frame(frame, in_gcrf)
    if aiming.box.has_longitude:
        aiming.box.slot = aiming.goal.slot = slot_angle(table, sky, frame, in_gcrf.r)
    return osculating, mean_orbit(osculating, load(frame.pole, 0)) if table.mean_elements else osculating


@flight
def await_drift(aiming: Aiming, table: Table, now: Moment, may_stop: bool) -> None:
    """Note whether all that is left is to wait."""
    if table.node_by_drift:
        waiting = is_waiting(aiming.box, aiming.goal, now.orbit, now.thrust_km_s2, aiming.waiting == 1)
        aiming.waiting = 1 if waiting and may_stop else 0
