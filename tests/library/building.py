"""What the library's tests share: builds, and flights to replay through them."""

import contextlib
import functools
import io
import json
import shutil
import struct
import subprocess
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np

from ground.bench.modes import inputs_given
from ground.cli.main import main
from ground.forecast.scenario_start import opening_table
from ground.planning.preflight import ready_to_fly
from ground.scenario.planned import with_plan
from ground.scenario.schema import LAWS
from guidance import Guidance
from guidance.command import Command
from guidance.computer import memory_of
from guidance.images.plans import encode_plan
from guidance.images.seal import sealed
from guidance.images.tables import encode_table
from guidance.records import layout
from tests.guidance.test_flight_rules import BATTERY, BODY, LIMITS, with_rubbish
from tests.support import BRISK, NEAR_GEO, NEAR_SLOT, ROOT, SHORT, brisk_plan, few_revolutions, ionhelm, scenario, tool

HERE = Path(__file__).parent
EXAMPLE = ROOT / "examples" / "fly.c"
STRICT = ["-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"]
NOISE = {"position_noise_km": 0.1, "velocity_noise_m_s": 0.05, "thrust_scale": 0.97}

CASES = {law: functools.partial(scenario, **SHORT, guidance={"law": law}) for law in LAWS} | {
    "limits": lambda: scenario(**SHORT, limits=LIMITS, battery=BATTERY, guidance={"absolute_effectivity": 0.2}),
    "attitude": lambda: scenario(**SHORT, limits=LIMITS, attitude=BODY, guidance={"absolute_effectivity": 0.2}),
    "schedule": lambda: with_plan(scenario(**BRISK), brisk_plan()),
    "arcs": lambda: few_revolutions(faults=NOISE, limits={"max_days": 0.3}),
    "deadline": lambda: scenario(guidance={"deadline_days": 90}, limits={"max_days": 0.6}),
    "burns": lambda: ready_to_fly(scenario("tan-meo", guidance={"step_s": 30})),
    "filter": lambda: scenario(initial=NEAR_GEO | {"longitude_deg": 0}, target={"longitude_deg": 9}, faults=NOISE),
    "low": lambda: scenario("constellation", **NEAR_SLOT, limits={"max_duty": 0.5, "max_on_s": 900, "max_days": 3}),
    "keep": lambda: scenario("geo-keeping", initial={"i_deg": 0.03}, keeping={"days": 3}),
    "inclined": lambda: scenario("inclined", initial={"longitude_deg": 30.8}, keeping={"days": 1}),
    "avoid": lambda: scenario(
        "low-raise",
        limits={"max_days": 0.1},
        environment={"eclipse": "none"},
        command=[{"at_s": 0, "send": "avoid", "start_s": 630, "end_s": 6000, "burn_s": -200, "slew_s": 100}],
    ),
    "track": lambda: scenario(
        "ground-track", initial={"a_km": 7177.7, "i_deg": 98.635}, keeping={"days": 2}, faults={"density_scale": 20}
    ),
    "power": lambda: scenario(
        "power-limited",
        array={"coverglass_um": 10},
        battery=BATTERY,
        guidance={"law": "optimal"},
        limits={"max_days": 0.6},
    ),
    "perigee": lambda: scenario("graveyard", engine=[{"thrust_n": 0.3, "isp_s": 1500}]),
    "wait": lambda: scenario(
        "low-raise",
        target={"a_km": 6680, "raan_deg": None},
        faults=NOISE,
        limits={"max_days": 1},
        tolerance={"a_km": 0.01},
    ),
}


class Build(NamedTuple):
    folder: Path
    about: dict
    """What the command printed."""


def built(target, folder):
    done = ionhelm("library", "--target", target, "--out", folder, "--json")
    assert done.returncode == 0, done.stderr
    return Build(folder, json.loads(done.stdout))


def cross_built(target, folder, source):
    """By the same command in this process, which is spared translating again what is in the folder `source`."""
    text = (source / "ionhelm.c").read_bytes().decode()
    with mock.patch("ground.cli.library.source", return_value=text), contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(["library", "--target", target, "--out", str(folder), "--json"]) == 0
    return Build(folder, json.loads(out.getvalue()))


def compiled(source, folder, compiler):
    """A library from the source by another compiler, so that several programs can be linked with it."""
    shutil.copy(source / "ionhelm.h", folder)
    output_of(tool(compiler[0]), *compiler[1:], *STRICT, "-c", source / "ionhelm.c", "-o", folder / "ionhelm.o")
    return folder


def linked(source, library, program, compiler=("cc", "-std=c99")):
    """With the static library if the folder has one, and otherwise with the object file."""
    ours = library / "libionhelm.a" if (library / "libionhelm.a").exists() else library / "ionhelm.o"
    command = [tool(compiler[0]), *compiler[1:], *STRICT, f"-I{library}", source, "-x", "none", ours]
    subprocess.run([*command, "-lm", "-o", program], check=True)
    return program


@functools.cache
def job_and_commands(name):
    """The images, the states and the powers of a whole flight, and what `Guidance` makes of them."""
    case = CASES[name]()
    navs, powers_w = inputs_given(case)
    states = np.array(with_rubbish(navs.tolist()))
    powers_w = np.concatenate([np.full(len(states) - len(navs), np.nan), powers_w])
    guidance, commands = Guidance(opening_table(case)), np.zeros(len(states), layout(Command))
    guidance.load_plan(case.onboard_plan)
    guidance.start()
    for k, state in enumerate(states):
        guidance.nav[:] = state
        if not np.isnan(powers_w[k]):
            guidance.give_power(powers_w[k])
        guidance.step()
        commands[k] = memory_of(guidance)[0].command
    table, plan = sealed(encode_table(opening_table(case))), sealed(encode_plan(case.onboard_plan))
    return (table, plan, states, powers_w), commands


def job_file(name, folder, order="="):
    table, plan, states, powers_w = job_and_commands(name)[0]
    sizes = struct.pack(f"{order}III", len(table), len(plan), len(states))
    (folder / "job.bin").write_bytes(sizes + table + plan + np.append(states, powers_w).astype(f"{order}f8").tobytes())
    return folder / "job.bin"


class Replay(NamedTuple):
    found: np.ndarray
    expected: np.ndarray
    stack_bytes: int
    checkpoint: bytes
    """From half way."""


def replayed(name, run, folder, order="="):
    """The commands from C, and those from Python. `run` takes the program's arguments."""
    expected = job_and_commands(name)[1]
    stack_bytes = int(run(job_file(name, folder, order), folder / "commands.bin"))
    written = (folder / "commands.bin").read_bytes()
    words = np.frombuffer(written[: expected.nbytes], f"{order}u8").astype(np.uint64)
    return Replay(words.view(layout(Command)), expected, stack_bytes, written[expected.nbytes :])


def output_of(*command):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, (done.returncode, done.stdout, done.stderr)
    return done.stdout
