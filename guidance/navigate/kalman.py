"""An extended Kalman filter for the orbit and the engine.

The state is x = (r, v, p, d, w), in GCRF:

    dr/dt = v
    dv/dt = gravity(r) + third_body(r, t) + f (p0 u + p1 s + p2 u x s) + d drag(r, v) + sigma(r) w

f is the rated thrust over the mass and u its commanded direction. s is square to u and to the orbit's normal, on a
spacecraft that rolls to keep one side towards that. So p is (1, 0, 0) for a perfect engine, its length is the thrust's
scale, and the problem is linear in it, right down to a flame-out. d is the atmospheric density over the nominal. w is
a Gauss-Markov process of unit variance, an empirical acceleration that stands for the forces that are left out.

Over a substep h the covariance is carried by the Jacobian of one leapfrog step, with the gradient of the central
field at its middle. `update.py` takes in a fix.
"""

import math
from typing import Annotated, NamedTuple

from guidance.compiler import flight
from guidance.constants import DAY_S, J2, MU_KM3_S2
from guidance.navigate.dynamics import (
    higher_zonals,
    nominal_drag,
    process_noise_km_s2,
    propagate,
    substeps,
    third_body,
)
from guidance.records import Floats
from guidance.sky.tracks import Sky, pole_of, track_sky
from guidance.table import Table
from guidance.vectors import X_AXIS, ZERO, Axes, Vector, add, cross, dot, load, mix, scale, store, unit

POSITION, VELOCITY, ENGINE, DENSITY, EMPIRICAL = 0, 3, 6, 9, 10
SIZE, MEASURED = 13, 6

_FIRST_SCALE, _FIRST_ASIDE = 0.05, 0.035
"""A new engine is taken to be good to 5% and to 2 degrees."""
_CHANGED = 0.5
"""The standard deviation of the thrust of an engine that has been seen to change."""
_FIRST_DENSITY = 2.0
"""Of the density, over the nominal. The Sun's cycle alone changes it tenfold."""
_DENSITY_WALK_A_DAY = 0.3
"""The process noise of the density, as a share in a day. Tuned."""
_WALK_A_DAY = 1e-3
"""The process noise of the engine, as a share in a day of thrust. Tuned."""
_MOST_WALK_A_DAY = 0.3
"""The most that lasting forces, which pass for thrust, add to that."""
JITTER = 3e-3
"""The share by which one step's delta-v may differ from the next. Tuned."""
CORRELATION_RAD = 0.6
"""The arc over which the empirical acceleration forgets itself. Tuned."""

_MOST_SUBSTEPS = 32.0
"""Of the covariance and the small forces in one step. Each is about 7,000 instructions on a Cortex-M7. They lengthen
after a long gap, to 0.28 rad at most, while the orbit itself is integrated as finely as ever."""


class Kalman:
    engine: Annotated[Floats, 3]
    density: float
    empirical: Annotated[Floats, 3]
    covariance: Annotated[Floats, SIZE, SIZE]
    trend: Annotated[Floats, 3]
    """A fading sum of the corrections to `engine`, scaled to unit variance while the engine stays as it is."""
    slow_trend: float
    """The same for its first part, over longer."""


class Substep(NamedTuple):
    """What the Jacobian is made from."""

    span_s: float
    radial: Vector
    gradient: float
    pushes: Axes
    """The acceleration for a unit of each part of p."""
    drag: Vector
    sigma: float


@flight
def restart_orbit(kalman: Kalman, sigma_km: float, sigma_km_s: float) -> None:
    """The state is that of one fix. What is known of the engine and the density is kept."""
    for k in range(3):
        _forget(kalman, POSITION + k, sigma_km * sigma_km)
        _forget(kalman, VELOCITY + k, sigma_km_s * sigma_km_s)
        _forget(kalman, EMPIRICAL + k, 1.0)
    store(kalman.empirical, 0, ZERO)


@flight
def _forget(kalman: Kalman, j: int, variance: float) -> None:
    for k in range(SIZE):
        kalman.covariance[j, k] = kalman.covariance[k, j] = 0.0
    kalman.covariance[j, j] = variance


