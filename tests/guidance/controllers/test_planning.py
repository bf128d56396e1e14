"""The search for a phasing plan over many steps, and what becomes of a plan when the engine is kept from it."""

import math

import numpy as np
import pytest

from ground import simulate
from ground.truth.track import Track
from guidance.constants import EARTH_RATE_RAD_S
from guidance.steer.correction_loop import note_new_terms
from guidance.steer.corrections.elements import SEMI_MAJOR
from guidance.steer.modes import phasing
from guidance.steer.phasing import multistart, search, tracking
from guidance.steer.phasing.multistart import SEARCH_STEPS
from guidance.steer.phasing.plan import plan_by
from guidance.steer.phasing.planning import is_searching
from guidance.steer.phasing.search import EVALUATIONS_A_STEP
from tests.guidance.controllers.bench import DAY_S, GEO_KM, context, memory_with, orbit, shared, speed
from tests.support import fly_for, scenario

MOVE_DEG, DAY_COST_M_S = 60.0, 0.1


class Satellite:
    """It stays over one longitude whatever it is asked to do, and is to move along the geostationary belt."""

    def __init__(self, step_s=60.0, thrust_km_s2=1e-6):
        target = {"target_a_km": GEO_KM, "target_e": 0, "target_i_deg": 0, "target_longitude_deg": MOVE_DEG}
        self.memory = memory_with(**target, by_drift=1, day_cost_m_s=DAY_COST_M_S, step_s=step_s)
        self.loop, self.plan = self.memory.steering.corrections, self.memory.steering.corrections.plan
        self.t_s, self.thrust_km_s2 = -step_s, thrust_km_s2
        self.step()

    def step(self, gap_s=0.0):
        self.t_s += self.memory.table.step_s + gap_s
        present = orbit(GEO_KM, anomaly_deg=math.degrees(EARTH_RATE_RAD_S * self.t_s))
        now = context(self.memory, present, t_s=self.t_s, thrust_km_s2=self.thrust_km_s2)
        phasing.activate(None, *shared(self.memory), now)
        return phasing.update(None, *shared(self.memory), now)

    def finish_search(self):
        while is_searching(self.loop.planning):
            self.step()


@pytest.fixture(scope="module")
def planned_once():
    satellite = Satellite()
    satellite.finish_search()
    return satellite


@pytest.fixture
def planned(planned_once):
    satellite = Satellite()
    satellite.memory.steering = planned_once.memory.steering
    satellite.t_s = planned_once.t_s
    return satellite


def test_the_whole_search_finds_the_drift_that_balances_delta_v_against_time(planned):
    """To start and stop a drift of w costs 2 a w / 3, and the move takes L / w. The least cost has the two equal."""
    least_km_s = math.sqrt(2 * GEO_KM * math.radians(MOVE_DEG) * 1e-3 * DAY_COST_M_S / (3 * DAY_S))
    assert planned.plan.left_km_s == pytest.approx(least_km_s, rel=0.03)


def test_the_plan_is_timed_from_the_step_that_adopts_it(planned):
    """The first leg gives half of the delta-v, at three quarters of the thrust."""
    leg_s = 0.5 * planned.plan.left_km_s / (0.75 * planned.thrust_km_s2)
    assert planned.t_s == SEARCH_STEPS * 60.0
    assert planned.plan.reached_s - planned.t_s == pytest.approx(leg_s, rel=0.02)


def test_no_step_works_out_more_than_its_share_of_plans(planned, monkeypatch):
    counts = []

    def counted(*arguments):
        counts[-1] += 1
        return plan_by(*arguments)

    for module in (search, multistart, tracking):
        monkeypatch.setattr(module, "plan_by", counted)
    note_new_terms(planned.loop, planned.memory.table)
    planned.plan.review_s = planned.t_s  # A review is due too.
    for _ in range(4):
        counts.append(0)
        planned.step()
    assert max(counts) == EVALUATIONS_A_STEP


