"""Samples NRLMSISE-00 through pymsis: the fits that `atmosphere.py` evaluates, and means over the globe."""

import functools
import math
from datetime import datetime

import numpy as np

from ground.truth import atmosphere
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM, FLATTENING, YEAR_DAYS
from ground.truth.weather import Indices, Weather, date_of, day_of
from guidance.records import Floats

_PLACES = 127
_LATTICE = (19, 101)
"""The places are a lattice, whose local time and longitude go round so many times from pole to pole.

Of all such pairs, this one gave the least error at random places.
"""
_SEASON_DAYS = 3
"""With equal indices, so many days share a fit. The season changes the density by under 1% in a day."""
_LOW_KM = 115.0
_MOST_LOW_AP = 100.0
"""Under `_LOW_KM`, Ap is held to this. In a great storm the model gives negative densities near 110 km."""

_HEIGHTS_KM = atmosphere.BEND_KM + atmosphere.BEND_WIDTH_KM * np.sinh(
    atmosphere.LOWEST_PLACE + atmosphere.LEVEL_SPACING * np.arange(atmosphere.LEVELS)
)
_TERMS = atmosphere.ZONAL_TERMS + 2 * sum(atmosphere.WAVE_TERMS)
_LOCAL_TIME_TERMS = atmosphere.ZONAL_TERMS + 2 * sum(atmosphere.WAVE_TERMS[:4])
NO_FITS = np.zeros((0, atmosphere.LEVELS + 2, _TERMS))


def fits_between(weather: Weather, epoch: datetime, from_s: float, until_s: float) -> tuple[Floats, Floats]:
    """The fits that cover those times from an epoch, and their edges: the start of each, and the end of the last."""
    origin = day_of(epoch)
    edges, rows = weather.spells(origin + from_s / DAY_S, origin + until_s / DAY_S)
    fits = [fit_on(day, Indices(*row)) for day, row in zip(edges.tolist(), rows.tolist(), strict=False)]
    return np.array(fits), (edges - origin) * DAY_S


def fit_on(day: float, indices: Indices) -> Floats:
    """It is remembered: do not change it."""
    day_of_year = date_of(day).timetuple().tm_yday - 1
    return _fit(day_of_year - day_of_year % _SEASON_DAYS + _SEASON_DAYS // 2, indices)


def over_a_day(fits: Floats) -> Floats:
    """Without the waves that average out as the Earth turns."""
    smooth = fits.copy()
    smooth[..., _LOCAL_TIME_TERMS:] = 0.0
    return smooth


@functools.lru_cache(maxsize=256)
def mean_densities(epoch: datetime, t_s: float, heights_km: tuple[float, ...], indices: Indices) -> Floats:
    """In kg/m^3, over a sphere at each height above the equator. It is further above the ground elsewhere."""
    noon = np.datetime64(epoch.date()) + np.timedelta64(int(t_s + DAY_S / 2), "s")
    latitudes = np.linspace(-90.0, 90.0, 7)
    above_km = np.array(heights_km) + FLATTENING * EARTH_RADIUS_KM / 3.0
    heights, norths, easts = np.ix_(above_km, latitudes, np.arange(-180.0, 180.0, 45.0))
    density = _densities(np.array(noon), easts, norths, heights, indices).mean(axis=2)
    return np.average(density, axis=1, weights=np.cos(np.radians(latitudes)))


@functools.lru_cache(maxsize=1024)
def _fit(day_of_year: int, indices: Indices) -> Floats:
    latitudes, from_noon, longitudes = _lattice()
    universal = (from_noon - _equation_of_time(day_of_year) - longitudes + math.pi) % math.tau
    times = np.datetime64("2000-01-01") + ((day_of_year + universal / math.tau) * DAY_S).astype("timedelta64[s]")
    heights_km = _HEIGHTS_KM[:, np.newaxis]
    logarithms = np.log(_densities(times, np.degrees(longitudes), np.degrees(latitudes), heights_km, indices))
    by_height, by_place = _solvers()
    # Not `@`, whose last bits depend on how many threads the linear algebra has.
    fit: Floats = np.einsum("ch,ht->ct", by_height, np.einsum("hp,tp->ht", logarithms, by_place))
    return fit


def _densities(times: np.ndarray, east_deg: Floats, north_deg: Floats, heights_km: Floats, indices: Indices) -> Floats:
    """At points whose coordinates are arrays that broadcast together."""
    import pymsis

    times, east_deg, north_deg, heights_km = np.broadcast_arrays(times, east_deg, north_deg, heights_km)
    ap = np.where(heights_km.ravel() < _LOW_KM, min(indices.ap, _MOST_LOW_AP), indices.ap)
    output = pymsis.calculate(  # Given all three indices, it downloads nothing.
        *(coordinate.ravel() for coordinate in (times, east_deg, north_deg, heights_km)),
        np.full(ap.size, indices.f107),
        np.full(ap.size, indices.mean_f107),
        np.repeat(ap[:, np.newaxis], 7, axis=1),
        version=0,
    )
    densities: Floats = output[:, 0].astype(np.float64).reshape(times.shape)
    return densities


def _equation_of_time(day_of_year: int) -> float:
    """The true Sun's hour angle less the mean Sun's, in radians, to the first order in eccentricity and obliquity."""
    anomaly = math.tau * (day_of_year - 2.5) / YEAR_DAYS
    longitude = anomaly + math.radians(283.0)
    return -2.0 * 0.0167 * math.sin(anomaly) + math.tan(math.radians(23.44) / 2.0) ** 2 * math.sin(2.0 * longitude)


def _lattice() -> tuple[Floats, Floats, Floats]:
    """Latitudes, hour angles of the true Sun and longitudes. The poles get more than their share of the area."""
    shares = (np.arange(_PLACES) + 0.5) / _PLACES
    from_noon, longitudes = (math.tau * (shares * turns % 1.0 - 0.5) for turns in _LATTICE)
    return 0.5 * (math.pi * (shares - 0.5) + np.arcsin(2.0 * shares - 1.0)), from_noon, longitudes


def _design() -> Floats:
    """Each term of a fit, at each place."""
    rows = []
    for latitude, from_noon, longitude in zip(*_lattice(), strict=True):
        place = math.cos(latitude) * math.cos(longitude), math.cos(latitude) * math.sin(longitude)
        waves = atmosphere.waves_at(place, (math.cos(longitude - from_noon), math.sin(longitude - from_noon)))
        parts = [(1.0, atmosphere.ZONAL_TERMS)]
        parts += [(part, terms) for wave, terms in zip(waves, atmosphere.WAVE_TERMS, strict=True) for part in wave]
        rows.append([part * math.sin(latitude) ** power for part, terms in parts for power in reversed(range(terms))])
    return np.array(rows)


@functools.cache
def _solvers() -> tuple[Floats, Floats]:
    """From values at the levels to a not-a-knot spline's coefficients, and from values at the places to the terms."""
    size = atmosphere.LEVELS + 2
    conditions = (np.eye(size, k=-1) + 4.0 * np.eye(size) + np.eye(size, k=1)) / 6.0
    conditions[0, :5] = conditions[-1, -5:] = 1.0, -4.0, 6.0, -4.0, 1.0
    return np.linalg.inv(conditions)[:, 1:-1].astype(float), np.linalg.pinv(_design()).astype(float)
