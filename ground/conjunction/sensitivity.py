"""How a change of velocity on a path moves its position at a later time.

That matrix M obeys M'' = M G, where G is the gradient of gravity along the path. It is integrated back from the later
time. The drift along the track is a double root of that equation, so an error of a share x in G grows as exp(√x) for
each radian. Without J2, or by a rule of the second order, M is several times off after a day in low orbit.
"""

import numpy as np

from ground.truth.constants import GRAVITY_RADIUS_KM, MU_KM3_S2
from guidance.records import Floats

_POLE = np.array([0.0, 0.0, 1.0])


def sensitivities(positions_km: Floats, times_s: Floats, at_s: float, j2: float) -> Floats:
    """For each of some even times, by Numerov's rule. It is zero for those after `at_s`."""
    step_s = times_s[1] - times_s[0]
    pulls = step_s**2 * _gravity_gradients(positions_km, j2)
    weights = np.linalg.inv(np.eye(3) - pulls / 12.0)
    found = np.zeros((len(times_s), 3, 3))
    last = int(np.searchsorted(times_s, at_s)) - 1
    here, later = (
        steps * step_s * (np.eye(3) + (steps**2 / 6.0 - 1.0 / 12.0) * pulls[last])
        for steps in (at_s - times_s[last]) / step_s - np.arange(2.0)
    )
    for k in range(last, -1, -1):
        found[k] = here @ weights[k]
        here, later = 2.0 * here - later + found[k] @ pulls[k], here
    return found


def _gravity_gradients(positions_km: Floats, j2: float) -> Floats:
    radii_km = np.linalg.norm(positions_km, axis=1)[:, None, None]
    up = positions_km[:, :, None] / radii_km
    sine = up[:, 2:]
    outer = up @ up.swapaxes(1, 2)
    mixed = up * _POLE + (up * _POLE).swapaxes(1, 2)
    oblate = (1.0 - 5.0 * sine**2) * np.eye(3) + (35.0 * sine**2 - 5.0) * outer
    oblate += 2.0 * np.outer(_POLE, _POLE) - 10.0 * sine * mixed
    shape = 3.0 * outer - np.eye(3) - 1.5 * j2 * (GRAVITY_RADIUS_KM / radii_km) ** 2 * oblate
    return np.asarray(MU_KM3_S2 / radii_km**3 * shape)
