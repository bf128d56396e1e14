"""The C library on this machine, and what can be read off the others. `test_emulated.py` runs those."""

import ctypes
import functools
import json
import math
import re
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ground import simulate
from ground.cli.main import main
from ground.library.entries import EXPORTS
from ground.library.targets import CROSS, HOST
from ground.scenario.planned import with_plan
from guidance import Guidance, Mode, TableError
from guidance.compiler.cache import source_digest
from guidance.images.plans import encode_plan
from guidance.images.reasons import Reason
from guidance.images.seal import sealed
from guidance.images.tables import encode_table
from guidance.memory import Memory
from guidance.records import allocate
from guidance.setpoint import Pilot
from hil.board.native import NativeGuidance, open_library
from tests.guidance import shift
from tests.guidance.flying import Flying
from tests.guidance.receiving import NOISE as RECEIVER_NOISE
from tests.guidance.receiving import Craft
from tests.guidance.test_power import READINGS_W, commands_on
from tests.library.building import CASES, EXAMPLE, HERE, NOISE, built, job_and_commands, linked, output_of, replayed
from tests.lives import short_life, short_life_flown
from tests.support import (
    BRISK,
    POWERED,
    SHORT,
    brisk_plan,
    ionhelm,
    python,
    running_board,
    scenario,
    scenario_text,
    tool,
)

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("library")]

MATHS = r"(a?(sin|cos|tanh?)|sincos|atan2|exp|log|pow|sqrt|hypot|floor|fmod)$"
HELPERS = r"mem|__aeabi_(mem|u?[ld]2|u?ldivmod|unwind_cpp_pr)"


@pytest.mark.parametrize("name", [HOST, *CROSS])
def test_its_only_outside_symbols_are_maths_memory_and_the_compilers(name, build_for):
    folder, about = build_for(name)
    shown = output_of(tool("readelf"), "-sSAW", folder / "libionhelm.a")
    symbols = re.findall(r"(?:GLOBAL|WEAK) +\w+ +(\w+) +(\S+)", shown)
    outside = {symbol for section, symbol in symbols if section == "UND"}
    assert {"sin", "atan2"} <= outside
    assert {symbol for symbol in outside if not re.match(f"{MATHS}|{HELPERS}", symbol)} == set()
    assert {symbol for section, symbol in symbols if section != "UND"} == {*EXPORTS}
    assert not re.search(r"\] \.s?(bss|data)\b(?!\.rel\.ro)", shown)  # It has no state of its own.
    if name == "cortex-m7":
        assert "Tag_ABI_VFP_args: VFP registers" in shown
        assert 50_000 < about["code_bytes"] <= 192_000
        assert about["memory_bytes"] <= 64_000
    else:  # The system's own maths is used, and none of zig's.
        assert re.search(r"UND atan2\b", output_of(tool("readelf"), "--dyn-syms", "-W", folder / "libionhelm.so"))
        assert re.search(r"UND log\b", output_of(tool("readelf"), "--dyn-syms", "-W", folder / "libionhelm.so"))


@pytest.fixture(scope="module")
def replay(host):
    return functools.partial(output_of, linked(HERE / "replay.c", host, host / "replay"))


@pytest.mark.parametrize("name", CASES)
def test_from_c_every_command_is_that_of_guidance_whatever_another_instance_does(name, replay, tmp_path):
    found, expected, *_ = replayed(name, replay, tmp_path)
    assert found.tobytes() == expected.tobytes()
    assert Mode.THRUSTING in found["mode"]


def test_one_of_those_flights_is_throttled_by_a_fading_array():
    thrusts_n = job_and_commands("power")[1]["thrust_n"]
    assert np.ptp(thrusts_n[thrusts_n > 0.0]) > 0.01


def test_those_flights_use_every_pilot():
    assert {pilot for name in CASES for pilot in job_and_commands(name)[1]["pilot"]} == set(Pilot)


@pytest.mark.parametrize("compiler", [("cc", "-std=c99"), ("c++", "-std=c++11", "-x", "c++")], ids=["C99", "C++"])
def test_the_example_flies_its_image(host, compiler, example_flight, tmp_path):
    table, arrival = example_flight
    program = linked(EXAMPLE, host, tmp_path / "fly", compiler)
    assert output_of(program, table).startswith(arrival)


