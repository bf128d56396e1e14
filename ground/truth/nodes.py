"""Where an orbit crosses the equator northwards."""

import math

import numpy as np

from ground.truth.constants import GRAVITY_RADIUS_KM, MU_KM3_S2
from ground.truth.elements import elements_of, phase_deg
from ground.truth.gravity import egm96
from ground.truth.sky import east_of_greenwich_deg
from ground.truth.timescales import Epoch
from guidance.records import Floats

_PASSES = 4


def crossings(epoch: Epoch, times_s: Floats, of_date: Floats) -> tuple[Floats, Floats]:
    """The time and the longitude of each ascending node between two states of a flight, by a cubic through both."""
    before = np.flatnonzero((of_date[:-1, 2] < 0.0) & (of_date[1:, 2] >= 0.0))
    first = of_date[before]
    last = of_date[before + 1]
    span_s = np.diff(times_s)[before, None]

    def place(s: Floats) -> Floats:
        ends = (1.0 + 2.0 * s) * (1.0 - s) ** 2 * first[:, :3] + s * s * (3.0 - 2.0 * s) * last[:, :3]
        return np.asarray(ends + s * (1.0 - s) * span_s * ((1.0 - s) * first[:, 3:] - s * last[:, 3:]))

    rise_km = last[:, 2:3] - first[:, 2:3]
    share = np.zeros_like(span_s)
    for _ in range(_PASSES):
        share -= place(share)[:, 2:] / rise_km
    at_s, (x, y, _) = times_s[before] + (share * span_s)[:, 0], place(share).T
    return at_s, east_of_greenwich_deg(epoch, at_s, np.arctan2(y, x)) if len(at_s) else at_s


def since_node_deg(states: Floats) -> Floats:
    """The mean anomaly that has gone by since the ascending node."""
    orbit = elements_of(states)
    true = -np.radians(orbit.argp_deg)
    eccentric = np.arctan2(np.sqrt(np.maximum(1.0 - orbit.e**2, 0.0)) * np.sin(true), orbit.e + np.cos(true))
    since_deg: Floats = phase_deg(states) - np.degrees(eccentric - orbit.e * np.sin(eccentric) - true)
    return since_deg % 360.0


def next_node_deg(epoch: Epoch, t_s: float, mean: Floats, is_oblate: bool) -> float:
    """The longitude of the next ascending node of a mean state of date, by J2's secular rates."""
    a_km, e, i_deg, raan_deg = map(float, elements_of(mean)[:4])
    n = math.sqrt(MU_KM3_S2 / a_km**3)
    cosine = math.cos(math.radians(i_deg))
    j2 = -math.sqrt(5.0) * float(egm96()[0, 2]) * is_oblate
    size = 0.75 * j2 * n * (GRAVITY_RADIUS_KM / (a_km * (1.0 - e * e))) ** 2
    rate = n + size * (5.0 * cosine**2 - 1.0 + math.sqrt(1.0 - e * e) * (3.0 * cosine**2 - 1.0))
    wait_s = math.radians(-float(since_node_deg(mean)) % 360.0) / rate
    right_ascension = np.asarray(math.radians(raan_deg) - 2.0 * size * cosine * wait_s)
    return float(east_of_greenwich_deg(epoch, t_s + wait_s, right_ascension))
