"""Chooses between the plan, the law and the endgame, and keeps the direction within the spacecraft's limits."""

import math
from typing import NamedTuple

from guidance.aim.slot import phasing, slot_miss
from guidance.compiler import flight
from guidance.constants import EARTH_RATE_RAD_S
from guidance.laws.choice import steer_law
from guidance.laws.delta_v import steer_delta_v
from guidance.limit.apsides import within_bounds, would_break_bounds
from guidance.limit.attitude import clear_of_sun, slewed
from guidance.limit.chatter import is_resting
from guidance.mean import mean_orbit
from guidance.memory import Memory
from guidance.orbit import Orbit, mean_motion
from guidance.sky.sun import sun_at
from guidance.steer.effectivity import is_effective
from guidance.steer.endgame.plan import steer_endgame
from guidance.steer.manoeuvres import steer_burn
from guidance.steer.schedule import follow
from guidance.table import Law
from guidance.target import Aim, aim_at
from guidance.vectors import X_AXIS, ZERO, Vector, dot, load, scale, store, sub, unit

# The endgame takes over when the delta-v left to go is this many revolutions of thrust.
HAND_OVER = 1.0
_HAND_OVER_RUGGIERO = 0.2  # It is the baseline that others are measured against, so it flies as published for longer.
_HAND_OVER_ON_CHATTER = 2.0
_HAND_BACK = 3.0
_GAUGE_SHARE = 1e-3  # Of the thrust time left.
_LINEAR = 0.1  # The endgame is linear, so a revolution counts for no more than this share of the orbital speed.


class Wish(NamedTuple):
    burn_s: float
    """The seconds of the step that steering wants thrust for."""
    forbidden: bool
    """Thrust would break a bound, so even an engine that has not run for its shortest time must stop."""
    delta_v: float
    """The estimate of what is left to go."""


@flight
def advise(memory: Memory, orbit: Orbit) -> None:
    """With the engine off, show the operator where the law would thrust."""
    table, goal = memory.table, memory.goal
    direction, memory.command.error = steer_law(table, goal, memory.spans, aim_at(goal, orbit), orbit)
    _point(memory, orbit, unit(direction, load(memory.command.direction, 0)))


@flight
def revolutions_of(delta_v: float, orbit: Orbit, thrust_km_s2: float) -> float:
    n = mean_motion(orbit)
    return delta_v / min(2.0 * math.pi * thrust_km_s2 / n, _LINEAR * n * orbit.a_km)


@flight
def steer_manoeuvre(memory: Memory, orbit: Orbit, thrust_km_s2: float) -> Wish:
    """Point for the plan's next burn, and fire it when it is due."""
    table, progress, t_s = memory.table, memory.progress, memory.estimate.state[0]
    direction, start_s, end_s = steer_burn(memory.plan.burns[progress.burn], orbit, t_s, table.step_s, thrust_km_s2)
    memory.command.error = steer_delta_v(table, memory.goal, aim_at(memory.goal, orbit), orbit)[1]
    if not _point(memory, orbit, direction) or not progress.firing:
        return Wish(0.0, False, math.sqrt(memory.command.error))
    memory.engine.ready_s = max(memory.engine.ready_s, t_s + start_s)
    if end_s <= table.step_s:
        progress.burn, progress.firing = progress.burn + 1, 0
    return Wish(min(end_s, table.step_s), False, math.sqrt(memory.command.error))


