"""When a phasing plan is searched for, and when the one in force is left for it."""

from guidance.compiler import flight
from guidance.steer.corrections.situation import Situation, targets_node
from guidance.steer.phasing.multistart import Search, advance_search, begin_search
from guidance.steer.phasing.plan import PhasingPlan, is_clearly_better
from guidance.steer.phasing.search import direct_plan
from guidance.steer.phasing.tracking import ActivePlan, adopt_plan, rest_of_plan
from guidance.steer.phasing.trim import trim_plan
from guidance.table import Table

_HOPELESS = 1.1
"""A deadline is given up when the quickest plan takes so many times the time left."""


class Planning:
    search: Search
    waited_s: float
    """How long the engine has been left idle for want of a plan."""


@flight
def needs_drift_orbit(at: Situation) -> bool:
    return targets_node(at) or at.has_slot


@flight
def is_searching(planning: Planning) -> bool:
    return planning.search.steps_left > 0


@flight
def stop_planning(planning: Planning) -> None:
    planning.search.steps_left = 0
    planning.waited_s = 0.0


@flight
def begin_planning(planning: Planning, active: ActivePlan, table: Table, at: Situation, t_s: float) -> None:
    """A plan with no drift orbit is made at once."""
    if not needs_drift_orbit(at):
        adopt_plan(active, at, direct_plan(table, at), t_s)
        stop_planning(planning)
        return
    known = rest_of_plan(active, table, at, t_s) if active.is_in_force else direct_plan(table, at)
    begin_search(planning.search, table, at, t_s, known)
    active.left_km_s = active.left_km_s if active.is_in_force else known.delta_v_km_s


@flight
def go_on_planning(planning: Planning, active: ActivePlan, table: Table, at: Situation, t_s: float) -> bool:
    """One step of the search. False if that ends it, and the deadline is out of reach.

    With no plan in force the engine waits, since a first leg the wrong way is paid for twice. After a response time it
    flies the best so far, and the search goes on.
    """
    best = advance_search(planning.search, table, at, t_s)
    is_over = not is_searching(planning)
    if not active.is_in_force:
        active.left_km_s = best.delta_v_km_s
        planning.waited_s += table.step_s
    if is_over and active.is_in_force:
        kept = rest_of_plan(active, table, at, t_s)
        if not is_clearly_better(best, kept):
            return _is_in_time(kept, at)
    is_due = is_over or planning.waited_s >= at.response_s
    if is_due and not active.is_in_force:
        trim = trim_plan(table, at)
        if trim.cost_km_s < best.cost_km_s:
            adopt_plan(active, at, trim, t_s)
            stop_planning(planning)
            return True
    if is_over and not _is_in_time(best, at):
        return False
    if is_due:
        adopt_plan(active, at, best, t_s)
        planning.waited_s = 0.0
    return True


@flight
def _is_in_time(plan: PhasingPlan, at: Situation) -> bool:
    whole_s = plan.first_s + plan.coast_s + plan.final_s
    return not at.terms.has_deadline or whole_s <= _HOPELESS * at.terms.deadline_s
