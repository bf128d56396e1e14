"""The state whose osculating elements are Brouwer's first-order mean elements, about the z axis.

The board differentiates the generating function by hand. Here it is written in classical elements and
differentiated numerically, so that the two check each other.
"""

import math

import numpy as np

from ground.truth.constants import GRAVITY_RADIUS_KM, MU_KM3_S2
from ground.truth.elements import elements_of
from ground.truth.gravity import egm96
from guidance.records import Floats

_NUDGES = np.diag([0.1] * 3 + [1e-4] * 3)


def mean_state(state: Floats) -> Floats:
    if elements_of(state).e > 0.99:
        return state.copy()
    slopes = np.array(
        [(_generator(state + nudge) - _generator(state - nudge)) / (2.0 * nudge.sum()) for nudge in _NUDGES]
    )
    mean: Floats = state + np.concatenate([slopes[3:], -slopes[:3]])
    return mean


def osculating_state(mean: Floats) -> Floats:
    """The inverse of `mean_state`. Each pass gains about three digits."""
    state = mean.copy()
    for _ in range(6):
        state += mean - mean_state(state)
    return state


def _generator(state: Floats) -> float:
    r, v = state[:3], state[3:]
    orbit, h = elements_of(state), np.cross(r, v)
    size, radius, e = float(np.linalg.norm(h)), float(np.linalg.norm(r)), float(orbit.e)
    true = math.atan2(size * (r @ v) / radius, size * size / radius - MU_KM3_S2)
    eccentric = math.atan2(math.sqrt(1.0 - e * e) * math.sin(true), e + math.cos(true))
    centre = math.remainder(true - eccentric, math.tau) + e * math.sin(eccentric)
    latitude = math.atan2(size * r[2], h[0] * r[1] - h[1] * r[0])  # The argument of latitude.
    sin_squared, twice = math.sin(math.radians(orbit.i_deg)) ** 2, 2.0 * (latitude - true)
    waves = 3.0 * math.sin(twice + 2.0 * true) + 3.0 * e * math.sin(twice + true) + e * math.sin(twice + 3.0 * true)
    j2 = -math.sqrt(5.0) * float(egm96()[0, 2])
    bracket = (2.0 - 3.0 * sin_squared) * (centre + e * math.sin(true)) + 0.5 * sin_squared * waves
    return 0.25 * j2 * GRAVITY_RADIUS_KM**2 * MU_KM3_S2**2 / size**3 * bracket
