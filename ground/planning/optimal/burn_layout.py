"""Where a solution of few revolutions has its burns, and where the board's nodes are put on them.

The optimiser's switch between thrust and coast is smooth, and the engine's is not. So each stretch with over half the
thrust becomes a burn.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ground.planning.averaged.model import SIZE
from ground.planning.job import Job
from ground.planning.optimal.arcs import BEGIN, COSTATE, MEAN_PRIMER, SPAN
from ground.planning.optimal.osculating import osculating_arcs
from ground.planning.optimal.stages import Solution, changed
from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, TIME
from guidance.plan import MAX_NODES
from guidance.records import Floats
from guidance.steer.modes.osculating_arcs.path import LONGEST_RAD

_PIECES = 48
"""Of each of the optimiser's arcs. The thrust is sampled on each."""
_SHORTEST_STEPS = 3.0
"""A burn or a coast must last this many of the board's steps."""
_ROOM_TO_MOVE = 0.9
"""The share of the longest arc that one may have before its ends are moved."""
_FOR_THE_END = 12
"""The nodes that are kept for that halving. If there are too few, a burn has none where its costate changes."""
_FINE_ENOUGH, _NEAR_THE_END = 0.15, 0.02
"""An arc is halved while it has over the first share of the delta-v after it, plus the second share of the whole."""


@dataclass(frozen=True)
class Layout:
    """The nodes' true longitudes, and for each arc its costate and whether it burns."""

    longitudes: Floats
    costates: Floats
    burns: NDArray[np.bool_]

    @property
    def edges(self) -> NDArray[np.intp]:
        """The nodes at which the engine starts or stops, but for the first."""
        return np.flatnonzero(np.diff(self.burns, append=False)) + 1

    def moved(self, change: Floats) -> tuple[Floats, Floats]:
        """The longitudes and the costates, after a change to all the costates and then to each edge."""
        shifts = np.interp(self.longitudes, self.longitudes[np.r_[0, self.edges]], np.r_[0.0, change[SLOW:]])
        return self.longitudes + shifts, self.costates + change[:SLOW]


class Pieces(NamedTuple):
    ends: Floats
    """The true longitudes between them, with the first and the last."""
    burning: NDArray[np.bool_]
    seconds: Floats
    delta_v_km_s: Floats
    """At full thrust."""


def laid_out(job: Job, solution: Solution) -> Layout | None:
    """None if the board has too few nodes even for the ends of the burns."""
    if solution.path.inputs[:, SPAN].sum() > MAX_NODES * LONGEST_RAD:
        return None
    pieces = _sampled(job, solution)
    burning = _without_short_runs(pieces, _SHORTEST_STEPS * solution.model.table.step_s)
    switches = np.flatnonzero(np.diff(burning, prepend=False, append=False))
    if not len(switches):
        return None
    edges = np.union1d(0, switches)
    changes = _PIECES * np.flatnonzero(burning[::_PIECES])
    nodes = _within_the_longest(pieces.ends[np.union1d(edges, changes)])
    if len(nodes) > MAX_NODES - _FOR_THE_END:
        nodes = _within_the_longest(pieces.ends[edges])
    if len(nodes) > MAX_NODES:
        return None
    spent_km_s = np.r_[0.0, np.cumsum(burning * pieces.delta_v_km_s)]
    nodes = _refined(nodes, pieces.ends, spent_km_s)
    middles = np.searchsorted(pieces.ends, 0.5 * (nodes[1:] + nodes[:-1])) - 1
    return Layout(nodes, _costates(solution, nodes), burning[middles])


def _sampled(job: Job, solution: Solution) -> Pieces:
    assert solution.world is not None
    steps = math.ceil(solution.model.steps / _PIECES)
    as_solved = osculating_arcs(job, changed(solution.block, steps=steps), solution.world)
    at_full_thrust = osculating_arcs(job, changed(solution.block, steps=steps, softness=0.0), solution.world)
    rows = solution.path.inputs.copy()
    rows[:, SPAN] /= _PIECES
    samples = []
    for _ in range(_PIECES):
        gained, most = (arcs(rows)[:, :SIZE] - rows[:, :SIZE] for arcs in (as_solved, at_full_thrust))
        samples.append([rows[:, BEGIN].copy(), gained[:, TIME], gained[:, DELTA_V], most[:, DELTA_V]])
        rows[:, :SIZE] += gained
        rows[:, BEGIN] += rows[:, SPAN]
    begins, seconds, gained_km_s, most_km_s = np.transpose(samples, (1, 2, 0)).reshape(4, -1)
    return Pieces(np.append(begins, rows[-1, BEGIN]), gained_km_s > 0.5 * most_km_s, seconds, most_km_s)


def _without_short_runs(pieces: Pieces, shortest_s: float) -> NDArray[np.bool_]:
    """A burn or a coast that is too short goes to its neighbours, the shortest first."""
    burning = pieces.burning.copy()
    while True:
        runs = np.split(np.arange(len(burning)), np.flatnonzero(np.diff(burning)) + 1)
        shortest = min(runs, key=lambda run: pieces.seconds[run].sum())
        if len(runs) == 1 or not pieces.seconds[shortest].sum() < shortest_s:
            return burning
        burning[shortest] = ~burning[shortest]


def _within_the_longest(nodes: Floats) -> Floats:
    parts = np.ceil(np.diff(nodes) / (_ROOM_TO_MOVE * LONGEST_RAD)).astype(int)
    starts = [np.linspace(*arc, endpoint=False) for arc in zip(nodes, nodes[1:], parts, strict=False)]
    return np.concatenate([*starts, nodes[-1:]])


def _refined(nodes: Floats, longitudes: Floats, spent_km_s: Floats) -> Floats:
    """Spends spare nodes where an error between two of them would leave the least thrust to make it up."""
    while len(nodes) < MAX_NODES:
        spent = np.interp(nodes, longitudes, spent_km_s) / spent_km_s[-1]
        shares = np.diff(spent) / (1.0 - spent[1:] + _NEAR_THE_END)
        arc = int(shares.argmax())
        if shares[arc] < _FINE_ENOUGH:
            break
        nodes = np.insert(nodes, arc + 1, 0.5 * (nodes[arc] + nodes[arc + 1]))
    return nodes


def _costates(solution: Solution, nodes: Floats) -> Floats:
    """The mean between each two nodes of those of the optimiser's arcs."""
    inputs = solution.path.inputs
    costates = inputs[:, COSTATE:BEGIN] / solution.path.outputs[:, [MEAN_PRIMER]]
    begins, ends = inputs[:, BEGIN], inputs[:, BEGIN] + inputs[:, SPAN]
    overlaps = np.maximum(np.minimum(nodes[1:, None], ends) - np.maximum(nodes[:-1, None], begins), 0.0)
    means: Floats = overlaps @ costates / np.diff(nodes)[:, None]
    return means
