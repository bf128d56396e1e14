"""How the C library's step is measured."""

import functools
import statistics

from ground.bench.loop import NOISE, first_days, flown_states, replay_us
from ground.bench.modes import states_given
from ground.bench.replays import HOST, Costs, library_for, replayed, unchecked_library_for
from ground.scenario.loading import load_scenario

MOST_CHECKS_PERCENT = 25.0
"""What the checks of the memory may add to a filtered step."""


@functools.cache
def whole_transfer() -> Costs:
    scenario = load_scenario("gto-geo")
    return replayed(scenario, flown_states(scenario), HOST)


def step_ratio() -> float:
    """From C over from Python, on the same ten days, by turns."""
    scenario = first_days(load_scenario("gto-geo"), 10.0)
    states = flown_states(scenario)
    from_c_us = (1e-3 * replayed(scenario, states, HOST).mean for _ in range(9))
    return statistics.median(step_us / replay_us(scenario, states) for step_us in from_c_us)


def checks_percent(target: str) -> float:
    """What the checks of the memory add to a filtered step: the same five days with them and without, by turns."""
    scenario = first_days(load_scenario("gto-geo", changes=NOISE), 5.0)
    states, builds = states_given(scenario), (library_for(target), unchecked_library_for(target))
    turns = range(15 if target == HOST else 1)
    means = [[replayed(scenario, states, target, folder).mean for folder in builds] for _ in turns]
    checked, unchecked = map(min, zip(*means, strict=True))  # Other work on the machine can only add to a time.
    return 100.0 * float(checked / unchecked - 1.0)
