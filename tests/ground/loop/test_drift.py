"""Targets that move, and the pilot that reaches them."""

import math

import erfa
import numpy as np
import pytest

from ground import ScenarioError, load_scenario, simulate
from ground.loop.result import history_of
from ground.loop.rows import THRUST
from ground.report.static_checks import static_warnings
from ground.scenario.course import target_course
from ground.scenario.frames import target_frame
from ground.scenario.truth_settings import truth_settings
from ground.truth.elements import elements_of
from ground.truth.model import TruthModel
from tests.ground.loop import constellations
from tests.support import MU, NEAR_SLOT, RADIUS, scenario, transfer, worst_duty

DAY = 86400.0
J2 = {"forces": ["j2"]}


def coasted(case, result, days):
    """The errors of a spacecraft that is left alone, with no drag, from its arrival."""
    state, end_s = np.array(result.final.position_km + result.final.velocity_km_s), (result.days + days) * DAY
    truth = TruthModel(truth_settings(case)._replace(state=state, drag_area_m2=0.0), end_s)
    truth.now.t_s = result.days * DAY
    truth.advance(end_s)
    return target_course(case).errors(end_s, target_frame(case).mean(end_s, truth.now.state))


def test_the_constellation_reaches_its_slot_for_little_more_than_the_climb_and_stays():
    case = load_scenario("constellation")
    result = simulate(case)
    assert (result.outcome, result.warnings) == ("arrived", [])
    assert result.days < 60
    assert 112 < result.delta_v_m_s < 130
    rate = -1.5 * 1.08263e-3 * math.sqrt(MU / 6928.137**3) * (RADIUS / 6928.137) ** 2 * math.cos(math.radians(53))
    assert result.target["node_rate_deg_day"] == pytest.approx(math.degrees(rate) * DAY, rel=2e-3)
    wanted_deg = 80 + result.target["node_rate_deg_day"] * result.days
    assert abs(math.remainder(result.final_mean["raan_deg"] - wanted_deg, 360)) < 0.05
    assert abs(coasted(case, result, 1)["phase_deg"]) < 0.1

    rows = history_of(result).rows
    waiting = rows[(rows[:, 0] > 5 * DAY) & (rows[:, 0] < 35 * DAY)][::50]
    heights = elements_of(target_frame(case).mean(waiting[:, 0], waiting[:, 1:7])).a_km
    assert np.ptp(heights) < 3  # Left alone, it would sink by 12 km.


@pytest.mark.parametrize(
    "changes",
    [
        {"faults.thrust_scale": 0.7, "faults.density_scale": 2.5},
        {"faults": {"thrust_scale": 0.7, "density_scale": 2.5}},
        {"faults.engine_outages_s": [[45 * DAY, 47 * DAY]]},
        {"limits.min_on_s": 600, "limits.min_off_s": 900},
        {"limits.max_slew_deg_s": 0.2, "limits.sun_keep_out_deg": 30},
    ],
    ids=["filtered", "unfiltered", "window", "timing", "attitude"],
)
@pytest.mark.slow
def test_it_corrects_itself(changes):
    result = simulate(load_scenario("constellation", changes=changes))
    assert result.outcome == "arrived"
    assert not result.perigee_floor_broken
    assert result.delta_v_m_s < 165


def test_a_local_time_is_that_of_the_meridian_under_the_node():
    case = scenario("local-time", target={"local_time_h": 10.75}, limits={"max_duty": 0.3, "max_on_s": 1000})
    result = simulate(case)
    ut1 = case.epoch.ut1_days + result.days
    sidereal = erfa.gst06a(2451545.0, ut1, 2451545.0, case.epoch.tt_days + result.days)
    hours = (24 * (ut1 + 0.5) + (result.final_mean["raan_deg"] - math.degrees(sidereal)) / 15) % 24
    assert (result.outcome, hours) == ("arrived", pytest.approx(10.75, abs=1 / 60))
    rows = history_of(result).rows
    assert 0.2 < worst_duty(rows) <= 0.3
    edges = rows[np.flatnonzero(np.diff(rows[:, THRUST] > 0, prepend=False, append=False)).clip(0, len(rows) - 1), 0]
    assert np.max(edges[1::2] - edges[::2]) <= 1000 + 1e-6


@pytest.mark.parametrize(
    ("height_km", "i_deg", "forces", "degree", "within_deg"),
    [
        (550, 53, ["gravity"], 8, 0.03),
        (1200, 87.9, ["j2"], 8, 0.01),
        (700, 30, ["gravity", "sun", "moon"], 20, 0.05),
        (800, 63.4, ["gravity", "sun", "moon"], 8, 0.1),
    ],
)
@pytest.mark.slow
def test_a_drag_free_satellite_on_the_target_stays_in_its_slot(height_km, i_deg, forces, degree, within_deg):
    orbit = {"a_km": RADIUS + height_km, "e": 0.001, "i_deg": i_deg, "raan_deg": 40, "argp_deg": 90}
    start, target = orbit | {"elements": "mean", "mean_anomaly_deg": 30}, orbit | {"moving": True, "phase_deg": 120}
    case = transfer(start, target, environment={"forces": forces, "gravity_degree": degree})
    truth = TruthModel(truth_settings(case), 91 * DAY)
    truth.advance(90 * DAY)
    errors = target_course(case).errors(90 * DAY, target_frame(case).mean(90 * DAY, truth.now.state))
    assert max(abs(errors["raan_deg"]), abs(errors["phase_deg"])) < within_deg


