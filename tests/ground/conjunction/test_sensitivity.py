"""How a change of velocity moves a later position, with a day's notice in low orbit."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ground.conjunction.sensitivity import sensitivities
from ground.truth.elements import state_of
from guidance.constants import J2
from tests.support import MU, RADIUS

TIMES_S = np.arange(0.0, 86400.0, 60.0)
AT_S = TIMES_S[-1] - 23.0


def test_on_a_circle_it_is_clohessy_and_wiltshires():
    rate = np.sqrt(MU / 7000.0**3)

    def axes(t_s):
        cosine, sine = np.cos(rate * t_s), np.sin(rate * t_s)
        return np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])

    found = sensitivities(np.array([7000.0 * axes(t_s)[0] for t_s in TIMES_S]), TIMES_S, AT_S, 0.0)
    angle = rate * AT_S
    sine, versine = np.sin(angle), 1 - np.cos(angle)
    expected = np.array([[sine, 2 * versine, 0], [-2 * versine, 4 * sine - 3 * angle, 0], [0, 0, sine]])
    assert rate * axes(AT_S) @ found[0] == pytest.approx(expected, rel=1e-3, abs=0.01)
    assert not found[-1].any()


def test_under_j2_it_is_the_difference_of_two_flights():
    def rates(_, state):
        r = state[:3]
        square = r @ r
        oblate = 1.5 * J2 * RADIUS**2 / square * (np.array([1, 1, 3]) - 5 * r[2] ** 2 / square)
        return np.r_[state[3:], -MU * r / square**1.5 * (1 + oblate)]

    def flown(state):
        return solve_ivp(rates, TIMES_S[[0, -1]], state, "DOP853", dense_output=True, rtol=1e-9, atol=1e-9).sol

    start = state_of(7000.0, 0.01, 53.0, 10.0, 20.0, 30.0)
    nudge = 1e-6 * start[3:]
    plain, nudged = flown(start), flown(start + np.r_[0, 0, 0, nudge])
    found = sensitivities(plain(TIMES_S)[:3].T, TIMES_S, AT_S, J2)
    assert found[0] @ nudge == pytest.approx((nudged(AT_S) - plain(AT_S))[:3], abs=0.005)  # Of 2 km.
