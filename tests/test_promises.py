"""Released formats keep opening, and the docs match the product."""

import argparse
import json
import re

import pytest

import ground
import guidance
from ground.cli.main import build_parser
from ground.scenario.explain import SECTIONS
from ground.scenario.loading import parse_scenario
from hil.board.responder import Responder
from hil.protocol.messages import decode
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
        answer, released = board.answer(bytes.fromhex(exchange["sent"])), bytes.fromhex(exchange["answer"])
        assert (answer[:14], len(answer)) == (released[:14], len(released))
        assert decode(answer)[3] == pytest.approx(decode(released)[3])


def test_the_examples_run():
    exec(re.search(r"```python\n(.*?)```", page("reference.md"), re.S)[1])
    for text in re.findall(r"```toml\n(.*?)```", page("scenario.md"), re.S)[:1]:
        assert ground.simulate(parse_scenario(text, "docs", name="docs")).outcome == "arrived"


def test_every_scenario_key_is_documented():
    keys = {key for section in SECTIONS.values() for key in section.model_fields} - set(SECTIONS)
    assert {key for key in keys if f"`{key}`" not in page("scenario.md")} == set()


def test_the_whole_public_surface_is_documented():
    (commands,) = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    names = {
        flag for parser in commands.choices.values() for action in parser._actions for flag in action.option_strings
    }
    names |= {*commands.choices, *ground.__all__, *guidance.__all__, *guidance.Mode.__members__}
    names |= {name for name in (*dir(guidance.Guidance), *ground.Result.__annotations__) if not name.startswith("_")}
    assert {name for name in names - {"-h", "--help"} if name not in page("reference.md")} == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    links = re.findall(r"\]\(([^)#]+)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not (path.parent / link).exists()] == []
