"""The flight code as LLVM's intermediate form, before it is tuned for any machine.

Numba reads its settings when it is imported, so this is done in a process of its own. It is the slow part of a
build and is the same for every target, so the result is kept.
"""

import contextlib
import hashlib
import inspect
import json
import os
import sys
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import numpy as np

from ground.errors import InputError
from guidance import slot
from guidance.compiler import report_compiling, source_digest
from guidance.images.take_table import Spare
from guidance.memory import Memory
from guidance.operations import OPERATIONS
from guidance.records import allocate
from guidance.step import step
from hil.harness.children import start_module
from hil.own_law.loading import use_law
from hil.own_law.source import OwnLaw

PREFIX = "flight_"
"""Of each entry's name. It has numba's calling convention."""

DOUBLES = {"quaternion": 4, "rate_rad_s": 3}
"""The operations' parameters that are arrays of so many."""

_UNTUNED = {"NUMBA_OPT": "0", "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_LOOP_VECTORIZE": "0"}
_STEPS_SHARE = 0.8
_END_OF_PROGRESS = b"\n"


def parameters_of(operation: Callable[..., object]) -> list[str]:
    """After the memory."""
    return list(inspect.signature(operation).parameters)[1:]


def lowered(law: OwnLaw | None = None) -> bytes:
    """As bitcode."""
    key = (source_digest(Path(__file__).parent) + metadata.version("numba") + (law.text if law else "")).encode()
    path = Path(
        os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache",
        "ionhelm",
        "lowered-own.bin" if law else "lowered.bin",
    )
    with contextlib.suppress(OSError):
        kept = path.read_bytes()
        if kept[:32] == hashlib.sha256(key + kept[32:]).digest():
            return kept[32:]
    with start_module(__name__) as process:
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            process.stdin.write(json.dumps(law).encode() + b"\n")
            process.stdin.flush()
            for line in iter(process.stdout.readline, _END_OF_PROGRESS):
                if not line:
                    raise InputError("the flight code did not compile; the cause is above")
                report_compiling("library", float(line))
            bitcode = process.stdout.read()
        finally:
            process.kill()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(hashlib.sha256(key + bitcode).digest() + bitcode)
    return bitcode


def _show(share: float) -> None:
    print(_STEPS_SHARE * share, flush=True)


def _lower(law: OwnLaw | None) -> bytes:
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]
    os.environ.update(_UNTUNED)
    from llvmlite import binding as llvm

    from guidance.jit import Native

    slot.LOADED.is_linked = True
    if law is not None:
        with contextlib.redirect_stdout(sys.stderr):
            use_law(law)
    block, whole = allocate(Memory), llvm.parse_assembly("")
    examples = {"memory": block[0], "block": block, "image": np.zeros(1, np.uint8), "spare": allocate(Spare)[0]}
    examples |= {name: np.zeros(count) for name, count in DOUBLES.items()}
    functions: list[Callable[..., object]] = [step, *OPERATIONS]
    for function in functions:
        arguments = tuple(examples[name] for name in inspect.signature(function).parameters)
        native = Native(function)
        native.compile(arguments, _show if function is step else lambda share: None)
        module = llvm.parse_assembly(native.result.library.get_llvm_str())
        module.get_function(native.result.fndesc.llvm_func_name).name = PREFIX + function.__name__
        whole.link_in(module)
    print(1.0, end="\n\n", flush=True)
    return bytes(whole.as_bitcode())


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):
        given = json.loads(sys.stdin.readline())
        sys.stdout.buffer.write(_lower(given and OwnLaw(*given)))
