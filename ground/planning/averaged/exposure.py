"""The truth's dose rate, averaged over the Earth's turning and made smooth enough for an optimiser."""

import functools
import math
from typing import Annotated

import numpy as np

from ground.planning.job import planning_kernel
from ground.truth.constants import EARTH_RADIUS_KM
from ground.truth.radiation import Belt, dose_rate, set_belt
from guidance.averaged.equinoctial import LOG_A, F, G, plane_of
from guidance.compiler import compiled
from guidance.records import Block, Floats, allocate
from guidance.vectors import Vector, clamp, dot

_RADII, _LATITUDES, _LONGITUDES = 40, 33, 24
_POINTS = 48  # Of a revolution. On a GTO nine fall in each crossing of the belt.


class Exposure:
    """A quadratic spline of the dose rate in MeV/g a second. All zeros is no belt."""

    reach_km: float
    stride: float
    """The nodes are evenly spread in the root of the logarithm of the radius, and in the sine of the latitude."""
    weights: Annotated[Floats, _RADII + 2, _LATITUDES + 2]
    """With a node more at each edge."""


def _average_over_longitude(block: Block, stride: float, rates: Floats) -> None:
    for row in range(_RADII):
        radius_km = EARTH_RADIUS_KM * math.exp((row * stride) ** 2)
        for column in range(_LATITUDES):
            sine = 2.0 * column / (_LATITUDES - 1) - 1.0
            across_km = radius_km * math.sqrt(1.0 - sine * sine)
            for k in range(_LONGITUDES):
                angle = math.tau * k / _LONGITUDES
                place = across_km * math.cos(angle), across_km * math.sin(angle), radius_km * sine
                rates[row, column] += dose_rate(block[0], place) / _LONGITUDES


_AVERAGE = planning_kernel(_average_over_longitude, __file__)


@functools.lru_cache(maxsize=16)
def exposure_behind(coverglass_um: float) -> Block:
    belt = allocate(Belt)
    block = allocate(Exposure)
    rates = np.zeros((_RADII, _LATITUDES))
    set_belt(belt[0], coverglass_um)
    exposure: Exposure = block[0]
    exposure.reach_km = belt[0].reach_km
    exposure.stride = stride = math.sqrt(math.log(exposure.reach_km / EARTH_RADIUS_KM)) / (_RADII - 1)
    _AVERAGE.bind(belt, stride, rates)(belt, stride, rates)
    exposure.weights[:] = _through(_through(rates).T).T
    return block


def _through(values: Floats) -> Floats:
    """The weights of a spline through each column, which is level at both ends."""
    padded = np.pad(np.eye(len(values)), ((1, 1), (0, 0)), mode="reflect")
    weights: Floats = padded @ np.linalg.solve(0.125 * (padded[:-2] + 6.0 * padded[1:-1] + padded[2:]), values)
    return weights


@compiled
def _basis(place: float, nodes: int) -> tuple[int, Vector]:
    """The first of the three weights that bear on a place, and their shares."""
    nearest = int(clamp(place + 0.5, 0.0, nodes - 1.0))
    off = place - nearest
    return nearest, (0.5 * (0.5 - off) ** 2, 0.75 - off * off, 0.5 * (0.5 + off) ** 2)


@compiled
def dose_rate_at(exposure: Exposure, radius_km: float, sin_latitude: float) -> float:
    if not EARTH_RADIUS_KM < radius_km < exposure.reach_km:
        return 0.0
    row, outwards = _basis(math.sqrt(math.log(radius_km / EARTH_RADIUS_KM)) / exposure.stride, _RADII)
    column, northwards = _basis(0.5 * (sin_latitude + 1.0) * (_LATITUDES - 1), _LATITUDES)
    rate = 0.0
    for j in range(3):
        for k in range(3):
            rate += outwards[j] * northwards[k] * exposure.weights[max(row + j, 0), max(column + k, 0)]
    return rate


@compiled
def mean_dose_rate(exposure: Exposure, axes: Floats, pole: Vector, x: Floats) -> float:
    """Over a revolution. The points are evenly spread in true longitude, so that they crowd in where the belt is."""
    squeeze = 1.0 - x[F] * x[F] - x[G] * x[G]
    first, second, _normal = plane_of(axes, x)
    p_km = math.exp(x[LOG_A]) * squeeze
    rise_first = dot(first, pole)
    rise_second = dot(second, pole)
    cos_stride, sin_stride = math.cos(math.tau / _POINTS), math.sin(math.tau / _POINTS)
    cos, sin, total = 1.0, 0.0, 0.0
    for _ in range(_POINTS):
        w = 1.0 + x[F] * cos + x[G] * sin
        total += dose_rate_at(exposure, p_km / w, cos * rise_first + sin * rise_second) / (w * w)
        cos, sin = cos * cos_stride - sin * sin_stride, sin * cos_stride + cos * sin_stride
    return float(total * squeeze * math.sqrt(squeeze) / _POINTS)
