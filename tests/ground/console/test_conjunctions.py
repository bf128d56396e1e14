"""Conjunctions in the console: loaded, shown, alarmed and answered."""

import json
import signal
from types import SimpleNamespace

import numpy as np
import pytest
from playwright.sync_api import expect

from ground import ConsoleClient, simulate
from tests.ground.conjunction.messages import kvn, message
from tests.ground.conjunction.sweep import AIM, probability_flown, threat_to, track_of
from tests.ground.conjunction.test_avoid import TCA_S, rising, updated
from tests.support import eventually, running_console, serving_command

pytestmark = pytest.mark.slow

NAME = "<b>DEBRIS</b>"


@pytest.fixture
def case():
    return rising(limits={"max_days": 2})


@pytest.fixture
def threat(case, tmp_path):
    """Its message is `a.cdm`."""
    found = threat_to(case, track_of(case, simulate(case)), TCA_S, seed=0)
    (tmp_path / "a.cdm").write_text(kvn(message(**found)).replace("DEBRIS [A]", NAME))
    return found


def started(url):
    client = ConsoleClient(url)
    client.wait_until(lambda sample: sample["a_km"])
    client.simulate("pause")
    return client


def alarms(client):
    active = (alarm for alarm in client.state()["alarms"] if not alarm["cleared_wall_s"])
    return [alarm["text"] for alarm in active if alarm["name"].startswith("conjunction")]


def test_a_script_loads_a_message_and_the_manoeuvre_that_it_sends_avoids_it(case, threat, tmp_path, cmd):
    with running_console(tmp_path, case.text, "--link", "inproc", "--speed", 0.001) as (process, url):
        client = started(url)
        assert "no conjunction is ahead" in cmd("avoid").err
        assert NAME in cmd("conjunction", tmp_path / "a.cdm").out
        assert [text.startswith(f"Conjunction with {NAME} at") for text in alarms(client)] == [True]
        assert f"conjunction with {NAME}" in cmd("timeline").out

        update = threat | updated(threat)
        (tmp_path / "b.cdm").write_text(kvn(message(**update)))
        assert "No action is needed" in cmd("avoid", tmp_path / "b.cdm").out
        assert alarms(client) == []
        assert "No conjunction is ahead" in cmd("conjunction", "clear").out

        preview = json.loads(cmd("avoid", tmp_path / "a.cdm", "--dry-run", "--json").out)
        assert preview["conjunctions"][0]["after"]["worst_probability"] <= AIM
        assert client.timeline()["manoeuvres"] == []
        assert "avoid: completed" in cmd("avoid").out
        eventually(lambda: alarms(client) == [])
        assert client.conjunctions()[0]["status"] == "answered"
        assert client.avoid()["outcome"] == "not_needed"

        (tmp_path / "c.cdm").write_text(kvn(message(**threat, MESSAGE_ID="after the manoeuvre")))
        assert [one["status"] for one in client.load_conjunctions(tmp_path / "c.cdm")] == ["high"]
        assert client.avoid()["outcome"] == "not_needed"
        assert alarms(client) == []

        assert cmd("cancel_avoidance").status == 0
        eventually(lambda: alarms(client))
        (action,) = preview["actions"]
        assert cmd("avoid", *(f"{key}={action[key]}" for key in ("start_s", "end_s", "burn_s"))).status == 0
        client.simulate("speed", "max")
        client.simulate("run")
        client.wait_until(lambda sample: sample["t_s"] > action["end_s"], timeout_s=600)
        assert client.conjunctions() == []
        process.send_signal(signal.SIGINT)
        process.wait()
    rows = np.genfromtxt(tmp_path / "run" / "trajectory.csv", delimiter=",", names=True)
    assert probability_flown(case, track_of(case, SimpleNamespace(trajectory=rows)), threat) <= AIM
    with serving_command("replay", tmp_path / "run") as (_, url):
        assert ConsoleClient(url)._call("state?sample=1")["conjunctions"][0]["secondary"] == NAME


def test_an_operator_loads_a_message_and_confirms_the_preview(case, threat, page, tmp_path):
    (tmp_path / "bad.cdm").write_text("CCSDS_CDM_VERS = 1.0\n")
    with running_console(tmp_path, case.text, "--link", "inproc", "--speed", 0.001) as (_, url):
        started(url)
        page.goto(url)
        expect(page.locator("#agenda")).to_contain_text("burn")
        page.set_input_files("#messages", tmp_path / "bad.cdm")
        expect(page.locator("#answer")).to_contain_text("bad.cdm: OBJECT1 is missing")
        page.set_input_files("#messages", tmp_path / "a.cdm")
        expect(page.locator("#alarms")).to_contain_text(f"Conjunction with {NAME}")
        expect(page.locator("#timeline .conjunction.high")).to_have_text(NAME)
        page.click("#avoid")
        expect(page.locator("#confirm-text")).to_contain_text("Pause the thrust from", timeout=600_000)
        page.click("#confirm-yes")
        expect(page.locator("#conjunctions")).to_contain_text("manoeuvre on board")
        expect(page.locator("#timeline .manoeuvre")).to_be_visible()
