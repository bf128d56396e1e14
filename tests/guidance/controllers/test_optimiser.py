"""The optimiser's parts alone, against closed forms and finite differences."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ground.scenario.windows import Windows
from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, MASS, SIZE, orbit_in
from guidance.fire.windows import closed_s, delayed_s
from guidance.optimise.problem import Problem, Scratch, invert, linearise, prepare, set_costate, thrust_rates_at
from guidance.optimise.terms import time_allowed_s
from guidance.records import allocate
from guidance.steer.switching import spendable_share
from tests.guidance.controllers.bench import DAY_S, memory_with

STATE = np.array([10.2, 0.4, -0.3, 0.1, 0.05, 1000.0, 0.0, 0.0, 0.0])
COSTATE = np.array([-1.0, 1.1, -0.6, 2.0, 1.0])
TARGET = {"target_a_km": 42164}


def linearised(softness, **settings):
    memory, problem, scratch = memory_with(**TARGET, **settings), allocate(Problem)[0], allocate(Scratch)[0]
    problem.axes[:], problem.thrusts_n[0], problem.flows_kg_s[0], problem.softness = np.eye(3), 0.5, 3e-5, softness
    prepare(scratch, problem, memory.table, memory.aiming.frame)
    linearise(scratch, problem, memory.table, STATE, COSTATE)
    return scratch, problem, memory.table


@pytest.mark.parametrize(
    ("softness", "max_duty", "share"),
    [(0.0, 1.0, 1e-5), (0.2, 1.0, 1e-5), (0.0, 0.5, 0.05)],
    ids=["always on", "coasting", "duty cycle, to first order in its edge"],
)
def test_the_gramian_is_the_slope_of_the_rates(softness, max_duty, share):
    scratch, problem, table = linearised(softness, max_duty=max_duty)

    def rates_under(costate):
        rates = np.zeros(SIZE)
        set_costate(scratch.model, costate)
        thrust_rates_at(scratch.model, problem, table, STATE, rates)
        return rates

    slopes = np.array([(rates_under(COSTATE + d) - rates_under(COSTATE - d)) / 2e-5 for d in 1e-5 * np.eye(SLOW)])
    assert scratch.by_costate[:, :SLOW] == pytest.approx(slopes[:, :SLOW], abs=share * np.abs(slopes[:, :SLOW]).max())
    assert scratch.by_costate[:, [MASS, DELTA_V]] == pytest.approx(slopes[:, [MASS, DELTA_V]], rel=1e-4, abs=1e-13)


@pytest.mark.parametrize("max_duty", [0.3, 0.6, 0.8, 0.9])
def test_a_revolution_spends_its_duty_cycle_whatever_the_costate(max_duty):
    scratch, problem, table = linearised(0.0, max_duty=max_duty)
    rates, shares = np.zeros(SIZE), []
    for costate in np.random.default_rng(0).normal(size=(15, SLOW)):
        set_costate(scratch.model, costate)
        thrust_rates_at(scratch.model, problem, table, STATE, rates)
        shares.append(-rates[MASS] / problem.flows_kg_s[0])
    revolution = scratch.model.revolution
    allowed = spendable_share(table, orbit_in(scratch.model, STATE), revolution.thrust_km_s2)
    assert shares == pytest.approx([allowed] * 15, rel=1e-6)


def test_the_inverse_is_numpys():
    scratch = linearised(0.2, oblate=1)[0]
    invert(scratch, -2 * DAY_S)
    assert scratch.inverse == pytest.approx(np.linalg.inv(np.eye(SIZE) - 2 * DAY_S * scratch.by_state), abs=1e-9)


_TIMES = st.integers(0, 100).map(float)


@given(st.lists(st.tuples(_TIMES, _TIMES).map(sorted), min_size=1, max_size=8), _TIMES, _TIMES)
def test_windows_that_overlap_count_once_as_on_the_ground(spans, start_s, span_s):
    starts_s, ends_s = zip(*spans, strict=True)
    table, windows = memory_with(**TARGET, window_start_s=starts_s, window_end_s=ends_s).table, Windows.of(spans)
    assert closed_s(table, start_s, start_s + span_s) == windows.closed_s(start_s, start_s + span_s)
    assert delayed_s(table, start_s, span_s) == windows.delayed(start_s, np.array(start_s + span_s))


def test_the_margin_shrinks_to_a_revolution():
    table = memory_with(**TARGET, transfer_deadline_s=250 * DAY_S).table
    margins = [250 - day - time_allowed_s(table, day * DAY_S, DAY_S, False) / DAY_S for day in (0, 160, 240, 250)]
    assert margins == pytest.approx([6, 4, 2, 1])
