"""Does a bounded piece of the optimiser's work in each step.

a guess -> passes, each from the estimate -> solved -> more passes, daily or when something changes
"""

from guidance.aim.aiming import Aiming
from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.context import StepContext
from guidance.events import EventKind, EventQueue, raise_event
from guidance.fire.windows import closed_s, is_closed
from guidance.optimise.guess import Guessed, guess_node
from guidance.optimise.newton import FIRST_SHARE
from guidance.optimise.passes import Swept, begin_pass, visit_nodes
from guidance.optimise.path import duration_s
from guidance.optimise.posing import allowed_for, begin_path, longest_s, pose, refine, restart_path
from guidance.optimise.problem import Scratch, prepare
from guidance.optimise.review import Next, after_failure, may_steer_for_slot, review_pass
from guidance.optimise.state import Optimiser, Optimising, Solver
from guidance.optimise.terms import has_changed, note_terms, outage_s
from guidance.orbit import period_s
from guidance.records import layout
from guidance.table import Table
from guidance.target import Goal
from guidance.translator.primitives import clear_words

_WORDS = layout(Optimiser).itemsize // 8
_RETRY_S = 3.0 * DAY_S
_COARSER, _COARSEST = 1.4, 4.0
_MUCH_SOONER = 0.8
"""A path that has to shrink to this share of its duration is guessed afresh."""


@flight
def note_step(state: Optimising, table: Table, now: StepContext, burn_s: float) -> None:
    """For every step that is flown."""
    if not is_closed(table, now.t_s):
        state.flown_s += table.step_s
    state.thrust_n += min(burn_s / period_s(now.orbit), 1.0) * (_thrust_n(now) - state.thrust_n)


@flight
def _thrust_n(now: StepContext) -> float:
    return 1e3 * now.thrust_km_s2 * now.mass_kg


@flight
def has_work(state: Optimising, optimiser: Optimiser, table: Table, now: StepContext, engine: int) -> bool:
    terms = optimiser.terms
    if state.solver < Solver.SOLVED or state.progress.unfit or now.t_s >= optimiser.due_s:
        return True
    if engine != terms.engine or table.transfer_deadline_s != terms.deadline_s:
        return True
    return state.solver == Solver.SOLVED and has_changed(terms, table, now, state.thrust_n, state.flown_s)


@flight
def optimise(
    state: Optimising,
    optimiser: Optimiser,
    scratch: Scratch,
    table: Table,
    aiming: Aiming,
    now: StepContext,
    engine: int,
    events: EventQueue,
) -> None:
    """For a step that `has_work`."""
    if state.solver == Solver.UNUSED:
        clear_words(optimiser, _WORDS)
    if state.solver == Solver.UNUSED or engine != optimiser.terms.engine:
        optimiser.terms.engine = engine
        state.thrust_n = _thrust_n(now)
    if table.transfer_deadline_s != optimiser.terms.deadline_s:
        optimiser.told = 0
        optimiser.hurries_until_s = 0.0
    prepare(scratch, optimiser.problem, table, aiming.frame)
    was_thrifty = optimiser.problem.softness > 0.0
    following = _work(state, optimiser, scratch, table, aiming.goal, now)
    if following == Next.PASS and not _begin_pass(state, optimiser, scratch, table, aiming.goal, now):
        following = Next.NEW_GUESS
    if following == Next.REST:
        _conclude(state, optimiser, table, now, events)
    elif following == Next.FAILURE:
        state.solver = Solver.FAILED
        optimiser.due_s = optimiser.hurries_until_s = now.t_s + _RETRY_S
        _tell(optimiser, events, now, EventKind.OPTIMISER_FAILED, optimiser.due_s)
    if following == Next.NEW_GUESS or (following == Next.FAILURE and was_thrifty):
        _begin_guess(state, optimiser, table, aiming.goal, now, 1.0)


@flight
def _work(
    state: Optimising, optimiser: Optimiser, scratch: Scratch, table: Table, goal: Goal, now: StepContext
) -> Next:
    if state.solver == Solver.UNUSED or state.progress.unfit:
        optimiser.schedule.node_count = state.progress.unfit = 0
        return Next.NEW_GUESS
    if state.solver == Solver.FAILED:
        return Next.NEW_GUESS
    if state.solver == Solver.SOLVED:
        optimiser.passes = 0
        return Next.PASS
    if state.solver == Solver.GUESSING:
        return _guess(state, optimiser, scratch, table, goal, now)
    swept = visit_nodes(optimiser.work, optimiser.path, optimiser.problem, scratch, table, goal)
    if swept == Swept.PART:
        return Next.NODE
    return (
        after_failure(optimiser) if swept == Swept.UNSOUND else review_pass(state, optimiser, scratch, table, goal, now)
    )


