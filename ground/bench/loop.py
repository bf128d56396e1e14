"""How the speed of the step, the loop and the links is measured."""

import io
import statistics
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.loop.result import Result
from ground.scenario.loading import load_scenario
from ground.scenario.resolved import Scenario
from ground.scenario.settings import table_for
from ground.truth.elements import state_of
from guidance import Guidance
from guidance.records import Floats
from hil.errors import LinkError

LINK_DAYS = 5.0
NOISE = {"faults.position_noise_km": 0.1, "faults.velocity_noise_m_s": 0.1}


def first_days(scenario: Scenario, days: float) -> Scenario:
    return replace(scenario, limits=scenario.limits.model_copy(update={"max_days": days}))


def flown(scenario: Scenario, link: Link) -> Result:
    result = ClosedLoop(scenario, link).fly()
    if result.outcome == "link_failure":
        raise LinkError(result.reason)
    return result


def step_us(law: str) -> float:
    return replay_us(first_days(load_scenario("gto-geo", law=law), 10.0))


def filtered_step_ratio() -> float:
    """On the same ten days, with noise declared and without, by turns."""
    return _step_ratio(NOISE)


def attitude_step_ratio() -> float:
    """The time of a step with an attitude and a Sun keep-out, over that of a step without."""
    limits = {"attitude.max_rate_deg_s": 0.1, "attitude.max_acceleration_deg_s2": 0.001}
    return _step_ratio(limits | {"limits.sun_keep_out_deg": 20.0})


def _step_ratio(changes: dict[str, float]) -> float:
    changed, plain = (first_days(load_scenario("gto-geo", changes=keys), 10.0) for keys in (changes, None))
    changed_states, plain_states = flown_states(changed), flown_states(plain)
    return statistics.median(replay_us(changed, changed_states) / replay_us(plain, plain_states) for _ in range(5))


def endgame_step_us() -> float:
    return replay_us(replace(load_scenario("gto-geo"), initial_state=state_of(42000.0, 0.008, 0.3, 30.0, 0.0, 0.0)))


def flown_states(scenario: Scenario) -> Floats:
    """The true state at each step."""
    file = io.StringIO()
    ClosedLoop(scenario).fly(file)
    rows = np.loadtxt(file.getvalue().splitlines()[1:], delimiter=",")
    return np.ascontiguousarray(rows[rows[:, 0] % scenario.guidance.step_s == 0.0, :8])


def replay_us(scenario: Scenario, flown: Floats | None = None) -> float:
    """`Guidance.step()` from Python on the states of a real flight, less the cost of writing `nav`."""
    states = list(flown_states(scenario) if flown is None else flown)
    guidance = Guidance(table_for(scenario))

    def seconds(step: Callable[[], None] | None) -> float:
        guidance.start()
        nav, began = guidance.nav, time.perf_counter()
        for state in states:
            nav[:] = state
            if step:
                step()
        return time.perf_counter() - began

    return 1e6 * statistics.median(seconds(guidance.step) - seconds(None) for _ in range(9)) / len(states)


def loop_s(name: str, changes: dict[str, float] | None = None) -> float:
    return statistics.median(flown(load_scenario(name, changes=changes), Link()).loop_seconds for _ in range(3))


def array_loop_ratio() -> float:
    """The processor's time for a step of `gto-geo` with an array and a throttle table, over that without, by turns.

    It is over the first month, in the belt. The filter, or more forces, would hide the array's cost.
    """
    unlimited, limited = first_days(load_scenario("gto-geo"), 30.0), load_scenario("power-limited")
    powered = replace(unlimited, engines=limited.engines, array=limited.array)

    def step_s(scenario: Scenario) -> float:
        loop, began = ClosedLoop(scenario), time.thread_time()
        steps = loop.fly().steps
        return (time.thread_time() - began) / steps

    return statistics.median(step_s(powered) / step_s(unlimited) for _ in range(9))


def optimal_loop_ratio() -> float:
    """The processor's time for all of `gto-geo` under the optimal law, over that under the default, by turns."""

    def seconds(law: str | None) -> float:
        loop, began = ClosedLoop(load_scenario("gto-geo", law=law)), time.thread_time()
        loop.fly()
        return time.thread_time() - began

    return statistics.median(seconds("optimal") / seconds(None) for _ in range(5))


def link_rate(link: str) -> float:
    results = [flown(first_days(load_scenario("kitamura"), LINK_DAYS), Link(link)) for _ in range(3)]
    return statistics.median(result.steps / result.loop_seconds for result in results)
