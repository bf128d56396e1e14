"""The first guesses: for the least time by flying the default law, and for the least propellant by slowing that."""

import math
from enum import IntEnum

from guidance.averaged.coasting import (
    MOST_STRETCH,
    NEARLY_CIRCULAR,
    apse_rate,
    make_lopsided,
    primer_for,
)
from guidance.averaged.dynamics import add_natural_rates, longest_step_s
from guidance.averaged.equinoctial import SLOW, F, G
from guidance.averaged.model import DELTA_V, SIZE, TIME, is_sound, orbit_in
from guidance.averaged.steering import mean_primer
from guidance.compiler import flight
from guidance.laws.delta_v import steer_delta_v
from guidance.optimise.path import BOUNDS, PATH_NODES, Path, delta_v_km_s, duration_s, last_node, size_of, span_s
from guidance.optimise.problem import FIRST_SOFTNESS, Problem, Scratch, thrust_rates_at
from guidance.records import Floats
from guidance.table import Table
from guidance.target import Goal, aim_at

ARCS = 20
"""Of a path with no J2 to follow."""
_LAST_STRETCH = 1.3
"""The last arc may be this many times as long as the others, so that no sliver is left after it."""
_TURNS = 2.0
"""An arc may be this many times the longest step that follows J2 closely."""
_MOST_DRIFT = 1.5
"""Radians that a stretch may leave for the solver to put right."""
_NUDGE = 1e-6


class Guessed(IntEnum):
    ANOTHER_NODE = 0
    ALL = 1
    TOO_FINE = 2
    """The nodes have run out, or the law has left the sound orbits."""


@flight
def _left_km_s(scratch: Scratch, table: Table, goal: Goal, x: Floats) -> float:
    orbit = orbit_in(scratch.model, x)
    return math.sqrt(steer_delta_v(table, goal, aim_at(goal, orbit), orbit)[1])


@flight
def guess_node(path: Path, problem: Problem, scratch: Scratch, table: Table, goal: Goal, coarseness: float) -> Guessed:
    """Adds a node by Heun's method. The costates are the slopes of the law's estimate of the delta-v left."""
    node = last_node(path)
    x, after = path.states[node], path.states[node + 1]
    first, second = scratch.vectors[0], scratch.vectors[1]
    left_km_s = _rates_under_law(path, problem, scratch, table, goal, node, first)
    whole_km_s = _left_km_s(scratch, table, goal, path.states[0])
    pace = first[DELTA_V] + 1e-3 * scratch.model.revolution.thrust_km_s2
    turning = 1.0 / (_TURNS * longest_step_s(table, orbit_in(scratch.model, x)))
    span = coarseness / math.hypot(ARCS * pace / whole_km_s, turning)
    is_last = left_km_s < _LAST_STRETCH * pace * span
    if is_last:
        span = left_km_s / pace
    for k in range(SIZE):
        after[k] = x[k] + span * first[k]
    path.count += 1
    if is_last:  # At the target the law's estimate has no slope.
        _start_node(path, node + 1, path.costates[node], 1.0)
        return Guessed.ALL if is_sound(after) else Guessed.TOO_FINE
    if not is_sound(after) or path.count == PATH_NODES:
        return Guessed.TOO_FINE
    _rates_under_law(path, problem, scratch, table, goal, node + 1, second)
    for k in range(SIZE):
        after[k] = x[k] + 0.5 * span * (first[k] + second[k])
    return Guessed.ANOTHER_NODE if is_sound(after) else Guessed.TOO_FINE


@flight
def _rates_under_law(
    path: Path, problem: Problem, scratch: Scratch, table: Table, goal: Goal, node: int, rates: Floats
) -> float:
    """It also gives the node its costate. Returns the delta-v left."""
    model, x = scratch.model, path.states[node]
    left_km_s = _left_km_s(scratch, table, goal, x)
    for k in range(SLOW):
        for j in range(SLOW):
            scratch.x[j] = x[j] + (_NUDGE if j == k else 0.0)
        model.costate[k] = (_left_km_s(scratch, table, goal, scratch.x) - left_km_s) / _NUDGE
    thrust_rates_at(model, problem, table, x, rates)
    add_natural_rates(model, table, x, rates)
    _start_node(path, node, model.costate, mean_primer(model))
    return left_km_s


@flight
def _start_node(path: Path, node: int, costate: Floats, primer: float) -> None:
    path.primers[node] = 1.0
    for k in range(SLOW):
        path.costates[node, k] = costate[k] / primer
        path.moves[node, k] = 0.0
    for bound in range(BOUNDS):
        path.weights[node, bound] = 0.0


@flight
def slow_down(path: Path, problem: Problem, scratch: Scratch, table: Table, drift: float) -> None:
    """From the least time, towards the problem's duration. `drift` is J2's over the path, which a stretch adds to."""
    stretch = min(problem.duration_s / duration_s(path), MOST_STRETCH, 1.0 + _MOST_DRIFT / (drift + 1.0))
    primer = primer_for(stretch, FIRST_SOFTNESS)
    start = path.states[0]
    round_nodes = 0
    for node in range(path.count):
        x = path.states[node]
        x[TIME] = start[TIME] + stretch * (x[TIME] - start[TIME])
        round_nodes += math.hypot(x[F], x[G]) < NEARLY_CIRCULAR
    apse = math.atan2(start[G], start[F])
    for node in range(path.count):
        x, costate = path.states[node], path.costates[node]
        _start_node(path, node, costate, path.primers[node] / primer)
        path.primers[node] = primer
        if 2 * round_nodes > path.count:
            rate = apse_rate(scratch.model, table, x)
            apse += 0.5 * rate * span_s(path, node - 1)
            make_lopsided(costate, size_of(costate), apse, (x[DELTA_V] - start[DELTA_V]) / delta_v_km_s(path))
            apse += 0.5 * rate * span_s(path, node)
    problem.softness = FIRST_SOFTNESS
