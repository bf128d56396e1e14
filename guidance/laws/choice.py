"""Runs the law that the table selects. Each member of `Law` names a module here, which has a function `steer`."""

import importlib
from collections.abc import Callable

from guidance.compiler import flight
from guidance.laws.blend import Spans
from guidance.orbit import Orbit
from guidance.table import Law, Table
from guidance.target import Aim, Goal
from guidance.vectors import Vector

Steer = Callable[[Table, Goal, Spans, Aim, Orbit], tuple[Vector, float]]


def _chosen_among(laws: list[Law]) -> Steer:
    """Builds a chain of `if`s, once, since compiled code cannot look a function up."""
    steer: Steer = importlib.import_module(f"guidance.laws.{laws[0].name.lower()}").steer
    if len(laws) == 1:
        return steer
    number, steer_other = laws[0].value, _chosen_among(laws[1:])

    def choose(table: Table, goal: Goal, spans: Spans, aim: Aim, orbit: Orbit) -> tuple[Vector, float]:
        return (
            steer(table, goal, spans, aim, orbit)
            if table.law == number
            else steer_other(table, goal, spans, aim, orbit)
        )

    choose.__qualname__ += f"_{number}"  # Compiled functions are told apart by name.
    return flight(choose)


steer_law = _chosen_among(sorted(Law))
