"""Turns a solution of few revolutions into whole burns and coasts, which the board can fly as they are.

Newton's method moves the burns' ends, and adds one small costate to all of them, until the path meets the target again.
"""

import math
from typing import NamedTuple

import numpy as np

from ground.planning.averaged.model import SIZE
from ground.planning.job import Job
from ground.planning.optimal.arcs import BEGIN, COSTATE, SPAN
from ground.planning.optimal.burn_layout import Layout, laid_out
from ground.planning.optimal.osculating import osculating_arcs
from ground.planning.optimal.stages import Solution, changed
from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, TIME
from guidance.records import Floats
from guidance.steer.modes.osculating_arcs.path import LONGEST_RAD

_SHARP, _ON, _OFF = 1e-3, 1e3, 1e-3
"""A softness, and the lengths of costate that then hold the engine on and off."""
_TIME_MARGIN = 0.01
"""The share of the time to a deadline that is kept for the flight's errors."""
_NUDGE = 1e-6
_MET = 1e-8
_ITERATIONS = 12
_LONGEST_STEP = 0.2
"""Of Newton's method: in radians for an edge, and for the costate as a share of the primer vector."""


class BurnArcs(NamedTuple):
    """Each has a row for every node. A costate holds on the arc from its node."""

    states: Floats
    longitudes: Floats
    costates: Floats


def burn_arcs(job: Job, solution: Solution) -> BurnArcs | None:
    """None if the board has too few nodes for them, or if they cannot be brought onto the target."""
    layout = laid_out(job, solution)
    if layout is None:
        return None
    change = np.zeros(SLOW + len(layout.edges))
    trials = _NUDGE * np.eye(len(change) + 1, len(change), -1)
    is_hurried = False
    for _ in range(_ITERATIONS):
        longitudes, costates = (np.array(part) for part in zip(*map(layout.moved, change + trials), strict=True))
        sweeps = np.diff(longitudes[0])
        if sweeps.min() <= 0.0 or sweeps.max() > LONGEST_RAD:
            return None
        outputs = _flown(job, solution, layout, longitudes, costates)
        if not np.isfinite(outputs).all():
            return None
        is_hurried = is_hurried or _lateness(solution, outputs[0, -1]) > 0.0
        misses = np.array(
            [_misses(solution, *end, is_hurried) for end in zip(outputs[:, -1], longitudes[:, -1], strict=True)]
        )
        if np.abs(misses[0]).max() < _MET:
            states = np.vstack([solution.path.inputs[0, :SIZE], outputs[0, :, :SIZE]])
            states[:, DELTA_V] = states[0, DELTA_V] + np.r_[0.0, np.cumsum(layout.burns * np.diff(states[:, DELTA_V]))]
            return BurnArcs(states, longitudes[0], np.vstack([costates[0], costates[0, -1]]))
        step = np.linalg.lstsq((misses[1:] - misses[0]).T / _NUDGE, -misses[0])[0]
        change += step * min(1.0, _LONGEST_STEP / np.abs(step).max())
    return None


def _lateness(solution: Solution, end: Floats) -> float:
    if solution.deadline_s is None:
        return -math.inf
    start_s = solution.model.start[TIME]
    return float((end[TIME] - start_s) / (solution.deadline_s - start_s) - 1.0 + _TIME_MARGIN)


def _misses(solution: Solution, end: Floats, longitude: float, is_hurried: bool) -> Floats:
    of_target = [measure.function(end, longitude) for measure in solution.problem.equalities]
    return np.concatenate([*of_target, [_lateness(solution, end)] if is_hurried else []])


def _flown(job: Job, solution: Solution, layout: Layout, longitudes: Floats, costates: Floats) -> Floats:
    """Several paths at once, each arc from the end of the last. The outputs, by path and then by arc."""
    assert solution.world is not None
    block = changed(solution.block, softness=_SHARP)
    arcs, outputs = osculating_arcs(job, block, solution.world), []
    steps_a_radian = solution.model.steps / solution.path.inputs[0, SPAN]
    rows = np.tile(solution.path.inputs[0], (len(longitudes), 1))
    for arc, is_burn in enumerate(layout.burns):
        rows[:, COSTATE:BEGIN] = costates[:, arc] * (_ON if is_burn else _OFF)
        rows[:, BEGIN], rows[:, SPAN] = longitudes[:, arc], longitudes[:, arc + 1] - longitudes[:, arc]
        block["steps"] = math.ceil(steps_a_radian * rows[0, SPAN])
        outputs.append(arcs(rows))
        rows[:, :SIZE] = outputs[-1][:, :SIZE]
    return np.stack(outputs, axis=1)
