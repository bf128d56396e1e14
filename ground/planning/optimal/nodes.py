"""The schedule that the board is given for a solution."""

import numpy as np

from ground.planning.averaged.dynamics import propulsion_at
from ground.planning.averaged.model import SIZE, delayed, totals_of
from ground.planning.job import Job
from ground.planning.optimal.arcs import AVERAGE, BEGIN, COSTATE, MEAN_PRIMER
from ground.planning.optimal.burn_arcs import burn_arcs
from ground.planning.optimal.stages import Solution
from ground.planning.schedule import osculating_schedule, schedule_of
from ground.scenario.plan import OSCULATING, Node, Plan
from ground.scenario.resolved import Scenario
from guidance.averaged.model import MASS, PHASE


def by_averages(scenario: Scenario, solution: Solution) -> list[Node]:
    """A costate belongs to the average state of its arc."""
    path, model = solution.path, solution.model
    states = delayed(scenario, np.vstack([model.start, path.outputs[:, AVERAGE : AVERAGE + SIZE], solution.end]))
    arcs = np.pad(np.arange(len(path.inputs)), 1, mode="edge")
    primers = path.outputs[arcs, MEAN_PRIMER]
    costates = path.inputs[arcs, COSTATE:BEGIN] / primers[:, None]
    drifts = solution.end[PHASE] - states[:, PHASE] if model.goal.has_longitude else 0.0
    return schedule_of(model.axes, states, costates, 1.0 / primers if model.softness else 0.0, drifts)


def along_the_arcs(scenario: Scenario, job: Job, solution: Solution, plan: Plan) -> list[Plan]:
    """That plan with osculating nodes, and with their prediction. Empty unless it has few revolutions."""
    arcs = None if solution.world is None else burn_arcs(job, solution)
    if arcs is None:
        return []
    model, states = solution.model, delayed(scenario, arcs.states)
    thrusts_km_s2 = np.array([1e-3 * propulsion_at(model, x).thrust_n / x[MASS] for x in arcs.states])
    parts = {
        "format_version": OSCULATING,
        "predicted": totals_of(scenario, states[-1]),
        "schedule": osculating_schedule(model.axes, states, arcs.costates, arcs.longitudes, thrusts_km_s2),
        "hand_over_revolutions": 0.0,
        "details": plan.details | {"schedule": "osculating arcs"},
    }
    return [plan.model_copy(update=parts)]