@flight
def _allow_for_outage(state: Optimising, optimiser: Optimiser, table: Table, now: StepContext) -> None:
    """The old schedule flies on until there is a new one, and must not seem to be at its end."""
    optimiser.schedule.arrival_s += outage_s(optimiser.terms, table, now.t_s, state.flown_s)


@flight
def _begin_guess(
    state: Optimising, optimiser: Optimiser, table: Table, goal: Goal, now: StepContext, coarseness: float
) -> None:
    _allow_for_outage(state, optimiser, table, now)
    state.solver = Solver.GUESSING
    state.flown_s = 0.0
    optimiser.coarseness = coarseness
    optimiser.passes = 0
    optimiser.work.share = FIRST_SHARE
    note_terms(optimiser.terms, table, now.t_s, state.thrust_n)
    pose(optimiser.problem, optimiser.terms, table, goal, now)
    begin_path(optimiser.path, optimiser.problem, table, now)


@flight
def _guess(
    state: Optimising, optimiser: Optimiser, scratch: Scratch, table: Table, goal: Goal, now: StepContext
) -> Next:
    guessed = guess_node(optimiser.path, optimiser.problem, scratch, table, goal, optimiser.coarseness)
    if guessed == Guessed.ALL:
        optimiser.law_duration_s = duration_s(optimiser.path)
        return Next.PASS
    if guessed == Guessed.TOO_FINE:
        if optimiser.coarseness > _COARSEST:
            return Next.FAILURE
        _begin_guess(state, optimiser, table, goal, now, _COARSER * optimiser.coarseness)
    return Next.NODE


@flight
def _begin_pass(
    state: Optimising, optimiser: Optimiser, scratch: Scratch, table: Table, goal: Goal, now: StepContext
) -> bool:
    """False if the path is no use for the time that is now allowed."""
    path, problem = optimiser.path, optimiser.problem
    _allow_for_outage(state, optimiser, table, now)
    note_terms(optimiser.terms, table, now.t_s, state.thrust_n)
    pose(problem, optimiser.terms, table, goal, now)
    restart_path(path, problem, table, now, state.flown_s)
    state.solver = Solver.SOLVING
    state.flown_s = 0.0
    drift, may_lengthen = refine(path, scratch, table)
    begin_pass(optimiser.work, drift)
    problem.duration_s = min(allowed_for(path, scratch, table, goal, now.t_s), longest_s(path, now, may_lengthen))
    if not may_steer_for_slot(optimiser, goal, now):
        problem.in_slot = 0
    return not problem.softness or problem.duration_s > _MUCH_SOONER * duration_s(path)


@flight
def _conclude(state: Optimising, optimiser: Optimiser, table: Table, now: StepContext, events: EventQueue) -> None:
    """A deadline that has been called out of reach stays so until there is room to coast again."""
    terms = optimiser.terms
    state.solver = Solver.SOLVED
    optimiser.law_duration_s = 0.0
    optimiser.due_s = now.t_s + DAY_S
    terms.arrival_s = optimiser.schedule.arrival_s
    terms.closed_s = closed_s(table, terms.t_s, terms.arrival_s)
    if 0.0 < terms.deadline_s < terms.arrival_s and not optimiser.problem.softness:
        _tell(optimiser, events, now, EventKind.DEADLINE_OUT_OF_REACH, terms.arrival_s)
    elif now.t_s >= optimiser.hurries_until_s and (
        optimiser.problem.softness or optimiser.told != EventKind.DEADLINE_OUT_OF_REACH
    ):
        _tell(optimiser, events, now, EventKind.OPTIMUM_FOUND, terms.arrival_s)


@flight
def _tell(optimiser: Optimiser, events: EventQueue, now: StepContext, kind: EventKind, t_s: float) -> None:
    """Only what is news."""
    if kind != optimiser.told:
        optimiser.told = kind
        raise_event(events, now.t_s, kind, int(t_s))
