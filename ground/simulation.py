"""`simulate`: from a scenario to its result."""

import os
from pathlib import Path

from ground.advice import advised
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.loop.result import Result
from ground.scenario.plan import Plan
from ground.scenario.planned import check_plan_for, with_plan, with_plan_file
from ground.scenario.resolved import Scenario
from hil.harness.connection import IN_PROCESS


def simulate(
    scenario: Scenario,
    link: str = IN_PROCESS,
    *,
    plan: Plan | str | os.PathLike[str] | None = None,
    take_over: bool = False,
) -> Result:
    """Fly a scenario against the truth model, by its law or by a plan or a plan's file.

    `link` and `take_over` are as for `ionhelm run`. A run that does not arrive, or whose link fails, is no exception:
    see `Result.outcome`.
    """
    scenario = ready_to_fly(planned(scenario, plan))
    return advised(scenario, ClosedLoop(scenario, Link(link, take_over=take_over)).fly())


def planned(scenario: Scenario, plan: Plan | str | os.PathLike[str] | None) -> Scenario:
    """The first thing that each public function does with its scenario."""
    if not isinstance(scenario, Scenario):
        raise TypeError(f"give a Scenario, as from load_scenario({scenario!r:.40})")
    if not isinstance(plan, Plan):
        return scenario if plan is None else with_plan_file(scenario, Path(plan))
    check_plan_for(scenario, plan, "the plan")
    return with_plan(scenario, plan)


def ready_to_fly(scenario: Scenario) -> Scenario:
    """No law flies `[burns]`, so a scenario that has them and no plan is given one."""
    if scenario.burns is None or scenario.plan is not None:
        return scenario
    from ground.planning.burns.planner import plan_burns
    from ground.planning.job import Job

    return with_plan(scenario, plan_burns(scenario, Job()))
