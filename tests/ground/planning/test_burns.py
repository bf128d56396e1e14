"""`plan burns`"""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ground import ScenarioError, load_scenario, simulate
from ground.errors import InputError, PlanningError
from ground.loop.result import history_of
from ground.planning.burns.parabola import GRID_S, by_parabolas, exhaustively
from ground.planning.burns.planner import plan_burns
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.scenario.planned import with_plan
from ground.truth.sky import longitude_deg
from tests.support import MU, RADIUS, fly_logged, scenario

FREE_SPLIT = {"a_km": None}


def between(perigee_km, apogee_km):
    return {"a_km": None, "e": None, "perigee_altitude_km": perigee_km, "apogee_altitude_km": apogee_km}


def planned(base="tan-meo", **changes):
    return make_plan(scenario(base, **changes), "burns", Job())


@given(st.floats(0, 1000), st.floats(10, 990), st.floats(0, 1))
def test_parabolas_find_the_least_even_at_an_end(least, guess, skew):
    def function(x):
        return (x - least) ** 2 * (1 + skew * x / 2000)

    assert by_parabolas(function, 0, guess, 1000) == pytest.approx(least, abs=2)


@pytest.mark.parametrize(
    ("name", "delta_v", "seconds", "drift_rad"),
    [
        ("tan-meo", (631.052, 711.204, 114.603), (2852.72, 2565.51, 369.34), (4.2129, 3.1733, 2.8904)),
        ("tan-igso", (423.3, 465.592, 24.749), (1984.34, 1881.9, 102.58), (2.0118, 0.1482, 0)),
    ],
)
def test_each_burn_is_the_papers(name, delta_v, seconds, drift_rad):
    burns = planned(name).burns
    assert [burn.delta_v_m_s for burn in burns] == pytest.approx(delta_v, rel=0.005)
    assert [burn.duration_s for burn in burns] == pytest.approx(seconds, abs=20)
    assert [math.radians(burn.drift_deg_per_rev) for burn in burns] == pytest.approx(drift_rad, abs=1.5e-3)


