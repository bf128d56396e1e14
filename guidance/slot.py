"""The slot for a law from a user's file. A process has one at a time, and `hil/own_law` puts it here.

Compiled, the step calls it through one pointer, so that a new law costs only its own compile. A library has it linked
in instead. `guidance/jit.py` has both forms.
"""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

ADDRESS = ctypes.c_size_t()
"""Of its machine code. Zero: there is none."""


@dataclass
class Loaded:
    steer: Callable[..., Any] | None = None
    crc32: int = 0
    is_linked: bool = False


LOADED = Loaded()


def steer(table: Any, goal: Any, spans: Any, aim: Any, orbit: Any) -> Any:
    return ((0.0, 0.0, 0.0), 0.0) if LOADED.steer is None else LOADED.steer(table, goal, spans, aim, orbit)


def loaded_crc32() -> int:
    """Zero: there is none."""
    return LOADED.crc32
