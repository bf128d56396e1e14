"""How far the plan has been flown, and whether it still fits."""

from guidance.compiler import flight
from guidance.modes import Status
from guidance.orbit import Orbit
from guidance.plan import FROM_A_KM, LATEST_S, MAX_BURNS, START_S, TO_A_KM, OnboardPlan
from guidance.table import FREE, Table

_SLACK = 0.02  # The share by which a may be off when a burn is due. Past that, the apsis is not where it was planned.


class Progress:
    burn: int
    firing: int
    located: int
    """Zero: the place is yet to be found from the orbit, as after a restart."""
    place: float
    """In the schedule, counted in nodes."""
    unfit: int


@flight
def rewind(progress: Progress) -> None:
    progress.burn = progress.firing = progress.located = 0


@flight
def reset_progress(progress: Progress) -> None:
    """For a new plan."""
    rewind(progress)
    progress.place = 0.0
    progress.unfit = 0


@flight
def has_burns_left(plan: OnboardPlan, progress: Progress) -> bool:
    return progress.burn < plan.burn_count


@flight
def has_nodes_left(plan: OnboardPlan, progress: Progress) -> bool:
    return plan.node_count > 0 and progress.place < plan.node_count - 1.0


@flight
def review_plan(plan: OnboardPlan, progress: Progress, table: Table, orbit: Orbit, t_s: float) -> Status:
    """Drops a plan that has been found unfit, and brings the burns up to date.

    The laws are not made for an engine that is flown in burns: on a change of shape or plane they empty its tank. So
    with no other engine there is nothing to fall back on, until a command replaces the plan or selects a law.
    """
    has_only_burns = plan.burn_count > 0 and table.engines == 1
    if progress.unfit and has_only_burns and _targets_shape_or_plane(table):
        return Status.BURNS_SPENT
    if progress.unfit:
        plan.burn_count = plan.node_count = progress.unfit = 0
        return Status.PLAN_DROPPED
    _advance_burns(plan, progress, orbit, t_s, table.step_s)
    return Status.BURNS_SPENT if has_only_burns and not has_burns_left(plan, progress) else Status.OK


@flight
def _targets_shape_or_plane(table: Table) -> bool:
    has_shape = table.target_e != FREE or table.target_argp_deg != FREE
    has_node = table.target_raan_deg != FREE or table.target_local_time_h != FREE
    return has_shape or has_node or table.target_i_deg != FREE


@flight
def _advance_burns(plan: OnboardPlan, progress: Progress, orbit: Orbit, t_s: float, step_s: float) -> None:
    """Passes over the burns that are done. One that is due on the wrong orbit ends them all."""
    for _ in range(MAX_BURNS):
        if not has_burns_left(plan, progress):
            return
        burn = plan.burns[progress.burn]
        if t_s < burn[LATEST_S]:
            if not progress.firing and t_s + step_s > burn[START_S]:
                low = min(burn[FROM_A_KM], burn[TO_A_KM])
                high = max(burn[FROM_A_KM], burn[TO_A_KM])
                fits = (1.0 - _SLACK) * low <= orbit.a_km <= (1.0 + _SLACK) * high
                progress.burn, progress.firing = (progress.burn, 1) if fits else (plan.burn_count, 0)
            return
        progress.burn = progress.burn + 1
        progress.firing = 0
