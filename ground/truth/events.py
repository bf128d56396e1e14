"""Shadow edges, impact and escape, located inside an integration step.

Each event is a change of sign of one function. A brief one, such as a grazing eclipse, can begin and end inside a
step, so a step is also cut where a function that is close to its level turns back.
"""

from ground.truth.constants import EARTH_RADIUS_KM, MU_KM3_S2, SPHERE_OF_INFLUENCE_KM
from ground.truth.integrator import trial
from ground.truth.sky import SUN, body_at
from ground.truth.state import Truth, World
from ground.truth.sunlight import shadow_edges
from guidance.compiler import compiled
from guidance.vectors import Vector, dot, load, mix, norm

PENUMBRA, UMBRA, CYLINDER, SURFACE, BOUND = range(5)

Signs = tuple[float, float, float, float, float]

_PRECISION_S = 1e-6
_NUDGE_S = 0.01
_NOISE = 1e-13


@compiled
def signs(world: World, t_s: float, r: Vector, v: Vector) -> Signs:
    """Each is positive in sunlight, above the ground and in a bound orbit."""
    forces, penumbra, umbra, cylinder = world.truth[0].forces, 1.0, 1.0, 1.0
    if forces.eclipse >= 0 or forces.pressure_area_m2:
        penumbra, umbra, cylinder = shadow_edges(r, body_at(world.sky, SUN, t_s))
    radius = norm(r)
    bound = min(1.0 - 0.5 * dot(v, v) * radius / MU_KM3_S2, 1.0 - radius / SPHERE_OF_INFLUENCE_KM)
    return penumbra, umbra, cylinder, radius / EARTH_RADIUS_KM - 1.0, bound


@compiled
def cut_at_event(world: World, before: Signs, h: float, r: Vector, v: Vector) -> tuple[float, Vector, Vector, Signs]:
    """Shorten the step that ends at `r` and `v`, so that it ends just past its first event, if it has one."""
    truth: Truth = world.truth[0]
    r0, v0 = load(truth.state, 0), load(truth.state, 3)
    after = signs(world, truth.t_s + h, r, v)
    # No function changes by more than a few times the distance covered over the radius.
    sweep = 3.0 * h * max(norm(v0), norm(v)) / EARTH_RADIUS_KM
    for event in range(5):
        if event == SURFACE:  # Watched from the lowest point so far, so that the lowest altitude is exact too.
            close = before[event] + after[event] - 2.0 * (truth.min_radius_km / EARTH_RADIUS_KM - 1.0) < sweep
        elif event == BOUND:
            close = False
        elif event == truth.forces.eclipse or (event != CYLINDER and truth.forces.pressure_area_m2):
            close = (abs(before[event]) + abs(after[event])) * min(norm(r0), norm(r)) < sweep * EARTH_RADIUS_KM
        else:
            continue
        for turning in (True, False):
            first, last = before[event], after[event]
            if turning:
                if not close:
                    continue
                side = 1.0 if first > 0.0 else -1.0
                first, last = _slope(world, event, truth.t_s, r0, v0), _slope(world, event, truth.t_s + h, r, v)
                if side * first > -_NOISE or side * last < _NOISE:
                    continue
            if (first > 0.0) != (last > 0.0):
                h, r, v = _locate(world, event, turning, first, last, h, r, v)
                after = signs(world, truth.t_s + h, r, v)
    return h, r, v, after


@compiled
def _slope(world: World, event: int, t_s: float, r: Vector, v: Vector) -> float:
    if event == SURFACE:
        return dot(r, v) / (norm(r) * EARTH_RADIUS_KM)
    later = signs(world, t_s + _NUDGE_S, mix(1.0, r, _NUDGE_S, v), v)
    earlier = signs(world, t_s - _NUDGE_S, mix(1.0, r, -_NUDGE_S, v), v)
    return (later[event] - earlier[event]) / (2.0 * _NUDGE_S)


@compiled
def _locate(
    world: World, event: int, turning: bool, first: float, last: float, h: float, r: Vector, v: Vector
) -> tuple[float, Vector, Vector]:
    """The Illinois method on real integration steps. It returns the far end of the bracket."""
    t_s = world.truth[0].t_s
    low, moved, started_positive = 0.0, 0, first > 0.0
    for _ in range(100):
        if h - low <= _PRECISION_S:
            break
        guess = low + (h - low) * first / (first - last)
        guess = min(max(guess, low + 0.4 * _PRECISION_S), h - 0.4 * _PRECISION_S)
        r_guess, v_guess, _error = trial(world, guess)
        if turning:
            value = _slope(world, event, t_s + guess, r_guess, v_guess)
        else:
            value = signs(world, t_s + guess, r_guess, v_guess)[event]
        if (value > 0.0) == started_positive:
            low, first, last, moved = guess, value, 0.5 * last if moved < 0 else last, -1
        else:
            h, r, v = guess, r_guess, v_guess
            last, first, moved = value, 0.5 * first if moved > 0 else first, 1
    return h, r, v
