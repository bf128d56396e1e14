"""Whole flights under `law = "optimal"`, with no plan uploaded."""

import pytest

from ground import load_scenario, simulate
from ground.loop import closed_loop
from ground.loop.optimiser_events import optimiser_warnings
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.scenario.loading import parse_scenario
from ground.validation.hard import SCENARIOS
from guidance import Guidance
from tests.ground.loop.optimal_missions import mission
from tests.support import BRISK, SHORT, brisk_plan, scenario

DAY_S = 86400.0


def on_a_front(name, days, **changes):
    return parse_scenario(SCENARIOS[name], name, name=name, changes={"guidance.deadline_days": days} | changes)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["gto-geo", "leeghim-leo-shadow", "leeghim-molniya", "petropoulos-e", "thesis-engine-switch"]
)
def test_the_least_time_is_that_of_the_grounds_basic_plan(name):
    plan = make_plan(load_scenario(name), "optimal", Job(), stage="basic")
    result = simulate(load_scenario(name, law="optimal"))
    assert result.outcome == "arrived"
    assert result.days == pytest.approx(plan.flown.days, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "days", "published_kg"), [("gto", 150, 189.7), ("gto", 250, 156.5), ("spiral", 50, 36.75)]
)
def test_a_deadline_is_kept_on_the_published_propellant(name, days, published_kg):
    result = simulate(on_a_front(name, days))
    assert result.outcome == "arrived"
    assert result.days <= days
    assert result.propellant_kg == pytest.approx(published_kg, rel=0.025)


@pytest.mark.slow
@pytest.mark.parametrize("day", [20, 240])
def test_a_deadline_outlasts_a_weak_engine_and_three_days_out_with_no_notice(day, monkeypatch):
    made = []
    monkeypatch.setattr(closed_loop, "Guidance", lambda table: made.append(Guidance(table)) or made[0])
    monkeypatch.setattr(closed_loop, "_BATCH", 720)
    outages_s = []

    def interrupt(truth):
        if day * DAY_S <= truth.t_s < (day + 3) * DAY_S:
            made[0].set_window(0, truth.t_s, truth.t_s + 0.6 * DAY_S)
            outages_s.append(truth.t_s)

    result = closed_loop.ClosedLoop(on_a_front("gto", 250, **{"faults.thrust_scale": 0.97})).fly(progress=interrupt)
    assert len(outages_s) >= 6
    assert result.outcome == "arrived"
    assert result.days <= 250


@pytest.mark.slow
def test_it_keeps_under_a_ceiling_and_still_beats_the_law():
    limits = {"max_apogee_altitude_km": 40000}
    result = simulate(scenario(limits=limits, guidance={"law": "optimal"}))
    assert result.outcome == "arrived"
    assert result.days < 0.98 * simulate(scenario(limits=limits)).days


@pytest.mark.slow
@pytest.mark.parametrize("seed", [7003, 8037])
def test_the_solves_converge_under_a_duty_cycle_as_the_orbit_becomes_round(seed):
    result = simulate(mission(seed, {"guidance.law": "optimal"}))
    assert [event["event"] for event in result.events] == ["optimum_found"]


@pytest.mark.slow
def test_a_schedule_spends_nearly_all_of_its_duty_cycle():
    case = mission(8001, {"guidance.law": "optimal", "limits.max_days": 20})
    result = simulate(case)
    assert result.thrust_days / result.days > 0.97 * case.limits.max_duty


@pytest.mark.slow
def test_a_deadline_is_kept_with_a_duty_cycle_and_a_longitude():
    keys = {"limits": {"max_duty": 0.6}, "target": {"longitude_deg": 30}}
    result = simulate(scenario(**keys, guidance={"deadline_days": 130}))
    assert result.outcome == "arrived"
    assert 120 < result.days <= 130
    assert result.propellant_kg < 0.97 * simulate(scenario(**keys)).propellant_kg


