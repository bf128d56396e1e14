"""The true equator and equinox of date, within an arcsecond of IAU 2006/2000A from 1972 to 2099.

The axes are R1(-epsilon) R3(-psi) R1(phi) R3(gamma), with the Fukushima-Williams angles of the IAU 2006 precession to
the square of the time, and the five largest terms of the nutation added to psi and epsilon.
"""

import math

from guidance.compiler import flight
from guidance.vectors import X_AXIS, Y_AXIS, Z_AXIS, Axes, Vector, mix

ARCSECOND = math.radians(1.0 / 3600.0)
ERROR_RAD = ARCSECOND
_NUTATION = (  # In longitude and in obliquity (arcseconds), phase (deg), rate (deg per century)
    (-17.206, 9.205, 125.0446, -1934.1363),
    (-1.317, 0.573, 200.9329, 72001.5397),
    (-0.228, 0.098, 76.6333, 962535.7624),
    (0.207, -0.090, 250.0891, -3868.2725),
    (0.148, 0.007, 357.5291, 35999.0503),
)
_FINE_NUTATION = (  # The next eight, fitted to ERFA's nut06a from 1972 to 2099
    (-0.0711, -0.0006, 225.0366, -477198.8676),
    (-0.0516, 0.0224, 198.4620, 108000.5898),
    (-0.0387, 0.0202, 311.5887, 964469.8987),
    (-0.0300, 0.0127, 211.5967, 1439734.6300),
    (0.0215, -0.0100, 203.4038, 36002.4892),
    (0.0156, -0.0001, 100.7370, 413335.3553),
    (0.0128, -0.0069, 75.8883, 73935.6758),
    (0.0124, -0.0053, 301.6699, 485336.8948),
)


@flight
def equator_of_date(tt_days: float) -> tuple[Axes, float]:
    """The axes in GCRF, and the right ascension of date from which the Earth's rotation angle is counted."""
    t = tt_days / 36525.0
    longitude, obliquity = _nutation(_NUTATION, t)
    return _equator(t, longitude, obliquity)


@flight
def fine_equator_of_date(tt_days: float) -> tuple[Axes, float]:
    """As `equator_of_date`, but within 0.03 arcseconds, for a measurement that is given in the Earth's axes."""
    t = tt_days / 36525.0
    longitude, obliquity = _nutation(_NUTATION, t)
    more_longitude, more_obliquity = _nutation(_FINE_NUTATION, t)
    return _equator(t, longitude + more_longitude, obliquity + more_obliquity)


@flight
def _nutation(terms: tuple[tuple[float, float, float, float], ...], t: float) -> tuple[float, float]:
    longitude = obliquity = 0.0
    for in_longitude, in_obliquity, phase, rate in terms:
        angle = math.radians(phase + rate * t)
        longitude += in_longitude * math.sin(angle)
        obliquity += in_obliquity * math.cos(angle)
    return longitude, obliquity


@flight
def _equator(t: float, longitude: float, obliquity: float) -> tuple[Axes, float]:
    """At so many centuries from J2000.0, with that nutation in arcseconds."""
    gamma = -0.053 + (10.556 + 0.493 * t) * t
    phi = 84381.413 + (-46.811 + 0.051 * t) * t
    psi = -0.042 + (5038.481 + 1.558 * t) * t + longitude
    epsilon = 84381.406 - 46.837 * t + obliquity

    x, y = _turned(X_AXIS, Y_AXIS, gamma)
    y, z = _turned(y, Z_AXIS, phi)
    x, y = _turned(x, y, -psi)
    y, z = _turned(y, z, -epsilon)
    origin = 0.015 + (4612.157 + 1.392 * t) * t + longitude * math.cos(ARCSECOND * epsilon)
    return (x, y, z), ARCSECOND * origin


@flight
def _turned(first: Vector, second: Vector, arcseconds: float) -> tuple[Vector, Vector]:
    cosine = math.cos(ARCSECOND * arcseconds)
    sine = math.sin(ARCSECOND * arcseconds)
    return mix(cosine, first, sine, second), mix(-sine, first, cosine, second)
