"""A forecast of a transfer whose array is fading, against the flight that follows it."""

import functools

import numpy as np
import pytest

from ground import simulate
from ground.console.derived import Deriver
from ground.forecast.forecast import forecast
from ground.forecast.learning import learnt_model
from ground.forecast.path import fly_path
from ground.forecast.scenario_start import first_snapshot, true_model
from ground.loop.result import history_of
from ground.loop.rows import DOSE, TIME
from tests.ground.forecast.watching import watched
from tests.support import THROTTLE, scenario

DAY_S = 86400.0
KEYS = {
    "spacecraft": {"mass_kg": 300, "propellant_kg": 100},
    "engine": [{"throttle": THROTTLE}],
    "array": {"power_w": 10000, "bus_w": 1500, "coverglass_um": 30},
    "guidance": {"step_s": 300},
}
"""With these, gto-geo takes three weeks and loses a fifth of its power."""

pytestmark = pytest.mark.slow


@functools.cache
def flown(thrust_scale=1.0):
    case = scenario(**KEYS, faults={"thrust_scale": thrust_scale})
    return case, *watched(case, 1 * DAY_S, 16 * DAY_S)


@pytest.mark.parametrize("has_checkpoint", [True, False])
@pytest.mark.parametrize("thrust_scale", [1.0, 0.9])
def test_the_damage_that_is_still_to_come_is_foreseen(thrust_scale, has_checkpoint):
    case, result, (snapshot, _) = flown(thrust_scale)
    snapshot = snapshot if has_checkpoint else snapshot._replace(checkpoint=None)
    found = forecast(snapshot, learnt_model(snapshot, case))
    assert result.array["radiation_loss"] > 0.15
    assert found.arrival_s.value == pytest.approx(result.days * DAY_S, rel=0.015)
    assert found.propellant_kg.value == pytest.approx(snapshot.telemetry["mass_kg"] - result.final.mass_kg, rel=0.015)


def test_with_no_scenario_the_last_reading_stands():
    _, result, (_, snapshot) = flown()
    found = forecast(snapshot, learnt_model(snapshot, None))
    assert found.arrival_s.value - snapshot.t_s == pytest.approx(result.days * DAY_S - snapshot.t_s, rel=0.02)


def test_the_console_finds_the_dose_from_the_power():
    case, result, (_, snapshot) = flown()
    rows = history_of(result).rows
    derived = Deriver(snapshot.table, case).derived(snapshot.telemetry, None)
    assert derived["dose_mev_g"] == pytest.approx(np.interp(snapshot.t_s, rows[:, TIME], rows[:, DOSE]), rel=0.01)


def test_a_path_from_the_epoch_is_the_scenarios_flight():
    case = scenario(**KEYS, faults={"radiation_scale": 2}, limits={"max_days": 2}, attitude={"max_rate_deg_s": 0.05})
    path = fly_path(first_snapshot(case), true_model(case), 2 * DAY_S, None)
    assert path.states[-1][:3] == pytest.approx(simulate(case).final.position_km, abs=0.01)
