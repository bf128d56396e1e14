"""`plan optimal` where averaging or a first guess is not enough."""

import functools
import tomllib

import pytest

from ground import simulate
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.optimal import stages
from ground.scenario.planned import with_plan
from ground.validation.hard import SCENARIOS
from tests.support import scenario

pytestmark = pytest.mark.slow


def hard(name, **changes):
    tree = tomllib.loads(SCENARIOS[name])
    return scenario(None, **tree | {key: tree.get(key, {}) | keys for key, keys in changes.items()})


@functools.cache
def planned(name, **settings):
    return make_plan(hard(name), "optimal", Job(), **settings)


@pytest.mark.parametrize("days", [2, 3.3, 5])
def test_a_plan_of_few_revolutions_is_flown_as_it_predicts_whatever_its_deadline(days):
    plan = planned("few-revolutions", deadline_days=days)
    assert plan.flown.outcome == "arrived"
    assert plan.flown.days <= days
    assert plan.flown.days == pytest.approx(plan.days, rel=0.002)
    assert plan.flown.propellant_kg == pytest.approx(plan.propellant_kg, rel=0.002)


def test_so_is_one_for_the_least_time_under_j2_and_in_shadow():
    plan = make_plan(hard("few-revolutions", environment={"forces": ["j2"], "eclipse": "penumbra"}), "optimal", Job())
    assert plan.flown.outcome == "arrived"
    assert plan.flown.days == pytest.approx(plan.days, rel=0.003)


def test_osculating_arcs_keep_their_longitude_when_the_thrust_is_not_as_planned():
    tree = {
        "epoch": "2027-03-01",
        "spacecraft": {"mass_kg": 400},
        "engine": [{"thrust_n": 0.8, "isp_s": 2000}],
        "initial": {"a_km": 36000, "e": 0.15, "i_deg": 2},
        "target": {"a_km": 42164.17, "e": 0, "i_deg": 0, "longitude_deg": 30},
    }
    plan = make_plan(scenario(None, **tree), "optimal", Job(), deadline_days=7)
    assert plan.details["schedule"] == "osculating arcs"
    for faults in ({"thrust_scale": 0.98}, {"thrust_scale": 1.02}, {"engine_outages_s": [[0, 17000]]}):
        result = simulate(with_plan(scenario(None, **tree, faults=faults), plan))
        assert result.outcome == "arrived"
        assert result.days <= 7
        assert result.propellant_kg == pytest.approx(plan.propellant_kg, rel=0.02)


@pytest.mark.parametrize(("name", "days", "published_kg"), [("spiral", 50, 36.75), ("few-revolutions", 3, 19.4)])
def test_a_deadline_is_kept_with_the_published_propellant(name, days, published_kg):
    plan = planned(name, deadline_days=days)
    assert plan.flown.outcome == "arrived"
    assert plan.flown.days <= days
    assert plan.flown.propellant_kg == pytest.approx(published_kg, rel=0.05)
    assert plan.details["warnings"] == []


@pytest.mark.parametrize(
    "changes",
    [
        {"initial": {"e": 0, "i_deg": 0}, "target": {"e": 0}},
        {"initial": {"a_km": 42000}, "target": {"a_km": 7000}},
        {"environment": {"forces": ["j2"]}},
    ],
    ids=["exact circles", "downwards", "J2"],
)
def test_any_circular_spiral_saves_most_of_what_a_hohmann_transfer_would(changes):
    edelbaum_m_s, hohmann_m_s = 4465.4, 3768.0
    plan = make_plan(hard("spiral", **changes), "optimal", Job(), deadline_days=50, stage="basic")
    assert hohmann_m_s < plan.delta_v_m_s < 0.5 * (edelbaum_m_s + hohmann_m_s)


def test_a_plan_that_gains_nothing_by_its_deadline_says_so(monkeypatch):
    monkeypatch.setattr(stages, "NEARLY_CIRCULAR", 0.0)  # It then stays at the stationary point.
    plan = make_plan(hard("spiral"), "optimal", Job(), deadline_days=50, stage="basic")
    assert "no way to save propellant by the deadline of 50 days" in plan.details["warnings"][0]


def test_a_plan_that_is_not_for_the_scenarios_deadline_says_so():
    plan = make_plan(hard("spiral", guidance={"deadline_days": 50}), "optimal", Job(), stage="basic")
    assert "give --deadline 50" in plan.details["warnings"][0]


def test_bettss_example_arrives_within_three_percent_of_its_prediction():
    plan = planned("betts")
    assert plan.flown.outcome == "arrived"
    assert plan.flown.days == pytest.approx(plan.days, rel=0.03)
    assert plan.flown.delta_v_m_s == pytest.approx(plan.delta_v_m_s, rel=0.03)


@pytest.mark.parametrize("law", ["lyapunov", "qlaw"])
def test_a_law_that_empties_the_tank_in_a_few_revolutions_is_told_what_a_plan_needs(law):
    result = simulate(hard("betts", guidance={"law": law}))
    assert result.outcome == "propellant"
    assert result.reason.endswith(f"`ionhelm plan optimal` arrives with {planned('betts').flown.propellant_kg:.1f} kg")


def test_a_flight_that_strays_from_its_plan_does_not_ask_for_a_larger_tank():
    plan = planned("betts", stage="basic")
    assert plan.flown.outcome == "propellant"
    assert "strayed from a plan that needs only" in plan.flown.reason
