"""The laws against their papers' equations, written out here a second way."""

import math

import numpy as np
import pytest
from hypothesis import assume, given

from ground.truth.elements import elements_of, state_of
from guidance.computer import memory_of
from guidance.laws.blend import gains_at
from guidance.laws.delta_v import steer_delta_v
from guidance.laws.lyapunov import steer as steer_lyapunov
from guidance.laws.qlaw import steer as steer_qlaw
from guidance.orbit import perigee_km, perigee_rate
from guidance.target import aim_at
from tests.support import MU, RADIUS, orbit_at, scenario, started, states, transfer, velocity_gradient


def evaluate(law, memory, orbit):
    spans = () if law is steer_delta_v else (memory.aiming.spans,)
    return law(memory.table, memory.aiming.goal, *spans, aim_at(memory.aiming.goal, orbit), orbit)


def vectors(r, v):
    h = np.cross(r, v)
    return np.cross(v, h) / MU - r / np.linalg.norm(r), h, 0.5 * np.dot(v, v) - MU / np.linalg.norm(r)


def unit(vector):
    return np.array(vector) / np.linalg.norm(vector)


@pytest.mark.parametrize(
    ("energy_gain", "penalty_gain"), [(0, 0), (1, 0), (3, 2)], ids=["chang", "scheme 1", "scheme 2"]
)
@pytest.mark.parametrize("perigee_altitude_km", [215, 3000])
def test_lyapunov_descends_the_papers_function(energy_gain, penalty_gain, perigee_altitude_km):
    gains = {"energy_gain": energy_gain, "penalty_gain": penalty_gain, "penalty_sharpness": 1500}
    memory = memory_of(started(scenario("leeghim-molniya", guidance=gains)))[0]
    e_f, h_f, energy_f = vectors(*np.split(state_of(20000, 0.6614378, 45, 180, 270, 0), 2))

    def paper(orbit):
        e, h, energy = vectors(np.array(orbit.r), np.array(orbit.v))
        f = e @ e - (1 + 2 * (RADIUS + 200) * energy / MU) ** 2
        errors = (e - e_f) @ (e - e_f) + 10 * (h - h_f) @ (h - h_f) / (h_f @ h_f)
        return 0.5 * (errors + energy_gain * (energy / energy_f - 1) ** 2 + penalty_gain / (1 + math.exp(-1500 * f)))

    state = state_of((RADIUS + perigee_altitude_km) / 0.55, 0.45, 25, 100, 340, 130)
    direction, value = evaluate(steer_lyapunov, memory, orbit_at(state))
    assert value == pytest.approx(paper(orbit_at(state)))
    assert direction == pytest.approx(-velocity_gradient(paper, state), rel=1e-5)


GEO = memory_of(started(scenario()))[0]


@given(states(least_e=1e-4, least_i=0.5))
def test_the_default_weights_descend_their_own_function(state):
    orbit = orbit_at(state)
    assume(elements_of(state).i_deg < 22 and orbit.e < 0.7)  # Short of the limit on how far the orbit may grow.
    expected = -0.5 * velocity_gradient(lambda o: evaluate(steer_delta_v, GEO, o)[1], state, 1e-7)
    assert evaluate(steer_delta_v, GEO, orbit)[0] == pytest.approx(expected, abs=1e-5)


def test_between_circular_orbits_the_default_measure_is_edelbaums_delta_v():
    _, value = evaluate(steer_delta_v, GEO, orbit_at(state_of(7000, 0, 28.5, 0, 0, 0)))
    assert math.sqrt(value) == pytest.approx(5.78378, abs=2e-4)  # Edelbaum's formula, as Kechichian works it out.


