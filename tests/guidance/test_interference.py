"""Whatever is done to guidance, in whatever order, it keeps the engine's limits and gets on with its work."""

import contextlib
import functools
import itertools
import math
from typing import NamedTuple

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule, run_state_machine_as_test

from ground.planning.preflight import ready_to_fly
from ground.scenario.planned import with_plan
from guidance import Mode, Status, TableError
from guidance.modes import is_flying
from guidance.upsets import flip_bit
from tests.guidance.flying import Flying
from tests.support import BRISK, MU, NEAR_SLOT, OFF_TRACK_PLANE, POWERED, SHORT, brisk_plan, few_revolutions, scenario

DAY_S = 86400.0
_MOST_STEPS_TO_SHADOW = 750
LIMITS = {"min_off_s": 400, "max_on_s": 2500, "restart_delay_s": 120}
BODY = {"max_rate_deg_s": 0.1, "max_acceleration_deg_s2": 0.001}
NOISE = {"position_noise_km": 0.01, "velocity_noise_m_s": 0.01}


class Kind(NamedTuple):
    case: object
    other_target: dict
    idle_s: float
    """The longest that it has reason to coast before it arrives: about a revolution, or a drift."""


@functools.cache
def kind_of(name):
    geo, low = {"a_km": 42400, "e": 0, "i_deg": 0}, {"a_km": 6990, "e": 0.001}
    return {
        "transfer": lambda: Kind(scenario(**SHORT, limits=LIMITS), geo, DAY_S),
        "attitude": lambda: Kind(scenario(**SHORT, **POWERED, limits=LIMITS, attitude=BODY, faults=NOISE), geo, DAY_S),
        "schedule": lambda: Kind(with_plan(scenario(**BRISK, limits=LIMITS), brisk_plan()), geo, 0.6 * DAY_S),
        "arcs": lambda: Kind(few_revolutions(limits=LIMITS), geo, DAY_S),
        "deadline": lambda: Kind(scenario(guidance={"deadline_days": 90}, limits=LIMITS), geo, DAY_S),
        "burns": lambda: Kind(ready_to_fly(scenario("tan-meo")), {"a_km": 27000, "e": 0}, DAY_S),
        "phasing": lambda: Kind(scenario("constellation", **NEAR_SLOT, limits=LIMITS | {"max_duty": 0.5}), low, DAY_S),
        "station": lambda: Kind(scenario("geo-keeping", initial={"i_deg": 0.06}, limits=LIMITS), geo, 10 * DAY_S),
        "track": lambda: Kind(scenario("ground-track", **OFF_TRACK_PLANE, limits=LIMITS), low, DAY_S),
        "disposal": lambda: Kind(scenario("deorbit", limits=LIMITS | {"max_duty": 0.4}), low, 0.2 * DAY_S),
    }[name]()


WRONG_TIMES_S = [30 * DAY_S, -30 * DAY_S, 3000.0, -61.0, -1.0, 7.0, math.nan, math.inf]
WRONG_FIXES = {
    "missing": lambda nav: [nav[0], *[math.nan] * 7],
    "zero": lambda nav: [nav[0], *[0.0] * 7],
    "jump": lambda nav: [nav[0], nav[1] + 300.0, *nav[2:]],
    "unbound": lambda nav: [*nav[:4], *(2.0 * part for part in nav[4:7]), nav[7]],
    "no mass": lambda nav: [*nav[:7], math.nan],
}


