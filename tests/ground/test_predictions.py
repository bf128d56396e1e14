"""Estimates and plans hold, or say that they do not."""

import pytest

from ground import load_scenario, simulate
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.replanning import Replanner
from ground.report.review import review
from ground.scenario.planned import with_plan
from ground.scenario.schema import TimedCommand
from ground.scenario.windows import Windows
from tests.support import BRISK, SHORT, brisk_plan, scenario

DAY = 86400
CLOSED = {"faults": {"engine_outages_s": [[2 * DAY, 5 * DAY], [9 * DAY, 10 * DAY], [90 * DAY, 99 * DAY]]}}
RELOCATION = {
    "initial": {"a_km": 42166, "e": 0, "i_deg": 0, "longitude_deg": 13},
    "target": {"longitude_deg": 43},
    "engine": [{"thrust_n": 0.08, "isp_s": 1500}],
}


def window(at_s, start_s, end_s, **more):
    return {"at_s": at_s, "send": "set_window", "start_s": start_s, "end_s": end_s, **more}


@pytest.mark.parametrize(
    "case",
    [
        *map(load_scenario, ["starter", "low-raise", "tan-meo"]),
        scenario(**RELOCATION),
        scenario(**BRISK, **CLOSED),
        scenario(**BRISK, command=[window(DAY, 2 * DAY, 7 * DAY)]),
        scenario(**SHORT, guidance={"step_s": 0.5}),
    ],
    ids=["starter", "low-raise", "burns", "relocation", "windows", "commanded window", "short step"],
)
@pytest.mark.slow
def test_the_estimate_is_near_the_flight(case):
    flown, guess = simulate(case), review(case)["estimate"]
    assert guess == pytest.approx({name: getattr(flown, name) for name in guess}, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"faults": {"thrust_scale": 0.2}}, "the thrust did not match"),
        ({"burns": {"a_km": [42164]}}, "the burns cannot be planned"),
    ],
)
def test_with_no_estimate_it_says_why(changes, words):
    found = review(scenario(**changes))
    assert found["estimate"] is None
    assert words in found["warnings"][0]


def test_the_tank_warning_is_right_both_ways():
    low = review(load_scenario("low-raise", changes={"spacecraft.propellant_kg": 6}))
    moved = review(scenario(**RELOCATION, spacecraft={"propellant_kg": 2}))
    assert not any("tank" in words for words in low["warnings"])
    assert moved["warnings"][0].endswith("may use 2.00; raise spacecraft.propellant_kg")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"navigation": {"max_altitude_km": 20000}}, "no fix will come"),
        ({"target": {"longitude_deg": 0}, "tolerance": {"a_km": 1}}, "make target.a_km 42166"),
    ],
)
def test_check_warns_of_what_cannot_hold(changes, words):
    assert words in review(scenario(**SHORT, **changes))["warnings"][-1]


@pytest.fixture(scope="module")
def remembering_planner():
    """Advice is tested by a plan with a full tank, which is the same whatever the tank held."""
    made = {}

    def plan(case, method, job, **options):
        key = case.table.tobytes(), case.initial_state.tobytes(), case.spacecraft, method, *options.items()
        if key not in made:
            made[key] = make_plan(case, method, job, **options)
        return made[key]

    return plan


@pytest.mark.parametrize(
    ("tank_kg", "words"), [(445, "plan optimal` arrives with 43"), (380, "even a plan needs about 43")]
)
@pytest.mark.slow
def test_a_law_that_wanders_is_not_cured_with_propellant_where_a_plan_would_arrive(
    tank_kg, words, remembering_planner, monkeypatch
):
    monkeypatch.setattr("ground.planning.methods.make_plan", remembering_planner)
    case = load_scenario("navigation-satellite", changes={"spacecraft.propellant_kg": tank_kg, "guidance.step_s": 120})
    for advice in (simulate(case).reason, review(case)["warnings"][0]):
        assert words in advice
        assert ("raise spacecraft" in advice) == (tank_kg == 380)


def test_a_tank_that_no_steering_could_make_do_with_is_to_be_raised():
    assert simulate(scenario(spacecraft={"propellant_kg": 195})).reason.endswith("raise spacecraft.propellant_kg")


