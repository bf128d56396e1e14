"""Steers a revolution along the primer vector of the model's costate, and keeps it within the duty cycle."""

import math

from guidance.averaged.equinoctial import (
    SLOW,
)
from guidance.averaged.model import AveragedModel, Revolution, orbit_in
from guidance.compiler import flight
from guidance.fire.duty import usable_share
from guidance.records import Floats
from guidance.steer.switching import spendable_share
from guidance.table import Table
from guidance.vectors import ZERO, Vector, clamp, load, mix, norm, scale, store

_NO_LEVEL, _HIGHEST_LEVEL = -1.0, 20.0
_MOST_TRIES = 30


@flight
def primer_at(model: AveragedModel, point: int) -> Vector:
    """The way to thrust that lowers the costate's product with the elements fastest, and how fast."""
    primer = ZERO
    for k in range(SLOW):
        primer = mix(1.0, primer, -model.costate[k], load(model.revolution.rows[point, k], 0))
    return primer


@flight
def duty_of(model: AveragedModel, primer_size: float) -> float:
    return 0.5 + 0.5 * math.tanh((primer_size - 1.0) / model.softness) if model.softness else 1.0


@flight
def steer_by_costate(model: AveragedModel, table: Table, x: Floats) -> None:
    revolution = model.revolution
    for point in range(model.points):
        primer = primer_at(model, point)
        primer_size = revolution.primer_size[point] = norm(primer)
        store(revolution.push[point], 0, scale(1.0 / (primer_size + 1e-300), primer))
    switch_by_primer(model, table, x)


@flight
def switch_by_primer(model: AveragedModel, table: Table, x: Floats) -> None:
    """Fills the duty, from the lengths that the primer vector was last found to have."""
    for point in range(model.points):
        model.revolution.duty[point] = duty_of(model, model.revolution.primer_size[point])
    limit_duty_cycle(model, table, x)


@flight
def limit_duty_cycle(model: AveragedModel, table: Table, x: Floats) -> None:
    """Keeps a steered revolution within the duty-cycle limit, by giving up the points where thrust does least."""
    revolution = model.revolution
    revolution.level = _NO_LEVEL
    if usable_share(table) == 1.0:
        return
    allowed = spendable_share(table, orbit_in(model, x), revolution.thrust_km_s2)
    weighted = total = wanted = 0.0
    for point in range(model.points):
        weighted += revolution.share[point] * revolution.primer_size[point]
        wanted += revolution.share[point] * revolution.duty[point]
        total += revolution.share[point]
    if wanted <= allowed:
        return
    revolution.typical = weighted / total + 1e-300
    _find_level(model, allowed)
    for point in range(model.points):
        revolution.duty[point] *= _kept(revolution, point)[0]


@flight
def _find_level(model: AveragedModel, allowed: float) -> None:
    """Newton's method, kept strictly inside a bracket. Steps that reached its ends could go to and fro between them."""
    revolution = model.revolution
    low = _NO_LEVEL
    high = _HIGHEST_LEVEL
    revolution.level = 1.0
    for _ in range(_MOST_TRIES):
        excess, slope = -allowed, 1e-300
        for point in range(model.points):
            kept, by_level = _kept(revolution, point)
            excess += revolution.share[point] * revolution.duty[point] * kept
            slope += revolution.share[point] * revolution.duty[point] * by_level
        low, high = (revolution.level, high) if excess > 0.0 else (low, revolution.level)
        move = clamp(excess / slope, -0.5, 0.5)
        if abs(move) < 1e-8:
            revolution.level += move
            return
        revolution.level = revolution.level + move if low < revolution.level + move < high else 0.5 * (low + high)


@flight
def _kept(revolution: Revolution, point: int) -> tuple[float, float]:
    """A smooth step, which is cheaper than a tanh, and its slope."""
    x = clamp(
        0.5 + 0.5 * (revolution.primer_size[point] / revolution.typical - revolution.level) / revolution.edge, 0.0, 1.0
    )
    return x * x * x * (10.0 + x * (6.0 * x - 15.0)), 15.0 / revolution.edge * (x * (1.0 - x)) ** 2


@flight
def is_duty_limited(model: AveragedModel) -> bool:
    return model.revolution.level != _NO_LEVEL


@flight
def duty_slope(model: AveragedModel, point: int) -> float:
    """With respect to the length of the primer vector there, at a fixed level."""
    revolution = model.revolution
    kept, by_level = _kept(revolution, point) if is_duty_limited(model) else (1.0, 0.0)
    if kept == 0.0:
        return 0.0
    wanted: float = revolution.duty[point] / kept
    by_switch = 2.0 * kept * wanted * (1.0 - wanted) / model.softness if model.softness else 0.0
    return by_switch + wanted * by_level / revolution.typical if by_level else by_switch


@flight
def mean_primer(model: AveragedModel) -> float:
    """The length of the primer vector while the engine is on, after `steer_by_costate`."""
    revolution = model.revolution
    total = 0.0
    on = 0.0
    for point in range(model.points):
        share = revolution.share[point] * (revolution.duty[point] + 1e-9)
        total = total + share * revolution.primer_size[point]
        on = on + share
    return total / on + 1e-100
