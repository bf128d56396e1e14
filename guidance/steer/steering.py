"""The memory that the guidance modes share, and that outlasts a change from one to another."""

from typing import NamedTuple

from guidance.compiler import flight
from guidance.optimise.state import Optimiser, Optimising, forget_solution, is_in_use
from guidance.plan import OnboardPlan
from guidance.steer.correction_loop import CorrectionLoop
from guidance.steer.feedback import Feedback
from guidance.steer.normal_equations import NormalEquations
from guidance.steer.progress import Progress
from guidance.steer.switching import SwitchingFunction
from guidance.vectors import Vector


class Steering:
    progress: Progress
    feedback: Feedback
    switching: SwitchingFunction
    corrections: CorrectionLoop
    optimising: Optimising
    plan: OnboardPlan
    """Its rows, and all that follows them, are outside the state's parity."""
    optimiser: Optimiser
    equations: NormalEquations


class Thrust(NamedTuple):
    """What was commanded for the step, in the end."""

    direction: Vector
    on_time_s: float
    on_target: bool
    """The spacecraft is pointed as the mode requested."""


@flight
def has_own_nodes_left(steering: Steering) -> bool:
    """Whether there is a schedule from the board's own optimiser to fly."""
    progress = steering.optimising.progress
    return (
        is_in_use(steering.optimising)
        and not progress.unfit
        and progress.place < steering.optimiser.schedule.node_count - 1.0
    )


@flight
def reset_steering(steering: Steering) -> None:
    """Forget what was worked out for earlier steps. The plan and the place in it are kept."""
    steering.corrections.active = 0
    forget_solution(steering.optimising)
    forget_samples(steering)


@flight
def forget_samples(steering: Steering) -> None:
    """What is kept of the law's results for a few steps is worked out again on the next."""
    steering.switching.stale_after = 0.0
    steering.feedback.remaining.good_for_s = 0.0
