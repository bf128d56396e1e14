import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from ground.truth.elements import elements_of
from guidance.cholesky import solve
from guidance.orbit import a_rate, ahead, e_rate, inclination_of, mean_motion, normal_rate, perigee_km, perigee_rate
from tests.support import MU, orbit_at, states, velocity_gradient


@given(states())
def test_the_orbit_agrees_with_the_truths_elements(state):
    orbit, elements = orbit_at(state), elements_of(state)
    assert orbit.a_km == pytest.approx(elements.a_km, rel=1e-12)
    assert orbit.e == pytest.approx(elements.e, abs=1e-12)
    assert math.degrees(inclination_of(orbit.normal)) == pytest.approx(elements.i_deg, abs=1e-9)


@given(states(least_e=0.01))
def test_gauss_equations_match_finite_differences(state):
    orbit, along = orbit_at(state), (0.3, -0.5, 0.8)
    for rate, quantity in (
        (a_rate(orbit), lambda o: o.a_km),
        (e_rate(orbit, along), lambda o: o.e * np.dot(o.apse, along)),
        (normal_rate(orbit, along), lambda o: np.dot(o.normal, along)),
        (perigee_rate(orbit), perigee_km),
    ):
        expected = velocity_gradient(quantity, state)
        assert rate == pytest.approx(expected, abs=1e-5 * np.linalg.norm(expected) + 1e-7 * abs(quantity(orbit)) + 1e-9)


@given(states(), st.floats(0.01, 7.0))
def test_looking_ahead_follows_the_two_body_motion(state, anomaly):
    orbit = orbit_at(state)
    later = ahead(orbit, anomaly)
    seconds = (
        anomaly + (np.dot(orbit.r, orbit.v) - np.dot(later.r, later.v)) / math.sqrt(MU * orbit.a_km)
    ) / mean_motion(orbit)

    def motion(_, y):
        return np.r_[y[3:], -MU * y[:3] / np.linalg.norm(y[:3]) ** 3]

    expected = solve_ivp(motion, (0, seconds), state, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    assert later.r == pytest.approx(expected[:3], abs=0.05)
    assert later.v == pytest.approx(expected[3:], abs=5e-5)


@given(st.integers(0, 10_000))
def test_the_solver_agrees_with_numpy(seed):
    random = np.random.default_rng(seed)
    root, right, solution = random.normal(size=(5, 7)), random.normal(size=5), np.zeros(5)
    solve(np.tril(root @ root.T), right, solution, 5)
    assert solution == pytest.approx(np.linalg.solve(root @ root.T, right), rel=1e-8)
