"""`ionhelm predict`: its message as outside parsers read it, and its covariance against other flights."""

import functools
import json

import ccsds_ndm
import numpy as np
import oem
import pytest

from ground import load_scenario, predict
from ground.cli.main import main
from ground.forecast.covariance import covariances_of, deviations_of, is_curved
from ground.truth.constants import DAY_S
from ground.truth.elements import period_s, state_of
from ground.truth.track import Track
from tests.ground.forecast.screening import CASES, LEAST_INSIDE, MOST_RATIO, checked, sigmas_away
from tests.ground.loop.constellations import random_mission
from tests.ground.test_export_forms import FRAMES, seen_in
from tests.ground.test_exports import EPOCH, offline  # noqa: F401
from tests.support import fly_for, scenario

DAYS = 0.1
CLIMB = {"epoch": EPOCH, "target": {"a_km": 6928.0}, "limits": {"max_duty": 0.6}}
FEW = ("--days", str(DAYS), "--flights", "20")


def climb(**changes):
    return load_scenario("low-raise", changes=CLIMB | changes)


@functools.cache
def predicted():
    return predict(climb(), DAYS, flights=20)


def test_the_path_is_the_runs_at_about_100_points_a_revolution():
    made, rows = predicted(), fly_for(climb(), DAYS * DAY_S)
    assert made.states == pytest.approx(Track(climb().epoch, rows[:, 0], rows[:, 1:7]).states(made.times_s), abs=2e-3)
    assert period_s(6670.0) / np.diff(made.times_s) == pytest.approx(100.0, rel=0.05)
    assert made.summary()["burns"]


@pytest.mark.parametrize("frame", FRAMES)
def test_an_outside_parser_reads_the_states_and_the_covariances(frame, tmp_path):
    made = predicted()
    message = oem.OrbitEphemerisMessage.open(made.save(tmp_path / "a.oem", frame=frame))
    states = np.array([state.vector for state in message.states])
    first = message.states[0]
    assert first.frame == frame
    assert states[0, :3] == pytest.approx(seen_in(frame, made.states[:1], first.epoch.reshape(1))[0, :3], abs=2e-3)
    assert {one.frame for one in message.covariances} == {"RTN"}
    assert np.array([one.matrix for one in message.covariances]) == pytest.approx(made.covariances, rel=1e-8)
    assert np.linalg.eigvalsh([one.matrix for one in message.covariances]).min() > 0.0


def test_a_second_parser_and_our_own_read_it(tmp_path):
    path = predicted().save(tmp_path / "a.oem")
    assert len(ccsds_ndm.from_file(str(path)).segments[0].data.covariance_matrix) == len(predicted().times_s)
    again = load_scenario("low-raise", changes=CLIMB | {"initial": {"file": str(path)}})
    assert again.initial_state == pytest.approx(predicted().states[0], abs=1e-6)


def test_the_first_version_has_no_covariance_and_says_so(tmp_path):
    with pytest.warns(UserWarning, match="no place for a covariance"):
        path = predicted().save(tmp_path / "a.oem", ccsds_version="1.0")
    assert "COVARIANCE" not in path.read_text()
    assert len(oem.OrbitEphemerisMessage.open(path).states) == len(predicted().times_s)


def test_the_command_writes_the_file_and_keeps_an_earlier_one(tmp_path, capsys):
    words = ["predict", "gto-geo", *FEW, "--out", str(tmp_path / "a.oem"), "--json"]
    assert main(words) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["points"] == len(oem.OrbitEphemerisMessage.open(summary["file"]).states)
    assert main(words) == 2
    assert "add --overwrite" in capsys.readouterr().err


@pytest.mark.parametrize("given", [{"days": 0}, {"days": 40}, {"days": 1, "flights": 3}])
def test_a_size_out_of_range_is_refused(given):
    with pytest.raises(ValueError, match=r"give a (whole )?number from"):
        predict(climb(), **given)


def test_dispersions_that_are_not_used_or_not_given_are_named():
    case = scenario("constellation", dispersions={"thrust": 0.01, "outages": 1})
    outages, density = predict(case, 0.01, flights=20).summary()["warnings"]
    assert "dispersions.outages" in outages
    assert "dispersions.density" in density


def test_a_spread_along_a_circle_is_held_though_it_is_curved():
    """A sigma of 1 degree is 120 km along the track, and three of them are 9 km under the tangent."""
    planned = state_of(7000.0, 0.0, 50.0, 0.0, 0.0, 90.0)[None]
    random = np.random.default_rng(0)

    def flights(count):
        drawn = random.normal((7000.0, 50.0, 90.0), (0.1, 1e-3, 1.0), (count, 3))
        states = [state_of(a_km, 0.0, i_deg, 0.0, 0.0, anomaly_deg) for a_km, i_deg, anomaly_deg in drawn]
        return np.stack([deviations_of(state[None], planned) for state in states], axis=1)

    covariances = covariances_of(flights(400))
    assert (sigmas_away(flights(1000), covariances) <= 3.0).mean() > 0.97
    assert np.sqrt(covariances[0, 1, 1]) == pytest.approx(1.5 * 122.0, rel=0.1)
    assert is_curved(planned, covariances).all()
    assert not is_curved(planned, 1e-4 * covariances).any()


@pytest.mark.slow
def test_it_says_where_noise_chooses_the_drift_orbit():
    def warnings_of(case):
        return predict(case, 0.1, flights=20).summary()["warnings"]

    assert "flights choose another drift orbit" in warnings_of(random_mission(9017))[0]
    assert warnings_of(scenario("constellation")) == []


@pytest.mark.slow
def test_it_ends_where_a_flight_comes_down():
    low = {"perigee_altitude_km": 150, "apogee_altitude_km": 150, "i_deg": 53}
    case = load_scenario("constellation", changes={"initial": low, "limits": {}, "spacecraft.area_m2": 40})
    made = predict(case, 2, flights=20)
    assert made.summary()["days"] < 1
    assert "comes down" in made.summary()["warnings"][0]
    assert np.isfinite(made.covariances).all()


@pytest.mark.slow
def test_a_chemical_burn_is_a_segment_of_its_own(tmp_path):
    made = predict(scenario("tan-meo"), 1, flights=20)
    message = oem.OrbitEphemerisMessage.open(made.save(tmp_path / "a.oem"))
    assert len(message.segments) == 2 * len(made.summary()["burns"]) + 1 > 1


@pytest.mark.slow
def test_200_other_flights_are_inside_its_bounds_at_one_day_and_at_seven():
    """`make screening` has more kinds of mission."""
    for found in checked(*CASES["gto-geo"]):
        assert found.inside >= LEAST_INSIDE
        assert found.ratios.max() <= MOST_RATIO
