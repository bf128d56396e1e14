"""The power budget, against closed forms."""

import numpy as np
import pytest

from ground.truth.constants import AU_KM, YEAR_S
from ground.truth.power import SolarArray, Thrusters, set_array, set_thruster, spare_w, throttled, update_array
from guidance.records import allocate

PPS_5000 = [[2500, 0.150, 1595], [3000, 0.185, 1650], [4000, 0.240, 1700], [4500, 0.265, 1730], [5000, 0.285, 1760]]


def test_power_follows_the_distance_the_age_and_the_angle():
    array = allocate(SolarArray)[0]
    set_array(array, 8000.0, 500.0, 0.1)
    update_array(array, 2.0 * YEAR_S, (0.0, 2.0 * AU_KM, 0.0))
    array.cosine = 0.5
    assert spare_w(array) == pytest.approx(8000.0 / 4.0 * 0.81 * 0.5 - 500.0)


@pytest.mark.parametrize("offered_w", [0.0, 2499.9, 2500.0, 2700.0, 4000.0, 4999.0, 5000.0, 9000.0])
def test_the_throttle_is_linear_between_rows_and_off_under_the_first(offered_w):
    thrusters = allocate(Thrusters)[0]
    set_thruster(thrusters, 1, PPS_5000)
    powers_w, thrusts_n, isps_s = np.transpose(PPS_5000)
    thrust_n = np.interp(offered_w, powers_w, thrusts_n, left=0.0)
    point = throttled(thrusters, 1, offered_w)
    assert 0.285 * point.thrust == pytest.approx(thrust_n)
    assert 0.285 / 1760 * point.flow == pytest.approx(thrust_n / np.interp(offered_w, powers_w, isps_s))
