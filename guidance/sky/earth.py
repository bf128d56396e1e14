"""From the Earth-fixed frame (ITRF) to GCRF: polar motion, the Earth's rotation, then precession and nutation."""

import math

from guidance.compiler import flight
from guidance.constants import DAY_S, EARTH_RATE_RAD_S
from guidance.sky.equator import ARCSECOND, fine_equator_of_date
from guidance.table import Table
from guidance.vectors import Axes, Vector, mix


@flight
def from_earth_fixed(table: Table, t_s: float, r: Vector, v: Vector) -> tuple[Vector, Vector]:
    """`v` is relative to the turning Earth."""
    equator, origin = fine_equator_of_date(table.epoch_tt_days + t_s / DAY_S)
    ut1_s = t_s + table.ut1_utc_s - table.excess_day_s * t_s / DAY_S
    angle = origin + math.radians(table.greenwich_deg) + EARTH_RATE_RAD_S * ut1_s
    cosine = math.cos(angle)
    sine = math.sin(angle)
    axes = (mix(cosine, equator[0], sine, equator[1]), mix(-sine, equator[0], cosine, equator[1]), equator[2])

    r = _about_true_pole(table, r)
    v = _about_true_pole(table, v)
    v = (v[0] - EARTH_RATE_RAD_S * r[1], v[1] + EARTH_RATE_RAD_S * r[0], v[2])
    return _along(axes, r), _along(axes, v)


@flight
def _about_true_pole(table: Table, a: Vector) -> Vector:
    """To first order in the polar motion, which leaves out a part in 1e10."""
    x = ARCSECOND * table.polar_x_arcsec
    y = ARCSECOND * table.polar_y_arcsec
    return a[0] - x * a[2], a[1] + y * a[2], a[2] + x * a[0] - y * a[1]


@flight
def _along(axes: Axes, a: Vector) -> Vector:
    return mix(1.0, mix(a[0], axes[0], a[1], axes[1]), a[2], axes[2])
