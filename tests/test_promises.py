"""Released formats keep opening, and the docs match the product."""

import argparse
import contextlib
import json
import re
import shutil

import pytest

import ground
import guidance
from ground.cli.main import build_parser
from ground.scenario.explain import SECTIONS
from ground.scenario.loading import parse_scenario
from hil.board.mission import Mission
from hil.board.responder import Responder
from hil.board.store import Store
from hil.dictionary.page import page as dictionary_page
from hil.protocol.messages import decode
from hil.protocol.pus import pack_command, unpack_command
from tests.support import ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def assert_has_shape(now, then):
    for key, value in then.items():
        assert type(now[key]) is type(value), key
        if isinstance(value, dict):
            assert_has_shape(now[key], value)


def test_scenario_version_1_flies_and_its_summary_keeps_every_key_of_version_1():
    summary = ground.simulate(ground.load_scenario(SAMPLES / "scenario-1.toml")).summary()
    released = json.loads((SAMPLES / "summary-1.json").read_text())
    assert_has_shape(summary, released)
    assert summary["outcome"] == "arrived"
    assert summary["days"] == pytest.approx(released["days"], rel=0.1)


def test_the_board_answers_the_packets_and_table_of_version_1():
    board = Responder()
    for exchange in json.loads((SAMPLES / "packets-1.json").read_text()):
        answer, released = board.answer(bytes.fromhex(exchange["sent"]))[-1], bytes.fromhex(exchange["answer"])
        assert (answer[:2], answer[4:9], len(answer)) == (released[:2], released[4:9], len(released))
        assert decode(answer)[3] == pytest.approx(decode(released)[3])


def test_stored_state_version_1_opens_whole(tmp_path):
    shutil.copy(SAMPLES / "state-1", tmp_path / "state-a")
    with contextlib.closing(Store(tmp_path)) as store:
        state, damaged = store.read()
    mission = Mission.restored(state)
    assert damaged == []
    assert (mission.run, mission.phase, mission.memory.table.target_a_km) == (7, "standby", 42164)
    assert [t_s for t_s, _ in mission.queue] == [5000]
    assert mission.ledger.recall(unpack_command(pack_command("hold", 9, 1, {}))).report == "completed"


@pytest.mark.parametrize("method", ["gains", "revs", "burns", "optimal"])
def test_plan_version_1_opens_whole_and_flies(method):
    path = SAMPLES / f"plan-1-{method}.json"
    case = ground.load_scenario("tan-meo" if method == "burns" else SAMPLES / "scenario-1-brisk.toml", plan=path)
    released = json.loads(path.read_text())
    now = json.loads(case.plan.text())
    assert {key: now[key] for key in released} == released
    result = ground.simulate(case)
    assert (result.outcome, result.days) == ("arrived", pytest.approx(released["flown"]["days"], rel=0.02))


def test_stored_state_version_2_opens_with_its_plan_image_of_version_1(tmp_path):
    shutil.copy(SAMPLES / "state-2", tmp_path / "state-a")
    with contextlib.closing(Store(tmp_path)) as store:
        state, damaged = store.read()
    plan = Mission.restored(state).memory.plan
    assert (damaged, plan.burn_count, plan.burns[2, 3]) == ([], 3, 27960)


def test_the_dictionary_page_is_up_to_date():
    assert page("dictionary.md") == dictionary_page()


def test_the_examples_run():
    exec(re.search(r"```python\n(.*?)```", page("reference.md"), re.S)[1])
    text = "".join(re.findall(r"```toml\n(.*?)```", page("scenario.md"), re.S))
    assert ground.simulate(parse_scenario(text, "docs", name="docs")).outcome == "arrived"


def test_every_scenario_key_is_documented():
    keys = {key for section in SECTIONS.values() for key in section.model_fields} - set(SECTIONS)
    assert {key for key in keys if f"`{key}`" not in page("scenario.md")} == set()


def words_of(parser):
    for action in parser._actions:
        yield from action.option_strings
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield name
                yield from words_of(command)


def test_the_whole_public_surface_is_documented():
    names = set(words_of(build_parser()))
    names |= {*guidance.Status.__members__, *ground.__all__, *guidance.__all__, *guidance.Mode.__members__}
    names |= {name for name in (*dir(guidance.Guidance), *ground.Result.__annotations__) if not name.startswith("_")}
    assert {name for name in names - {"-h", "--help"} if name not in page("reference.md")} == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\(([^)#]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []
