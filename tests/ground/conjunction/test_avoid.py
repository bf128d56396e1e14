"""`ionhelm avoid`. Each result is judged by running the scenario that it wrote."""

import functools
import json
from datetime import timedelta

import numpy as np
import pytest

import ground
from ground.cli.main import main
from ground.conjunction.cdm import conjunctions_in
from ground.conjunction.flown import fly_past
from ground.conjunction.manoeuvre import Manoeuvre, orders_for
from ground.conjunction.mission import mission_of
from ground.conjunction.response import Candidates, Response
from ground.conjunction.risks import bounding_risk, worst_risk
from ground.conjunction.threat import Threat
from ground.errors import InputError, PlanningError
from tests.ground.conjunction.messages import LOW, crossing, kvn, message
from tests.ground.conjunction.sweep import AIM, PHASES, avoided, judged, probability_flown, threat_to, track_of
from tests.lives import short_life, short_life_flown
from tests.support import scenario

HOUR_S = 3600
TCA_S = 4 * HOUR_S + 7
HALF_POWER = {
    "engine": [{"throttle": [[500, 0.035, 1500], [2000, 0.14, 1500]], "needs_sun": False}],
    "array": {"power_w": 1000},
}


def rising(**changes):
    """For a day, if its engine does not need the Sun."""
    target = {"a_km": 6702, "raan_deg": None, "e": None, "i_deg": None}
    keys = {
        "target": target,
        "tolerance": {"e": None},
        "engine": [{"thrust_n": 0.07, "isp_s": 1500, "needs_sun": False}],
    }
    return scenario("low-raise", **keys | changes)


def threats_to(case, *times_s):
    track = track_of(case, ground.simulate(case))
    return [threat_to(case, track, t_s, seed) for seed, t_s in enumerate(times_s)]


@functools.cache
def usual_threat():
    return threats_to(rising(), TCA_S)[0]


def updated(threat):
    """A later message, in which the object is 5 km higher."""
    higher = threat["second"] * np.repeat([1 + 5 / 6700, 1], 3)
    return {"second": higher, "CREATION_DATE": (threat["tca"] - timedelta(hours=3)).isoformat()}


def require_avoided(written, *threats):
    result = ground.simulate(written)
    assert max(probability_flown(written, track_of(written, result), threat) for threat in threats) <= AIM
    assert result.outcome == "arrived"
    assert [warning for warning in result.warnings if "did not run" in warning] == []
    return result


def test_flights_that_pass_on_both_sides_of_an_object_do_not_clear_it():
    threat = Threat(*conjunctions_in(kvn(message()), "test"), 0.0)
    line = np.outer([5, 5, -15, -5, 5, 15], [0.6, 0.8])[None]
    assert worst_risk(threat, line) < 1e-30
    assert bounding_risk(threat, line, 3)[0] == pytest.approx(threat.probability(np.zeros(2)))


def test_a_manoeuvre_that_the_board_has_for_later_is_given_again():
    later = Manoeuvre(9000, 9900, 30)
    orders = orders_for(Manoeuvre(600, 1200), [later], restarts=False)
    assert [(order.run_at_s, order.arguments["start_s"]) for order in orders] == [(600, 600), (1200, 9000)]


@pytest.mark.parametrize(("days", "words"), [(-1, "is before the epoch"), (11, "after limits.max_days")])
def test_a_message_from_outside_the_mission_is_refused(days, words):
    case = rising(limits={"max_days": 10})
    with pytest.raises(InputError, match=f"not about this satellite's path.*{words}"):
        avoided(case, {"first": LOW, "tca": case.epoch.utc + timedelta(days=days)})


