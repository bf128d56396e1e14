"""The mean rates of the slow elements over one revolution: Kitamura et al. (2017), equation 16, with J2 and drag.

A revolution is laid out for a state and an engine, then steered, which fills its `push` and `duty`, and then summed.
"""

import math
from typing import NamedTuple

from guidance.aim.frame import in_frame
from guidance.averaged.equinoctial import (
    LOG_A,
    SLOW,
    F,
    G,
    eccentric_from_true,
    gauss,
    local,
    orbit_at,
    plane_of,
    true_from_eccentric,
)
from guidance.averaged.model import DELTA_V, MASS, PHASE, TIME, AveragedModel
from guidance.averaged.shadow import shadow_arc
from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM, EARTH_RATE_RAD_S, J2, MU_KM3_S2
from guidance.navigate.dynamics import gravity
from guidance.orbit import Orbit
from guidance.records import Floats
from guidance.sky.sun import sun_for
from guidance.steer.corrections.relative_motion import drag_km_s2
from guidance.table import Shadow, Table
from guidance.vectors import clamp, dot, load, mix, norm, store, sub

_SWITCH = 0.005  # One engine fades into the next over this share of the perigee radius, each way.
_J2_POINTS = 8  # Exact: its rates are sines and cosines of at most five times the true longitude.
_J2_LONGITUDES = tuple(
    (math.cos(math.tau * point / _J2_POINTS), math.sin(math.tau * point / _J2_POINTS)) for point in range(_J2_POINTS)
)
_LONGEST_TURN = 0.2  # Radians of J2's drift in one step.


class Propulsion(NamedTuple):
    thrust_n: float
    flow_kg_s: float
    engine: int
    """The one that gives most of the thrust, counted from zero."""


@flight
def engine_at(
    table: Table, thrusts_n: Floats, flows_kg_s: Floats, perigee_km: float, fade: float = _SWITCH
) -> Propulsion:
    """From each engine's thrust and flow. They hand over by the perigee's radius."""
    thrust_n = thrusts_n[0]
    flow_kg_s = flows_kg_s[0]
    engine = 0
    for k in range(1, table.engines):
        above = perigee_km / (EARTH_RADIUS_KM + table.until_perigee_altitude_km[k - 1]) - 1.0
        share = clamp(0.5 + 0.5 * above / fade, 0.0, 1.0) if table.until_perigee_altitude_km[k - 1] > 0.0 else 1.0
        share *= share * (3.0 - 2.0 * share)
        thrust_n += share * (thrusts_n[k] - thrust_n)
        flow_kg_s += share * (flows_kg_s[k] - flow_kg_s)
        engine = k if share >= 0.5 else engine
    return Propulsion(thrust_n, flow_kg_s, engine)


@flight
def dark_arc(model: AveragedModel, table: Table, x: Floats, t_s: float, engine: int) -> tuple[float, float]:
    """The true longitudes between which the engine has no power: the shadow, less the battery, and the restart."""
    if table.shadow == Shadow.NONE or not table.needs_sun[engine]:
        return 0.0, 0.0
    first, second, _normal = plane_of(model.axes, x)
    a_km = math.exp(x[LOG_A])
    entry, leave = shadow_arc(table.shadow, in_frame(model.frame, sun_for(table, t_s)), first, second, a_km, x)
    if leave > entry and (table.battery_wh > 0.0 or table.restart_delay_s > 0.0):
        p = a_km * (1.0 - x[F] * x[F] - x[G] * x[G])
        middle = 0.5 * (entry + leave)
        w = 1.0 + x[F] * math.cos(middle) + x[G] * math.sin(middle)
        rate = math.sqrt(MU_KM3_S2 / p) * w * w / p
        held_wh = min(table.battery_wh, table.charge_w * 2.0 * math.pi * a_km * math.sqrt(a_km / MU_KM3_S2) / 3600.0)
        entry = min(entry + rate * 3600.0 * held_wh / table.draw_w[engine], leave)
        leave += min(rate * table.restart_delay_s, 10.0 * (leave - entry), 2.0)
    return entry, leave


