"""The selector, and the modes that stand alone, against closed forms."""

import math

import numpy as np
import pytest

from guidance import plan as columns
from guidance.constants import EARTH_RADIUS_KM, MU_KM3_S2
from guidance.orbit import mean_motion
from guidance.primer import primer_of
from guidance.steer.modes.disposal import gap_of
from guidance.steer.modes.planned_burns import steer_burn
from guidance.steer.selector import GuidanceMode, steer
from guidance.steer.switching import POINTS, set_duty_threshold
from guidance.vectors import ZERO, dot, norm, unit
from tests.guidance.controllers.bench import THRUST_KM_S2, context, memory_with, orbit, shared, speed


def steered(memory, present, **changes):
    return steer(memory.selector, *shared(memory), context(memory, present, **changes))


def along_velocity(setpoint, present):
    return dot(unit(setpoint.direction, ZERO), unit(present.v, ZERO))


@pytest.mark.parametrize(
    ("a_km", "settings", "mode"),
    [
        (19000, {}, "FEEDBACK_LAW"),
        (19990, {}, "TERMINAL_GUIDANCE"),
        (19990, {"max_duty": 0.6}, "TERMINAL_GUIDANCE"),
        (19990, {"max_duty": 0.5}, "DUTY_LIMITED_APPROACH"),
        (19990, {"max_duty": 0.6, "max_on_s": 900}, "DUTY_LIMITED_APPROACH"),
        (19000, {"by_drift": 1}, "PHASING"),
        (19000, {"target_a_km": -1, "target_perigee_above_km": 13000}, "DISPOSAL"),
    ],
)
def test_the_first_mode_that_applies_steers_and_each_raises_a_low_circle_along_the_velocity(a_km, settings, mode):
    memory, present = memory_with(**{"target_a_km": 20000, "tolerance_a_km": 1} | settings), orbit(a_km, i_deg=10)
    setpoint = [steered(memory, present, t_s=60.0 * step) for step in range(3)][-1]
    assert GuidanceMode(memory.selector.active).name == mode
    assert along_velocity(setpoint, present) == pytest.approx(1, abs=1e-3)


def test_terminal_guidance_takes_over_at_one_revolution_of_thrust_and_hands_back_at_three():
    memory, modes = memory_with(target_a_km=20000), []
    revolution_km_s = THRUST_KM_S2 * 2 * math.pi / mean_motion(orbit(20000))
    for revolutions in (1.05, 0.95, 2.9, 3.1):
        steered(memory, orbit(MU_KM3_S2 / (speed(20000) + revolutions * revolution_km_s) ** 2))
        modes.append(GuidanceMode(memory.selector.active).name)
    assert modes == ["FEEDBACK_LAW", "TERMINAL_GUIDANCE", "TERMINAL_GUIDANCE", "FEEDBACK_LAW"]


def test_a_mode_is_activated_once():
    memory = memory_with(target_a_km=20000, tolerance_a_km=1)
    assert [steered(memory, orbit(19990)).ends_rest for _ in range(3)] == [True, False, False]


def test_terminal_guidance_plans_for_the_time_that_a_tangential_burn_takes():
    memory, present = memory_with(target_a_km=20000, tolerance_a_km=0.01, step_s=0.01), orbit(19985)
    for _ in range(6):
        steered(memory, present)
    horizon_s = memory.selector.modes.terminal_guidance.plan.horizon / mean_motion(present)
    assert horizon_s == pytest.approx((speed(19985) - speed(20000)) / (0.95 * THRUST_KM_S2), rel=0.02)


def test_a_planned_burn_lasts_as_long_as_vis_viva_and_the_rocket_equation_say():
    burn, thrust_km_s2, exhaust_km_s = np.zeros(columns.BURN_SIZE), 0.01, 3.0
    burn[[columns.START_S, columns.LATEST_S, columns.FROM_A_KM, columns.TO_A_KM]] = 5, 1000, 20000, 21000
    burn[columns.EXHAUST_KM_S] = exhaust_km_s
    _, start_s, end_s = steer_burn(burn, orbit(20000), 0.0, 60.0, thrust_km_s2)
    delta_v_km_s = math.sqrt(MU_KM3_S2 * (2 / 20000 - 1 / 21000)) - speed(20000)
    assert start_s == 5.0
    assert end_s - start_s == pytest.approx(exhaust_km_s * (1 - math.exp(-delta_v_km_s / exhaust_km_s)) / thrust_km_s2)


def test_a_disposal_brakes_at_apogee_and_coasts_at_perigee():
    memory, apogee = memory_with(target_perigee_below_km=300), orbit(8000, 0.1, anomaly_deg=180)
    primer = primer_of(gap_of(memory.aiming.goal, apogee)[0], apogee)
    assert norm(primer) == pytest.approx(4 * 8000**2 * norm(apogee.v) / MU_KM3_S2, rel=1e-3)  # Twice da / dv.
    at_apogee = steered(memory, apogee)
    assert along_velocity(at_apogee, apogee) == pytest.approx(-1, abs=1e-3)
    assert at_apogee.end_s == 60.0
    assert steered(memory, orbit(8000, 0.1)).end_s == 0.0
    assert gap_of(memory.aiming.goal, apogee)[1] == pytest.approx(7200 - EARTH_RADIUS_KM - 300, abs=0.1)


def test_a_schedule_finds_its_place_from_the_orbit_and_not_from_the_clock():
    memory, present = memory_with(target_a_km=24000), orbit(21500)
    plan = memory.steering.plan
    plan.node_count = 5
    for node, a_km in zip(plan.nodes, range(20000, 24001, 1000), strict=False):
        node[[columns.A_KM, columns.LEFT_KM_S]] = a_km, speed(a_km) - speed(24000)
        node[[columns.BY_A, columns.NORMAL + 2, columns.TIME_S]] = -0.5 * speed(a_km) / a_km, 1, a_km
    setpoint = [steered(memory, present, t_s=1e7) for _ in range(20)][-1]
    assert memory.selector.active == GuidanceMode.COSTATE_SCHEDULE
    assert memory.steering.progress.place == pytest.approx(1.5, abs=1e-3)
    assert setpoint.left_km_s == pytest.approx(speed(21500) - speed(24000), rel=0.01)
    assert along_velocity(setpoint, present) == pytest.approx(1)


@pytest.mark.parametrize("duty", [0.3, 0.6])
def test_under_a_duty_cycle_the_threshold_leaves_the_best_share_of_the_orbit(duty):
    memory = memory_with(target_e=0, max_duty=duty)
    switching = memory.steering.switching
    switching.values[:] = 1 + np.cos(2 * np.pi * np.arange(POINTS) / POINTS)
    switching.shares[:] = 1 / POINTS
    set_duty_threshold(switching, memory.table, context(memory, orbit(7000), thrust_km_s2=1e-12))
    share = math.acos(switching.threshold - 1) / math.pi
    assert 0.96 * duty < share < duty
