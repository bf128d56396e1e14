"""What a guidance mode requests, and what the limits make of that."""

import math
from enum import IntEnum
from typing import NamedTuple

from guidance.compiler import flight
from guidance.primer import NO_COSTATE, Costate
from guidance.vectors import Vector, mix, norm


class Pilot(IntEnum):
    """The guidance mode that steered, as telemetry reports it. A number is never reused."""

    NONE = 0
    BURNS = 1
    """Planned burns."""
    SCHEDULE = 2
    """A plan's schedule of costates."""
    LAW = 3
    """The feedback law."""
    ENDGAME = 4
    """Terminal guidance."""
    WAIT = 5
    """On target, and waiting for arrival to be confirmed."""
    DRIFT = 6
    """Phasing, or the last revolutions under a low duty cycle."""
    KEEP = 7
    """Station-keeping."""
    PERIGEE = 8
    """Disposal."""
    AVOID = 9
    """Collision avoidance."""


class DirectionRule(IntEnum):
    """How a mode chooses its direction at any point of the orbit."""

    UNKNOWN = 0
    TRANSVERSE = 1
    """Along the track, with the sign of the costate of the semi-major axis."""
    PRIMER = 2
    LAW = 3


class BurnRule(NamedTuple):
    """Where on its orbit a mode would burn, and which way. The attitude looks ahead by it while the engine is off."""

    pointing: DirectionRule
    costate: Costate
    threshold: float
    """The length of the direction under which it coasts."""
    aim_km: float = 0.0
    """The semi-major axis that the feedback law aims at."""
    from_s: float = 0.0
    """It does not burn before this."""
    yaw: float = 0.0
    """Of a transverse burn, towards the orbit's normal."""


NO_RULE = BurnRule(DirectionRule.UNKNOWN, NO_COSTATE, 0.0)


class Setpoint(NamedTuple):
    """All that the later stages know of the mode that steers."""

    pilot: Pilot
    """For telemetry. No later stage reads it."""
    direction: Vector
    """Of any length. Zero: as before."""
    end_s: float
    """When thrust ends, counted from the start of the step. It may be beyond the step. Zero: no thrust."""
    error: float
    """The mode's own measure of what is left to do."""
    left_km_s: float
    """The estimate of the delta-v left."""
    rule: BurnRule
    start_s: float = 0.0
    """When thrust begins, counted from the start of the step."""
    is_planned: bool = False
    """The ground has checked it against the bounds on the apsides, so only the pointing is limited."""
    ends_rest: bool = False
    """A rest after chatter is over, since the mode that chattered no longer steers."""
    restarts_progress: bool = False
    """The progress monitor is not to compare this step with earlier ones."""
    is_outside_box: bool = False
    """The station that is being kept has been left within the last revolution."""
    may_be_optimised: bool = False
    """The on-board optimiser may work on a better way to fly this transfer."""


class LimitedSetpoint(NamedTuple):
    direction: Vector
    goal: Vector
    """Where the direction is on its way to."""
    on_target: bool
    """False while a slew still has far to go."""
    start_s: float
    end_s: float
    """These two bound the part of the step that may have thrust."""
    forbidden: bool
    """Thrust would break a bound, so even an engine that has not run for its shortest time must stop."""


@flight
def along_primer(costate: Costate, threshold: float) -> BurnRule:
    return BurnRule(DirectionRule.PRIMER, costate, threshold)


@flight
def yawed(along: Vector, normal: Vector, yaw: float) -> Vector:
    """A vector in the orbit's plane, turned towards the normal."""
    return mix(math.cos(yaw), along, math.sin(yaw) * norm(along), normal) if yaw else along
