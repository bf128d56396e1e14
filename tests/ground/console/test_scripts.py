"""`ionhelm cmd`, the Python client, access and the record."""

import csv
import http.client
import json
import signal
from urllib.parse import urlsplit
from xml.etree import ElementTree

import pytest

from ground import ConsoleClient, simulate
from ground.console.archive import Archive
from ground.console.yamcs.xtce import xtce
from ground.errors import InputError
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.validation.hard import SCENARIOS
from hil.dictionary.commands import COMMANDS
from hil.dictionary.telemetry import TELEMETRY
from tests.support import BRISK, SAMPLES, SHORT, ionhelm, running_console, scenario, scenario_text

INPROC = ("--link", "inproc")


@pytest.mark.slow
def test_cmd_sets_its_exit_status_and_reads_telemetry(tmp_path):
    def cmd(*words):
        done = ionhelm("cmd", *words)
        return done.returncode, done.stdout.strip() or done.stderr.strip()

    assert cmd("hold")[0] == 3
    with running_console(tmp_path, scenario_text(**SHORT), *INPROC, "--standby", "--speed", "max"):
        assert cmd("read", "mode") == (0, "standby")
        assert cmd("set_target", "a_km=42100", "E=0", "i_deg=0") == (0, "set_target: completed")
        assert cmd("set_target", "e=2") == (1, "set_target: rejected: e is '2'; it must be a number from -1 to 0.999")
        assert cmd("hlod") == (2, "ionhelm: there is no command 'hlod'; did you mean hold?")
        assert cmd("select_law", "law=qlaw", "--at", 5000)[0] == cmd("start")[0] == 0
        assert cmd("wait", "mode=arrived", "a_km<42120")[0] == 0
        assert cmd("resume") == (1, "resume: failed: it does not apply in arrived mode")
        assert json.loads(cmd("read", "law", "progress", "--json")[1]) == {"law": "qlaw", "progress": 1}
        assert cmd("wait", "mode=safe", "--timeout", 0)[0] == 1
        assert cmd("sim", "inject", "link_outage", 30)[0] == 0
        assert cmd("no_op")[0] == cmd("read")[0] == 3


@pytest.mark.slow
def test_watching_changes_nothing_and_timed_commands_repeat_exactly(tmp_path):
    procedure = [{"at_s": 6000, "send": "hold"}, {"at_s": 9000, "send": "resume"}]
    alone = simulate(scenario(**SHORT, command=procedure))
    with running_console(tmp_path, scenario_text(**SHORT, command=procedure), *INPROC, "--speed", "max") as (
        process,
        url,
    ):
        client = ConsoleClient(url)
        client.simulate("pause")
        client.simulate("step", 3)
        client.simulate("run")
        sample = client.wait_until(lambda sample: sample["mode"] == "arrived")
        history = [(command["origin"], command["name"], command["state"]) for command in client.state()["commands"]]
        process.terminate()
        assert process.wait(60) == 0
    assert (sample["t_s"], sample["mass_kg"]) == (alone.days * 86400, alone.final.mass_kg)
    assert history[:2] == [("scenario", "resume", "completed"), ("scenario", "hold", "completed")]
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["outcome"] == "arrived"


@pytest.mark.slow
def test_the_estimates_come_true_and_a_replan_is_flown(tmp_path):
    with running_console(tmp_path, scenario_text(**BRISK), *INPROC, "--standby", "--speed", "max") as (_, url):
        client = ConsoleClient(url)
        first = client.wait_until(lambda sample: sample["a_km"])
        review = client.replan(dry_run=True)["cost"]
        assert client.replan()["state"] == "completed"
        planned = client.wait_until(lambda sample: sample["has_plan"])
        client.send("start")
        end_s = client.wait_until(lambda sample: sample["mode"] == "arrived")["t_s"]
    unplanned = simulate(scenario(**BRISK))
    entry_s, exit_s = unplanned._history.eclipses[0]
    assert first["arrival_s"] == pytest.approx(unplanned.days * 86400, rel=0.01)
    assert review["before"]["arrival_s"] == first["arrival_s"]
    assert review["after"]["arrival_s"] == pytest.approx(end_s, rel=0.01)
    assert planned["arrival_s"] == pytest.approx(end_s, rel=0.01)
    assert (first["eclipse_in_s"], first["eclipse_length_s"]) == pytest.approx((entry_s, exit_s - entry_s), rel=0.1)


@pytest.mark.slow
def test_a_replan_keeps_the_deadline_of_a_plan_that_was_uploaded(tmp_path):
    with running_console(tmp_path, SCENARIOS["few-revolutions"], *INPROC, "--standby") as (_, url):
        client = ConsoleClient(url)
        client.wait_until(lambda sample: sample["a_km"])
        assert client.upload(SAMPLES / "plan-3-optimal.json")["state"] == "completed"
        cost = client.replan(dry_run=True)["cost"]
    assert cost["after"]["propellant_kg"] == pytest.approx(cost["before"]["propellant_kg"], rel=0.02)


