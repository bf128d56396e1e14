"""Ephemerides, catalogues and launchers' reports as people get them."""

import csv
import io
import json
import re

import numpy as np
import pytest
from astropy import coordinates
from astropy.time import Time, TimeDelta
from oem import OrbitEphemerisMessage
from sgp4.api import Satrec

from ground import ScenarioError, load_scenario
from ground.truth.elements import elements_of, period_s, state_of, true_anomaly_deg
from tests.ground.scenario.test_orbit_files import (  # noqa: F401
    MEAN,
    STATE,
    TLE,
    TLE_KEYS,
    WHEN,
    kvn,
    load,
    offline,
    seen_in,
    tags,
)
from tests.support import SAMPLES, scenario_text

FILES = SAMPLES / "orbit-files"
A = "2026-03-04T05:06:07.250", [-5200.123456, 4100.654321, 310.5, -6.25, -7.85, 1.02]
B = "2026-07-19T12:45:00.000", [9298.026, 3410.759, -3290.124, 1.402399, 7.433769, -1.689118]


def sample(tmp_path, name, epoch=None, **initial):
    text = scenario_text(None, epoch=epoch, spacecraft={"mass_kg": 1500}, initial={"file": str(FILES / name)} | initial)
    (tmp_path / "case.toml").write_text(text)
    return load_scenario(tmp_path / "case.toml")


@pytest.mark.parametrize(
    ("name", "keys", "known"),
    [
        ("elements.json", {}, B),
        ("group.tle", {"object": 71235}, B),
        ("group.tle", {"object": " b"}, B),
        ("separation.yaml", {}, A),
        ("tdb.opm", {}, A),
    ],
)
def test_each_sample_gives_its_known_state(tmp_path, name, keys, known):
    case = sample(tmp_path, name, **keys)
    assert abs((Time(case.epoch.utc) - Time(known[0])).sec) < 1e-5
    assert case.initial_state[:3] == pytest.approx(known[1][:3], abs=2e-3)
    assert case.initial_state[3:] == pytest.approx(known[1][3:], abs=3e-6)


@pytest.mark.parametrize(
    ("clock", "a_km"),
    [(None, 24398.41), ("11:59:30", 24398.41), *[(clock, 27514.08) for clock in ("12:00:00", "12:01:00", "12:01:20")]],
)
def test_padding_is_never_taken_for_a_state(tmp_path, clock, a_km):
    case = sample(tmp_path, "padded.oem", clock and f"2027-03-10T{clock}Z")
    assert (elements_of(case.initial_state).a_km, case.warnings) == (pytest.approx(a_km, abs=0.1), ())


def kepler(t_s):
    return state_of(8000, 0.1, 50, 20, 30, true_anomaly_deg(360 * t_s / period_s(8000), 0.1))


def ephemeris(start="2021-06-03T05:00:00", step_s=120, count=21, scale="utc", **metadata):
    times = getattr(Time(start) + TimeDelta(step_s * np.arange(count), format="sec"), scale).isot
    keys = {
        "OBJECT_NAME": "A",
        "OBJECT_ID": "1",
        "CENTER_NAME": "EARTH",
        "REF_FRAME": "ICRF",
        "TIME_SYSTEM": scale.upper(),
    }
    keys |= {"START_TIME": times[0], "STOP_TIME": times[-1]} | metadata
    rows = "".join(f"{time} {' '.join(map(str, kepler(step_s * k)))}\n" for k, time in enumerate(times))
    return "META_START\n" + "".join(f"{key} = {value}\n" for key, value in keys.items()) + f"META_STOP\n\n{rows}\n"


HEAD = "CCSDS_OEM_VERS = 2.0\nCREATION_DATE = 2021-01-01T00:00:00\nORIGINATOR = X\n\n"


@pytest.mark.parametrize("scale", ["utc", "tai", "tdb"])
@pytest.mark.parametrize("after_s", [7.5, 1263, 2399])
def test_interpolation_finds_the_orbit_across_a_leap_second_and_at_the_ends(load, scale, after_s):  # noqa: F811
    start = "2016-12-31T23:40:00"
    case = load(HEAD + ephemeris(start, scale=scale), epoch=(Time(start) + TimeDelta(after_s, format="sec")).isot)
    assert case.initial_state == pytest.approx(kepler(after_s), abs=0.01 if scale == "tdb" else 1e-5)
    assert case.warnings == ()


