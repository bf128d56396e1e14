"""What should not matter does not: for every kind of mission, the commands stay the same to the bit."""

import functools

import pytest

from ground import load_scenario, simulate
from ground.loop import closed_loop
from ground.loop.closed_loop import ClosedLoop
from ground.planning.preflight import ready_to_fly
from ground.scenario.planned import with_plan
from ground.scenario.settings import table_for
from guidance import Guidance
from guidance.computer import memory_of
from tests.lives import short_life
from tests.support import (
    BRISK,
    NEAR_SLOT,
    OFF_TRACK_PLANE,
    POWERED,
    SHORT,
    brisk_plan,
    few_revolutions,
    scenario,
    transfer,
)

KINDS = "comsat constellation deorbit geo-keeping graveyard local-time low-raise navigation-satellite precession"
KINDS += " relocation starter starter-low tan-meo thesis-engine-switch kitamura"
MISSIONS = {name: functools.partial(load_scenario, name) for name in KINDS.split()} | {
    "powered": lambda: scenario(**SHORT, **POWERED, battery={"energy_wh": 3000, "charge_w": 500}),
    "phases": short_life,
    "schedule": lambda: with_plan(scenario(**BRISK), brisk_plan()),
    "arcs": lambda: few_revolutions(faults={"position_noise_km": 0.05, "velocity_noise_m_s": 0.02}),
    "ground track": lambda: scenario("ground-track", **OFF_TRACK_PLANE, keeping={"days": 12}),
    "deadline": lambda: scenario(guidance={"deadline_days": 90}, limits={"max_days": 2}),
    "near its slot": lambda: scenario("constellation", **NEAR_SLOT, limits={"max_duty": 0.5, "max_days": 3}),
}
QUICK = ("near its slot", "tan-meo")


def send_harmless_commands(guidance):
    guidance.set_telemetry_rate(int(guidance.get("housekeeping_steps")) + 1)
    guidance.set_window(7, 9e9, 9.1e9)
    guidance.set_window(7, 0, 0)
    guidance.set_limit("tolerance_e", 0, guidance.get("tolerance_e"))
    guidance.resume()
    guidance.telemetry()


def load_equal_images(guidance, case):
    guidance.load(memory_of(guidance)["table"].copy() if case.later_phases else table_for(case))
    if guidance.has_plan:
        guidance.load_plan(case.onboard_plan)


def save_and_restore(guidance):
    checkpoint = guidance.save()
    memory_of(guidance).view("u1")[:] = 0xA5
    guidance.restore(checkpoint)


@functools.cache
def ready(name):
    case = ready_to_fly(MISSIONS[name]())
    return case, ClosedLoop(case).fly()


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in MISSIONS]
)
def test_the_digest_is_unchanged(name, monkeypatch):
    """The loop's batches are shortened, and guidance is disturbed in all three ways between them."""
    (case, undisturbed), made, times_s = ready(name), [], []
    monkeypatch.setattr(closed_loop, "Guidance", lambda table: made.append(Guidance(table)) or made[0])
    monkeypatch.setattr(closed_loop, "_BATCH", min(max(undisturbed.steps // 30, 409), closed_loop._BATCH))

    def disturb(truth):
        send_harmless_commands(made[0])
        load_equal_images(made[0], case)
        save_and_restore(made[0])
        times_s.append(truth.t_s)

    assert ClosedLoop(case).fly(progress=disturb).command_digest == undisturbed.command_digest
    assert len(times_s) > 1


def test_a_noisy_flight_is_the_same_in_batches_of_any_size(monkeypatch):
    noise = {"position_noise_km": 0.01, "velocity_noise_m_s": 0.01, "seed": 3}
    case = scenario(faults=noise, limits={"max_days": 7})
    usual = simulate(case)
    monkeypatch.setattr(closed_loop, "_BATCH", 300)
    batched = simulate(case)
    assert batched.command_digest == usual.command_digest
    assert batched.navigation == usual.navigation


@pytest.mark.slow
def test_the_telemetry_rate_costs_a_constellation_nothing():
    rate = [{"at_s": 45 * 86400, "send": "set_telemetry_rate", "steps": 1000}]
    assert simulate(scenario("constellation", command=rate)).command_digest == ready("constellation")[1].command_digest


LOW = {"a_km": 7000, "e": 0, "i_deg": 89.9, "raan_deg": 10}
J2 = {"forces": ["j2"]}


@pytest.mark.parametrize(
    ("initial", "target"),
    [
        (LOW, LOW | {"a_km": 7100, "raan_deg": 12}),
        (LOW | {"i_deg": 50}, {"a_km": 7050, "e": 0, "i_deg": 50, "raan_deg": 9}),
        (LOW, {"a_km": 7150, "e": 0}),
        ({"a_km": 26000, "e": 0.01, "i_deg": 55}, {"a_km": 26560, "e": 0, "i_deg": 55.2, "raan_deg": 0.3}),
    ],
    ids=["polar node", "node by drift", "raise", "medium orbit"],
)
def test_a_target_means_the_same_by_file_and_by_command(initial, target):
    keys = {"environment": J2, "limits": {"max_days": 60}}
    by_file = Guidance(transfer(initial, target, **keys).table)
    by_command = Guidance(transfer(initial, {"a_km": initial["a_km"] + 50}, **keys).table)
    by_command.set_target(**target)
    one, other = (memory_of(guidance)["table"] for guidance in (by_file, by_command))
    assert [name for name in one.dtype.names if (one[name] != other[name]).any()] == []
