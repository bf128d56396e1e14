"""The planners by name."""

from collections.abc import Callable
from typing import Any

from ground.planning.burns.planner import plan_burns
from ground.planning.gains.tuner import plan_gains
from ground.planning.job import Job
from ground.planning.optimal.planner import plan_optimal
from ground.planning.proof import proven
from ground.planning.revs.planner import plan_revs
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario

_METHODS: dict[str, Callable[..., Plan]] = {
    "gains": plan_gains,
    "revs": plan_revs,
    "burns": plan_burns,
    "optimal": plan_optimal,
}


def make_plan(scenario: Scenario, method: str, job: Job, **settings: Any) -> Plan:
    """A plan that has been flown, unless the job was stopped first."""
    plan = _METHODS[method](scenario, job, **settings)
    if scenario.node_by_drift and plan.schedule:
        wait = "the prediction leaves out the wait for J2 to bring the node round"
        plan = plan.model_copy(
            update={"details": plan.details | {"warnings": [*plan.details.get("warnings", []), wait]}}
        )
    if job.stopped:
        return plan.model_copy(update={"interrupted": True})
    if plan.flown is None:
        job.report(1.0, "flying the plan")
    return proven(scenario, plan)