@flight
def forget_density(kalman: Kalman) -> None:
    kalman.density = 1.0
    _forget(kalman, DENSITY, _FIRST_DENSITY * _FIRST_DENSITY)


@flight
def forget_engine(kalman: Kalman) -> None:
    store(kalman.engine, 0, X_AXIS)
    store(kalman.trend, 0, ZERO)
    kalman.slow_trend = 0.0
    for j in range(ENGINE, DENSITY):
        _forget(kalman, j, _FIRST_SCALE * _FIRST_SCALE if j == ENGINE else _FIRST_ASIDE * _FIRST_ASIDE)


@flight
def relearn_engine(kalman: Kalman) -> None:
    """It may have changed, so it is learnt again."""
    for part in range(3):
        relearn_engine_part(kalman, part)


@flight
def relearn_engine_part(kalman: Kalman, part: int) -> None:
    j = ENGINE + part
    kalman.trend[part] = 0.0
    if part == 0:
        kalman.slow_trend = 0.0
    kalman.covariance[j, j] = max(kalman.covariance[j, j], _CHANGED * _CHANGED)


@flight
def push_axes(state: Floats, direction: Vector) -> Axes:
    """u, s and u x s. `state` is as `nav`."""
    r = load(state, 1)
    side = unit(cross(cross(r, load(state, 4)), direction), ZERO)
    return direction, side, cross(direction, side)


@flight
def predict(
    kalman: Kalman,
    table: Table,
    sky: Sky,
    state: Floats,
    axes: Axes,
    thrust: float,
    span_s: float,
    blind_s: float,
    share: float = 1.0,
) -> None:
    """Carry `state`, which is as `nav`, and the covariance on. `blind_s` is the time since the last fix.

    `share` is the part of the step's whole span that this is, and so of the work that the step may do.
    """
    r = load(state, 1)
    v = load(state, 4)
    count = int(min(substeps(r, span_s), share * _MOST_SUBSTEPS) + 1.0)
    h = span_s / count
    pushes = (scale(thrust, axes[0]), scale(thrust, axes[1]), scale(thrust, axes[2]))
    for _ in range(count):
        track_sky(sky, table, state[0])
        middle = mix(1.0, r, 0.5 * h, v)
        radius = max(math.sqrt(dot(middle, middle)), 1e3)
        drag = nominal_drag(table, radius, v, state[7])
        brief, lasting = process_noise_km_s2(table, radius, drag, state[7])
        substep = Substep(
            h, scale(1.0 / radius, middle), MU_KM3_S2 / (radius * radius * radius), pushes, drag, brief + lasting
        )
        forced = forced_by(substep, load(kalman.engine, 0), kalman.density, load(kalman.empirical, 0))
        forced = add(forced, third_body(table, sky, state[0] + 0.5 * h, middle))
        forced = add(forced, higher_zonals(table, pole_of(sky), middle))
        r, v = propagate(r, v, J2 * table.oblate, pole_of(sky), forced, h)

        kept = 1.0 / (1.0 + h * math.sqrt(substep.gradient) / CORRELATION_RAD)
        store(kalman.empirical, 0, scale(kept, load(kalman.empirical, 0)))
        _carry_covariance(kalman, substep, kept)
        _add_process_noise(kalman, h, thrust, lasting, blind_s)
        state[0] = state[0] + h
        blind_s = blind_s + h
    store(state, 1, r)
    store(state, 4, v)


@flight
def forced_by(substep: Substep, engine: Vector, density: float, empirical: Vector) -> Vector:
    along, aside, across = substep.pushes
    pushed = mix(1.0, mix(engine[0], along, engine[1], aside), engine[2], across)
    return add(pushed, mix(density, substep.drag, substep.sigma, empirical))


@flight
def carried(substep: Substep, r: Vector, v: Vector, forced: Vector) -> tuple[Vector, Vector]:
    """The Jacobian, times an error in the state. `forced` is what its last seven parts do to the acceleration."""
    h = substep.span_s
    middle = mix(1.0, r, 0.5 * substep.span_s, v)
    tidal = mix(3.0 * substep.gradient * dot(substep.radial, middle), substep.radial, -substep.gradient, middle)
    later = mix(1.0, v, h, add(tidal, forced))
    return mix(1.0, middle, 0.5 * h, later), later


