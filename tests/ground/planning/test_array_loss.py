"""Plans whose thrust follows the array's power, and that bound its loss to protons."""

import functools

import numpy as np
import pytest

from ground import simulate
from ground.errors import PlanningError
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.loop.result import history_of
from ground.planning.averaged.dynamics import mean_dosing, propulsion_at
from ground.planning.averaged.model import DOSE, make_model
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.optimal.loss_bound import within_the_bound
from ground.planning.replanning import Replanner
from ground.scenario.plan import Plan, Proof, Totals
from tests.support import scenario, transfer

THROTTLE = [[5000, 0.30, 1595], [6000, 0.37, 1650], [8000, 0.48, 1700], [10000, 0.57, 1760]]
ARRAY = {"power_w": 11000, "bus_w": 1500, "coverglass_um": 100}


def light(bound=None, **changes):
    """A quarter of the mass, so a quarter of the days."""
    craft = {"mass_kg": 550, "propellant_kg": 115}
    return scenario("power-limited", spacecraft=craft, limits={"max_array_loss": bound}, **changes)


def basic(case, **settings):
    return make_plan(case, "optimal", Job(), stage="basic", **settings)


@functools.cache
def flown(bound=None):
    case = scenario("power-limited", limits={"max_array_loss": bound})
    plan = make_plan(case, "optimal", Job())
    return plan, simulate(case, plan=plan)


@pytest.mark.slow
@pytest.mark.parametrize(("perigee_km", "apogee_km", "i_deg"), [(400, 30000, 27), (3000, 3000, 60), (2000, 9000, 5)])
def test_the_mean_dose_rate_is_the_truths_over_many_revolutions(perigee_km, apogee_km, i_deg):
    initial = {"perigee_altitude_km": perigee_km, "apogee_altitude_km": apogee_km, "i_deg": i_deg, "argp_deg": 40}
    case = transfer(initial, {"a_km": 42164}, 1e-4, array=ARRAY, limits={"max_days": 20})
    model = make_model(case)[0]
    expected = 1.2e9 * mean_dosing(model, model.start) * 20 * 86400
    assert simulate(case).array["dose_mev_g"] == pytest.approx(expected, rel=0.03)


def test_the_models_thrust_follows_the_sun_and_the_dose():
    array = ARRAY | {"coverglass_um": None}
    case = scenario(epoch="2028-07-04", engine=[{"throttle": THROTTLE}], array=array)
    model = make_model(case)[0]
    model.power.c, model.start[DOSE] = 0.2, 9.0
    spare_w = 0.8 * 11000 / 1.01669**2 - 1500
    assert propulsion_at(model, model.start).thrust_n == pytest.approx(
        np.interp(spare_w, *np.transpose(THROTTLE)[:2]), rel=1e-3
    )


@pytest.mark.slow
def test_the_plan_predicts_its_flight_on_noisy_navigation():
    plan, result = flown()
    assert (result.outcome, result.warnings, plan.details["warnings"]) == ("arrived", [], [])
    assert result.days == pytest.approx(plan.predicted.days, rel=0.01)
    assert result.propellant_kg == pytest.approx(plan.predicted.propellant_kg, rel=0.01)
    assert result.array["radiation_loss"] == pytest.approx(plan.details["radiation_loss"], rel=0.03)


@pytest.mark.slow
def test_a_bound_is_kept_for_a_little_time():
    free = flown()[1]
    bound = 0.85 * free.array["radiation_loss"]
    result = flown(bound)[1]
    assert (result.outcome, result.warnings) == ("arrived", [])
    assert result.array["radiation_loss"] == pytest.approx(bound, rel=0.02)
    assert free.days < result.days < 1.04 * free.days


@pytest.mark.slow
def test_an_impossible_bound_gives_the_least_within_the_tank():
    plan = basic(light(0.0))
    assert plan.flown.outcome == "arrived"
    assert plan.details["flown_radiation_loss"] < 0.7 * basic(light()).details["flown_radiation_loss"]
    (warning,) = plan.details["warnings"]
    assert warning.startswith("limits.max_array_loss of 0 cannot be met")


@pytest.mark.slow
def test_a_bound_that_is_not_reached_changes_nothing():
    assert basic(light(0.5)).schedule == basic(light()).schedule


@pytest.mark.slow
def test_another_planner_says_that_it_has_not_used_the_bound():
    (warning,) = make_plan(light(0.5), "revs", Job()).details["warnings"]
    assert warning.startswith("limits.max_array_loss was not used")


@pytest.mark.slow
def test_a_new_plan_starts_from_the_dose_so_far():
    case = light(faults={"radiation_scale": 3})
    result = ClosedLoop(case, Link(attendant=Replanner(case, [16]))).fly()
    (plan,) = history_of(result).plans
    so_far = np.interp(16 * 86400, result.trajectory["t_s"], result.trajectory["dose_mev_g"])
    assert so_far > 0.9 * result.array["dose_mev_g"]
    assert plan.details["dose_mev_g"] == pytest.approx(so_far, rel=0.05)
    assert result.days == pytest.approx(plan.predicted.days, rel=0.02)


@pytest.mark.parametrize(
    ("ratio", "least", "tries", "warnings"), [(0.9, 0, 1, 0), (1.15, 0, 2, 0), (1.15, 0.095, 2, 1)]
)
def test_the_aim_is_lowered_until_the_flight_keeps_the_bound(ratio, least, tries, warnings):
    """Each flight loses `ratio` times what its plan predicts, and no plan can predict under `least`."""
    totals, aims = {"days": 1, "propellant_kg": 1, "delta_v_m_s": 1}, []

    def aimed_at(aim):
        aims.append(aim)
        details = {"radiation_loss": max(aim, least), "flown_radiation_loss": ratio * max(aim, least), "warnings": []}
        proof = Proof(**totals, outcome="arrived", reason="")
        return Plan(
            method="optimal", scenario="", predicted=Totals(**totals), flown=proof, made_for={}, details=details
        )

    details = within_the_bound(Job(), 0.1, aimed_at).details
    assert len(aims) == tries
    assert len(details["warnings"]) == warnings
    assert details["flown_radiation_loss"] <= max(0.1, ratio * least)


@pytest.mark.slow
def test_an_array_that_fades_under_the_engines_need_is_named():
    with pytest.raises(PlanningError, match=r"about day \d+ the array leaves the engine under the 5,000 W"):
        basic(light(array={"power_w": 6600}))
