"""The rule for a restart: there is no thrust until the first state after it has been borne out.

That is by coming at the time when it was due, or by a second state that agrees with it. `lifetimes.py` says what a
restart forgets.
"""

import math

from guidance.compiler import flight
from guidance.fire.engine import EngineState
from guidance.navigate.estimate import SAME_TIME_S, Estimate


class Restart:
    is_pending: int
    """Steps may have been flown that the memory knows nothing of, and no state has been borne out since."""
    due_s: float
    """The time that the next step is known to have. Infinite: it is not known."""


@flight
def begin_restart(restart: Restart) -> None:
    restart.is_pending = 1
    restart.due_s = math.inf


@flight
def is_overruled(restart: Restart, estimate: Estimate, was_known: bool) -> bool:
    """Whether this step's state has replaced the one that it should have borne out. That is not to pass unseen."""
    return restart.is_pending == 1 and was_known and estimate.on_trial == 1 and not estimate.confirmed


@flight
def review_restart(restart: Restart, engine: EngineState, estimate: Estimate, t_s: float, step_s: float) -> None:
    """For each state while one is pending. The engine is taken to have run until the first."""
    is_on_time = abs(t_s - restart.due_s) < SAME_TIME_S
    is_borne_out = is_on_time or not estimate.on_trial
    restart.is_pending = 0 if is_borne_out else 1
    restart.due_s = math.inf
    engine.running = 0
    engine.stopped_s = engine.repowered_s = t_s if is_on_time else t_s - step_s
    engine.rests_until_s = t_s if is_borne_out else t_s + step_s