@pytest.mark.parametrize(("method", "degree"), [("LAGRANGE", 3), ("LAGRANGE", 7), ("HERMITE", 3)])
def test_the_files_own_method_is_followed_as_another_library_follows_it(load, tmp_path, method, degree):  # noqa: F811
    text = HEAD + ephemeris(INTERPOLATION=method, INTERPOLATION_DEGREE=degree)
    (tmp_path / "a.oem").write_text(text)
    theirs = OrbitEphemerisMessage.open(tmp_path / "a.oem")(Time("2021-06-03T05:21:00"))
    assert load(text, epoch="2021-06-03T05:21:00").initial_state == pytest.approx(theirs.vector, abs=1e-5)


def test_states_that_are_far_apart_are_warned_of_and_the_advice_gives_an_exact_one(load):  # noqa: F811
    text = HEAD + ephemeris(step_s=2400, count=3)
    (warning,) = load(text, epoch="2021-06-03T05:50:00").warnings
    assert load(text, epoch=warning.split()[-1]).initial_state == pytest.approx(kepler(2400))


def test_a_gap_is_not_bridged_and_a_second_object_is_not_passed_over(load):  # noqa: F811
    with pytest.raises(ScenarioError, match=r"time from 2021-06-03T06:00:00Z to .* or from 2021-06-03T05:00:00Z"):
        load(HEAD + ephemeris() + ephemeris("2021-06-03T06:00:00"), epoch="2021-06-03T05:55:00")
    both = HEAD + ephemeris() + ephemeris("2021-06-03T05:10:00", OBJECT_NAME="STAGE [R/B]", OBJECT_ID="2")
    with pytest.raises(ScenarioError, match="2 objects"):
        load(both)
    for name, t_s in (("a", 600), ("stage [r/b]", 0)):
        case = load(both, epoch="2021-06-03T05:10:00", initial={"file": "état initial/orbit.txt", "object": name})
        assert case.initial_state == pytest.approx(kepler(t_s))


def picking(name):
    return {"initial": {"file": "état initial/orbit.txt", "object": name}}


VANGUARD = {"OBJECT_NAME": "VANGUARD 1", "NORAD_CAT_ID": 5, "EPOCH": TLE_KEYS["EPOCH"], "EPHEMERIS_TYPE": 0} | MEAN
RECORDS = [
    VANGUARD | {"EPOCH": "2000-06-20T00:00:00.000000", "MEAN_ANOMALY": 1},
    VANGUARD,
    VANGUARD | {"OBJECT_NAME": "OTHER, A", "NORAD_CAT_ID": 100234, "EPHEMERIS_TYPE": 4},
]


def table(delimiter, quoting):
    writer = csv.DictWriter(file := io.StringIO(), list(VANGUARD), delimiter=delimiter, quoting=quoting)
    writer.writeheader()
    writer.writerows(RECORDS)
    return file.getvalue()


SERVED = {
    "json": json.dumps(RECORDS),
    "json of text": json.dumps(
        [{key: str(value) for key, value in record.items()} | {"DECAY_DATE": None} for record in RECORDS], indent=1
    ),
    "csv": table(",", csv.QUOTE_MINIMAL),
    "quoted csv": table(";", csv.QUOTE_ALL),
    "kvn": "\n".join(kvn("OMM", state=[], REF_FRAME="TEME", **record) for record in RECORDS),
    "xml": tags({"ndm": "".join(tags({"omm": tags(record)}) for record in RECORDS)}),
}


