"""The step of a pass, from what the backward sweep has summed. There is no line search.

    step = correction + share * descent

The correction is the least change of steering that meets the constraints. The descent is the rest of the way to the
adjoint, and keeps them met. Its share grows while successive descents agree, and halves when they do not.
"""

import math
from typing import NamedTuple

from guidance.averaged.model import SIZE
from guidance.cholesky import solve, solve_factored
from guidance.compiler import flight
from guidance.optimise.conditions import APSIDES, OBJECTIVE, ROWS
from guidance.optimise.path import BOUNDS, Path, duration_s, propellant_kg
from guidance.optimise.problem import Problem, Scratch, inner
from guidance.optimise.sweeps import Backward, Forward
from guidance.vectors import clamp

FIRST_SHARE = 0.5
_GROWTH = 1.3
_STALLED_SHARE, _LEAST_SHARE = 0.15, 0.02
_FREE_LENGTH = 10.0
"""How much more readily the duration changes than the steering, in the least time."""
_DAMPING = 1e-6
_MOST_CORRECTION, _MOST_DESCENT = 0.3, 0.2
"""Radians of steering in one pass, as a root mean square."""
_MOST_DEFECT = 0.3
_MOST_LENGTHENING = 0.15
_MOST_DRIFT = 0.8
"""Radians of J2's drift that a change of the duration may add to the whole path."""
_DESCENDS_UNDER = 0.1
"""The infeasibility."""


class Verdict(NamedTuple):
    """Of the path as it was before the step."""

    infeasibility: float
    """The correction's size in radians, with the defects and the change of duration that is called for."""
    gain: float
    """The share of the objective that a whole descent would save, to first order."""
    share: float
    is_stalled: bool
    """Even a small share overshoots. The optimum is then at a kink, as where an eclipse season begins at a node."""


@flight
def choose_step(
    forward: Forward, sums: Backward, path: Path, problem: Problem, scratch: Scratch, share: float, drift: float
) -> Verdict:
    """`drift` is J2's drift over the whole path."""
    objective = propellant_kg(path) if problem.softness else duration_s(path)
    freedom = 0.0 if problem.softness else _FREE_LENGTH / objective
    most_lengthening = _MOST_DRIFT / max(drift, _MOST_DRIFT / _MOST_LENGTHENING)
    wanted = problem.duration_s / duration_s(path) - 1.0 if problem.softness else 0.0
    lengthening = clamp(wanted, -most_lengthening, most_lengthening)
    for row in range(ROWS):
        sums.values[row] += lengthening * sums.by_length[row]
        for other in range(row + 1):
            sums.gramian[row, other] += freedom * sums.by_length[row] * sums.by_length[other]
    correction, descent = scratch.vectors[0], scratch.vectors[1]
    _solve_rows(sums, scratch, share)

    gain = 0.0
    for row in range(ROWS):
        gain += sums.gramian[row, OBJECTIVE] * descent[row] / objective
    gain = abs(gain)
    size = math.sqrt(abs(inner(correction, sums.values, ROWS)) / objective)
    defect = math.sqrt(sums.defects)
    agreement = inner(descent, sums.by_last_move, ROWS)
    if agreement:
        share = min(_GROWTH * share, 1.0) if agreement < 0.0 else max(0.5 * share, _LEAST_SHARE)
    taken = min(share, _MOST_DESCENT / math.sqrt(gain + 1e-30)) if size + defect < _DESCENDS_UNDER else 0.0

    for row in range(ROWS):
        forward.multipliers[row] = correction[row] + taken * descent[row]
    lengthening -= freedom * inner(forward.multipliers, sums.by_length, ROWS)
    excess = max(size / _MOST_CORRECTION, defect / _MOST_DEFECT, abs(lengthening) / most_lengthening)
    _begin_forward(forward, sums, lengthening, 1.0 / max(excess, 1.0))
    return Verdict(size + defect + abs(wanted), gain, share, agreement > 0.0 and share < _STALLED_SHARE)


@flight
def _solve_rows(sums: Backward, scratch: Scratch, share: float) -> None:
    """The multipliers of the correction and of the descent. A bound that would have to pull is let go."""
    correction, descent, right = scratch.vectors[0], scratch.vectors[1], scratch.vectors[2]
    left_out = 1 << OBJECTIVE
    for row in range(ROWS):
        if not sums.gramian[row, row] > 0.0:
            left_out |= 1 << row
    for _ in range(BOUNDS + 1):
        for row in range(ROWS):
            for other in range(row):
                is_kept = not left_out & (1 << row | 1 << other)
                scratch.inverse[row, other] = sums.gramian[row, other] if is_kept else 0.0
            scratch.inverse[row, row] = 1.0 if left_out & 1 << row else (1.0 + _DAMPING) * sums.gramian[row, row]
            right[row] = 0.0 if left_out & 1 << row else sums.values[row]
        solve(scratch.inverse, right, correction, ROWS)
        for row in range(ROWS):
            right[row] = 0.0 if left_out & 1 << row else -sums.gramian[row, OBJECTIVE]
        solve_factored(scratch.inverse, right, descent, ROWS)
        descent[OBJECTIVE] = 1.0
        before = left_out
        for row in range(APSIDES, ROWS):
            if correction[row] + share * descent[row] < 0.0:
                left_out |= 1 << row
        if left_out == before:
            return


@flight
def _begin_forward(forward: Forward, sums: Backward, lengthening: float, share: float) -> None:
    forward.lengthening = share * lengthening
    forward.closing = share
    forward.half_span_s = 0.0
    for row in range(ROWS):
        forward.multipliers[row] *= share
    for k in range(SIZE):
        forward.adjoint[k] = 0.0
        for row in range(ROWS):
            forward.adjoint[k] += forward.multipliers[row] * sums.adjoints[row, k]


assert ROWS <= SIZE, "the rows borrow the scratch that is sized for a state"