@pytest.mark.parametrize("name", ["relocation", "graveyard"])
def test_a_deadline_on_what_no_law_flies_means_what_it_does_under_the_default_law(name):
    keys = {"guidance.deadline_days": 30, "limits.max_days": 3}
    named, default = (simulate(load_scenario(name, law=law, changes=keys)) for law in ("lyapunov", None))
    assert default.command_digest == named.command_digest


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"law": "qlaw", "deadline_days": 9}, "qlaw makes no use of guidance.deadline_days"),
        ({"deadline_days": 1}, "cannot meet guidance.deadline_days = 1"),
        ({"deadline_days": 9}, "of the deadline's 9 days"),
    ],
)
def test_a_deadline_that_is_missed_or_unused_gives_a_warning(keys, words):
    assert words in " ".join(simulate(scenario(**SHORT, guidance=keys)).warnings)


def test_a_run_in_process_tells_of_a_deadline_out_of_reach_as_one_in_packets_does():
    keys = {"guidance": {"deadline_days": 30}, "limits": {"max_days": 0.3}}
    plain, in_packets = simulate(scenario(**keys)), simulate(scenario(**keys, command=[SELECT]))
    assert [event["event"] for event in plain.events] == ["deadline_out_of_reach"]
    assert plain.events[0] in in_packets.events
    assert "the optimiser found the deadline out of reach" in plain.warnings[0]
    assert plain.warnings == in_packets.warnings


def test_solves_that_fail_give_one_warning():
    events = [{"t_s": day * DAY_S, "event": "optimiser_failed"} for day in (2, 9)]
    (warning,) = optimiser_warnings(events)
    assert warning.startswith("on day 2.00 the optimiser did not converge")


def set_deadline(days):
    return {"at_s": 0, "send": "set_gain", "setting": "Deadline_s", "index": 0, "value": days * DAY_S}


SELECT = {"at_s": 0, "send": "select_law", "law": "optimal"}
HOLD = [{"at_s": 600, "send": "hold"}, {"at_s": 2 * DAY_S, "send": "resume"}]


@pytest.mark.parametrize(
    ("keys", "commands", "words"),
    [
        ({}, [set_deadline(9)], "lyapunov makes no use of the commanded deadline_s"),
        ({}, [SELECT, set_deadline(1)], "after the commanded deadline_s of 86,400 seconds"),
        ({"deadline_days": 3}, HOLD, "cannot meet guidance.deadline_days = 3"),
    ],
)
def test_commands_count_in_the_warning_about_a_deadline(keys, commands, words):
    keys = keys | {"step_s": 600}
    assert words in " ".join(simulate(scenario(**SHORT, guidance=keys, command=commands)).warnings)


def test_a_deadline_that_is_withdrawn_by_command_is_not_missed():
    keys = {"deadline_days": 1, "step_s": 600}
    assert simulate(scenario(**SHORT, guidance=keys, command=[set_deadline(0)])).warnings == []


@pytest.mark.slow
def test_a_plan_that_misses_the_scenarios_deadline_gives_a_warning():
    late = scenario(**BRISK | {"guidance": BRISK["guidance"] | {"deadline_days": 10}})
    assert "cannot meet guidance.deadline_days = 10" in " ".join(simulate(late, plan=brisk_plan()).warnings)


def test_a_drift_that_misses_its_deadline_gives_a_warning():
    result = simulate(load_scenario("relocation", changes={"guidance.deadline_days": 2}))
    assert "cannot meet guidance.deadline_days = 2" in " ".join(result.warnings)


def test_a_threshold_of_coasting_under_the_optimal_law_gives_a_warning():
    (warning,) = load_scenario("starter", changes={"guidance.relative_effectivity": 0.5}).warnings
    assert "makes no use of guidance.relative_effectivity" in warning


def test_a_run_that_is_cut_short_before_its_deadline_says_so():
    result = simulate(scenario(guidance={"deadline_days": 100}, limits={"max_days": 1}))
    assert "guidance.deadline_days = 100 is later" in result.reason


@pytest.mark.parametrize(("tank_kg", "is_advised"), [(195, True), (150, False)])
def test_a_dry_tank_advises_a_deadline_only_where_that_arrives(tank_kg, is_advised):
    result = simulate(scenario(**BRISK, spacecraft={"propellant_kg": tank_kg}))
    assert result.outcome == "propellant"
    assert ("more time would do" in " ".join(result.warnings)) == is_advised
