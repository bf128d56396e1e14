"""A pass of the solver, in pieces that each fit in a step."""

from enum import IntEnum

from guidance.averaged.model import is_sound
from guidance.compiler import flight
from guidance.fire.duty import usable_share
from guidance.optimise.conditions import at_the_end
from guidance.optimise.newton import choose_step
from guidance.optimise.path import Path, last_node, span_s
from guidance.optimise.problem import Problem, Scratch, linearise
from guidance.optimise.sweeps import Backward, Forward, sweep_back, sweep_forward
from guidance.records import layout
from guidance.table import Table
from guidance.target import Goal
from guidance.translator.primitives import clear_words

_NODES_A_STEP = 2
"""The most that leave a step room for the filter to catch up. A duty cycle makes a node twice the work."""
_SUM_WORDS = layout(Backward).itemsize // 8


class Swept(IntEnum):
    PART = 0
    ALL = 1
    UNSOUND = 2


class Pass:
    done: int
    """How many nodes it has visited. It visits each twice."""
    drift: float
    """J2's over the whole path, in radians."""
    share: float
    infeasibility: float
    gain: float
    is_stalled: int
    """These four are the `Verdict` of the last backward sweep."""
    sums: Backward
    forward: Forward


@flight
def begin_pass(work: Pass, drift: float) -> None:
    work.done = 0
    work.drift = drift
    clear_words(work.sums, _SUM_WORDS)


@flight
def visit_nodes(work: Pass, path: Path, problem: Problem, scratch: Scratch, table: Table, goal: Goal) -> Swept:
    """As many as fit in a step."""
    for _ in range(_NODES_A_STEP if usable_share(table) == 1.0 else 1):
        swept = _visit_node(work, path, problem, scratch, table, goal)
        if swept != Swept.PART:
            return swept
    return Swept.PART


@flight
def _visit_node(work: Pass, path: Path, problem: Problem, scratch: Scratch, table: Table, goal: Goal) -> Swept:
    is_backward = work.done < path.count
    node = max(last_node(path) - work.done if is_backward else work.done - path.count, 0)
    x = path.states[node]
    if not is_sound(x):
        return Swept.UNSOUND
    if work.done == 0:
        at_the_end(scratch, problem, goal, x, work.sums.values, work.sums.adjoints)
    linearise(scratch, problem, table, x, path.costates[node])
    work.done += 1
    if not is_backward:
        sweep_forward(work.forward, work.sums, path, problem, scratch, table, node)
        if not is_sound(x) or (node > 0 and not span_s(path, node - 1) > 0.0):
            return Swept.UNSOUND
        return Swept.ALL if work.done == 2 * path.count else Swept.PART
    sweep_back(work.sums, path, problem, scratch, node)
    if node == 0:
        verdict = choose_step(work.forward, work.sums, path, problem, scratch, work.share, work.drift)
        work.infeasibility = verdict.infeasibility
        work.gain = verdict.gain
        work.share = verdict.share
        work.is_stalled = int(verdict.is_stalled)
    return Swept.PART