def test_the_cost_of_the_shadow_is_that_of_the_engine_that_it_names():
    keys = {"target.raan_deg": None}
    shadowed, sunlit = (
        simulate(load_scenario("low-raise", changes=keys | {"engine.needs_sun": x})) for x in (True, False)
    )
    (words,) = shadowed.warnings
    assert f"cost {shadowed.delta_v_m_s / sunlit.delta_v_m_s - 1:.0%} more" in words
    assert "needs_sun" in words
    assert "[battery]" in words
    assert sunlit.warnings == []


@pytest.mark.slow
def test_burns_that_a_second_engine_follows_are_not_taken_for_the_whole_transfer():
    engines = [{"thrust_n": 450, "isp_s": 320, "needs_sun": False}, *BRISK["engine"]]
    keys = {"engine": engines, "spacecraft": {"propellant_kg": 900}, "burns": {"a_km": [30000]}}
    result = simulate(scenario(**BRISK | keys))
    assert result.outcome == "arrived"
    assert result.days > 2 * result.plan["days"]
    assert result.warnings == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "warned"),
    [({"limits.max_days": 20}, True), ({"limits.max_days": 900}, False), ({"guidance.deadline_days": 19}, False)],
)
def test_check_says_where_max_days_hurries_a_drift(changes, warned):
    keys = {"guidance.day_cost_m_s": 0.2, "limits.max_days": 20, "guidance.step_s": 300}
    warnings = review(load_scenario("relocation", changes=keys | changes))["warnings"]
    assert any("also gives guidance a deadline, on day 19.0" in words for words in warnings) == warned
    assert len(warnings) == warned


def test_a_move_along_the_ring_is_predicted():
    plan = make_plan(scenario(**RELOCATION), "optimal", Job())
    assert plan.predicted.delta_v_m_s == pytest.approx(plan.flown.delta_v_m_s, rel=0.1)


def test_a_plan_that_flies_far_from_its_prediction_says_so_and_why():
    plan = make_plan(load_scenario("petropoulos-c"), "optimal", Job(), stage="basic")
    assert "over 5% from its plan" in plan.details["warnings"][-1]
    assert "so few revolutions" in plan.details["warnings"][-1]
    (words,) = simulate(with_plan(scenario(**BRISK, faults={"thrust_scale": 0.9}), brisk_plan())).warnings
    assert words.endswith("the engine gave 90% of its thrust")


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("optimal", {"stage": "basic"}),
        ("optimal", {"stage": "basic", "deadline_days": 26}),
        ("revs", {}),
        ("gains", {"particles": 4, "generations": 1}),
    ],
    ids=str,
)
@pytest.mark.slow
def test_a_planner_counts_the_windows(method, settings):
    plan = make_plan(scenario(**BRISK, **CLOSED), method, Job(), **settings)
    assert (plan.flown.outcome, plan.details.get("warnings", [])) == ("arrived", [])
    assert 21 < plan.flown.days <= settings.get("deadline_days", 23)
    assert plan.predicted.days == pytest.approx(plan.flown.days, rel=0.02)


def test_a_burn_is_not_planned_in_a_window():
    first = make_plan(scenario("tan-meo"), "burns", Job()).burns[1]
    closed = [first.start_s - 10, first.start_s + 10]
    plan = make_plan(scenario("tan-meo", faults={"engine_outages_s": [closed]}), "burns", Job())
    assert plan.flown.outcome == "arrived"
    assert plan.burns[1].start_s > closed[1]


def test_a_replan_counts_the_windows_that_the_board_has():
    case = scenario(**BRISK, command=[window(0, 4 * DAY, 9 * DAY)])
    result = ClosedLoop(case, Link(attendant=Replanner(case, [1]))).fly()
    assert result.days > 22
    assert result.replans[0]["days"] == pytest.approx(result.days, rel=0.02)


def test_a_command_replaces_a_window_from_the_time_that_it_runs():
    commands = [window(15, 0, 0), window(0, 40, 70, slot=2, run_at_s=50), window(0, 60, 80, slot=3)]
    windows = Windows.commanded([[10, 20], [100, 110]], [TimedCommand(**keys) for keys in commands])
    assert windows.spans == ((10, 15), (50, 80), (100, 110))
    assert [float(windows.delayed(12, t_s)) for t_s in (12, 13, 47, 48, 200)] == [12, 16, 50, 81, 243]
    assert windows.undelayed(12, 243) == 200