def test_with_long_steps_it_flies_the_best_so_far_after_a_response_time():
    satellite = Satellite(step_s=3600.0)
    while not satellite.plan.is_in_force:
        satellite.step()
    assert satellite.t_s == pytest.approx(0.5 * DAY_S, abs=3600.0)
    assert is_searching(satellite.loop.planning)


def test_a_short_gap_keeps_the_plan_with_no_search(planned):
    ends_s = planned.plan.ends_s
    planned.step(gap_s=3600.0)
    assert not is_searching(planned.loop.planning)
    assert planned.plan.ends_s == ends_s


def test_after_a_long_gap_the_plan_is_flown_during_the_search_and_is_not_left_for_its_like(planned):
    drift_km_s = planned.plan.speed_km_s
    planned.step(gap_s=DAY_S)
    assert is_searching(planned.loop.planning)
    assert planned.loop.filter.demand[SEMI_MAJOR] < 0.0  # Down, to drift east.
    planned.finish_search()
    assert planned.plan.speed_km_s == drift_km_s


def test_a_new_deadline_brings_a_plan_that_meets_it(planned):
    planned.memory.table.deadline_s = 0.5 * planned.plan.arrives_s
    note_new_terms(planned.loop, planned.memory.table)
    planned.step()
    planned.finish_search()
    assert planned.plan.arrives_s == pytest.approx(planned.memory.table.deadline_s, rel=0.01)


@pytest.mark.parametrize(("gap_s", "trust"), [(0.0, 0.8), (3600.0, 1.0)])
def test_the_engine_is_blamed_for_a_lost_plan_only_if_it_was_left_to_fly_it(planned, gap_s, trust):
    planned.plan.departs_s = planned.t_s  # The final leg has an hour for the whole move.
    planned.plan.ends_s = planned.t_s + 3600.0
    planned.step(gap_s)
    planned.step()
    assert not planned.plan.is_in_force
    assert planned.loop.trust == trust


@pytest.mark.slow
def test_six_hours_without_the_engine_on_the_final_leg_cost_nothing():
    usual = simulate(scenario("constellation"))
    result = simulate(scenario("constellation", faults={"engine_outages_s": [[45 * DAY_S, 45.25 * DAY_S]]}))
    assert result.delta_v_m_s == pytest.approx(usual.delta_v_m_s, abs=1.0)
    assert result.days == pytest.approx(usual.days, abs=0.5)


@pytest.mark.parametrize("of_the_best", [1.03, 1.15])
def test_a_review_keeps_a_drift_orbit_that_is_nearly_the_best(planned, of_the_best):
    """The cost is as x + 1 / x, so these are 0.04% and 1% dear."""
    off_km_s = planned.plan.speed_km_s - speed(GEO_KM)
    planned.plan.speed_km_s = nearly_km_s = speed(GEO_KM) + of_the_best * off_km_s
    planned.plan.review_s = planned.t_s
    planned.step()
    assert planned.plan.review_s > planned.t_s
    assert planned.plan.speed_km_s == nearly_km_s


def test_a_review_leaves_a_drift_orbit_that_is_clearly_dear(planned):
    off_km_s = planned.plan.speed_km_s - speed(GEO_KM)
    planned.plan.speed_km_s = speed(GEO_KM) + 1.5 * off_km_s
    planned.plan.review_s = planned.t_s
    planned.step()
    assert planned.plan.speed_km_s - speed(GEO_KM) == pytest.approx(off_km_s, rel=0.1)


@pytest.mark.slow
def test_the_noise_alone_moves_a_phasing_satellite_by_little_in_a_week():
    flights = [fly_for(scenario("constellation", faults={"seed": seed}), 7 * DAY_S) for seed in range(5)]
    ends = [Track(scenario().epoch, rows[:, 0], rows[:, 1:7]).gcrf_km(np.array([7 * DAY_S]))[0] for rows in flights]
    assert max(math.dist(end, ends[0]) for end in ends) < 25.0