def test_commanding_needs_the_token_and_another_origin_is_refused(tmp_path):
    with running_console(tmp_path, scenario_text(**SHORT), *INPROC, "--standby") as (_, url):
        address = urlsplit(url)
        token = {"Authorization": "Bearer " + address.fragment.removeprefix("token=")}

        def status(path, body=None, **headers):
            connection = http.client.HTTPConnection(address.hostname, address.port)
            connection.request("POST" if body else "GET", path, body, headers)
            with connection.getresponse() as response:
                return response.status

        start, elsewhere = '{"name": "start"}', {"Origin": "http://localhost:1"}
        assert (address.hostname, status("/api/state")) == ("127.0.0.1", 200)
        assert status("/api/command", start) == status("/api/simulation", "{}", Authorization="Bearer x") == 401
        assert status("/api/command", start, **token, **elsewhere) == status("/api/state", **elsewhere) == 403
        assert status("/api/state", Upgrade="websocket", **elsewhere) == status("/", Host="example.invalid") == 403
        assert status("/../server.py") == status("/api/nothing") == 404
        for body in ("[", "[]", '{"name": "hold", "arguments": []}', '{"name": {}}', '{"name": "\\ud800"}'):
            assert status("/api/command", body, **token) == 400
        assert status("/api/series?points=e%22--") == status("/api/state?sample=nan") == 400
        assert ConsoleClient(url).wait_until(bool)["mode"] == "standby"


def test_an_upload_that_does_not_suit_the_run_is_refused(tmp_path):
    with running_console(tmp_path, scenario_text(**SHORT), *INPROC, "--standby") as (_, url):
        client = ConsoleClient(url)
        (tmp_path / "other.toml").write_text(scenario_text())
        with pytest.raises(ValueError, match=r"other\.toml: epoch cannot change"):
            client.upload(tmp_path / "other.toml")
        with pytest.raises(ValueError, match=r"plan-1-revs\.json: was made for another scenario"):
            client.upload(SAMPLES / "plan-1-revs.json")
        (tmp_path / "other.toml").write_text(scenario_text(**SHORT, guidance={"law": "qlaw"}), "utf-16")
        assert client.upload(tmp_path / "other.toml", dry_run=True) == {"changes": [["law", "0", "3"]]}
        assert client.telemetry()["law"] == "lyapunov"


@pytest.mark.parametrize("planned", [False, True])
@pytest.mark.slow
def test_the_arrival_time_counts_the_windows_and_the_filter_is_in_telemetry(planned, tmp_path):
    faults = {"engine_outages_s": [[2 * 86400, 5 * 86400]], "position_noise_km": 0.1}
    options = ["--plan", tmp_path / "plan.json"] * planned
    if planned:
        options[1].write_text(make_plan(scenario(**BRISK, faults=faults), "revs", Job()).text())
    with running_console(tmp_path, scenario_text(**BRISK, faults=faults), *INPROC, "--standby", *options) as (_, url):
        client = ConsoleClient(url)
        first = client.wait_until(lambda sample: sample["arrival_s"])
        assert first["arrival_s"] / 86400 == pytest.approx(20.4, rel=0.05)
        assert (first["frame"], first["thrust_scale"], first["sigma_x_km"]) == ("of_date", 1, pytest.approx(0.1))
        client.send("set_window", slot=1, start_s=8 * 86400, end_s=12 * 86400)
        assert client.telemetry()["arrival_s"] - first["arrival_s"] == pytest.approx(4 * 86400, abs=43200)
        client.send("set_window", slot=0, start_s=0, end_s=0)
        assert client.telemetry()["arrival_s"] - first["arrival_s"] == pytest.approx(86400, abs=43200)


@pytest.mark.slow
def test_the_record_survives_a_kill_and_its_text_stays_text_in_csv(tmp_path):
    with running_console(tmp_path, scenario_text(**SHORT), *INPROC) as (process, url):
        client = ConsoleClient(url)
        seen = client.wait_until(lambda sample: sample["t_s"] > 3000)
        client.send("set_target", **{"=1+1": 2})
        client.send("safe")
        process.send_signal(signal.SIGKILL)
    assert ionhelm("replay", tmp_path / "run", "--csv", tmp_path / "csv").returncode == 0
    tables = {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in (tmp_path / "csv").iterdir()}
    assert float(tables["telemetry"][seen["id"] - 1]["a_km"]) == seen["a_km"]
    assert [(row["name"], row["state"]) for row in tables["commands"][-2:]] == [
        ("set_target", "rejected"),
        ("safe", "completed"),
    ]
    assert not any(cell.startswith("=") for rows in tables.values() for row in rows for cell in row.values())
    assert ionhelm("cmd", "read").returncode == 3


def test_what_is_not_a_record_is_refused(tmp_path):
    for path in (SAMPLES / "scenario-1.toml", tmp_path / "missing", tmp_path):
        with pytest.raises(InputError, match="name a console's folder"):
            Archive(path)


@pytest.mark.parametrize(("name", "unit"), [("wx_rad_s", "rad/s"), ("available_w", "W"), ("t_s", "s")])
def test_xtce_gives_a_point_its_unit(name, unit):
    assert ElementTree.fromstring(xtce()).findtext(f".//{{*}}ParameterTypeSet/*[@name='{name}']//{{*}}Unit") == unit


def test_xtce_has_every_packet_at_its_true_size():
    root = ElementTree.fromstring(xtce())
    bits = {
        kind.get("name"): kind.find("*[@sizeInBits]") for kind in root.find("{*}TelemetryMetaData/{*}ParameterTypeSet")
    }
    for container in root.iterfind(".//{*}SequenceContainer[{*}BaseContainer]"):
        sizes = [bits[entry.get("parameterRef")] for entry in container.find("{*}EntryList")]
        assert (
            sum(int(size.get("sizeInBits")) for size in sizes if size is not None)
            == 8 * TELEMETRY[container.get("name")]._layout.size
        )
    assert [command.get("name") for command in root.iterfind(".//{*}MetaCommand")] == list(COMMANDS)
    assert len(root.findall(".//{*}SequenceContainer")) == len(TELEMETRY) + 1
