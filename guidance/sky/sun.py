"""The geometric position of the Sun in GCRF, from a short series.

The series is the equation of the centre, the Earth's swing about the Earth-Moon barycentre, and the largest
terms from Jupiter and Venus, all on the J2000 ecliptic. Its amplitudes are a least-squares fit to ERFA's `epv00`
over 1972 to 2099.
"""

import math

from guidance.compiler import flight
from guidance.constants import AU_KM, DAY_S
from guidance.table import Table
from guidance.vectors import ZERO, Vector, load, scale, unit

ERROR_RAD = math.radians(0.004)
"""A bound on the error in direction over those years."""

_OBLIQUITY = math.radians(23.4392794)
_TERMS = (  # Amplitude (deg), phase (deg), rate (deg per century)
    (0.00180, 297.85, 445267.11),
    (0.00203, 248.43, 32964.47),
    (0.00153, 343.07, 45036.89),
    (0.00133, 81.33, 22518.44),
    (0.00069, 151.58, 9037.51),
)


@flight
def from_ecliptic(x: float, y: float, z: float) -> Vector:
    cosine = math.cos(_OBLIQUITY)
    sine = math.sin(_OBLIQUITY)
    return x, y * cosine - z * sine, y * sine + z * cosine


@flight
def sun_position_km(tt_days: float) -> Vector:
    centuries = tt_days / 36525.0
    anomaly = math.radians(357.529 + 35999.0503 * centuries)
    degrees = 280.46423 + 35999.372367 * centuries + (1.914578 - 0.004811 * centuries) * math.sin(anomaly)
    degrees += 0.019960 * math.sin(2.0 * anomaly) + 0.000289 * math.sin(3.0 * anomaly)
    for amplitude, phase, rate in _TERMS:
        degrees += amplitude * math.sin(math.radians(phase + rate * centuries))
    x = math.cos(math.radians(degrees))
    y = math.sin(math.radians(degrees))
    z = math.radians(-(0.012997 * y + 0.001220 * x) * centuries)  # The ecliptic of date leaves that of J2000.
    distance = AU_KM * (1.00014 - 0.01671 * math.cos(anomaly) - 0.00014 * math.cos(2.0 * anomaly))
    return scale(distance, from_ecliptic(x, y, z))


@flight
def sun_for(table: Table, t_s: float) -> Vector:
    """From the series, unless the table holds the Sun still."""
    fixed = scale(AU_KM, unit(load(table.sun_direction, 0), ZERO))
    return sun_position_km(table.epoch_tt_days + t_s / DAY_S) if fixed == ZERO else fixed