def test_given_rates_replace_the_natural_ones():
    natural = target_course(scenario("constellation"))
    rates = {
        "node_rate_deg_day": natural.node_rate_deg_day + 0.002,
        "phase_rate_deg_day": natural.phase_rate_deg_day + 0.5,
    }
    case = scenario("constellation", **NEAR_SLOT, target=rates, tolerance={"a_km": 1})
    result = simulate(case)
    assert (result.outcome, {key: result.target[key] for key in rates}) == ("arrived", pytest.approx(rates))
    assert result.final_mean["a_km"] == pytest.approx(6928.137 * (1 - 2 / 3 * 0.5 / 5420), abs=0.15)


@pytest.mark.parametrize(
    "target",
    [
        {"a_km": 7400, "e": 0.04, "i_deg": 30, "raan_deg": 200, "argp_deg": 10},
        {"e": 0.02, "i_deg": 33, "raan_deg": 100, "argp_deg": 250},
        {"a_km": 8600, "e": 0.2, "i_deg": 45, "raan_deg": 300, "argp_deg": 120},
    ],
    ids=["fast perigee", "free size", "far"],
)
@pytest.mark.slow
def test_a_fixed_node_and_perigee_are_met_together(target):
    result = simulate(transfer({"a_km": 7200, "e": 0.01, "i_deg": 32}, target, thrust_n=0.3, environment=J2))
    assert result.outcome == "arrived"
    assert not result.perigee_floor_broken
    assert result.final_mean["raan_deg"] == pytest.approx(target["raan_deg"], abs=0.5)
    assert result.final_mean["argp_deg"] == pytest.approx(target["argp_deg"], abs=0.5)


def test_a_medium_orbit_has_a_slot_too():
    start = {"a_km": 29300, "e": 0.001, "i_deg": 56, "raan_deg": 100}
    target = {"moving": True, "a_km": 29600, "e": 0, "i_deg": 56, "raan_deg": 99, "phase_deg": 40}
    forces = {"forces": ["gravity", "sun", "moon"]}
    result = simulate(transfer(start, target, 0.2, environment=forces, tolerance={"a_km": 1, "node_deg": 0.1}))
    # The turn alone is 53 m/s.
    assert result.outcome == "arrived"
    assert result.delta_v_m_s < 90


def test_a_dearer_day_is_sooner_and_costs_more_and_the_tank_bounds_it():
    slow, quick, small = (
        simulate(scenario("precession", guidance={"day_cost_m_s": cost, "step_s": 60}, spacecraft=tank))
        for cost, tank in ((3, {}), (30, {}), (30, {"propellant_kg": 14}))
    )
    assert {slow.outcome, quick.outcome, small.outcome} == {"arrived"}
    assert quick.days < small.days < slow.days
    assert slow.propellant_kg < small.propellant_kg < 14 < quick.propellant_kg


def test_the_commands_set_a_slot_and_a_local_time():
    orbit = {"send": "set_target", "at_s": 600, "a_km": 6928.137, "i_deg": 53}
    slot = {"send": "set_slot", "at_s": 600, "raan_deg": 80.0, "phase_deg": 138}
    result = simulate(scenario("constellation", **NEAR_SLOT, command=[orbit, slot]), "zmq")
    assert (result.outcome, result.target["phase_deg"], result.target["e"]) == ("arrived", 138, None)

    start = {"a_km": 6975, "i_deg": 97.79, "argp_deg": 90}
    local = {"send": "set_local_time", "at_s": 600, "local_time_h": 10.7}
    result = simulate(scenario("local-time", initial=start, command=[local]))
    assert result.outcome == "arrived"
    assert result.target["local_time_h"] == 10.7
    assert result.days < 5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"target": {"moving": False}}, "target.phase_deg.*add moving = true"),
        ({"target": {"i_deg": None}}, "target.moving.*i_deg"),
        ({"target": {"raan_deg": None, "phase_deg": None}}, "nothing to move"),
        ({"target": {"local_time_h": 6}}, "target.local_time_h.*keep one"),
        ({"initial": {"local_time_h": 6}}, "initial.local_time_h.*keep one"),
        ({"target": {"raan_deg": None, "local_time_h": 6, "node_rate_deg_day": 1}}, "follows the Sun"),
        ({"target": {"raan_deg": None, "local_time_h": 6, "i_deg": 0}}, "equatorial"),
        ({"limits": {"max_on_s": 100, "min_on_s": 200}}, "limits.max_on_s"),
        ({"limits": {"max_duty": 0.1, "min_on_s": 600}}, "limits.min_on_s.*522 or less"),
        ({"guidance": {"elements": "osculating"}}, "guidance.elements"),
    ],
)
def test_a_mistake_is_named(changes, words):
    with pytest.raises(ScenarioError, match=words):
        scenario("constellation", **changes)


def test_check_says_which_defaults_are_loose_and_when_a_slot_runs_away():
    changes = {"initial": scenario("constellation").target.elements | {"longitude_deg": None, "a_km": 6920}}
    changes = {"initial": {key: value for key, value in changes["initial"].items() if value}, "limits.max_days": 30}

    def warnings(more):
        return list(static_warnings(load_scenario("constellation", changes=changes | more)))

    assert warnings({}) == []
    loose = [words.split()[0] for words in warnings({"tolerance": {}})]
    assert loose == ["tolerance.a_km", "tolerance.e", "tolerance.node_deg"]
    assert "runs away" in warnings({"target.phase_rate_deg_day": 5425})[-1]


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(8), 5041, 5188])  # The last two wobble into their box before they are there.
def test_a_random_mission_arrives_above_its_floor(seed):
    assert constellations.fly(seed)[:2] == ("arrived", False)