@flight
def _carry_covariance(kalman: Kalman, substep: Substep, kept: float) -> None:
    """The Jacobian acts on the columns, and then on those rows that symmetry does not give."""
    p = kalman.covariance
    for k in range(SIZE):
        r = (p[0, k], p[1, k], p[2, k])
        v = (p[3, k], p[4, k], p[5, k])
        forced = forced_by(substep, (p[6, k], p[7, k], p[8, k]), p[9, k], (p[10, k], p[11, k], p[12, k]))
        r, v = carried(substep, r, v, forced)
        p[0, k], p[1, k], p[2, k], p[3, k], p[4, k], p[5, k] = r[0], r[1], r[2], v[0], v[1], v[2]
    for j in range(MEASURED):
        r = (p[j, 0], p[j, 1], p[j, 2])
        v = (p[j, 3], p[j, 4], p[j, 5])
        forced = forced_by(substep, (p[j, 6], p[j, 7], p[j, 8]), p[j, 9], (p[j, 10], p[j, 11], p[j, 12]))
        r, v = carried(substep, r, v, forced)
        p[j, 0], p[j, 1], p[j, 2], p[j, 3], p[j, 4], p[j, 5] = r[0], r[1], r[2], v[0], v[1], v[2]
    for k in range(EMPIRICAL, SIZE):
        for j in range(SIZE):
            p[j, k] *= kept if j < EMPIRICAL else kept * kept
        p[k, k] += 1.0 - kept * kept
    for j in range(EMPIRICAL):
        for k in range(j + 1, SIZE):
            p[k, j] = p[j, k]


@flight
def carry_covariance_briefly(kalman: Kalman, substep: Substep) -> None:
    """Carry the covariance alone, over a span that is too short for process noise to matter."""
    _carry_covariance(kalman, substep, 1.0)


@flight
def _add_process_noise(kalman: Kalman, span_s: float, thrust: float, lasting: float, blind_s: float) -> None:
    """A lasting force makes the velocity's error grow with the time since a fix, and passes for some of the thrust."""
    jitter = JITTER * thrust * span_s
    walk = 0.0
    if thrust > 0.0:
        walk = (_WALK_A_DAY + min(lasting / thrust, _MOST_WALK_A_DAY)) ** 2 * span_s / DAY_S
    for k in range(3):
        kalman.covariance[VELOCITY + k, VELOCITY + k] += jitter * jitter + lasting * lasting * span_s * (2.0 * blind_s)
        kalman.covariance[ENGINE + k, ENGINE + k] += walk
    if kalman.covariance[DENSITY, DENSITY] < _FIRST_DENSITY * _FIRST_DENSITY:
        kalman.covariance[DENSITY, DENSITY] += _DENSITY_WALK_A_DAY * _DENSITY_WALK_A_DAY * span_s / DAY_S


@flight
def position_variance(kalman: Kalman) -> float:
    """Summed over the axes."""
    total: float = kalman.covariance[0, 0] + kalman.covariance[1, 1] + kalman.covariance[2, 2]
    return total


@flight
def inflate_in_all_directions(kalman: Kalman, state: Floats, share: float) -> None:
    """Let a share of the position's error lie in any direction, with as much in the velocity.

    After a gap the covariance is long and thin, and its thin directions are lost in what a linear model leaves out.
    """
    added = share * share * position_variance(kalman)
    rate_squared = dot(load(state, 4), load(state, 4)) / dot(load(state, 1), load(state, 1))
    for k in range(3):
        kalman.covariance[POSITION + k, POSITION + k] += added
        kalman.covariance[VELOCITY + k, VELOCITY + k] += added * rate_squared


@flight
def variance_of(kalman: Kalman, by_r: Vector, by_v: Vector) -> float:
    """That of a quantity with these gradients."""
    slopes = by_r + by_v
    total = 0.0
    for j in range(MEASURED):
        for k in range(MEASURED):
            total += slopes[j] * kalman.covariance[j, k] * slopes[k]
    return max(total, 0.0)
