"""Runs the law that the table selects."""

from guidance.compiler import flight
from guidance.laws.blend import Spans, steer_blend
from guidance.laws.delta_v import steer_delta_v
from guidance.laws.lyapunov import steer_lyapunov
from guidance.laws.qlaw import steer_qlaw
from guidance.orbit import Orbit
from guidance.table import Law, Table
from guidance.target import Aim, Goal
from guidance.vectors import Vector


@flight
def steer_law(table: Table, goal: Goal, spans: Spans, aim: Aim, orbit: Orbit) -> tuple[Vector, float]:
    if table.law == Law.BLEND or table.law == Law.RUGGIERO:
        return steer_blend(table, goal, spans, aim, orbit)
    if table.law == Law.QLAW:
        return steer_qlaw(table, goal, aim, orbit)
    if table.constant_gains:
        return steer_lyapunov(table, goal, aim, orbit)
    return steer_delta_v(table, goal, aim, orbit)
