"""Fits a plan to the board by flying it: which schedule, when to hand over, and how far to bring its times forward."""

import math
from collections.abc import Callable
from functools import partial

from ground.planning.job import Job
from ground.planning.proof import proven
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from guidance.steer.modes.terminal.mode import HAND_OVER_REVOLUTIONS

Choice = Callable[[], list[Plan]]
"""It makes some plans to try, and is called only if those before it are not good enough."""

_RETIMINGS = 4
_AS_QUICK, _AS_THRIFTY = 1.003, 1.01
"""A flight within this ratio of the predicted time, or with a deadline of the propellant, is left as it is."""
_HAND_OVERS = (0.1, 0.4, 1.5, 2.5)
_HAND_OVERS_WITH_A_DEADLINE = (0.03, 0.1, 0.4)


def fitted(scenario: Scenario, job: Job, plan: Plan, by_its_arcs: Choice, deadline_days: float | None) -> Plan:
    """The plan whose flight is best. `by_its_arcs` gives it with osculating nodes, if it can have them.

    Terminal guidance is linear, knows no slew limit and never coasts. With few revolutions it would fly much of the
    transfer, and with a deadline it would spend what the schedule saves. Another hand-over may then do better, or the
    osculating arcs, which need none. Those come first where they have coasts to take up a weak engine's loss.
    """

    def handed_over(*revolutions: float) -> list[Plan]:
        return [plan.model_copy(update={"hand_over_revolutions": hand_over}) for hand_over in revolutions]

    usual = partial(handed_over, HAND_OVER_REVOLUTIONS)
    choices: tuple[Choice, ...]
    if deadline_days is None:
        choices = usual, partial(handed_over, *_HAND_OVERS), by_its_arcs
        enough = _AS_QUICK * plan.days
    else:
        choices = by_its_arcs, usual, partial(handed_over, *_HAND_OVERS_WITH_A_DEADLINE)
        enough = _AS_THRIFTY * plan.propellant_kg
    flown, rank = list[Plan](), partial(_rank, deadline_days)
    for choice in choices:
        flown += job.map(partial(_on_time, scenario, deadline_days), choice())
        if flown and (min(map(rank, flown)) <= (0.0, enough) or job.stopped):
            break
    return min(flown, key=rank)


def _rank(deadline_days: float | None, plan: Plan) -> tuple[float, float]:
    """How late the flight is, and then what it costs."""
    if plan.flown is None or plan.flown.outcome != "arrived":
        return math.inf, math.inf
    if deadline_days is None:
        return 0.0, plan.flown.days
    return max(plan.flown.days - deadline_days, 0.0), plan.flown.propellant_kg


def _on_time(scenario: Scenario, deadline_days: float | None, plan: Plan) -> Plan:
    """The board coasts so as to keep to an averaged schedule's times. If it arrives late, they are brought forward."""
    plan = proven(scenario, plan)
    for _ in range(0 if plan.is_osculating else _RETIMINGS):
        flown = plan.flown
        if deadline_days is None or flown is None or flown.outcome != "arrived" or flown.days <= deadline_days:
            break
        first_s, share = plan.schedule[0].t_s, max(1.0 - 1.5 * (flown.days / deadline_days - 1.0) - 1e-3, 0.5)
        nodes = [node.model_copy(update={"t_s": first_s + share * (node.t_s - first_s)}) for node in plan.schedule]
        plan = proven(scenario, plan.model_copy(update={"schedule": nodes, "flown": None}))
    return plan
