"""Runs a law's file, checks it, compiles it and makes it this process's own law."""

import ast
import functools
import linecache
import math
import re
import sys
import traceback
from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from guidance import slot
from guidance.aim.aiming import Aiming, reset_aiming
from guidance.compiler import COMPILED, MARKED, flight
from guidance.images.tables import make_table
from guidance.laws.choice import Steer
from guidance.orbit import orbit_of
from guidance.records import allocate
from guidance.table import MAX_GAIN_NODES
from guidance.target import aim_at
from hil.own_law.rules import MEMORY, breaches, reached_from
from hil.own_law.source import OwnLaw

_SIGNATURE = "steer(table, goal, spans, aim, orbit)"
_RETURNS = "it must return a tuple of three numbers, and then one number"
_HUGE = 1e300


class _Ready(NamedTuple):
    steer: Steer
    gains: tuple[float, ...]
    native: Any
    """It owns the machine code."""


def use_law(law: OwnLaw) -> tuple[float, ...]:
    """In place of any other. Returns its default gains. Raises `SetupError`, which gives the line and the rule."""
    ready = _ready(law)
    slot.LOADED.steer, slot.LOADED.crc32 = ready.steer, law.crc32
    slot.ADDRESS.value = ready.native.address if ready.native else 0
    return ready.gains


@functools.cache
def _ready(law: OwnLaw) -> _Ready:
    tree, module = _run(law)
    steer = getattr(module, "steer", None)
    if not callable(steer) or getattr(getattr(steer, "__code__", None), "co_argcount", 0) != 5:
        raise law.refusal(None, f"it must have a function {_SIGNATURE}")
    for line, rule in breaches(tree, vars(module)):
        raise law.refusal(line, rule)
    try:
        gains = tuple(map(float, getattr(module, "GAINS", ())))
    except (TypeError, ValueError):
        gains = (math.nan,)
    if len(gains) > MAX_GAIN_NODES or not all(abs(gain) <= 1e12 for gain in gains):
        raise law.refusal(None, f"GAINS must be a tuple of up to {MAX_GAIN_NODES} numbers")
    for function in (vars(module)[name] for name in reached_from("steer", tree)):
        if function not in MARKED:
            flight(function)
    arguments, guarded = _example(gains), _guarded(steer, law.crc32)
    _try_out(law, steer, arguments)
    return _Ready(guarded, gains, _compiled(law, guarded, arguments) if COMPILED else None)


def _run(law: OwnLaw) -> tuple[ast.Module, ModuleType]:
    module = ModuleType(f"own_law_{law.crc32}")
    sys.modules[module.__name__], module.__file__ = module, law.file
    linecache.cache[law.file] = len(law.text), None, law.text.splitlines(keepends=True), law.file
    try:
        tree = ast.parse(law.text, law.file)
        exec(compile(tree, law.file, "exec"), vars(module))
    except SyntaxError as error:
        raise law.refusal(error.lineno, f"it is not valid Python: {error.msg}") from None
    except Exception as error:  # The file is the user's, and may raise anything.
        raise law.refusal(_line_of(error, law), f"{type(error).__name__}: {error}") from None
    return tree, module


def _line_of(error: Exception, law: OwnLaw) -> int | None:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == law.file]
    return lines[-1] if lines else None


def _example(gains: tuple[float, ...]) -> tuple[Any, ...]:
    table = make_table(target_a_km=42164.0, target_e=0.0, target_i_deg=0.0, gains=list(gains) or 1.0)[0]
    aiming: Aiming = allocate(Aiming)[0]
    reset_aiming(aiming, table)
    orbit = orbit_of((7000.0, 1000.0, 500.0), (-1.0, 9.0, 2.0))
    return table, aiming.goal, aiming.spans, aim_at(aiming.goal, orbit), orbit


def _try_out(law: OwnLaw, steer: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """As plain Python, whose errors are the clearer. Compiled arithmetic never raises."""
    try:
        with np.errstate(all="ignore"):
            found = steer(*arguments)
    except (ArithmeticError, ValueError):
        return
    except Exception as error:
        raise law.refusal(_line_of(error, law), f"{type(error).__name__}: {error}") from None
    try:
        (x, y, z), measure = found
        math.fsum((x, y, z, measure))
    except (TypeError, ValueError):
        raise law.refusal(
            steer.__code__.co_firstlineno if steer.__code__.co_filename == law.file else None, _RETURNS
        ) from None


def _guarded(steer: Steer, crc32: int) -> Steer:
    """Of one type whatever the law returns, and with no direction in place of one that is not finite."""

    def guarded(table: Any, goal: Any, spans: Any, aim: Any, orbit: Any) -> tuple[tuple[float, float, float], float]:
        direction, error = steer(table, goal, spans, aim, orbit)
        x, y, z, measure = float(direction[0]), float(direction[1]), float(direction[2]), float(error)
        if not x * x + y * y + z * z < _HUGE:
            x = y = z = 0.0
        return (x, y, z), measure if abs(measure) < _HUGE else _HUGE

    guarded.__qualname__ += f"_{crc32}"  # Compiled functions are told apart by name.
    return guarded


def _compiled(law: OwnLaw, steer: Steer, arguments: tuple[Any, ...]) -> Any:
    from guidance.jit import Native

    native = Native(steer)
    try:
        native.compile(arguments, lambda share: None)
    except Exception as error:  # Numba has many kinds.
        raise law.refusal(*_explained(re.sub(r"\x1b\[[\d;]*m", "", str(error)), law)) from None
    return native


def _explained(said: str, law: OwnLaw) -> tuple[int | None, str]:
    """The innermost line of the law that numba names, and its cause in a few words."""
    name = re.escape(law.name)
    place = re.search(rf'{name}[^/\\\s"]*(?:", line | \()(\d+)', said)
    cause = "flight code is numbers, tuples, math and the functions of guidance, and this line has something else"
    unknown = None
    if re.search(r"NRT|[Aa]llocat", said):
        cause = MEMORY
    elif unknown := re.search(r"Unknown attribute '(\w+)'", said):
        cause = f"there is no {unknown[1]} here that flight code can use"
    elif unknown := re.search(r"Untyped global name '(\w+)'", said):
        cause = f"flight code cannot use {unknown[1]}, which is neither a number, a tuple nor a flight function"
    elif unknown := re.search(r"name '(\w+)' is not defined", said):
        cause = f"{unknown[1]} is not defined"
    elif "unify" in said:
        cause = "a name or a result in flight code keeps one type, so write 0.0 for 0, and return alike on every path"
    if place is None and unknown:
        uses = (node for node in ast.walk(ast.parse(law.text)) if isinstance(node, ast.Name) and node.id == unknown[1])
        return min((node.lineno for node in uses), default=None), cause
    return int(place[1]) if place else None, cause
