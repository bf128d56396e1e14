import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ground import simulate
from ground.loop.result import history_of
from guidance.fire.duty import Allowance, Duty, allowed_s, longest_burn_s, note_burn
from guidance.images.tables import make_table
from guidance.records import allocate
from tests.support import BRISK, scenario, worst_duty

TABLE = make_table(target_e=0.0)[0]


@given(st.lists(st.floats(0, 60), min_size=50, max_size=300), st.floats(60, 1500))
def test_no_pattern_of_burns_gets_more_than_the_allowance(wishes_s, whole_s):
    duty, times_s, burnt_s = allocate(Duty)[0], [0.0], [0.0]
    duty.known = 1
    for step, wanted_s in enumerate(wishes_s):
        had_s = allowed_s(duty, Allowance(2000.0, whole_s), 60.0 * step, wanted_s)
        assert 0 <= had_s <= wanted_s
        if had_s:
            note_burn(duty, 2000.0, 60.0 * step, 60.0 * step + had_s)
        times_s += [60.0 * step, 60.0 * step + had_s]
        burnt_s += [burnt_s[-1], burnt_s[-1] + had_s]
    assert np.max(burnt_s - np.interp(np.array(times_s) - 2000.0, times_s, burnt_s)) <= whole_s + 1e-3
    assert burnt_s[-1] >= min(sum(wishes_s), whole_s) - 1e-3


@given(st.lists(st.floats(0, 60), min_size=1, max_size=100), st.floats(60, 1500))
def test_the_longest_burn_is_what_the_timer_then_allows(wishes_s, whole_s):
    duty, allowance = allocate(Duty)[0], Allowance(2000.0, whole_s)
    duty.known = 1
    for step, wanted_s in enumerate(wishes_s):
        if had_s := allowed_s(duty, allowance, 60.0 * step, wanted_s):
            note_burn(duty, 2000.0, 60.0 * step, 60.0 * step + had_s)
    start_s = 60.0 * len(wishes_s)
    longest_s = longest_burn_s(duty, Allowance(2000.0, whole_s + 1e-7), start_s)
    assert allowed_s(duty, allowance, start_s, longest_s) == longest_s
    assert allowed_s(duty, allowance, start_s, longest_s + 1.0) < longest_s + 1.0


def test_a_restarted_board_waits_for_its_allowance():
    duty, allowance = allocate(Duty)[0], Allowance(6000.0, 2000.0)
    assert [allowed_s(duty, allowance, t_s, 60.0) for t_s in (9000.0, 12000.0, 13000.0)] == [0, 0, 60]


@pytest.mark.parametrize("law", ["lyapunov", "qlaw"])
def test_a_law_spends_half_the_time_where_it_does_most_good(law):
    keys = BRISK | {"guidance": {"law": law, "step_s": 120}}
    whole, half = (simulate(scenario(**keys, limits=limits)) for limits in ({}, {"max_duty": 0.5}))
    assert half.outcome == "arrived"
    assert 0.45 < worst_duty(history_of(half).rows) <= 0.5
    assert half.delta_v_m_s < 0.9 * whole.delta_v_m_s


@pytest.mark.parametrize("duty", [0.6, 0.9])
def test_terminal_guidance_ends_a_transfer_about_as_soon_as_its_share_of_the_time_allows(duty):
    keys = {"initial": {"a_km": 41500, "e": 0.01, "i_deg": 0.3}, "guidance": {"step_s": 300}}
    text = {"epoch": "2027-01-10", "spacecraft": {"mass_kg": 1000}, "engine": [{"thrust_n": 0.3, "isp_s": 1800}]}
    keys |= text | {"target": {"a_km": 42164, "e": 0, "i_deg": 0}}
    whole, limited = (simulate(scenario(None, **keys, limits=limits)) for limits in ({}, {"max_duty": duty}))
    assert limited.outcome == "arrived"
    assert worst_duty(history_of(limited).rows) <= duty
    assert limited.days < whole.days / duty + 0.5
