"""Applies the bounds on the apsides, the rest after chatter and the attitude's limits, in that order."""

import math

from guidance.compiler import flight
from guidance.context import StepContext, stride_of
from guidance.limit.apsides import within_bounds, would_break_bounds
from guidance.limit.attitude import clear_of_sun, slewed
from guidance.limit.chatter import Chatter, end_rest, is_resting
from guidance.setpoint import LimitedSetpoint, Setpoint
from guidance.table import Table
from guidance.target import Goal
from guidance.vectors import X_AXIS, ZERO, Vector, dot, load, scale, store, sub, unit


class Limiting:
    chatter: Chatter
    has_pointed: int
    """The spacecraft begins at its first attitude."""


@flight
def reset_limiting(limiting: Limiting) -> None:
    """The attitude is kept."""
    end_rest(limiting.chatter)
    store(limiting.chatter.wanted, 0, ZERO)


@flight
def is_chattering(limiting: Limiting) -> bool:
    return limiting.chatter.rest > 0.0


@flight
def limit(limiting: Limiting, table: Table, goal: Goal, now: StepContext, setpoint: Setpoint) -> LimitedSetpoint:
    end_s = min(setpoint.end_s, table.step_s)
    if setpoint.is_planned:
        pointed, on_target = point(limiting, table, now, setpoint.direction)
        start_s, end_s = (setpoint.start_s, end_s) if on_target else (0.0, 0.0)
        return LimitedSetpoint(pointed, setpoint.direction, on_target, start_s, end_s, False)

    chatter = limiting.chatter
    before = load(limiting.chatter.wanted, 0)
    if setpoint.ends_rest:
        end_rest(chatter)
    wanted = within_bounds(
        table, goal, now.aim, now.orbit, unit(setpoint.direction, unit(before, X_AXIS)), now.thrust_km_s2
    )
    if is_resting(chatter, before, wanted, stride_of(now.orbit, table.step_s)):
        wanted, end_s = before, 0.0
    store(chatter.wanted, 0, wanted)

    pointed, on_target = point(limiting, table, now, wanted)
    end_s = end_s if on_target else 0.0
    may_differ = pointed != wanted or end_s == 0.0 or table.max_apogee_altitude_km > 0.0  # The two bounds can clash.
    forbidden = may_differ and would_break_bounds(table, goal, now.aim, now.orbit, scale(now.thrust_km_s2, pointed))
    return LimitedSetpoint(pointed, wanted, on_target, min(setpoint.start_s, end_s), end_s, forbidden)


@flight
def point(limiting: Limiting, table: Table, now: StepContext, wanted: Vector) -> tuple[Vector, bool]:
    """Turn as far towards a unit vector as the limits allow, and say whether that is near enough to thrust.

    A body with an attitude is already where its last rate has brought it.
    """
    allowed = pointed = wanted
    if table.sun_keep_out_deg > 0.0 or table.max_slew_deg_s > 0.0:
        sun = unit(sub(now.sun, now.orbit.r), X_AXIS)
        allowed = pointed = clear_of_sun(table, sun, wanted)
        if limiting.has_pointed and not table.attitude:
            pointed = slewed(table, sun, now.attitude, allowed, table.step_s)
    if limiting.has_pointed and table.attitude:
        pointed = now.attitude
    limiting.has_pointed = 1
    return pointed, pointed == allowed or dot(pointed, allowed) >= math.cos(math.radians(table.max_pointing_error_deg))