def test_a_build_is_reproduced_from_nothing(host, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    again = built("host", tmp_path / "again").folder
    for name in ("ionhelm.c", "ionhelm.h", "libionhelm.a", "libionhelm.so"):
        assert (again / name).read_bytes() == (host / name).read_bytes()


class Instance:
    def __init__(self, folder):
        self.library, self.memory = open_library(folder / "libionhelm.so"), allocate(Memory)
        self("init")

    def __call__(self, name, *image):
        sized = [*image, *(ctypes.c_size_t(len(data)) for data in image)]
        return getattr(self.library, f"ionhelm_{name}")(ctypes.c_void_p(self.memory.ctypes.data), *sized)


@functools.cache
def images():
    return {"load_table": encode_table(scenario(**BRISK).table), "load_plan": encode_plan(brisk_plan().onboard())}


@given(st.sampled_from(["load_table", "load_plan"]), st.booleans(), st.data())
def test_a_spoilt_image_is_refused_and_changes_nothing(host, operation, in_seal, data):
    """With no seal, a changed digit can still be a sound image."""
    guidance, whole = Instance(host), sealed(images()[operation]) if in_seal else images()[operation]
    assert [guidance(name, image) for name, image in images().items()] + [guidance("start")] == [0, 0, 0]
    at = data.draw(st.integers(0, 40) | st.integers(0, len(whole)))
    patch = data.draw(st.binary(max_size=9) | st.just(bytes(40000)))
    spoilt = whole[:at] + patch + whole[at + data.draw(st.sampled_from([0, 1, len(patch), len(whole)])) :]
    before, reason = guidance.memory.tobytes(), Reason(guidance(operation, spoilt))
    assert reason != Reason.OK or spoilt == whole or not in_seal
    assert reason == Reason.OK or guidance.memory.tobytes() == before


@pytest.mark.parametrize("kind", ["table", "plan"])
def test_valgrind_finds_no_fault_in_taking_spoilt_images(host, kind, tmp_path):
    program, image = linked(HERE / "spoil.c", host, tmp_path / "spoil"), images()[f"load_{kind}"]
    (tmp_path / "table").write_bytes(images()["load_table"])
    taken = []
    for data in (sealed(image), image):
        (tmp_path / "image").write_bytes(data)
        words = program, tmp_path / "table", kind, tmp_path / "image"
        taken.append(int(output_of(tool("valgrind"), "-q", "--error-exitcode=9", *words)))
    assert taken[0] == 0 < taken[1]


def test_with_no_table_it_cannot_be_started_and_a_step_is_harmless(host):
    guidance = Instance(host)
    assert [guidance(name) for name in ("start", "resume", "safe", "hold")] == [2, 2, 0, 1]
    command, nav = guidance.memory["command"].copy(), np.array([0, 7000, 0, 0, 0, 7.5, 0, 100.0])
    guidance.library.ionhelm_step(*(ctypes.c_void_p(part.ctypes.data) for part in (guidance.memory, nav, command)))
    assert np.linalg.norm(command["direction"]) == pytest.approx(1)
    assert not (command["burns_s"].any())


def test_a_board_flies_it_through_a_missions_phases(host, ipc):
    with running_board(ipc, "--library", host / "libionhelm.so"):
        assert simulate(short_life(), ipc).command_digest == short_life_flown().command_digest


def test_a_board_flies_it_with_the_same_commands_events_and_telemetry(host, ipc):
    commands = [
        {"at_s": 600, "send": "set_gain", "setting": "shape_cost", "value": 0.7},
        {"at_s": 900, "send": "set_limit", "setting": "min_perigee_altitude_km", "value": 90000},
        {"at_s": 1200, "send": "hold", "run_at_s": 3000},
        {"at_s": 4000, "send": "resume"},
        {"at_s": 5000, "send": "safe"},
        {"at_s": 6000, "send": "start"},
        {"at_s": 90000, "send": "set_target", "a_km": 25000},
    ]
    case = with_plan(scenario(**BRISK, faults=NOISE, command=commands), brisk_plan())
    with running_board(ipc, "--library", host / "libionhelm.so") as (process, url):
        native = simulate(case, url)
        with open(f"/proc/{process.pid}/maps") as maps:  # noqa: PTH123
            assert "step.step" not in maps.read()
    compiled = simulate(case)
    assert (native.outcome, native.command_digest) == ("arrived", compiled.command_digest)
    assert (native.events, native.warnings, native.navigation) == (
        compiled.events,
        compiled.warnings,
        compiled.navigation,
    )
    assert "under the floor" in native.warnings[0]


def test_every_call_does_what_guidances_does(host):
    native = NativeGuidance(open_library(host / "libionhelm.so"), shift.CASE.table)
    here = Guidance(shift.CASE.table)
    assert shift.work_a_shift(native) == shift.work_a_shift(here)
    assert native.save() == here.save()


def test_it_carries_on_from_a_given_attitude_as_guidance_does(host):
    table, found = CASES["attitude"]().table, []
    for guidance in (Guidance(table), NativeGuidance(open_library(host / "libionhelm.so"), table)):
        with pytest.raises(TableError, match="unit quaternion"):
            guidance.set_attitude([0, 0, 0, 2])
        guidance.set_attitude([0.6, 0, 0, 0.8], [0, 1e-3, 0])
        guidance.step()
        found.append([*guidance.quaternion, *guidance.rate_rad_s])
    assert found[0] == found[1]
    assert found[0][:4] == pytest.approx([0.6, 0.024, 0.018, 0.8], abs=1e-3)


def test_it_flies_on_fixes_as_guidance_does(host):
    here, there = (Craft(2.0, False, **RECEIVER_NOISE) for _ in range(2))
    there.guidance = NativeGuidance(open_library(host / "libionhelm.so"), None)
    there.guidance.restore(here.guidance.save())
    with pytest.raises(TableError, match="a fix needs"):
        there.guidance.give_fix(0.0, [9000, 0, 0], position_sigma_km=-1)
    assert there.fly(50, position_sigma_km=0.02) == here.fly(50, position_sigma_km=0.02)
    assert there.truth.now.state.tolist() == here.truth.now.state.tolist()


def test_it_throttles_as_guidance_does(host):
    here, there = (Flying(scenario(**SHORT, **POWERED), days=1) for _ in range(2))
    there.guidance = NativeGuidance(open_library(host / "libionhelm.so"), None)
    there.guidance.restore(here.guidance.save())
    with pytest.raises(TableError, match="a power is from 0"):
        there.guidance.give_power(math.nan)
    assert commands_on(there, READINGS_W) == commands_on(here, READINGS_W)


def test_such_a_board_resumes_from_the_state_of_any_other(host, ipc, tmp_path):
    case = scenario(**SHORT, limits={"max_days": 0.1}, command=[{"at_s": 600, "send": "safe"}])
    with running_board(ipc, "--state", tmp_path):
        simulate(case, ipc)
    code = f"""
import functools, pathlib, sys
sys.modules["ziglang"] = None
from hil.board.supervisor import Supervisor
from hil.board.native import NativeGuidance, open_library
from hil.board.store import Store
library = open_library(pathlib.Path({str(host)!r}, "libionhelm.so"))
mission = Supervisor(Store(pathlib.Path({str(tmp_path)!r})), functools.partial(NativeGuidance, library)).mission
print(mission.phase, mission.counters.restarts, mission.guidance.resume(), mission.memory.table.target_a_km)
"""
    assert python(code).split() == ["safe", "1", "True", "42164.0"]


def test_a_library_from_other_source_or_none_is_refused_by_name(host, ipc, tmp_path):
    other = (host / "libionhelm.so").read_bytes().replace(source_digest().encode(), b"0123456789ab".ljust(64, b"0"))
    (tmp_path / "other.so").write_bytes(other)
    for path, words in (
        (tmp_path / "other.so", "was built from other source: it is 0123456789ab"),
        (host / "libionhelm.a", "is not an ionhelm library"),
        (tmp_path / "missing.so", "there is no"),
    ):
        done = ionhelm("board", ipc, "--library", path)
        assert done.returncode == 2, done.stderr
        assert words in done.stderr, done.stderr
        assert str(path) in done.stderr, done.stderr


def test_with_no_compiler_the_source_is_written_and_the_fix_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    monkeypatch.setenv("PATH", "")
    assert main(["library", "--target", "armv7", "--out", str(tmp_path)]) == 2
    assert "pip install ziglang" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["ionhelm.c", "ionhelm.h"]


def test_image_writes_a_plan_only_when_there_is_one(host, tmp_path):
    (tmp_path / "case.toml").write_text(scenario_text(**BRISK))
    (tmp_path / "plan.json").write_text(brisk_plan().text())
    guidance, words = Instance(host), ["image", tmp_path / "case.toml", "--out", tmp_path / "out", "--json"]
    assert len(json.loads(ionhelm(*words, "--plan", tmp_path / "plan.json").stdout)["files"]) == 2
    assert [
        guidance(f"load_{kind}", (tmp_path / "out" / f"{kind}.bin").read_bytes()) for kind in ("table", "plan")
    ] == [0, 0]
    assert guidance.memory[0].steering.plan.node_count == len(brisk_plan().schedule)
    assert json.loads(ionhelm(*words).stdout)["first_nav"][1:7] == scenario(**BRISK).initial_state.tolist()
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["table.bin"]
