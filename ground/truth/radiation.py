"""The dose rate that the proton belt gives a solar array, and the power that a dose costs it."""

import math
from typing import Annotated, NamedTuple

import numpy as np

from ground.truth.constants import EARTH_RADIUS_KM
from ground.truth.geomagnetic import TERMS, WIDTH, fitted_field, magnetic_coordinates
from ground.truth.protons import CUT_OFF_POWER, LEAST_L, MIRRORS, SHELL_STRIDE, SHELLS, dose_rates
from ground.truth.sky import earth_axes
from ground.truth.state import Truth, World
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import Vector, dot, load, norm

_NEGLIGIBLE = 1e-5  # Of the greatest dose rate. Beyond the last shell that has more, the field is not worked out.
_LONGEST_LOG = 100.0  # A loss that a hard cell never reaches still has a finite dose.
_OFF_CENTRE = 1.05  # There, no point of a shell is further out than this many times its L.


class Cell(NamedTuple):
    """A dose D costs the share c log10(1 + D / dx) of the power."""

    c: float
    dx_mev_g: float


CELLS = {"atj": Cell(0.199, 1.2e9), "3g28": Cell(0.249, 1.73e9)}
"""Triple-junction cells. ATJ's are from Walters et al. (2007). Both pairs were read second-hand."""


class Belt:
    """The belt as it is felt behind one coverglass. All zeros is no belt."""

    reach_km: float
    field: Annotated[Floats, TERMS, WIDTH]
    roots: Annotated[Floats, SHELLS, MIRRORS]
    """The square root of the dose rate, which is nearly linear between nodes and can reach zero."""


class Damage:
    belt: Belt
    strength: float
    """The belt's, as a multiple of AP8MIN."""
    c: float
    dx_mev_g: float
    dose_mev_g: float
    rate_mev_g_s: float
    loss: float
    """The share of the array's power that the dose has cost."""


def set_belt(belt: Belt, coverglass_um: float) -> None:
    rates = dose_rates(coverglass_um)
    last = np.flatnonzero(rates.max(axis=1) > _NEGLIGIBLE * rates.max())[-1]
    belt.reach_km = _OFF_CENTRE * EARTH_RADIUS_KM * LEAST_L * math.exp(((last + 1) * SHELL_STRIDE) ** 2)
    belt.field[:] = fitted_field()
    belt.roots[:] = np.sqrt(rates)


def set_damage(damage: Damage, coverglass_um: float, cell: Cell, dose_mev_g: float = 0.0) -> None:
    set_belt(damage.belt, coverglass_um)
    damage.strength = 1.0
    damage.c, damage.dx_mev_g = cell
    damage.dose_mev_g = dose_mev_g
    damage.loss = loss_of(*cell, dose_mev_g)


def dose_for(cell: Cell, loss: float) -> float:
    """The inverse of `loss_of`."""
    return cell.dx_mev_g * math.expm1(min(math.log(10.0) * loss / cell.c, _LONGEST_LOG))


@compiled
def dose_rate(belt: Belt, fixed_km: Vector) -> float:
    """In MeV/g a second, at an Earth-fixed position."""
    shell, field_squared = magnetic_coordinates(belt.field, fixed_km)
    if not shell > LEAST_L:
        return 0.0
    depth = math.log(shell / LEAST_L)
    across = math.sqrt(depth) / SHELL_STRIDE
    along = (MIRRORS - 1) * 0.5 * math.log(max(field_squared, 1.0)) / (CUT_OFF_POWER * depth)
    if not (across < SHELLS - 1 and along < MIRRORS - 1):
        return 0.0
    row = max(int(across), 0)
    column = max(int(along), 0)
    inner = belt.roots[row]
    outer = belt.roots[row + 1]
    nearer = inner[column] + (along - column) * (inner[column + 1] - inner[column])
    further = outer[column] + (along - column) * (outer[column + 1] - outer[column])
    root: float = nearer + (across - row) * (further - nearer)
    return root * root


@compiled
def loss_of(c: float, dx_mev_g: float, dose_mev_g: float) -> float:
    """The share of the power that a dose costs."""
    return min(c * math.log10(1.0 + dose_mev_g / dx_mev_g), 1.0)


@compiled
def irradiate(damage: Damage, world: World, seconds: float) -> None:
    """Adds the dose of the seconds that the truth has just flown, by the trapezoidal rule."""
    truth: Truth = world.truth[0]
    r = load(truth.state, 0)
    before = damage.rate_mev_g_s
    damage.rate_mev_g_s = 0.0
    if norm(r) < damage.belt.reach_km:
        x, y, z = earth_axes(world.sky, truth.forces.epoch_angle, truth.t_s)
        damage.rate_mev_g_s = damage.strength * dose_rate(damage.belt, (dot(x, r), dot(y, r), dot(z, r)))
    if before + damage.rate_mev_g_s > 0.0:
        damage.dose_mev_g += 0.5 * (before + damage.rate_mev_g_s) * seconds
        damage.loss = loss_of(damage.c, damage.dx_mev_g, damage.dose_mev_g)
