"""The longest step on the emulated Cortex-M7. QEMU counts instructions, so nothing here depends on this machine."""

import pytest

from ground.bench.modes import (
    CASES,
    MOST_INSTRUCTIONS,
    catch_up_cost,
    hour_long_cost,
    late_fix_cost,
    step_cost,
    throttled_cost,
)
from ground.bench.replays import CORTEX_M7, CORTEX_M7_COMPILER
from guidance.steer.selector import GuidanceMode
from tests.support import tool

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def tools():
    tool(CORTEX_M7_COMPILER[0])
    tool("qemu-system-arm")


@pytest.mark.parametrize("mode", [mode.name.lower() for mode in GuidanceMode])
def test_the_worst_step_leaves_room_for_the_filter_to_catch_up(mode):
    assert mode in CASES
    assert step_cost(mode, CORTEX_M7).worst + catch_up_cost(CORTEX_M7) <= MOST_INSTRUCTIONS


def test_steps_of_an_hour_in_low_orbit_are_within_the_limit_too():
    assert hour_long_cost(CORTEX_M7) <= MOST_INSTRUCTIONS


def test_late_earth_fixed_fixes_leave_room_for_it_too():
    assert late_fix_cost(CORTEX_M7) + catch_up_cost(CORTEX_M7) <= MOST_INSTRUCTIONS


def test_a_throttled_engine_leaves_room_for_it_too():
    assert throttled_cost(CORTEX_M7) + catch_up_cost(CORTEX_M7) <= MOST_INSTRUCTIONS


def test_the_long_work_is_among_what_is_counted():
    usual = step_cost("feedback_law", CORTEX_M7).mean
    assert step_cost("phasing", CORTEX_M7).worst > 4 * usual
    assert step_cost("terminal_guidance", CORTEX_M7).worst > 3 * usual
    assert step_cost("optimal_schedule", CORTEX_M7).worst > 3 * usual
    assert catch_up_cost(CORTEX_M7) > 4 * usual
