"""The mode that flies osculating arcs, on plans that have closed forms."""

import math

import pytest

from guidance import plan as columns
from guidance.orbit import mean_motion
from guidance.setpoint import Pilot
from guidance.steer.selector import GuidanceMode, steer
from guidance.vectors import ZERO, dot, unit
from tests.guidance.controllers.bench import MU_KM3_S2, THRUST_KM_S2, context, memory_with, orbit, shared, speed

A_KM = 20000.0
BURN_RAD = 0.5
SECONDS_A_RADIAN = 1 / mean_motion(orbit(A_KM))
BURN_KM_S = THRUST_KM_S2 * BURN_RAD * SECONDS_A_RADIAN


def after(burns):
    """The radius of the circle after so many tangential burns."""
    return MU_KM3_S2 / (speed(A_KM) - burns * BURN_KM_S) ** 2


def planned(revolutions):
    """A burn from the node on each revolution, to a semi-major axis alone."""
    memory = memory_with(target_a_km=after(revolutions), tolerance_a_km=1e-3, step_s=10)
    plan = memory.steering.plan
    plan.is_osculating = 1
    plan.node_count = 3 * revolutions - 1
    for index, node in enumerate(plan.nodes[: plan.node_count]):
        revolution, part = divmod(index, 3)
        burns = revolution + (part > 0)
        angle = math.tau * revolution + (0.0, BURN_RAD, math.pi)[part]
        node[[columns.TIME_S, columns.LATITUDE_ARGUMENT_RAD]] = angle * SECONDS_A_RADIAN, angle
        node[[columns.A_KM, columns.LEFT_KM_S]] = after(burns), (revolutions - burns) * BURN_KM_S
        node[[columns.BY_A, columns.NORMAL + 2, columns.THRUST_KM_S2]] = -0.5 * speed(A_KM) / A_KM, 1, THRUST_KM_S2
    return memory


def steered(memory, burns, angle_rad, **changes):
    present = orbit(after(burns), anomaly_deg=math.degrees(angle_rad))
    return steer(memory.selector, *shared(memory), context(memory, present, **changes))


def test_on_its_plan_a_burn_is_tangential_and_ends_at_its_node():
    memory = planned(3)
    setpoint = steered(memory, 0.4, 0.4 * BURN_RAD)
    assert memory.selector.active == GuidanceMode.OSCULATING_ARCS
    assert dot(unit(setpoint.direction, ZERO), (-math.sin(0.2), math.cos(0.2), 0.0)) == pytest.approx(1, abs=1e-5)
    assert setpoint.end_s == pytest.approx(0.6 * BURN_RAD * SECONDS_A_RADIAN, rel=1e-3)


@pytest.mark.parametrize("share", [0.3, 0.7])
def test_the_last_burn_lasts_as_long_as_the_speed_that_is_lacking_takes(share):
    setpoint = steered(planned(1), share, 0.5 * BURN_RAD)
    assert setpoint.end_s == pytest.approx((1 - share) * BURN_KM_S / THRUST_KM_S2, rel=1e-3)


def test_a_shortfall_is_shared_evenly_between_the_ends_that_are_left():
    setpoint = steered(planned(3), 0.3, 0.5 * BURN_RAD)
    assert setpoint.end_s == pytest.approx((0.5 + 0.2 / 5) * BURN_KM_S / THRUST_KM_S2, rel=1e-3)


def test_a_weak_engine_is_allowed_for_on_the_later_burns_too():
    setpoint = steered(planned(3), 0.5, 0.5 * BURN_RAD, thrust_km_s2=0.9 * THRUST_KM_S2)
    lacking_km_s = 0.1 * 2.5 * BURN_KM_S
    assert setpoint.end_s == pytest.approx((0.5 * BURN_KM_S + lacking_km_s / 5 / 0.9) / THRUST_KM_S2, rel=1e-3)


def test_a_burn_starts_within_the_step_that_passes_its_node():
    setpoint = steered(planned(3), 1, -4.0 / SECONDS_A_RADIAN)
    assert setpoint.start_s == pytest.approx(4.0, abs=0.1)
    assert setpoint.end_s == 10.0


def test_a_coast_tells_the_attitude_when_the_next_burn_is():
    setpoint = steered(planned(3), 1, -2.0, t_s=1e6)
    assert setpoint.end_s == 0.0
    assert setpoint.rule.from_s - 1e6 == pytest.approx(2.0 * SECONDS_A_RADIAN, rel=0.005)


@pytest.mark.parametrize("burns", [1, 2, 3])
def test_the_revolution_is_found_from_the_orbit_and_not_from_the_clock(burns):
    setpoint = steered(planned(4), burns, 2.0, t_s=1e7)
    assert setpoint.left_km_s == pytest.approx((4 - burns) * BURN_KM_S)


def test_a_burn_that_was_missed_is_flown_on_the_next_revolution():
    memory = planned(4)
    for tenth in range(20, 90):  # The engine gives nothing.
        setpoint = steered(memory, 1, 0.1 * tenth)
    assert setpoint.left_km_s == pytest.approx(3 * BURN_KM_S)


def test_a_plan_that_is_far_from_the_orbit_is_given_up():
    memory = planned(3)
    assert steer(memory.selector, *shared(memory), context(memory, orbit(0.7 * A_KM))).pilot == Pilot.LAW
    assert memory.steering.progress.unfit == 1


def test_a_revolution_is_not_flown_again_for_a_burn_that_the_correction_cut_short():
    memory = planned(4)
    steered(memory, 1, -0.2)
    steered(memory, 1, -1e-4)
    steered(memory, 1, 0.02)
    assert steered(memory, 6, 0.1).end_s == 0.0  # It seems far ahead.
    for tenth in range(2, 62):
        setpoint = steered(memory, 1, 0.1 * tenth)
    assert setpoint.left_km_s == pytest.approx(2 * BURN_KM_S, rel=0.1)