@pytest.mark.parametrize("text", SERVED.values(), ids=SERVED)
def test_a_catalogue_gives_the_chosen_objects_latest_set_or_the_one_at_the_epoch(load, text):  # noqa: F811
    for name in (5, "00005", "vanguard  1"):
        case = load(text, **picking(name))
        assert case.initial_state == pytest.approx(load(TLE).initial_state, abs=1e-6)
        assert "2 entries" in case.warnings[0]
    with pytest.raises(ScenarioError, match="make it that") as refusal:
        load(text, **picking(5), epoch="2000-06-21")
    advised = re.search(r"\d{4}-\S+Z", str(refusal.value))[0]
    assert (advised, load(text, **picking(5), epoch=advised).warnings) == ("2000-06-20T00:00:00Z", ())
    for name, words in (("A0234", "SGP4-XP"), ("VANGUARD 2", "did you mean VANGUARD 1"), ("", "2 objects")):
        with pytest.raises(ScenarioError, match=words):
            load(text, **picking(name))


FIRST, SECOND = TLE.splitlines()
LIBERTIES = {
    "no checksums": (FIRST[:68], SECOND[:68]),
    "a span after it": (FIRST, SECOND + "     0.00      4320.0        360.00"),
    "spaces for zeros": (FIRST.replace("00005", "    5"), SECOND.replace("00005", "    5")),
    "zeros for spaces": (FIRST, SECOND.replace(" 34.2682", "034.2682")),
    "plus signs": (FIRST.replace(" .00000023  00000-0  28", "+.00000023 +00000-0 +28"), SECOND),
    "no designator or type": (FIRST[:9] + " " * 8 + FIRST[17:62] + " " + FIRST[63:68], SECOND),
    "alpha-5": (FIRST[:68].replace("00005", "T0005"), SECOND[:68].replace("00005", "T0005")),
}


@pytest.mark.parametrize("lines", LIBERTIES.values(), ids=LIBERTIES)
def test_a_tle_may_take_the_liberties_that_sgp4_allows(load, lines):  # noqa: F811
    state = np.ravel(Satrec.twoline2rv(*lines).sgp4_tsince(0)[1:])
    for text in ("0 NAME\n" + "\n\n".join(lines), json.dumps({"tle1": lines[0], "tle2": lines[1]})):
        assert load(text).initial_state == pytest.approx(load(kvn(state=state, **TLE_KEYS)).initial_state, abs=1e-6)


def test_a_launchers_report_of_several_payloads(load):  # noqa: F811
    r, v = 1e3 * np.reshape(seen_in(coordinates.ITRS(obstime=Time(WHEN))), (2, 3))
    payloads = [
        f"- name: {name}\n  date: '2021-06-03T05:30:00.000Z'\n  r_ecef_m: {(size * r).tolist()}\n  v_ecef_m_per_s:\n"
        + "".join(f"  - {part:+}\n" for part in v)
        for name, size in (("first", 1.01), ("ours", 1))
    ]
    text = "# A note: with a colon\ndeployments:\n" + "".join(payloads)
    assert load(text, **picking("OURS")).initial_state == pytest.approx(STATE, abs=1e-4)
    with pytest.raises(ScenarioError, match="2 objects"):
        load(text)


def test_its_other_layouts_give_the_same_state(load):  # noqa: F811
    r, v = (
        ", ".join(f"{part:+.6f}" for part in vector)
        for vector in 1e3 * np.reshape(seen_in(coordinates.ITRS(obstime=Time(WHEN))), (2, 3))
    )
    lines = "UTC time at liftoff: 154:05:00:00.00\nUTC time of current state: 154:05:30:00.00\n"
    lines += f"ECEF (X,Y,Z) Position (m): {r}\nECEF (X,Y,Z) Velocity* (m/s): {v}\n"
    dashed = f"- date: 2021-06-03-Thu-05-30-00\n  r_ecef_m: [{r}]\n  v_ecef_m_per_s: [{v}]\n"
    for text in (dashed, "OPM output (generated 2021-06-03-Thu-06-00-00):\n" + lines):
        case = load(text)
        assert (case.epoch.utc, case.initial_state) == (WHEN, pytest.approx(STATE, abs=1e-4))
    assert load("OPM output (generated 2022-01-01):\n" + lines.replace("154:", "365:")).epoch.utc.year == 2021
    with pytest.raises(ScenarioError, match="no year"):
        load(lines)