def test_the_table_is_what_is_flown_and_the_thrust_is_transverse():
    case = load_scenario("tan-meo")
    plan = plan_burns(case, Job())
    result, rows = fly_logged(with_plan(case, plan))
    assert (result.outcome, result.engine_starts, result.warnings) == ("arrived", 3, [])
    assert result.final.e < 0.001
    on = rows[:, 8] > 0
    assert np.abs(np.sum(rows[on, 1:4] * rows[on, 9:], axis=1) / np.linalg.norm(rows[on, 1:4], axis=1)).max() < 1e-3
    for burn, row in zip(plan.burns, rows[on & ~np.roll(on, 1)], strict=True):
        lon, lat = math.radians(burn.attitude_longitude_deg), math.radians(burn.attitude_latitude_deg)
        assert row[0] == pytest.approx(burn.start_s, abs=1e-6)
        assert row[9:] == pytest.approx([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
        assert longitude_deg(case.epoch, row[0], row[1:4]) == pytest.approx(burn.longitude_deg)


def test_an_exhaustive_search_agrees_and_needs_twenty_times_the_propagations():
    case = scenario("tan-igso", guidance={"step_s": 60})
    fast, slow = (plan_burns(case, Job(), search) for search in (by_parabolas, exhaustively))
    assert fast.burns[0].start_s == pytest.approx(slow.burns[0].start_s, abs=GRID_S)
    assert fast.predicted.delta_v_m_s == pytest.approx(slow.predicted.delta_v_m_s, abs=0.02)
    assert fast.burns[-1].e <= slow.burns[-1].e
    assert slow.details["propagations"] > 20 * fast.details["propagations"]


@pytest.mark.parametrize(
    ("perigee_km", "apogee_km"), [(30000, 45000), (5000, 45000), (8000, 12000), (9000, 9000)], ids=str
)
def test_a_start_above_across_or_below_costs_little_more_than_two_impulses(perigee_km, apogee_km):
    def speed(here, other):
        return math.sqrt(2 * MU * other / (here * (here + other)))

    def impulses(here, other):
        return abs(speed(here, 27960) - speed(here, other)) + abs(speed(27960, 27960) - speed(27960, here))

    radii = RADIUS + perigee_km, RADIUS + apogee_km
    least = 1e3 * min(impulses(*radii), impulses(*radii[::-1]))
    flown = planned(initial=between(perigee_km, apogee_km), burns=FREE_SPLIT).flown
    assert flown.outcome == "arrived"
    assert 0.999 * least < flown.delta_v_m_s < 1.01 * least


@pytest.mark.parametrize(
    "changes",
    [
        {"environment": {"forces": ["gravity", "sun", "moon"]}},
        {"initial": between(300, 400), "target": {"a_km": 7200, "i_deg": None}, "environment": {"forces": ["j2"]}},
        {"initial": between(500, 500), "target": {"e": 0.5}, "guidance": {"step_s": 60}},
        {"target": {"e": None}, "limits": {"max_slew_deg_s": 0.1}},
        {"initial": between(5000, 45000), "burns": {"a_km": [35000, 39669, 33000, 27960]}},
    ],
)
def test_other_transfers_arrive(changes):
    assert planned(**{"burns": FREE_SPLIT} | changes).flown.outcome == "arrived"


def test_the_longest_burn_and_the_shortest_gap_hold_in_flight():
    case = scenario("tan-igso", burns=FREE_SPLIT | {"max_burn_s": 700, "min_gap_s": 90000})
    result = simulate(case)
    rows = history_of(result).rows
    switches = rows[np.diff(rows[:, 8], prepend=0) != 0, 0]
    spans = [later - earlier for earlier, later in pairwise(switches)]
    assert (result.outcome, result.engine_starts) == ("arrived", 6)
    assert max(spans[::2]) <= 700
    assert min(spans[1::2]) >= 90000


def test_drift_rates_stand_for_semi_major_axes():
    burns = planned("tan-igso", burns=FREE_SPLIT | {"drift_deg_per_rev": [math.degrees(2.0118), 8.49, 0]}).burns
    assert [burn.a_km for burn in burns] == pytest.approx([32600, 41500, 42164.2], abs=2)


def test_a_missed_burn_stops_the_rest_from_firing_in_the_wrong_place():
    result = simulate(scenario("tan-meo", faults={"flame_outs_s": [[0, 15000]]}, monitors={"off": "thrust_mismatch"}))
    assert (result.outcome, result.propellant_kg) == ("safe_mode", 0)
    assert "no burn left" in result.reason


def retargeted(*commands):
    timed = [{"at_s": 60 * number, **command} for number, command in enumerate(commands, start=1)]
    return simulate(scenario("tan-meo", command=timed, guidance={"step_s": 30}, limits={"max_days": 2}))


ANOTHER_CIRCLE = {"send": "set_target", "a_km": 27000, "e": 0}


@pytest.mark.parametrize("then", ["no_op", "resume", "start"])
def test_no_law_takes_over_the_only_engine_for_a_new_shape(then):
    result = retargeted(ANOTHER_CIRCLE, {"send": then})
    assert result.outcome == "safe_mode"
    assert result.propellant_kg == 0


def test_unless_one_is_selected():
    assert retargeted(ANOTHER_CIRCLE, {"send": "select_law", "law": "qlaw"}, {"send": "resume"}).propellant_kg > 0


def test_a_new_semi_major_axis_alone_needs_no_plan():
    assert retargeted({"send": "set_target", "a_km": 18000}).outcome == "arrived"


def test_a_weak_engine_burns_longer_to_the_same_cut_off():
    result = simulate(scenario("tan-igso", faults={"thrust_scale": 0.99}))
    assert (result.outcome, result.final.a_km) == ("arrived", pytest.approx(42165, abs=0.3))


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"burns": {"max_burn_s": 2600}}, PlanningError, r"burn 1 takes 2,8\d\d s, over burns.max_burn_s"),
        ({"burns": FREE_SPLIT | {"max_burn_s": 20}}, PlanningError, "more than 32 burns"),
        ({"spacecraft": {"propellant_kg": 600}}, PlanningError, "burn 2 does not reach"),
        ({"engine": [{"thrust_n": 0.5, "isp_s": 1800}], "burns": None}, PlanningError, "thrust is too low"),
        ({"target": {"i_deg": 0}}, InputError, "burns stay in the orbit's plane"),
        ({"burns": {"a_km": [20000, 25000]}}, ScenarioError, "burns.a_km: ends at a = 25,000"),
        ({"burns": {"drift_deg_per_rev": 0}}, ScenarioError, "keep one"),
    ],
)
def test_what_cannot_be_planned_is_refused_with_the_reason(changes, error, words):
    with pytest.raises(error, match=words):
        planned(**changes)