@flight
def steer(memory: Memory, orbit: Orbit, shadow: int, thrust_km_s2: float) -> Wish:
    """Write the command's direction and error measure."""
    table, goal, endgame, chatter = memory.table, memory.goal, memory.endgame, memory.chatter
    t_s = memory.estimate.state[0]
    aim, n, sun = aim_at(goal, orbit), mean_motion(orbit), sun_at(memory.sun, t_s)
    stride = n * table.step_s * orbit.a_km / orbit.radius_km
    direction, error = steer_law(table, goal, memory.spans, aim, orbit)
    memory.command.error = error
    delta_v = _delta_v_left(memory, aim, orbit, error, thrust_km_s2)
    shifted = aim
    if goal.has_longitude:  # On the way, a is taken to close at an even rate.
        left_s = delta_v / thrust_km_s2
        miss = slot_miss(goal, orbit, t_s, 0.5 * (n - EARTH_RATE_RAD_S) * left_s)
        shift, to_slot = phasing(goal, miss, left_s, thrust_km_s2)
        shifted = Aim(aim.a_km * (1.0 + shift), aim.e, aim.apse, aim.normal, aim.node)
        direction, delta_v = steer_law(table, goal, memory.spans, shifted, orbit)[0], math.hypot(delta_v, to_slot)
    revolutions_left = revolutions_of(delta_v, orbit, thrust_km_s2)

    hand_over = _HAND_OVER_RUGGIERO if table.law == Law.RUGGIERO else HAND_OVER
    if memory.plan.node_count and memory.progress.place < memory.plan.node_count - 1.0:
        hand_over = memory.plan.hand_over
    if chatter.rest > 0.0:
        hand_over = _HAND_OVER_ON_CHATTER
    if memory.waiting:
        endgame.active, direction, burn_s = 0, ZERO, 0.0
    elif revolutions_left < (_HAND_BACK if endgame.active else hand_over):
        if not endgame.active:
            chatter.rest, chatter.watch_steps = 0.0, 0
        direction, burn_s = steer_endgame(endgame, goal, aim, orbit, shadow, sun, thrust_km_s2, t_s, table.step_s)
    else:
        endgame.active, planned, worthwhile = 0, False, False
        if memory.plan.node_count:
            mean = mean_orbit(orbit) if table.oblate and not table.mean_elements else orbit
            on = memory.engine.running == 1
            guide = follow(memory.plan, memory.progress, table, goal, mean, t_s, thrust_km_s2, on)
            if guide.usable:
                direction, worthwhile, delta_v, planned = guide
        if not planned:
            state = memory.effectivity
            worthwhile = is_effective(state, table, goal, memory.spans, shifted, orbit, direction, shadow, sun, stride)
        burn_s = table.step_s if worthwhile else 0.0

    before = load(chatter.wanted, 0)
    wanted = within_bounds(table, goal, aim, orbit, unit(direction, unit(before, X_AXIS)), thrust_km_s2)
    if is_resting(chatter, before, wanted, stride):
        wanted, burn_s = before, 0.0
    store(chatter.wanted, 0, wanted)
    if not _point(memory, orbit, wanted):
        burn_s = 0.0
    pointed = load(memory.command.direction, 0)
    doubtful = pointed != wanted or burn_s == 0.0 or table.max_apogee_altitude_km > 0.0  # The two bounds can clash.
    return Wish(burn_s, doubtful and would_break_bounds(table, goal, aim, orbit, scale(thrust_km_s2, pointed)), delta_v)


@flight
def _delta_v_left(memory: Memory, aim: Aim, orbit: Orbit, error: float, thrust_km_s2: float) -> float:
    """The default law's estimate. Under another law it is made afresh only now and then, until the endgame is near."""
    table, gauge = memory.table, memory.gauge
    if table.law == Law.LYAPUNOV and not table.constant_gains:
        return math.sqrt(error)
    gauge.good_for_s -= table.step_s
    if gauge.good_for_s <= 0.0:
        gauge.delta_v = math.sqrt(steer_delta_v(table, memory.goal, aim, orbit)[1])
        far = revolutions_of(gauge.delta_v, orbit, thrust_km_s2) > 2.0 * _HAND_BACK and not memory.goal.has_longitude
        gauge.good_for_s = _GAUGE_SHARE * gauge.delta_v / thrust_km_s2 if far else 0.0
    return gauge.delta_v


@flight
def _point(memory: Memory, orbit: Orbit, wanted: Vector) -> bool:
    """Turn the command's direction as far towards `wanted` as it may go. False while it is still far off."""
    table, command = memory.table, memory.command
    allowed = pointed = wanted
    if table.sun_keep_out_deg > 0.0 or table.max_slew_deg_s > 0.0:
        sun = unit(sub(sun_at(memory.sun, memory.estimate.state[0]), orbit.r), X_AXIS)
        allowed = pointed = clear_of_sun(table, sun, wanted)
        if memory.has_pointed:  # The spacecraft begins at its first attitude.
            pointed = slewed(table, sun, load(command.direction, 0), allowed, table.step_s)
    memory.has_pointed = 1
    store(command.direction, 0, pointed)
    return pointed == allowed or dot(pointed, allowed) >= math.cos(math.radians(table.max_pointing_error_deg))
