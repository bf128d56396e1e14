"""`simulate`: from a scenario to its result."""

from ground.advice import advised
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.loop.result import Result
from ground.scenario.planned import with_plan
from ground.scenario.resolved import Scenario
from hil.harness.connection import IN_PROCESS


def simulate(scenario: Scenario, link: str = IN_PROCESS, *, take_over: bool = False) -> Result:
    """Fly a scenario against the truth model. `link` and `take_over` are as for `ionhelm run`.

    A run that does not arrive, or whose link fails, is no exception: see `Result.outcome`.
    """
    scenario = ready_to_fly(scenario)
    return advised(scenario, ClosedLoop(scenario, Link(link, take_over=take_over)).fly())


def ready_to_fly(scenario: Scenario) -> Scenario:
    """No law flies `[burns]`, so a scenario that has them and no plan is given one."""
    if scenario.burns is None or scenario.plan is not None:
        return scenario
    from ground.planning.burns.planner import plan_burns
    from ground.planning.job import Job

    return with_plan(scenario, plan_burns(scenario, Job()))
