"""`ionhelm plan`, `run --plan` and the plan file, as a user meets them."""

import json
import signal

import pytest

from ground import ScenarioError, load_scenario
from tests.support import BRISK, background, brisk_plan, ionhelm, scenario_text


@pytest.fixture
def files(tmp_path):
    (tmp_path / "case.toml").write_text(scenario_text(**BRISK))
    (tmp_path / "plan.json").write_text(brisk_plan().text())
    return tmp_path / "case.toml", tmp_path / "plan.json"


@pytest.mark.parametrize("method", ["revs", "burns"])
@pytest.mark.slow
def test_a_plan_is_flown_alike_on_every_link(method, tmp_path):
    case, plan = tmp_path / "case.toml", tmp_path / "plan.json"
    case.write_text(scenario_text(**BRISK) if method == "revs" else scenario_text("tan-meo", guidance={"step_s": 30}))
    made = json.loads(ionhelm("plan", method, case, "--out", plan, "--json").stdout)
    runs = [
        json.loads(ionhelm("run", case, "--plan", plan, "--link", link, "--json", "--out", tmp_path / link).stdout)
        for link in ("inproc", "zmq", "serial")
    ]
    assert {(run["outcome"], run["command_digest"]) for run in runs} == {("arrived", runs[0]["command_digest"])}
    assert (runs[0]["days"], runs[0]["plan"]["days"]) == (made["flown"]["days"], made["days"])
    assert "plan_loaded" in [event["event"] for event in runs[1]["events"]]
    assert (tmp_path / "zmq" / "plan-as-run.json").read_text() == plan.read_text()


@pytest.mark.slow
def test_the_manoeuvre_table_is_printed_and_an_earlier_plan_is_kept(tmp_path):
    done = ionhelm("plan", "burns", "tan-igso", cwd=tmp_path)
    assert done.returncode == 0
    assert all(words in done.stdout for words in ("Attitude", "Drift", "2017-06-21 00:2", "423.2", "Flown: arrived"))
    again = ionhelm("plan", "burns", "tan-meo", "--out", tmp_path / "tan-igso-burns.json")
    assert again.returncode == 2
    assert "--overwrite" in again.stderr
    assert load_scenario("tan-igso", plan=tmp_path / "tan-igso-burns.json").plan.method == "burns"


@pytest.mark.slow
def test_ctrl_c_keeps_the_best_plan_so_far(files, tmp_path):
    with background("plan", "gains", files[0], "--generations", 100000, "--out", tmp_path / "kept.json") as process:
        assert any("generation" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    plan = load_scenario(files[0], plan=tmp_path / "kept.json").plan
    assert plan.interrupted
    assert plan.flown.outcome == "arrived"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"spacecraft": {"mass_kg": 1400}}, "spacecraft.mass_kg is 1400 here and 1500 in the plan"),
        ({"epoch": "2020-01-01"}, "epoch is '2020-01-01T00:00:00"),
        ({"initial": {"raan_deg": 31}}, "initial.position_km is ["),
        ({"target": {"i_deg": None}}, "target.i_deg is left to its default here and 0 in the plan"),
        ({"environment": {"eclipse": "none"}}, "environment.eclipse is 'none' here"),
        ({"attitude": {}}, "there is an [attitude] table here, and the plan was made without one"),
        ({"attitude": {"max_rate_deg_s": 0.1}}, "attitude.max_rate_deg_s is 0.1 here"),
    ],
)
def test_a_plan_for_another_scenario_is_refused_with_the_difference(files, changes, words):
    files[0].write_text(scenario_text(**BRISK | changes))
    with pytest.raises(ScenarioError, match="made for another scenario") as raised:
        load_scenario(files[0], plan=files[1])
    assert words in str(raised.value)


def test_a_plan_that_does_not_record_the_attitude_fits_any(files):
    plan = json.loads(files[1].read_text())
    del plan["made_for"]["attitude"]
    files[1].write_text(json.dumps(plan))
    files[0].write_text(scenario_text(**BRISK, attitude={"max_rate_deg_s": 0.1}))
    assert load_scenario(files[0], plan=files[1]).plan.schedule == brisk_plan().schedule


def test_faults_the_name_and_the_fallback_law_may_differ(files):
    files[0].write_text(scenario_text(**BRISK, name="x", faults={"thrust_scale": 0.9}, limits={"max_days": 90}))
    assert load_scenario(files[0], law="qlaw", plan=files[1]).plan == brisk_plan()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_opens_however_it_was_saved(files, encoding):
    files[1].write_bytes(brisk_plan().text().replace("\n", "\r\n").replace('"method"', '"Method"').encode(encoding))
    assert load_scenario(files[0], plan=files[1]).plan == brisk_plan()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:3000], "not a whole JSON file"),
        (lambda text: "[]", "is not a plan"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 4'), "upgrade"),
        (lambda text: text.replace('"threshold": 0.0', '"threshold": NaN'), r"schedule.0.threshold: .*finite"),
        (lambda text: text.replace('"t_s": 0.0', '"t_s": 1e9'), "out of order"),
        (lambda text: text.replace('"guidance": {}', '"guidance": {"law": "x"}'), "guidance.law"),
    ],
)
def test_a_damaged_plan_is_refused(files, spoil, words):
    files[1].write_text(spoil(brisk_plan().text()))
    with pytest.raises(ScenarioError, match=words):
        load_scenario(files[0], plan=files[1])
