"""The planners by name."""

from collections.abc import Callable
from typing import Any

from ground.planning.burns.planner import plan_burns
from ground.planning.gains.tuner import plan_gains
from ground.planning.job import Job
from ground.planning.proof import proven
from ground.planning.revs.planner import plan_revs
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario

_METHODS: dict[str, Callable[..., Plan]] = {"gains": plan_gains, "revs": plan_revs, "burns": plan_burns}


def make_plan(scenario: Scenario, method: str, job: Job, **settings: Any) -> Plan:
    """A plan that has been flown, unless the job was stopped first."""
    plan = _METHODS[method](scenario, job, **settings)
    if job.stopped:
        return plan.model_copy(update={"interrupted": True})
    job.report(1.0, "flying the plan")
    return proven(scenario, plan)
