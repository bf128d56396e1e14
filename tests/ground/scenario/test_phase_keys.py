"""`[[phase]]`: its keys, and the commands that follow from them."""

import tomllib

import pytest

from ground import ScenarioError, load_scenario
from ground.loop.phase_change import obey_in_process
from ground.scenario.floor import perigee_floor_km
from ground.scenario.orbits import Target
from ground.scenario.phase_commands import PhaseCommand
from ground.scenario.phases import first_phase_alone, phases_of
from ground.scenario.sequencer import Sequencer
from guidance import Guidance, Mode
from guidance.computer import memory_of
from hil.dictionary.commands import COMMANDS
from tests.lives import GEO, PHASES, short_life
from tests.support import scenario

DAY = 86400.0
RAISE, STAY, _, _, DISPOSAL = PHASES


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"target": GEO}, r"target: is given with \[\[phase\]\]"),
        ({"keeping": {"days": 3}}, r"keeping: is given with \[\[phase\]\].*keep_days"),
        ({"guidance": {"deadline_days": 3}}, r"guidance.deadline_days: is given with \[\[phase\]\]"),
        ({"phase": [STAY]}, r"phase\[1\].target: is missing"),
        ({"phase": [RAISE, {"name": "Idle"}]}, r"phase\[2\].keep_days: is missing"),
        ({"phase": [RAISE, STAY | {"deadline_days": 1}]}, r"phase\[2\].deadline_days: is for a transfer"),
        ({"phase": [RAISE, DISPOSAL, STAY]}, r"phase\[3\].keep_days: has no box to hold"),
        ({"phase": [RAISE, {"target": {}}]}, r"phase\[2\].target: is empty"),
        ({"phase": [RAISE, {"target": {"a_km": 5000}}]}, r"phase\[2\].target.a_km: the perigee is .* underground"),
        ({"phase": [RAISE, {"target": {"a_kms": 1}}]}, r"phase\[2\].target.a_kms: .*did you mean a_km"),
        ({"phase": [RAISE, {"a_km": 42000}]}, r"phase\[2\].a_km: .*write it in target = \{"),
        ({"phase": [RAISE, {"days": 3}]}, r"phase\[2\].days: .*write keep_days"),
        ({"phase": [RAISE, {"target": "geo"}]}, r"phase\[2\].target: .*in braces"),
        ({"phase": [RAISE, {"keep_days": 9200}]}, r"phase\[2\].keep_days: .*9132 or less"),
        ({"phase": [RAISE, *[{"keep_days": 5000}] * 2]}, "10000 keep_days in all.*25 years"),
        ({"limits": {"max_days": 3}}, "3.5 keep_days in all, which is not within limits.max_days"),
        ({"limits": {"max_days": 9000}, "epoch": "2085-01-01"}, "limits.max_days: goes past the year 2099"),
        ({"limits": {"max_apogee_altitude_km": 35820}}, r"max_apogee_altitude_km: in phase\[5\], it is 35820"),
        ({"phase": [{"target": GEO | {"i_deg": 20}}, PHASES[2]]}, r"phase\[2\].target.longitude_deg: needs an incl"),
        ({"keep_days": 3}, r"keep_days: .*move it under \[\[phase\]\]"),
    ],
)
def test_a_mistake_is_named_with_its_phase(changes, words):
    with pytest.raises(ScenarioError, match=words):
        short_life(**changes)


def test_a_run_is_as_long_as_its_phases_need_unless_it_is_given():
    assert 4383 + 1096 + 1000 < load_scenario("whole-life").limits.max_days <= 25 * 365.25 + 1
    assert load_scenario("geo-keeping", changes={"keeping.days": 5000}).limits.max_days > 5000
    assert load_scenario("geo-keeping").limits.max_days == 2000
    assert short_life(limits={"max_days": 30}).limits.max_days == 30


def test_a_phase_that_stays_has_the_last_box_and_one_that_moves_has_the_scenarios():
    phases = [RAISE | {"tolerance": {"e": 0.002}}, STAY, PHASES[2]]
    boxes = [phase.tolerance for phase in phases_of(short_life(phase=phases, tolerance={"a_km": 7}))]
    assert [(box.a_km, box.e, box.longitude_deg) for box in boxes] == [
        (7, 0.002, 0.1),
        (7, 0.002, 0.05),
        (7, 0.001, 0.1),
    ]


def test_set_reaches_into_a_phase_and_the_text_stands_alone():
    changes = {"phase[3].target.longitude_deg": 5, "phase[2].keep_days": 9, "phase[4].tolerance.e": 0.002}
    case = load_scenario(tomllib.loads(load_scenario("whole-life", changes=changes).text))
    _, stay, move, inclined, _ = phases_of(case)
    assert (stay.keeping.days, move.target.longitude_deg, inclined.tolerance.e) == (9, 5, 0.002)
    with pytest.raises(ScenarioError, match=r"write phase\[1\].target.a_km"):
        load_scenario("whole-life", changes={"phase.target.a_km": 1})


def test_the_first_phase_alone_has_the_same_table():
    assert first_phase_alone(case := short_life()).table.tobytes() == case.table.tobytes()


LOW = {"a_km": 7000, "e": 0, "i_deg": 97.8}


def low_life(*targets):
    return scenario("local-time", target=None, limits=None, phase=[{"target": target} for target in targets])


@pytest.mark.parametrize(
    "target",
    [
        LOW | {"local_time_h": 10.5},
        {"local_time_h": 6},
        LOW | {"moving": True, "raan_deg": -1, "phase_deg": 30, "phase_rate_deg_day": 5330},
        LOW | {"moving": True, "local_time_h": 22, "phase_deg": 0},
        {"e": 0.01, "argp_deg": 90, "frame": "of_date"},
        {"perigee_below_km": 120},
        GEO | {"i_deg": 0, "longitude_deg": -22},
    ],
)
def test_the_commands_give_the_board_the_phases_target(target):
    case = low_life(LOW | {"moving": True, "raan_deg": 5, "phase_deg": 7}, target)
    guidance, sequencer = Guidance(case.table), Sequencer.of(case)
    for name, arguments in sequencer.commands(DAY):
        packed = COMMANDS[name].unpack(COMMANDS[name].pack(arguments))
        assert obey_in_process(guidance, PhaseCommand(name, packed)) == ""
    flown, wanted = Target.in_table(memory_of(guidance)["table"]), sequencer.phases[1].target
    assert (flown, flown.frame) == (wanted, wanted.frame)


def test_the_floor_is_lowered_only_when_a_low_phase_begins():
    case = low_life(LOW, {"perigee_below_km": 120}, LOW)
    assert [perigee_floor_km(phase) for phase in phases_of(case)] == [200, 75, 75]


def test_a_deadline_counts_from_the_start_of_its_phase():
    disposal = Sequencer.of(short_life(phase=[RAISE, DISPOSAL]))
    settings = {given.get("setting"): given.get("value") for _, given in disposal.commands(10 * DAY)}
    assert settings["deadline_s"] == 14 * DAY


def test_a_phase_that_is_due_waits_out_a_hold_or_a_safe_mode():
    staying = Sequencer.of(short_life()).advanced(DAY).seen(2 * DAY, Mode.KEEPING).seen(3 * DAY, Mode.KEEPING)
    assert not staying.is_due(3.9 * DAY, Mode.KEEPING)
    assert [mode for mode in Mode if staying.is_due(4 * DAY, mode)] == [Mode.ARRIVED, Mode.KEEPING]