class Interference(RuleBasedStateMachine):
    def __init__(self, kind):
        super().__init__()
        self.kind, self.limits = kind, kind.case.limits
        self.craft = Flying(kind.case, days=60)
        self.guidance = self.craft.guidance
        self.checkpoint, self.idle_s, self.window_s = None, 0.0, (0.0, 0.0)
        self.has_avoided, self.avoids_until_s = False, 0.0
        self.was_far_ahead = self.was_sound = False
        self.unseen_s = 1e-6
        """A time that is a second off can pass for an uneven step, and so can several after a step with no sound state.

        The engine is then timed by it.
        """
        self.fly(3)  # The first state is the launcher's, and nothing could show it to be wrong.

    def step(self, nav=None):
        guidance, craft = self.guidance, self.craft
        was_at_rest = guidance.mode == Mode.SAFE or (guidance.mode == Mode.STANDBY and not self.has_avoided)
        craft.step(nav)
        self.was_sound = nav is None
        self.was_far_ahead = self.was_far_ahead and nav is not None and not math.isfinite(nav[0])
        if was_at_rest or guidance.mode == Mode.SAFE:
            assert guidance.on_time_s == 0
        assert guidance.status != Status.INVALID_COMMAND
        self.idle_s = self.idle_s + craft.step_s if self.is_idle_with_work_to_do() else 0.0
        assert self.idle_s <= self.kind.idle_s

    def is_idle_with_work_to_do(self):
        guidance = self.guidance
        is_under_way = is_flying(guidance.mode) and guidance.mode != Mode.KEEPING
        is_in_window = self.window_s[0] <= self.craft.t_s <= self.window_s[1] or self.craft.t_s <= self.avoids_until_s
        return is_under_way and guidance.status == Status.OK and not guidance.on_time_s and not is_in_window

    @rule(steps=st.sampled_from([1, 2, 9, 40, 150]))
    def fly(self, steps):
        for _ in range(steps):
            self.step()

    @rule()
    def fly_into_the_shadow(self):
        for _ in range(_MOST_STEPS_TO_SHADOW):
            if not self.craft.world.now.dark:
                self.step()

    @rule(name=st.sampled_from(["hold", "resume", "resume", "start", "safe", "start_keeping", "stop_keeping"]))
    def command(self, name):
        with self.refusable():
            getattr(self.guidance, name)()

    @rule(
        change=st.sampled_from(
            [
                ("select_law", "qlaw"),
                ("select_law", "lyapunov"),
                ("select_engine", 1),
                ("select_engine", 2),
                ("set_telemetry_rate", 7),
                ("set_gain", "shape_cost", 0, 0.8),
                ("set_limit", "tolerance_a_km", 0, 3.0),
                ("set_limit", "max_duty", 0, 7.0),
                ("set", "step_s", 0, 17.0),
                ("load_plan", None),
            ]
        )
    )
    def change(self, change):
        with self.refusable():
            getattr(self.guidance, change[0])(*change[1:])

    @rule()
    def set_another_target(self):
        with self.refusable():
            self.guidance.set_target(**self.kind.other_target)

    @rule(after_s=st.sampled_from([0, 90, 2000]), length_s=st.sampled_from([30, 1500]))
    def set_window(self, after_s, length_s):
        self.window_s = self.craft.t_s + after_s, self.craft.t_s + after_s + length_s
        with self.refusable():
            self.guidance.set_window(0, *self.window_s)

    @rule(after_s=st.sampled_from([0, 90]), burn_s=st.sampled_from([0, 100, -100, 3000]))
    def avoid(self, after_s, burn_s):
        self.has_avoided = self.has_avoided or burn_s != 0
        self.avoids_until_s = self.craft.t_s + 4000
        with self.refusable():
            self.guidance.avoid(self.craft.t_s + after_s, self.avoids_until_s, burn_s)

    @rule()
    def load_the_first_images(self):
        self.guidance.load(self.kind.case.table)
        self.guidance.load_plan(self.kind.case.onboard_plan)

    @rule()
    def save(self):
        self.checkpoint = self.guidance.save()

    @precondition(lambda self: self.checkpoint)
    @rule()
    def restart(self):
        self.guidance.restore(self.checkpoint)
        self.guidance.note_restart()

    @rule(bit=st.integers(0, 2**18))
    def upset(self, bit):
        checkpoint = self.guidance.save()
        flip_bit(self.guidance, bit)
        with contextlib.suppress(TableError):  # It may be harmless.
            self.guidance.telemetry()
            return
        self.guidance.restore(checkpoint)

    @rule(error_s=st.sampled_from(WRONG_TIMES_S))
    def give_a_wrong_time(self, error_s):
        if error_s > DAY_S and self.was_far_ahead:  # Two with no other time between them are a gap in the data.
            return
        self.was_far_ahead = self.was_far_ahead or error_s > DAY_S
        nav = self.craft.true_nav()
        self.unseen_s += abs(error_s) if abs(error_s) <= (1.0 if self.was_sound else 7.0) else 0.0
        self.step([nav[0] + error_s, *nav[1:]])

    @rule(fault=st.sampled_from(sorted(WRONG_FIXES)), steps=st.sampled_from([1, 2, 40]))
    def give_wrong_fixes(self, fault, steps):
        for _ in range(1 if fault == "jump" else steps):  # Jumps that agree with each other are another orbit.
            self.step(WRONG_FIXES[fault](self.craft.true_nav()))

    @contextlib.contextmanager
    def refusable(self):
        before = self.guidance.save()
        try:
            yield
        except TableError:
            assert self.guidance.save() == before

    @invariant()
    def there_is_no_thrust_in_shadow(self):
        assert self.craft.burnt_in_shadow_s == pytest.approx(0, abs=1e-3)

    @invariant()
    def the_engine_rests_and_is_not_run_too_long(self):
        burns = self.craft.burns
        for (_, end_s), (start_s, _) in itertools.pairwise(burns):
            assert start_s - end_s >= (self.limits.min_off_s or 0.0) - self.unseen_s
        for start_s, end_s in burns:
            assert end_s - start_s <= (self.limits.max_on_s or math.inf) + self.unseen_s

    @invariant()
    def the_duty_cycle_is_kept(self):
        if self.limits.max_duty is None:  # This truth has no tank, so a chemical engine can burn it off any ellipse.
            return
        _, *state, _ = self.craft.true_nav()
        a_km = 1 / (2 / math.hypot(*state[:3]) - math.hypot(*state[3:]) ** 2 / MU)
        period_s = math.tau * math.sqrt(a_km**3 / MU)
        for from_s, _ in self.craft.burns[-8:]:
            burnt_s = sum(
                max(min(end_s, from_s + period_s) - max(start_s, from_s), 0) for start_s, end_s in self.craft.burns
            )
            assert burnt_s / period_s <= self.limits.max_duty + 0.005

    def teardown(self):
        """Left alone after a resume, it thrusts, comes to rest at its target, or says what is wrong."""
        self.fly(2)
        self.guidance.resume()
        self.step()
        while self.idle_s:
            self.step()
        self.there_is_no_thrust_in_shadow()
        self.the_engine_rests_and_is_not_run_too_long()


@pytest.mark.parametrize("examples", [3, pytest.param(40, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "name", ["transfer", "attitude", "schedule", "arcs", "deadline", "burns", "phasing", "station", "track", "disposal"]
)
def test_no_interference_breaks_a_limit_or_leaves_guidance_idle(name, examples):
    chosen = settings(
        max_examples=examples, stateful_step_count=40, phases=[Phase.generate]
    )  # To shrink takes minutes.
    run_state_machine_as_test(lambda: Interference(kind_of(name)), settings=chosen)