@pytest.mark.slow
class TestFlown:
    @pytest.mark.parametrize(("burn_s", "changes"), [(0, {}), (300, {}), (-300, {}), (-900, HALF_POWER)])
    def test_the_linear_model_moves_each_flight_as_flying_it_does(self, burn_s, changes):
        mission = mission_of(case := rising(**changes), 0.0)
        given = threats_to(case, TCA_S)[0] if changes else usual_threat()
        before = fly_past(mission, conjunctions_in(kvn(message(**given)), "test"))
        (threat,), manoeuvre = before.misses, Manoeuvre(3 * HOUR_S, 4.1 * HOUR_S, burn_s)
        after = before.again(mission.then(order.command(0.0) for order in orders_for(manoeuvre, [], False)))
        response = Response(before.paths, mission.snapshot.table, [threat], (0.0, manoeuvre.end_s))
        modelled = response.shifts_km(threat, Candidates(*np.array(manoeuvre)[:, None]))
        assert modelled == pytest.approx(
            after.misses[threat] - before.misses[threat], abs=0.04 * np.abs(modelled).max()
        )

    def test_the_command_writes_a_scenario_that_avoids_it_at_the_cost_that_it_gives(self, tmp_path, capsys):
        case, files = rising(), [tmp_path / name for name in ("in.toml", "a.cdm", "out.toml")]
        files[0].write_text("# Ours\n" + case.text)
        files[1].write_text(kvn(message(**usual_threat())))
        assert main(["avoid", *map(str, files[:2]), "--out", str(files[2]), "--json"]) == 0
        told = json.loads(capsys.readouterr().out)
        result, plain = require_avoided(ground.load_scenario(files[2]), usual_threat()), ground.simulate(case)
        assert files[2].read_text().startswith("# Ours")
        assert f"# Collision avoidance: {told['reason']}." in files[2].read_text()
        assert [action["kind"] for action in told["actions"]] == ["pause"]
        assert told["propellant_kg"] == pytest.approx(result.propellant_kg - plain.propellant_kg, abs=1e-6)
        assert told["days"] == pytest.approx(result.days - plain.days, abs=1e-6)
        assert told["conjunctions"][0]["after"]["worst_probability"] <= AIM

    def test_python_gives_the_scenario_and_finds_us_as_the_second_object(self, tmp_path):
        threat = usual_threat()
        swapped = {"first": threat["second"], "second": threat["first"], "sigmas_m": threat["sigmas_m"][::-1]}
        (tmp_path / "a.cdm").write_text(kvn(message(**threat | swapped)))
        require_avoided(ground.avoid(rising(), tmp_path / "a.cdm").scenario, threat)

    def test_the_totals_of_a_mission_of_several_phases_end_with_the_stay_that_has_the_tca(self):
        totals = mission_of(short_life(), 0.0).totals(24 * HOUR_S, lambda: None)
        assert totals.completes
        raising, on_station = (phase["delta_v_m_s"] for phase in short_life_flown().phases[:2])
        assert totals.delta_v_m_s == pytest.approx(raising + on_station, abs=4)  # 20 days are kept, at 0.15 m/s each.

    def test_it_says_when_a_manoeuvre_leaves_the_station_keeping_box(self):
        tight = {"tolerance": {"ground_track_km": 0.5}, "environment": {"gravity_degree": 4}}
        case = scenario("ground-track", keeping={"days": 8}, **tight)
        threat = threat_to(case, track_of(case, ground.simulate(case)), 12 * HOUR_S, 5, notice_s=2 * HOUR_S)
        proposal, written = avoided(case, threat)
        assert ground.simulate(written).keeping["days_outside"] > 0
        assert "leaves its station-keeping box" in proposal["warnings"][0]

    def test_a_safe_conjunction_needs_no_action(self):
        proposal, written = avoided(rising(), usual_threat() | {"second": crossing(usual_threat()["first"], 90, 5000)})
        assert proposal["outcome"] == "not_needed"
        assert written.commands == ()

    def test_a_message_that_a_later_one_replaces_is_not_acted_on(self):
        proposal, _ = avoided(rising(), usual_threat() | updated(usual_threat()), usual_threat())
        assert proposal["outcome"] == "not_needed"
        assert proposal["warnings"] == ["test, message 2: a later message replaces it"]

    def test_a_message_about_another_path_is_refused(self):
        elsewhere = usual_threat()["first"] * [1, 1, 1.01, 1, 1, 1]
        with pytest.raises(InputError, match="not about this satellite's path: its 'OURS' is"):
            avoided(rising(), usual_threat() | {"first": elsewhere, "second": crossing(elsewhere)})

    def test_with_too_little_notice_no_action_will_do(self):
        threat = usual_threat()
        with pytest.raises(PlanningError, match="no pause and no burn along the track takes the conjunction at"):
            avoided(rising(), threat | {"CREATION_DATE": (threat["tca"] - timedelta(seconds=150)).isoformat()})

    def test_several_are_all_avoided_and_near_ones_share_a_manoeuvre(self):
        threats = threats_to(rising(), TCA_S, TCA_S + 900, 10 * HOUR_S)
        proposal, written = avoided(rising(), *threats)
        require_avoided(written, *threats)
        assert proposal["actions"][0]["end_s"] > TCA_S + 900

    def test_a_second_round_keeps_the_manoeuvre_of_the_first(self):
        later = threats_to(rising(), 10 * HOUR_S)[0]
        once = avoided(rising(), later)[1]
        assert avoided(once, later)[0]["outcome"] == "not_needed"
        require_avoided(avoided(once, usual_threat(), later)[1], usual_threat(), later)

    def test_a_held_spacecraft_burns_in_sunlight_after_it_has_turned(self):
        commands = [{"at_s": 0, "send": "hold"}, {"at_s": 6 * HOUR_S, "send": "resume"}]
        body = {"max_rate_deg_s": 0.5, "max_acceleration_deg_s2": 0.01}
        case = rising(engine=[{"thrust_n": 0.07, "isp_s": 1500}], command=commands, attitude=body)
        threats = threats_to(case, TCA_S)
        proposal, written = avoided(case, *threats)
        assert require_avoided(written, *threats).shadow_commands == 0
        assert proposal["actions"][0]["slew_s"] > 360

    def test_a_spacecraft_that_has_arrived_goes_back_to_its_target(self):
        near = {"a_km": 6670, "raan_deg": None, "e": None, "i_deg": None}
        (threat,) = threats_to(rising(target=near, command=[{"at_s": 7 * HOUR_S, "send": "stop_keeping"}]), 6 * HOUR_S)
        threat["CREATION_DATE"] = (threat["tca"] - timedelta(hours=1)).isoformat()
        proposal, written = avoided(rising(target=near), threat)
        require_avoided(written, threat)
        assert [command["send"] for command in proposal["commands"]] == ["avoid", "start"]

    @pytest.mark.parametrize(
        ("seed", "phase"), [each for each in enumerate(PHASES) if each[1] in ("waiting", "raising", "geo station")]
    )
    def test_a_seeded_conjunction_is_avoided_and_the_mission_completes(self, seed, phase):
        verdict = judged(phase, seed)
        assert verdict.before > 1e-4
        assert verdict.after <= AIM
        assert verdict.outcome == "arrived"
        assert verdict.extra_m_s < 1