@pytest.mark.parametrize("law", ["ruggiero", "blend"])
@pytest.mark.parametrize("anomaly_deg", [20, 100, 200, 300])
def test_the_blends_follow_kitamuras_table_1(law, anomaly_deg):
    gains = {"a_gains": [4, 2], "e_gains": 1.5, "i_gains": [1, 3]} if law == "blend" else {}
    a, e, i, argp = 30000.0, 0.5, 15.0, 10.0
    state = state_of(a, e, i, 30, argp, anomaly_deg)
    guidance = started(scenario("kitamura", guidance={"law": law} | gains), state)
    guidance.step()

    nu, share = math.radians(anomaly_deg), (a - 24771) / (42164 - 24771)
    cos_e, cos_u = (e + math.cos(nu)) / (1 + e * math.cos(nu)), math.cos(nu + math.radians(argp))
    k_a, k_e, out = (4 - 2 * share, 1.5, (1 + 2 * share) * cos_u) if gains else (1, 1, np.sign(cos_u))
    local = k_a * (1 - share) * unit([e * math.sin(nu), 1 + e * math.cos(nu), 0])
    local += k_e * -e / 0.702 * unit([math.sin(nu), math.cos(nu) + cos_e, 0]) + [0, 0, out * -i / 28.5]
    radial, normal = unit(state[:3]), unit(np.cross(state[:3], state[3:]))
    assert guidance.direction == pytest.approx(unit(local) @ [radial, np.cross(normal, radial), normal], abs=1e-9)


@pytest.mark.parametrize(
    ("schedule", "elements", "gain"),
    [
        ("a", (24771 + 0.25 * 17393, 0.1, 0.1), 3.0),
        ("e", (30000, 0.702 / 4, 0.1), 1.5),
        ("i", (30000, 0.1, math.radians(14.25)), 2.0),
        ("a", (20000, 0.1, 0.1), 4.0),
        ("a", (50000, 0.1, 0.1), 1.0),
    ],
)
def test_blend_gains_are_interpolated_and_held_beyond_the_ends(schedule, elements, gain):
    case = scenario("kitamura-tight", guidance={"schedule": schedule, "a_gains": [4, 2, 1], "i_gains": 7})
    memory = memory_of(started(case))[0]
    assert gains_at(memory.table, memory.aiming.goal, memory.aiming.spans, *elements) == pytest.approx((gain, 1.0, 7.0))


@pytest.mark.parametrize("law", ["lyapunov", "blend", "ruggiero", "qlaw"])
@pytest.mark.parametrize("anomaly_deg", range(15, 360, 45))
def test_at_the_floor_no_law_lowers_the_perigee(law, anomaly_deg):
    start = {"perigee_altitude_km": 205, "apogee_altitude_km": 9000, "i_deg": 20, "true_anomaly_deg": anomaly_deg}
    case = transfer(start, {"e": 0.6, "i_deg": 25}, limits={"min_perigee_altitude_km": 200}, guidance={"law": law})
    guidance, orbit = started(case), orbit_at(case.initial_state)
    guidance.step()
    assert perigee_km(orbit) < RADIUS + 230
    assert np.dot(guidance.direction, perigee_rate(orbit)) > 0
    assert np.linalg.norm(guidance.direction) == pytest.approx(1)


@pytest.mark.parametrize("e", [1e-8, 1e-5, 1e-3, 0.1, 0.7])
@pytest.mark.parametrize(
    "target",
    [
        {"a_km": 42164, "e": 0, "i_deg": 0},
        {"a_km": 9000, "e": 0, "i_deg": 70},
        {"a_km": 9000},
        {"a_km": 20000, "e": 0, "i_deg": 100, "raan_deg": 10},
        {"a_km": 30000, "e": 0.4, "argp_deg": 80, "i_deg": 25, "raan_deg": 70},
    ],
    ids=str,
)
@pytest.mark.parametrize("perigee_km", [6650, 20000])
def test_the_q_laws_gradient_matches_finite_differences(e, target, perigee_km):
    memory = memory_of(started(transfer({"a_km": 30000, "e": 0.1}, target, guidance={"law": "qlaw"})))[0]
    state = state_of(perigee_km / (1 - e), e, 25, 70, 140, 65)
    expected = -velocity_gradient(lambda orbit: evaluate(steer_qlaw, memory, orbit)[1], state)
    assert evaluate(steer_qlaw, memory, orbit_at(state))[0] == pytest.approx(
        expected, abs=1e-5 * np.linalg.norm(expected)
    )
