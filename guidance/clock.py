"""The time of the last step, and how this one follows from it."""

from guidance.compiler import flight

_JITTER = 0.5
"""The share of a step by which a call may be late, and still count as the next."""


class Clock:
    known: int
    t_s: float
    """Of the last step. It stands when the estimate is forgotten."""
    steered_s: float
    """Of the last step that a guidance mode steered."""
    slip_s: float
    """By how much the last step came later than it was due. It is negative if the time was set back."""


@flight
def tick(clock: Clock, t_s: float, step_s: float) -> None:
    clock.slip_s = t_s - clock.t_s - step_s if clock.known else 0.0
    clock.t_s = t_s
    clock.known = 1


@flight
def has_skipped(clock: Clock, step_s: float) -> bool:
    """Whether steps were missed before this one, or the time was set forward."""
    return clock.slip_s > _JITTER * step_s


@flight
def has_gone_back(clock: Clock, step_s: float) -> bool:
    return clock.slip_s < -_JITTER * step_s


@flight
def next_step_s(clock: Clock, step_s: float) -> float:
    """When an operation takes effect."""
    return clock.t_s + step_s if clock.known else 0.0
