"""Dispersed flights from a scenario."""

import numpy as np
import pytest

from ground import load_scenario
from ground.forecast.ensemble import dispersed_paths, ensemble_of, planned_path
from ground.loop.closed_loop import ClosedLoop
from ground.loop.result import history_of
from ground.loop.rows import THRUST
from ground.truth.constants import DAY_S, MU_KM3_S2

END_S = 0.25 * DAY_S
END = np.array([END_S])
CLIMB = {"target": {"a_km": 6928.0}, "limits.max_days": END_S / DAY_S}
FAULTS = {"thrust_scale": 0.9, "isp_scale": 1.1, "density_scale": 2.0, "pointing_error_deg": 3.0}
COMMANDS = [{"at_s": 0.0, "send": "hold"}, {"at_s": 600.0, "send": "start", "run_at_s": 7200.0}]


def raising(**changes):
    return load_scenario("low-raise", changes=CLIMB | changes)


@pytest.mark.parametrize(
    "changes", [{}, {"faults": FAULTS | {"flame_outs_s": [[1000.0, 5000.0]]}}, {"command": COMMANDS}], ids=str
)
def test_the_planned_path_is_the_scenario_s_own_flight(changes):
    case = raising(**changes)
    rows = history_of(ClosedLoop(case).fly()).rows
    assert planned_path(ensemble_of(case), END_S).states_at(rows[:, 0]) == pytest.approx(rows[:, 1:7], abs=1e-5)


def test_a_state_between_steps_is_the_truth_s():
    between_s = 10_021.0
    ensemble = ensemble_of(raising())
    error = (
        planned_path(ensemble, END_S).states_at(np.array([between_s])) - planned_path(ensemble, between_s).states[-1]
    )
    assert np.linalg.norm(error[0, :3]) < 1e-4
    assert np.linalg.norm(error[0, 3:]) < 5e-6


def dispersed_states(ensemble, times_s, count, seed=0):
    return np.array([path.states_at(times_s) for path in dispersed_paths(ensemble, times_s.max(), count, seed)])


def test_an_error_of_the_thrust_spreads_the_semi_major_axis_by_that_share_of_the_climb():
    ensemble = ensemble_of(raising(dispersions={"thrust": 0.05}))
    states = dispersed_states(ensemble, END, 6)[:, 0]
    a_km = 1.0 / (2.0 / np.linalg.norm(states[:, :3], axis=1) - (states[:, 3:] ** 2).sum(axis=1) / MU_KM3_S2)
    burn_s = sum(end_s - start_s for start_s, end_s in planned_path(ensemble, END_S).burns)
    assert burn_s > 0.5 * END_S
    delta_v_km_s = 1e-3 * ensemble.model.engines[0].thrust_n / ensemble.snapshot.telemetry["mass_kg"] * burn_s
    assert a_km.std() == pytest.approx(0.05 * 2.0 * delta_v_km_s * np.sqrt(a_km[0] ** 3 / MU_KM3_S2), rel=0.1)


def in_the_belt(**changes):
    array = {"power_w": 9000, "bus_w": 1500, "coverglass_um": 20}
    return load_scenario("power-limited", changes={"array": array, "faults": {}} | changes)


def test_the_belts_strength_spreads_the_flights_as_that_fault_does():
    """Two flights of a Latin hypercube are one sigma to each side."""
    found = dispersed_paths(ensemble_of(in_the_belt(dispersions={"radiation": 0.5})), END_S, 2)
    faulty = (in_the_belt(faults={"radiation_scale": np.exp(sigma)}) for sigma in (0.5, -0.5))
    weak_n, strong_n = (planned_path(ensemble_of(case), END_S).rows[-2, THRUST] for case in faulty)
    assert weak_n < 0.999 * strong_n
    assert sorted(path.rows[-2, THRUST] for path in found) == pytest.approx([weak_n, strong_n], rel=1e-6)


def test_the_belt_is_dispersed_by_default_only_where_it_does_damage():
    assert ensemble_of(in_the_belt()).sizes.radiation == 0.35
    assert ensemble_of(raising()).sizes.radiation == 0.0


def test_a_seed_gives_the_same_flights_and_another_gives_others():
    ensemble = ensemble_of(raising())
    first, again, other = (dispersed_states(ensemble, END, 3, seed) for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).all()


def test_a_flight_whose_tank_runs_dry_coasts_on():
    (path,) = dispersed_paths(ensemble_of(raising(**{"spacecraft.propellant_kg": 0.002})), END_S, 1)
    assert path.times_s[-1] < END_S
    assert np.linalg.norm(path.states_at(END)[0, :3]) == pytest.approx(np.linalg.norm(path.states[-1, :3]), rel=0.01)
