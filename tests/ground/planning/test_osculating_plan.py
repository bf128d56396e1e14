"""A stored plan of osculating arcs: its formats, and its flight when things go wrong."""

import json

import pytest

from ground import simulate
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.planning.replanning import Replanner
from ground.scenario.plan import read_plan
from ground.scenario.problems import ScenarioError
from guidance.computer import memory_of
from guidance.images.checkpoints import make_checkpoint
from guidance.images.plans import decode_plan, encode_plan
from guidance.modes import Mode
from tests.support import SAMPLES, few_revolutions, scenario, started

SAMPLE = SAMPLES / "plan-3-optimal.json"
PUBLISHED_KG = 19.4
NOISE = {"position_noise_km": 0.05, "velocity_noise_m_s": 0.02}
DAY_S = 86400
HOLD = [{"at_s": 0.47 * DAY_S, "send": "hold"}, {"at_s": DAY_S, "send": "resume"}]


def test_the_plan_file_of_version_3_opens_whole():
    assert json.loads(read_plan(SAMPLE).text()) == json.loads(SAMPLE.read_text())


def test_the_plan_image_of_version_4_opens_whole():
    image = (SAMPLES / "plan-4.bin").read_bytes()
    assert decode_plan(image).tobytes() == read_plan(SAMPLE).onboard().tobytes()
    assert encode_plan(decode_plan(image)) == image


@pytest.mark.parametrize("source", ["the sample of version 3", "a save", "telemetry"])
def test_a_checkpoint_keeps_the_nodes_osculating(source):
    case = few_revolutions()
    flying = started(case)
    flying.load_plan(case.onboard_plan)
    made = {"a save": flying.save(), "telemetry": make_checkpoint(case.table, case.onboard_plan, Mode.STANDBY)}
    restored = started(scenario())
    restored.restore(made.get(source) or (SAMPLES / "checkpoint-3.bin").read_bytes())
    assert encode_plan(memory_of(restored)["steering"]["plan"]) == (SAMPLES / "plan-4.bin").read_bytes()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"latitude_argument_rad": None}, "every node must have both"),
        ({"thrust_km_s2": 0}, "thrust is not from 1e-12 to 1"),
        ({"thrust_km_s2": 1e-30}, "thrust is not from 1e-12 to 1"),
        ({"thrust_km_s2": 9e9}, "thrust is not from 1e-12 to 1"),
        ({"left_km_s": 9}, "does not fall"),
    ],
)
def test_a_damaged_node_is_refused(tmp_path, change, words):
    tree = json.loads(SAMPLE.read_text())
    tree["schedule"][5] |= change
    (path := tmp_path / "plan.json").write_text(json.dumps(tree))
    with pytest.raises(ScenarioError, match=words):
        read_plan(path)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"faults": {"thrust_scale": 0.98}},
        {"faults": NOISE | {"thrust_scale": 0.97, "pointing_error_deg": 1}},
        {"faults": NOISE | {"thrust_scale": 1.02}},
        {"attitude": {"max_rate_deg_s": 0.2}},
        {"limits": {"min_on_s": 300, "min_off_s": 600}},
    ],
    ids=["nominal", "weak", "weak, askew and noisy", "strong and noisy", "with an attitude", "with timers"],
)
def test_it_arrives_in_time_for_the_published_propellant(changes):
    result = simulate(few_revolutions(**changes))
    assert result.outcome == "arrived"
    assert result.days <= 3
    assert result.propellant_kg == pytest.approx(PUBLISHED_KG, rel=0.02)


@pytest.mark.parametrize(
    "changes",
    [
        {"faults": {"engine_outages_s": [[0.3 * DAY_S, 0.8 * DAY_S]]}},
        {"faults": {"flame_outs_s": [[0.45 * DAY_S, 0.55 * DAY_S]]}, "monitors": {"off": ["thrust_mismatch"]}},
        {"command": HOLD},
        {"command": [{"at_s": 0, "send": "avoid", "start_s": 0.9 * DAY_S, "end_s": 1.2 * DAY_S}]},
    ],
    ids=["a window", "an unnoticed flame-out", "a hold", "an avoidance"],
)
def test_burns_that_are_lost_cost_time_but_little_propellant(changes):
    result = simulate(few_revolutions(**changes))
    assert result.outcome == "arrived"
    assert result.propellant_kg == pytest.approx(PUBLISHED_KG, rel=0.05)


def test_a_late_flight_is_not_blamed_on_averaging_or_on_terminal_guidance():
    (warning,) = simulate(few_revolutions(command=HOLD, attitude={"max_rate_deg_s": 0.2})).warnings
    assert warning.partition(": ")[2] == "a command stopped the engine"


@pytest.mark.slow
def test_a_replan_after_a_hold_keeps_the_deadline_by_new_arcs():
    case = few_revolutions(command=HOLD)
    result = ClosedLoop(case, Link(attendant=Replanner(case, [1.01]))).fly()
    assert result.outcome == "arrived"
    assert result.days <= 3
    assert result.propellant_kg == pytest.approx(result.replans[0]["propellant_kg"], rel=0.005)
