"""Moves the truth forward under a constant thrust, with steps of its own choosing."""

from ground.truth.events import BOUND, PENUMBRA, SURFACE, Signs, cut_at_event, signs
from ground.truth.integrator import trial
from ground.truth.state import Fate, Truth, World
from guidance.compiler import compiled
from guidance.vectors import load, norm, store

_SHORTEST_S = 1e-4


@compiled
def propagate(world: World, until_s: float) -> None:
    """Go on to `until_s`, or stop sooner at the edge of an eclipse, an impact or an escape."""
    truth: Truth = world.truth[0]
    before = signs(world, truth.t_s, load(truth.state, 0), load(truth.state, 3))
    _observe(truth, before)
    dark = truth.dark
    while truth.t_s < until_s and truth.fate == Fate.FLYING and truth.dark == dark:
        left_s = until_s - truth.t_s
        h = min(truth.next_step_s, left_s)
        r, v, error = trial(world, h)
        if not error <= 1.0 and h > _SHORTEST_S:
            truth.next_step_s = max(h * _growth(error), _SHORTEST_S)
            continue
        if h < left_s:
            truth.next_step_s = max(h * _growth(error), _SHORTEST_S)
        h, r, v, before = cut_at_event(world, before, h, r, v)
        truth.t_s = until_s if h == left_s else truth.t_s + h
        truth.mass_kg -= truth.flow_kg_s * h
        store(truth.state, 0, r)
        store(truth.state, 3, v)
        truth.min_radius_km = min(truth.min_radius_km, norm(r))
        _observe(truth, before)


@compiled
def _growth(error: float) -> float:
    if not error < 1e5:
        return 0.2
    factor: float = 0.9 * max(error, 1e-5) ** -0.125
    return factor


@compiled
def _observe(truth: Truth, now: Signs) -> None:
    truth.dark = 1 if truth.forces.eclipse >= 0 and now[truth.forces.eclipse] <= 0.0 else 0
    truth.in_penumbra = 1 if now[PENUMBRA] <= 0.0 else 0
    if not now[SURFACE] > 0.0:
        truth.fate = Fate.IMPACT
    elif now[BOUND] <= 0.0:
        truth.fate = Fate.ESCAPE
