"""The library on other processors, under QEMU, against `Guidance` on this machine."""

import functools
from typing import NamedTuple

import numpy as np
import pytest

from ground.bench.replays import CORTEX_M7_COMPILER
from guidance import Guidance
from tests.library.building import CASES, EXAMPLE, HERE, compiled, job_and_commands, linked, output_of, replayed
from tests.support import tool

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("library")]

OTHER_MATHS_LIBRARY = 1e-7
"""The most that any number of a command may differ by. `docs/integrator/library.md` states it."""


class Machine(NamedTuple):
    target: str
    compiler: list
    emulator: str
    order: str = "<"
    stack_bytes: int = 16_000


MACHINES = {
    "aarch64": Machine("aarch64", ["aarch64-linux-gnu-gcc", "-static"], "qemu-aarch64"),
    "armv7": Machine("armv7", ["arm-linux-gnueabihf-gcc", "-static"], "qemu-arm"),
    "riscv64": Machine("riscv64", ["riscv64-linux-gnu-gcc", "-static"], "qemu-riscv64"),
    "cortex-m7": Machine("cortex-m7", CORTEX_M7_COMPILER, "qemu-system-arm", stack_bytes=8000),
    "sparc": Machine("source", ["sparc64-linux-gnu-gcc", "-m32", "-std=c99", "-static"], "qemu-sparc32plus", ">"),
}


def emulated(machine, program, *words):
    if machine.emulator != "qemu-system-arm":
        return output_of(tool(machine.emulator), program, *words)
    hosting = ",".join(["enable=on", "target=native", *(f"arg={word}" for word in ("program", *words))])
    board = ["-M", "mps2-an500", "-nographic", "-semihosting-config", hosting, "-kernel", program]
    return output_of(tool(machine.emulator), *board)


@pytest.fixture(scope="module", params=MACHINES)
def programs(request, build_for, tmp_path_factory):
    machine, folder = MACHINES[request.param], tmp_path_factory.mktemp("programs")
    library = build_for(machine.target).folder
    if machine.target == "source":
        library = compiled(library, folder, machine.compiler)
    made = [linked(source, library, folder / source.stem, machine.compiler) for source in (HERE / "replay.c", EXAMPLE)]
    return request.param, *(functools.partial(emulated, machine, program) for program in made)


@pytest.mark.parametrize("name", CASES)
def test_every_command_is_that_of_guidance(programs, name, tmp_path_factory):
    processor, replay, _ = programs
    found, expected, stack_bytes, _ = replayed(name, replay, tmp_path_factory.mktemp("j"), MACHINES[processor].order)
    worst = max(np.abs(found[field] - expected[field]).max() for field in expected.dtype.names)
    print(f"emulated {processor}, {name}: {len(found)} commands within {worst:.1e}, {stack_bytes} bytes of stack")
    assert 500 < stack_bytes <= MACHINES[processor].stack_bytes
    assert worst <= OTHER_MATHS_LIBRARY


def test_its_checkpoint_is_taken_up_on_this_machine(programs, tmp_path_factory):
    processor, replay, _ = programs
    flown = replayed("low", replay, tmp_path_factory.mktemp("j"), MACHINES[processor].order)
    guidance, states = Guidance(None), job_and_commands("low")[0][2]
    guidance.restore(flown.checkpoint)
    for k in range(len(states) // 2, len(states)):
        guidance.nav[:] = states[k]
        guidance.step()
        assert np.abs(guidance.burns_s.ravel() - flown.found["burns_s"][k]).max() <= OTHER_MATHS_LIBRARY


def test_it_flies_a_whole_transfer_in_closed_loop(programs, example_flight):
    table, arrival = example_flight
    assert programs[2](table).startswith(arrival)
