"""Chooses between the law and the endgame, and keeps the result above the perigee floor and free of chatter."""

import math

from guidance.chatter import is_resting
from guidance.compiler import flight
from guidance.eclipse.sun import sun_at
from guidance.endgame.plan import steer_endgame
from guidance.floor import above_floor
from guidance.laws.blend import steer_blend
from guidance.laws.delta_v import steer_delta_v
from guidance.laws.lyapunov import steer_lyapunov
from guidance.memory import Memory
from guidance.orbit import Orbit, mean_motion
from guidance.table import Law
from guidance.target import Aim, aim_at
from guidance.vectors import Vector, load, store, unit

# The endgame takes over when the delta-v left to go is this many revolutions of thrust.
_HAND_OVER = 1.0
_HAND_OVER_RUGGIERO = 0.2  # It is the baseline that others are measured against, so it flies as published for longer.
_HAND_OVER_ON_CHATTER = 2.0
_HAND_BACK = 3.0
_LINEAR = 0.1  # The endgame is linear, so a revolution counts for no more than this share of the orbital speed.


@flight
def _law(memory: Memory, aim: Aim, orbit: Orbit) -> tuple[Vector, float]:
    """The law's direction, and the delta-v left to go. Its error measure is written to the command."""
    table, goal = memory.table, memory.goal
    direction, error = steer_delta_v(table, goal, aim, orbit)
    delta_v = math.sqrt(error)
    if table.law != Law.LYAPUNOV:
        direction, error = steer_blend(table, goal, memory.spans, aim, orbit)
    elif table.constant_gains:
        direction, error = steer_lyapunov(table, goal, aim, orbit)
    memory.command.error = error
    return direction, delta_v


@flight
def advise(memory: Memory, orbit: Orbit) -> None:
    """With the engine off, show the operator where the law would thrust."""
    direction, _ = _law(memory, aim_at(memory.goal, orbit), orbit)
    store(memory.command.direction, 0, unit(direction, load(memory.command.direction, 0)))


@flight
def steer(memory: Memory, orbit: Orbit, shadow: int, thrust_km_s2: float) -> tuple[float, float]:
    """Write the command's direction. Returns the seconds of the step to thrust for, and the delta-v left to go."""
    table, goal, plan = memory.table, memory.goal, memory.plan
    aim, n = aim_at(goal, orbit), mean_motion(orbit)
    direction, delta_v = _law(memory, aim, orbit)
    revolutions_left = delta_v / min(2.0 * math.pi * thrust_km_s2 / n, _LINEAR * n * orbit.a_km)

    hand_over = _HAND_OVER_RUGGIERO if table.law == Law.RUGGIERO else _HAND_OVER
    if memory.chatter.rest > 0.0:
        hand_over = _HAND_OVER_ON_CHATTER
    burn_s = table.step_s
    if revolutions_left < (_HAND_BACK if plan.active else hand_over):
        if not plan.active:
            memory.chatter.rest, memory.chatter.watch_steps = 0.0, 0
        sun = sun_at(memory.sun, memory.estimate.state[0])
        direction, burn_s = steer_endgame(plan, goal, aim, orbit, shadow, sun, thrust_km_s2, table.step_s)
    else:
        plan.active = 0

    before = load(memory.command.direction, 0)
    direction = unit(direction, before)
    if table.law != Law.LYAPUNOV or table.penalty_gain > 0.0:
        direction = above_floor(table, goal, aim, orbit, direction, thrust_km_s2)
    if is_resting(memory.chatter, before, direction, n * table.step_s * orbit.a_km / orbit.radius_km):
        return 0.0, delta_v
    store(memory.command.direction, 0, direction)
    return burn_s, delta_v
