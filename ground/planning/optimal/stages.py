"""The stages of the method. Each begins from the path that the one before left."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ground.errors import PlanningError
from ground.planning.averaged.equinoctial import LOG_A, SLOW, F, G, orbit_at, plane_of, slow_elements
from ground.planning.averaged.model import MASS, PHASE, SIZE, TIME, Model
from ground.planning.job import Job
from ground.planning.optimal import conditions
from ground.planning.optimal.arcs import BEGIN, COSTATE, SPAN, WORTH, Arcs, averaged_arcs
from ground.planning.optimal.guess import from_averaged, from_law
from ground.planning.optimal.osculating import osculating_arcs
from ground.planning.optimal.shooting import Path, Problem, scales_of
from ground.planning.optimal.solver import feasible, improved
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from ground.truth.model import TruthModel
from guidance.aim.frame import orbit_in_frame
from guidance.orbit import orbit_of
from guidance.records import Block, Floats
from guidance.table import Law
from guidance.vectors import load

_SOFTNESSES = (0.3, 0.12, 0.05)  # Of the switch between thrust and coast, which is sharpened in turn.
_BASIC_ITERATIONS, _BASIC_GAIN = 80, 3e-5
_REFINED_ITERATIONS, _REFINED_GAIN = 30, 2e-5
_PHASE_STRIDE = 1.5
_JOINED = 1e-12
_STEPS_A_REVOLUTION = 48


class Defects(NamedTuple):
    """The largest gaps between one arc and the next."""

    position_mm: float
    velocity_mm_s: float
    mass_mg: float


class Stages:
    """`path` is always the last feasible one. A stage yields whenever it has a new one, and raises if it fails."""

    def __init__(self, scenario: Scenario, job: Job, block: Block, state: Floats) -> None:
        self._scenario, self._job, self._block, self._state = scenario, job, block, state
        self.model: Model = block[0]
        self._deadline_s: float | None = None
        self.path: Path
        self._problem: Problem
        self.softness = 0.0
        """As it was for `path`."""

    @property
    def end(self) -> Floats:
        return self.path.outputs[-1, :SIZE]

    def basic(self) -> Iterator[None]:
        """The least time on averaged dynamics. Two laws give a guess each, since they can lead to different optima."""
        arcs, faults, best = averaged_arcs(self._job, self._block), [], math.inf
        for law in (Law.LYAPUNOV, Law.QLAW):
            inputs, stretch = from_law(self._block, law)
            inputs[:, COSTATE:BEGIN] /= arcs(inputs)[:, [WORTH]]
            problem = self._posed(arcs, stretch, Path(inputs, arcs(inputs)), osculating=False)
            try:
                for path in _solutions(problem, inputs, _BASIC_ITERATIONS, _BASIC_GAIN):
                    if path.outputs[-1, TIME] < best:
                        self.path, self._problem, best = path, problem, path.outputs[-1, TIME]
                    yield
            except PlanningError as error:
                faults.append(error)
        if len(faults) == 2:
            raise faults[0]

    def within(self, deadline_s: float) -> Iterator[None]:
        """The least propellant, still averaged."""
        self._deadline_s, start = deadline_s, self.model.start
        problem = replace(self._problem, objective=conditions.least_propellant(start, self.end))
        problem.inequalities = [*problem.inequalities, conditions.by_deadline(start, deadline_s)]
        inputs = self.path.inputs.copy()
        inputs[:, COSTATE:BEGIN] *= (1.0 + 2.0 * _SOFTNESSES[0]) / self.path.outputs[:, [WORTH]]
        for softness in _SOFTNESSES:
            self.model.softness = softness
            yield from self._solve(problem, inputs, _BASIC_ITERATIONS, _BASIC_GAIN)
            inputs = self.path.inputs

    def in_slot(self) -> Iterator[None]:
        """A slot is reached by drifting further or less far. The nearer way is not always open, so both are tried."""
        free, problem, phase = self.path, self._problem, self.end[PHASE]
        nearest, found = conditions.nearest_slot(self.model, self.end), []
        for wanted in (nearest, nearest - math.copysign(math.tau, nearest - phase)):
            inputs = free.inputs
            with contextlib.suppress(PlanningError):
                for on_the_way in np.linspace(phase, wanted, 2 + int(abs(wanted - phase) / _PHASE_STRIDE))[1:]:
                    moved = replace(problem, equalities=[*problem.equalities, conditions.at_phase(on_the_way)])
                    *_, path = _solutions(moved, inputs, _BASIC_ITERATIONS if on_the_way == wanted else 2, _BASIC_GAIN)
                    inputs = path.inputs
                found.append((moved.values(path)[0], path, moved))
                _, self.path, self._problem = min(found, key=lambda way: way[0])
                yield
        if not found:
            raise PlanningError("it cannot meet target.longitude_deg")

    def joined(self) -> Iterator[None]:
        """Feasible on osculating elements, under the scenario's forces."""
        model = self.model
        model.end_s = 1.2 * self.end[TIME] + 10.0 * DAY_S
        truth = TruthModel(self._scenario.truth, model.end_s)
        truth.prepare(model.end_s)
        orbit, first = (
            orbit_in_frame(model.frame, orbit_of(load(self._state, 0), load(self._state, 3))),
            model.start.copy(),
        )
        first[:SLOW] = slow_elements(model.axes, orbit.a_km, orbit.e * np.array(orbit.apse), np.array(orbit.normal))
        x, y = np.array(plane_of(model.axes, first)[:2]) @ orbit.r
        inputs, stretch = from_averaged(self.path, first, math.atan2(y, x))
        sharpest = max(1.0, 0.6 / math.sqrt(1.0 - np.max(inputs[:, F] ** 2 + inputs[:, G] ** 2)))
        model.steps = max(math.ceil(_STEPS_A_REVOLUTION * sharpest * inputs[0, SPAN] / math.tau), 4)
        model.perturbed = int(bool(self._scenario.environment.forces))
        arcs = osculating_arcs(self._job, self._block, truth.world)
        problem = self._posed(arcs, stretch, self.path, osculating=True)
        if len(self._problem.equalities) > 1:
            problem.equalities.append(conditions.at_phase(conditions.nearest_slot(model, arcs(inputs[-1:])[0])))
        yield from self._solve(problem, inputs, 0, 0.0)

    def optimal(self) -> Iterator[None]:
        yield from self._solve(self._problem, self.path.inputs, _REFINED_ITERATIONS, _REFINED_GAIN)

    def limited(self) -> Iterator[None]:
        """With the slew rate and the Sun keep-out."""
        self.model.limits_attitude = 1
        yield from self.optimal()

    def closed(self) -> Defects:
        """Close what the optimiser's tolerance has left between osculating arcs."""
        with contextlib.suppress(PlanningError):
            self.path = feasible(self._problem, self.path, _JOINED, models=3)
        if max(self._defects()) > 0.5:
            self.path = self._one_after_another()
        return self._defects()

    def _defects(self) -> Defects:
        worst = np.zeros(3)
        for end, start in zip(self.path.outputs[:-1], self.path.inputs[1:], strict=True):
            cos, sin = math.cos(start[BEGIN]), math.sin(start[BEGIN])
            one, other = (orbit_at(plane_of(self.model.axes, x), math.exp(x[LOG_A]), x, cos, sin) for x in (end, start))
            along_km = abs(end[TIME] - start[TIME]) * math.hypot(*one.v)
            gaps = math.dist(one.r, other.r) + along_km, math.dist(one.v, other.v), abs(end[MASS] - start[MASS])
            worst = np.maximum(worst, gaps)
        return Defects(*(1e6 * worst).tolist())

    def _one_after_another(self) -> Path:
        """Where the arcs are too rough for Newton's last digits, each is begun from the end of the one before."""
        inputs, outputs = self.path.inputs.copy(), self.path.outputs.copy()
        for arc in range(1, len(inputs)):
            inputs[arc, :SIZE] = outputs[arc - 1, :SIZE]
            outputs[arc] = self._problem.arcs(inputs[arc : arc + 1])[0]
        return Path(inputs, outputs)

    def _posed(self, arcs: Arcs, stretch: Floats, like: Path, osculating: bool) -> Problem:
        model, start, end = self.model, self.model.start, like.outputs[-1, :SIZE]
        near = like.outputs[-1] if osculating else like.inputs[-1]
        if not np.isfinite(end).all():
            end = like.inputs[-1, :SIZE]
        bounds, objective = conditions.within_apsides(model, len(stretch)), conditions.least_time(start, end)
        bounds += conditions.with_meaning(model)
        if self._deadline_s is not None:
            bounds.append(conditions.by_deadline(start, self._deadline_s))
            objective = conditions.least_propellant(start, end)
        target = conditions.at_target(model, near, osculating)
        return Problem(arcs, stretch, scales_of(end, start), objective, [target], bounds)

    def _solve(self, problem: Problem, inputs: Floats, iterations: int, gain: float) -> Iterator[None]:
        try:
            for path in _solutions(problem, inputs, iterations, gain):
                self.path, self._problem, self.softness = path, problem, self.model.softness
                yield
        except PlanningError:
            self.model.softness, self.model.limits_attitude = self.softness, 0
            raise


def _solutions(problem: Problem, inputs: Floats, iterations: int, gain: float) -> Iterator[Path]:
    yield (first := feasible(problem, problem.flown(inputs)))
    if iterations:
        yield from improved(problem, first, iterations, gain)
