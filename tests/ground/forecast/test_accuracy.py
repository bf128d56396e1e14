"""A forecast against the flight that follows it."""

import functools

import pytest

from ground.forecast.forecast import forecast, keeping_span_s
from ground.forecast.learning import learnt_model
from ground.forecast.prospect import Assumption, Outcome
from ground.scenario.planned import with_plan
from ground.truth.constants import YEAR_S
from tests.ground.forecast.watching import watched
from tests.support import BRISK, brisk_plan, scenario

DAY_S = 86400.0
WITHIN = 0.05

pytestmark = pytest.mark.slow

MISSIONS = {
    "transfer": ("gto-geo", BRISK, 8),
    "plan": ("gto-geo", BRISK, 8),
    "deadline": ("gto-geo", BRISK | {"guidance": {"step_s": 120, "deadline_days": 28}}, 8),
    "drift": ("constellation", {"target": {"raan_deg": 95}}, 6),
    "relocation": ("relocation", {}, 5),
    "disposal": ("graveyard", {}, 1),
}
"""The scenario, its changes and a day that is about midway."""


def case_of(mission, **more):
    base, changes, _ = MISSIONS[mission]
    case = scenario(base, **changes, **more)
    return with_plan(case, brisk_plan()) if mission == "plan" else case


@functools.cache
def flown(mission, moment):
    """The scenario, its result, and a snapshot from that moment."""
    midway_s = MISSIONS[mission][2] * DAY_S
    if moment in ("start", "midway"):
        case, result, snapshots = flown_plain(mission)
        return case, result, snapshots[moment == "midway"]
    if moment == "hold":
        commands = [{"at_s": midway_s - DAY_S / 2, "send": "hold"}, {"at_s": midway_s + 600, "send": "resume"}]
        case = case_of(mission, command=commands)
    else:
        case = case_of(mission, faults={"thrust_scale": 0.9})
    result, (snapshot,) = watched(case, midway_s)
    return case, result, snapshot


@functools.cache
def flown_plain(mission):
    case = case_of(mission)
    return case, *watched(case, 0.0, MISSIONS[mission][2] * DAY_S)


def assert_comes_true(found, result):
    snapshot = found.snapshot
    assert found.arrival_s.value - snapshot.t_s == pytest.approx(result.days * DAY_S - snapshot.t_s, rel=WITHIN)
    assert found.propellant_kg.value == pytest.approx(snapshot.telemetry["mass_kg"] - result.final.mass_kg, rel=WITHIN)


@pytest.mark.parametrize("moment", ["start", "midway", "hold", "weak"])
@pytest.mark.parametrize("mission", MISSIONS)
def test_arrival_and_propellant_come_true(mission, moment):
    case, result, snapshot = flown(mission, moment)
    found = forecast(snapshot, learnt_model(snapshot, case))
    assert_comes_true(found, result)
    assert found.typical.assumptions == ({Assumption.RESUMED} if moment == "hold" else set())


def test_telemetry_alone_gives_a_deadlines_propellant_and_an_arrival_that_is_in_time():
    """The copy must solve afresh, and a schedule that coasts can end some revolutions sooner or later."""
    case, result, snapshot = flown("deadline", "midway")
    snapshot = snapshot._replace(checkpoint=None)
    found = forecast(snapshot, learnt_model(snapshot, case), most_steps=1)
    assert found.arrival_s.value <= case.guidance.deadline_days * DAY_S
    assert found.propellant_kg.value == pytest.approx(snapshot.telemetry["mass_kg"] - result.final.mass_kg, rel=WITHIN)


@pytest.mark.parametrize("mission", [name for name in MISSIONS if name != "deadline"])
def test_telemetry_alone_will_do(mission):
    case, result, snapshot = flown(mission, "midway")
    snapshot = snapshot._replace(checkpoint=None)
    assert_comes_true(forecast(snapshot, learnt_model(snapshot, case), most_steps=1), result)


def test_air_that_is_twice_as_thick_is_learnt():
    case = case_of("drift", faults={"density_scale": 2})
    result, (snapshot,) = watched(case, 4 * DAY_S)
    model = learnt_model(snapshot, case)
    assert model.drag_scale == pytest.approx(2, rel=0.1)
    assert_comes_true(forecast(snapshot, model, most_steps=1), result)


def test_without_a_scenario_the_flow_is_measured_and_the_forces_are_the_tables():
    _, result, snapshot = flown("transfer", "weak")
    found = forecast(snapshot, learnt_model(snapshot, None))
    assert_comes_true(found, result)


@functools.cache
def kept():
    """With 90% thrust. The snapshots are of the start, of midway, and of a hold."""
    commands = [{"at_s": 40 * DAY_S, "send": "hold"}, {"at_s": 41 * DAY_S + 600, "send": "resume"}]
    keys = {"keeping": {"days": 130}, "guidance": {"step_s": 300}, "faults": {"thrust_scale": 0.9}}
    case = scenario("geo-keeping", **keys, command=commands)
    return case, *watched(case, DAY_S / 2, 30 * DAY_S, 41 * DAY_S)


@pytest.mark.parametrize("moment", range(3), ids=["start", "midway", "hold"])
def test_station_keeping_costs_what_was_forecast(moment):
    case, result, snapshots = kept()
    snapshot = snapshots[moment]
    left_s = result.days * DAY_S - snapshot.t_s
    found = forecast(snapshot, learnt_model(snapshot, case), left_s, most_steps=1)
    used_kg = snapshot.telemetry["mass_kg"] - result.final.mass_kg
    assert found.typical.outcome == Outcome.THERE
    assert found.keeping_kg_a_year.value == pytest.approx(used_kg * YEAR_S / left_s, rel=WITHIN)
    assert keeping_span_s(snapshot) == YEAR_S