@flight
def lay_out_for(model: AveragedModel, table: Table, x: Floats, propulsion: Propulsion) -> None:
    """Fill the revolution for this state, all but the steering."""
    revolution = model.revolution
    a_km = math.exp(x[LOG_A])
    thrust_n, flow_kg_s, engine = propulsion
    revolution.a_km = a_km
    revolution.period_s = 2.0 * math.pi * a_km * math.sqrt(a_km / MU_KM3_S2)
    revolution.thrust_km_s2 = 1e-3 * thrust_n / x[MASS]
    revolution.flow_kg_s = flow_kg_s
    entry, leave = dark_arc(model, table, x, x[TIME], engine)
    begin = eccentric_from_true(x, leave)
    stride = (eccentric_from_true(x, entry) + 2.0 * math.pi - begin) / model.points
    cos, sin = math.cos(begin + 0.5 * stride), math.sin(begin + 0.5 * stride)
    cos_stride, sin_stride = math.cos(stride), math.sin(stride)
    for point in range(model.points):
        cos_true, sin_true, radius = true_from_eccentric(x, cos, sin)
        revolution.cos[point], revolution.sin[point] = cos_true, sin_true
        revolution.share[point] = radius * stride / (2.0 * math.pi)
        rows = gauss(a_km, x, cos_true, sin_true)
        for k in range(SLOW):
            store(revolution.rows[point, k], 0, rows[k])
        cos, sin = cos * cos_stride - sin * sin_stride, sin * cos_stride + cos * sin_stride


@flight
def mean_rates(model: AveragedModel, table: Table, x: Floats, rates: Floats) -> None:
    """For a revolution that has been laid out and steered."""
    thrust_rates(model, rates)
    add_natural_rates(model, table, x, rates)


@flight
def thrust_rates(model: AveragedModel, rates: Floats) -> None:
    revolution = model.revolution
    on = 0.0
    for k in range(SLOW):
        rates[k] = 0.0
    for point in range(model.points):
        share = revolution.share[point] * revolution.duty[point]
        push = load(revolution.push[point], 0)
        on += share
        for k in range(SLOW):
            rates[k] += share * revolution.thrust_km_s2 * dot(load(revolution.rows[point, k], 0), push)
    rates[MASS] = -on * revolution.flow_kg_s
    rates[DELTA_V] = on * revolution.thrust_km_s2
    rates[TIME] = rates[PHASE] = 0.0


@flight
def add_natural_rates(model: AveragedModel, table: Table, x: Floats, rates: Floats) -> None:
    """Those of the clock, the orbital motion, J2 and drag."""
    revolution = model.revolution
    rates[TIME] = 1.0
    rates[PHASE] = 2.0 * math.pi / revolution.period_s - EARTH_RATE_RAD_S
    if table.oblate:
        plane = plane_of(model.axes, x)
        a_km = revolution.a_km
        pole = load(model.frame.pole, 0)
        for cos, sin in _J2_LONGITUDES:
            orbit = orbit_at(plane, a_km, x, cos, sin)
            rows = gauss(a_km, x, cos, sin)
            share = 2.0 * math.pi * orbit.radius_km * orbit.radius_km / (orbit.h * revolution.period_s * _J2_POINTS)
            drag = drag_km_s2(table, math.sqrt(MU_KM3_S2 / orbit.radius_km), x[MASS])
            bulge = sub(gravity(J2, pole, orbit.r), gravity(0.0, pole, orbit.r))
            bulge = local(orbit, mix(1.0, bulge, -drag * orbit.radius_km * norm(orbit.v) / MU_KM3_S2, orbit.v))
            for k in range(SLOW):
                rates[k] += share * dot(rows[k], bulge)


@flight
def drift_rate(table: Table, orbit: Orbit) -> float:
    """The fastest that J2 can turn the perigee. The node turns at half this, at most."""
    ratio = EARTH_RADIUS_KM * MU_KM3_S2 / (orbit.h * orbit.h)
    return 3.0 * J2 * table.oblate * ratio * ratio * math.sqrt(MU_KM3_S2 / orbit.a_km) / orbit.a_km


@flight
def longest_step_s(table: Table, orbit: Orbit) -> float:
    """The longest integration step that can follow J2's precession and the Sun."""
    return _LONGEST_TURN / (drift_rate(table, orbit) + 4e-7)
