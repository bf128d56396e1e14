"""The docs match the product, and their examples run.

Every `ionhelm` line of an `sh` block is run once, with the files that its page says to save, and so is every `python`
block of such a page. Each must print what its `# prints:` comments say. An `output` block holds whole lines that the
command before it must print, in that order. A `text` block needs other machines, so its lines are only parsed.
"""

import argparse
import ast
import contextlib
import json
import re
import shlex
import shutil
import socket
import textwrap
import tomllib

import pytest
import yaml

import ground
import guidance
import hil
from ground.cli.main import build_parser
from ground.scenario.explain import SECTIONS
from ground.scenario.loading import parse_scenario
from hil.board import command as board
from hil.dictionary.link_page import renewed
from hil.dictionary.page import page as dictionary_page
from hil.dictionary.settings_page import page as settings_page
from tests.support import ROOT, background, ionhelm, python
from tests.tuning.sweep import label, tuned_constants

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page(name):
    return next((ROOT / "docs").rglob(name)).read_text(encoding="utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def commands(text, language):
    return commands_in("".join(blocks(text, language)))


def commands_in(block):
    lines = [line for line in block.splitlines() if line.startswith("ionhelm ")]
    return [
        (shlex.split(line.partition(" | ")[0], comments=True)[1:], line.partition("#")[2].strip()) for line in lines
    ]


def phrases_not_printed(source, printed):
    """Of its `# prints:` comments. Spacing does not count, and a phrase cannot begin or end inside a number."""
    phrases = re.findall(r"# prints: (.*)", source)
    patterns = {phrase: r"\s+".join(map(re.escape, phrase.split())) for phrase in phrases}
    return [phrase for phrase in phrases if not re.search(rf"(?<![\d.,-]){patterns[phrase]}(?![.,]?\d)", printed)]


def lines_not_printed(shown, printed):
    """Spacing does not count. The order does."""
    remaining = (line.split() for line in printed.splitlines())
    return [line for line in shown.splitlines() if line.split() not in remaining]


def is_run(path):
    return bool(commands(path.read_text("utf-8"), "sh")) or path.name == "python.md"


@pytest.mark.parametrize("path", [path for path in PAGES if is_run(path)], ids=lambda path: path.name)
@pytest.mark.slow
def test_the_commands_run_and_print_what_the_page_shows(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    monkeypatch.delenv("IONHELM_CONSOLE", raising=False)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        text = path.read_text("utf-8").replace(":5555", f":{probe.getsockname()[1]}")
    for name, contents in re.findall(r"as\s`([\w.]+)`:\n\n```\w+\n(.*?)```", text, re.S):
        (tmp_path / name).write_text(contents)
    names = {}
    printed = ""
    with contextlib.ExitStack() as stack:
        for language, block in re.findall(r"```(\w+)\n(.*?)```", text, re.S):
            if language == "sh":
                for words, comment in commands_in(block):
                    printed = output_of(words, comment, stack)
                    assert phrases_not_printed(f"# {comment}", printed) == [], printed
            elif language == "python":
                exec(block, names)
                printed = capsys.readouterr().out
                assert phrases_not_printed(block, printed) == [], printed
            elif language == "output":
                assert lines_not_printed(block, printed) == [], printed


def output_of(words, comment, stack):
    """A command that is left running gives only its first line."""
    if comment.startswith("leave this running"):
        first_line = stack.enter_context(background(*words)).stdout.readline()
        assert first_line, words
        return first_line
    done = ionhelm(*words)
    assert done.returncode == 0, (words, done.stderr)
    return done.stdout


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_no_page_shows_a_result_that_is_not_checked(path):
    text = path.read_text("utf-8")
    shown = text.count("# prints: ") + len(blocks(text, "output"))
    checked = sum(comment.startswith("prints: ") for _, comment in commands(text, "sh"))
    checked += "".join(blocks(text, "python")).count("# prints: ") + len(blocks(text, "output"))
    assert shown == (checked if is_run(path) else 0)


@pytest.mark.parametrize("phrase", ["Arrived in 1.4", "Arrived in 1", "48 days", "Arrived in 1.49 days"])
def test_a_figure_that_differs_or_is_cut_short_is_noticed(phrase):
    assert phrases_not_printed(f"# prints: {phrase}", "Arrived in 1.48 days.") == [phrase]


@pytest.mark.parametrize(("shown", "missing"), [("a  1\nc 3", []), ("a 1\nc 4", ["c 4"]), ("c 3\na 1", ["a 1"])])
def test_a_line_that_differs_or_is_out_of_order_is_noticed(shown, missing):
    assert lines_not_printed(shown, "a 1\nb 2\nc 3\n") == missing


@pytest.mark.slow
def test_the_notebook_runs_and_each_cell_can_be_shown():
    names, cells = {}, json.loads((ROOT / "examples" / "transfer.ipynb").read_text())["cells"]
    for source in ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"):
        *statements, last = ast.parse(source).body
        exec(ast.unparse(statements + [last] * (not isinstance(last, ast.Expr))), names)
        shown = eval(ast.unparse(last), names) if isinstance(last, ast.Expr) else None
        assert shown is None or shown._repr_html_()
    assert names["thrifty"].flown.propellant_kg < names["by_plan"].propellant_kg < names["by_law"].propellant_kg


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_prose_is_wrapped(path):
    prose = re.sub(r"(?s)```.*?```", "", path.read_text("utf-8"))
    assert [line for line in prose.splitlines() if len(line) > 120 and not line.lstrip().startswith("|")] == []


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_each_row_of_a_table_is_on_one_line(path):
    rows = [line for line in path.read_text("utf-8").splitlines() if line.startswith("| ")]
    assert [row for row in rows if not row.endswith("|")] == []


def test_the_commands_for_other_machines_parse():
    found = [words for path in PAGES for words, _ in commands(path.read_text("utf-8"), "text")]
    assert len(found) > 4
    for name, *words in found:
        if name == "board":
            board.build_parser().parse_args(words)
        else:
            build_parser().parse_args([name, *words])


def test_the_example_of_a_law_can_be_built_in(tmp_path):
    (law,), (*_, registration) = blocks(page("adding-a-law.md"), "python"), blocks(page("extending.md"), "python")
    shutil.copytree(ROOT / "guidance", tmp_path / "guidance", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "guidance" / "laws" / "tangent.py").write_text(law)
    table = tmp_path / "guidance" / "table.py"
    table.write_text(table.read_text().replace("    OPTIMAL = 4\n", f"    OPTIMAL = 4\n    {registration}"))
    code = f"""
import json, sys
sys.path.insert(0, {str(tmp_path)!r})
from ground import load_scenario, simulate
case = load_scenario("petropoulos-a", law="tangent", changes={{"limits.max_days": 0.1}})
print(json.dumps(simulate(case).summary()))
"""
    summary = json.loads(python(code, IONHELM_UNCOMPILED="1"))
    assert summary["law"] == "tangent"
    speeds = [1e3 * (398600.4415 / a_km) ** 0.5 for a_km in (7000, summary["final"]["a_km"])]
    assert speeds[0] - speeds[1] == pytest.approx(summary["delta_v_m_s"], rel=0.01)  # As on any tangential spiral.


@pytest.mark.slow
def test_one_declaration_adds_a_setting_and_one_line_a_guidance_mode(tmp_path):
    setting, mode, line, _ = blocks(page("extending.md"), "python")
    shutil.copytree(ROOT / "guidance", tmp_path / "guidance", ignore=shutil.ignore_patterns("__pycache__"))
    table, selector = tmp_path / "guidance" / "table.py", tmp_path / "guidance" / "steer" / "selector.py"
    table.write_text(table.read_text().replace("\n\nSETTINGS =", textwrap.indent(setting, "    ") + "\n\nSETTINGS ="))
    (selector.parent / "modes" / "high_coast.py").write_text(mode)
    importing = "from guidance.steer.modes.high_coast import HighCoast\n\n\nclass Modes:"
    text = selector.read_text().replace("\n\nclass Modes:", importing)
    selector.write_text(text.replace("    disposal:", f"    {line}    disposal:"))
    code = f"""
import json, sys
sys.path.insert(0, {str(tmp_path)!r})
from ground import load_scenario, simulate
from ground.library.header import header
from ground.library.source import source
from hil.dictionary.settings_page import page
raised = [{{"at_s": 86400, "send": "set_limit", "setting": "coast_above_km", "value": 900}}]
changes = [{{"limits.coast_above_km": 800, "limits.max_days": 2, "command": commands}} for commands in ([], raised)]
ends = [simulate(load_scenario("petropoulos-a", changes=keys)).final for keys in changes]
flown = [end.a_km * (1 - end.e) - 6378.137 for end in ends]
print(json.dumps([flown, header(), source(), page()]))
"""
    perigees_km, header, source, settings = json.loads(python(code))
    assert perigees_km[0] <= 800  # Thrust under an altitude cannot lift the perigee over it.
    assert perigees_km[0] < perigees_km[1] <= 900
    assert "IONHELM_SETTING_COAST_ABOVE_KM = 190" in header
    assert "guidance/steer/modes/high_coast.py" in source
    assert "| `coast_above_km` | `limits.coast_above_km` | `set_limit` | km |" in settings


def test_the_page_of_tuned_constants_has_each_with_its_present_value():
    rows = re.findall(r"(?m)^\| `[\w.]+` \| \S+ \|", page("tuning.md"))
    assert sorted(rows) == sorted(label(*constant) for constant in tuned_constants().items()), "run `make tuning`"


def test_the_dictionary_page_is_up_to_date():
    assert page("dictionary.md") == dictionary_page()


def test_the_page_of_settings_is_up_to_date():
    assert page("settings.md") == settings_page()


def test_the_links_page_is_up_to_date():
    assert page("link.md") == renewed(page("link.md"))


def test_the_examples_run():
    exec(blocks(page("reference.md"), "python")[0])
    exec(blocks(page("simulators.md"), "python")[0])
    text = "".join(blocks(page("scenario.md"), "toml"))
    assert ground.simulate(parse_scenario(text, "docs", name="docs")).outcome == "arrived"


def test_every_scenario_key_is_documented():
    keys = {key for section in SECTIONS.values() for key in section.model_fields} - set(SECTIONS)
    text = page("scenario.md") + page("campaigns.md") + page("settings.md")
    assert {key for key in keys if not re.search(rf"[`.]{key}`", text)} == set()


def words_of(parser):
    for action in parser._actions:
        yield from action.option_strings
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield name
                yield from words_of(command)


def test_the_whole_public_surface_is_documented():
    names = set(words_of(build_parser()))
    names |= {
        *guidance.Status.__members__,
        *ground.__all__,
        *guidance.__all__,
        *hil.__all__,
        *guidance.Mode.__members__,
    }
    names |= {name for name in (*dir(hil.RemoteGuidance), *ground.Result.__annotations__) if not name.startswith("_")}
    assert {name for name in names - {"-h", "--help"} if name not in page("reference.md")} == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
        there = path.parent / (file or path.name)
        assert there.exists(), file
        if anchor:
            assert anchor in anchors_of(there.read_text(encoding="utf-8")), file


def anchors_of(text):
    headings = re.findall(r"(?m)^#+ (.*)", text.lower())
    named = re.findall(r'<a id="([\w-]+)">', text)
    return named + [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_the_citation_is_of_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == version
