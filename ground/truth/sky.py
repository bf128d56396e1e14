"""The Sun, the Moon and the Earth's orientation: sampled from ERFA, and interpolated in compiled code."""

import functools
import math

import erfa
import numpy as np

from ground.truth.constants import AU_KM, DAY_S, EARTH_RATE_RAD_S
from ground.truth.elements import elements_of, phase_deg
from ground.truth.timescales import J2000_JD, Epoch
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import Vector, add, cross, load, mix

KNOT_S = 21600.0
"""At this spacing, interpolation is within 20 m for both bodies and 0.001 arcseconds for the pole."""

SUN, MOON, _AXES = 0, 6, 12
"""Columns: position and velocity of each body, then the x and z axes of the celestial intermediate frame."""

COLUMNS = 18
PAGE = 16


@functools.lru_cache(maxsize=256)
def sample_sky(tt_days: float, page: int, sun_direction: tuple[float, ...] | None) -> Floats:
    """`PAGE` knots. They are remembered, since the runs of a campaign or a search all have one sky."""
    days = tt_days + (page * PAGE + np.arange(PAGE)) * (KNOT_S / DAY_S)
    rows = np.zeros((PAGE, COLUMNS))
    if sun_direction is None:
        earth, _ = erfa.epv00(J2000_JD, days)
        rows[:, SUN : SUN + 6] = -AU_KM * np.hstack([earth["p"], earth["v"] / DAY_S])
    else:
        rows[:, SUN : SUN + 3] = AU_KM * np.array(sun_direction)
    moon = erfa.moon98(J2000_JD, days)
    rows[:, MOON : MOON + 6] = AU_KM * np.hstack([moon["p"], moon["v"] / DAY_S])
    rows[:, _AXES:] = erfa.c2i06a(J2000_JD, days)[:, ::2].reshape(-1, 6)
    return rows


def longitude_deg(epoch: Epoch, t_s: float, position_km: Floats) -> float:
    """The geographic longitude under a GCRF position, from -180 to 180."""
    x, y, _ = erfa.c2i06a(J2000_JD, epoch.tt_days + t_s / DAY_S) @ position_km
    return math.degrees(math.remainder(math.atan2(y, x) - epoch.rotation_angle(t_s), math.tau))


def geographic_deg(epoch: Epoch, times_s: Floats, of_date_km: Floats) -> tuple[Floats, Floats]:
    """Longitudes and geocentric latitudes, for many positions on the axes of date."""
    x, y, z = of_date_km.T
    return east_of_greenwich_deg(epoch, times_s, np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def east_of_greenwich_deg(epoch: Epoch, t_s: Floats | float, right_ascension: Floats) -> Floats:
    """From -180 to 180, for right ascensions of date in radians."""
    days = np.asarray(t_s) / DAY_S
    knots = np.arange(math.floor(days.min()), days.max() + 1.5)
    origins = np.interp(days, knots, erfa.eo06a(J2000_JD, epoch.tt_days + knots))
    east: Floats = np.degrees(right_ascension + origins - erfa.era00(J2000_JD, epoch.ut1_days + days))
    return (east + 180.0) % 360.0 - 180.0


def mean_longitude_deg(epoch: Epoch, t_s: Floats | float, of_date: Floats) -> Floats:
    """The geographic longitude of the mean place of states of date: the middle of a day's figure of eight."""
    return east_of_greenwich_deg(epoch, t_s, np.radians(elements_of(of_date).raan_deg + phase_deg(of_date)))


def east_at(epoch: Epoch, t_s: float, longitude_deg: float) -> Floats:
    """The unit vector in GCRF that points east from a meridian."""
    angle = math.radians(longitude_deg) + epoch.rotation_angle(t_s)
    east: Floats = np.array([-math.sin(angle), math.cos(angle), 0.0]) @ erfa.c2i06a(
        J2000_JD, epoch.tt_days + t_s / DAY_S
    )
    return east


def empty_sky(knots: int) -> Floats:
    """A ring with room for at least so many. Its length is a power of two, and so a whole number of pages."""
    return np.zeros((max(1 << (knots - 1).bit_length(), PAGE), COLUMNS))


@compiled
def row_of(sky: Floats, knot: int) -> int:
    return knot & (len(sky) - 1)


@compiled
def body_at(sky: Floats, body: int, t_s: float) -> Vector:
    """Cubic Hermite interpolation of a body's geometric position."""
    knot = int(t_s / KNOT_S)
    x = t_s / KNOT_S - knot
    before, after = sky[row_of(sky, knot)], sky[row_of(sky, knot + 1)]
    ease, bend = x * x * (3.0 - 2.0 * x), KNOT_S * x * (1.0 - x)
    return add(
        mix(1.0 - ease, load(before, body), ease, load(after, body)),
        mix(bend * (1.0 - x), load(before, body + 3), -bend * x, load(after, body + 3)),
    )


@compiled
def earth_axes(sky: Floats, epoch_angle: float, t_s: float) -> tuple[Vector, Vector, Vector]:
    """The axes of the Earth-fixed frame in GCRF, without polar motion."""
    knot = int(t_s / KNOT_S)
    x = t_s / KNOT_S - knot
    before, after = sky[row_of(sky, knot)], sky[row_of(sky, knot + 1)]
    origin = mix(1.0 - x, load(before, _AXES), x, load(after, _AXES))
    pole = mix(1.0 - x, load(before, _AXES + 3), x, load(after, _AXES + 3))
    east = cross(pole, origin)
    angle = epoch_angle + EARTH_RATE_RAD_S * t_s
    cosine, sine = math.cos(angle), math.sin(angle)
    return mix(cosine, origin, sine, east), mix(-sine, origin, cosine, east), pole
