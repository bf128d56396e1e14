"""The commands, the telemetry, the events and the checkpoint, as flight code has them."""

import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ground.truth.elements import state_of
from guidance import Guidance, Mode, Status, TableError
from guidance.computer import memory_of
from guidance.images.reasons import Reason
from guidance.images.seal import SEAL_BYTES, sealed
from guidance.images.tables import make_table
from guidance.integrity import STATE_AT, STATE_WORDS, is_sound
from guidance.memory import NAV_WORDS
from guidance.operations.catalogue import OPERATIONS
from guidance.operations.checkpoint import CHECKPOINT_SIZE, Heading
from guidance.upsets import flip_bit
from hil.dictionary.commands import COMMANDS
from tests.guidance.orbiting import Orbiting
from tests.guidance.shift import CASE, work_a_shift
from tests.support import MU


def events_of(guidance):
    return [(event["t_s"], event["event"], event["text"]) for event in iter(guidance.next_event, None)]


def test_every_command_of_services_128_and_129_is_an_operation():
    names = {name for name, command in COMMANDS.items() if command.service in (128, 129)}
    assert names - OPERATIONS.keys() == {"send_housekeeping"}  # That is `telemetry`.


def test_the_shift_has_these_refusals():
    outcomes = {call: outcome for call, outcome, *_ in work_a_shift(Guidance(CASE.table))}
    assert outcomes["get", "max_duty"] == 0.5
    assert outcomes["get", "target_longitude_deg"] == 330
    assert [call for call, outcome in outcomes.items() if outcome == "refused"] == [
        ("set", "max_duty", 0, 1.5),
        ("set", "max_duty", 1, 0.5),
        ("set", "step_s", 0, 30),
        ("set_gain", "max_duty", 0, 0.8),
        ("select_engine", 2),
        ("set_window", 1, 10, 20),
        ("avoid", 10, 20),
        ("set_longitude", 10),
    ]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (("set", "max_dooty", 0, 0.5), "did you mean max_duty"),
        (("set", "max_duty", 0, math.nan), "max_duty is nan; it must be from"),
        (("set", "thrust_n", 2**40, 1), "thrust_n has 4 values"),
        (("set_gain", "max_duty", 0, 0.5), "use set_limit"),
        (("select_law", "best"), "use one of lyapunov"),
        (("set_target",), "every target element is free"),
        (("set_target", 7000, 0.5), "is under the floor"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(call, words):
    guidance = Orbiting().guidance
    before = memory_of(guidance).tobytes()
    with pytest.raises(TableError, match=words):
        getattr(guidance, call[0])(*call[1:])
    assert memory_of(guidance).tobytes() == before


def test_telemetry_has_the_elements_and_the_delta_v_of_a_spiral():
    guidance = Guidance(make_table(target_a_km=9000, target_e=0, oblate=0, dry_mass_kg=400))
    guidance.nav[:] = 120, *state_of(8000, 0, 30, 40, 0, 10), 500
    guidance.step()
    told = guidance.telemetry()
    expected = {"t_s": 120, "a_km": 8000, "i_deg": 30, "raan_deg": 40, "to_go_a_km": 1000, "propellant_kg": 100}
    assert {name: told[name] for name in expected} == pytest.approx(expected)
    assert told["delta_v_left_m_s"] == pytest.approx(1e3 * (math.sqrt(MU / 8000) - math.sqrt(MU / 9000)), rel=1e-3)
    assert told["mode"] is Mode.STANDBY


def test_an_event_has_the_time_of_the_step_that_it_first_affects():
    craft = Orbiting()
    craft.until(600)
    craft.guidance.hold()
    craft.until(900)
    craft.guidance.safe()
    assert events_of(craft.guidance) == [
        (0, "mode_changed", "flying"),
        (600, "mode_changed", "standby"),
        (900, "safe_mode", "commanded"),
    ]


def test_a_full_queue_keeps_the_latest_events():
    craft = Orbiting()
    for _ in range(20):
        craft.step()
        craft.guidance.set_telemetry_rate(5)
    assert [t_s for t_s, *_ in events_of(craft.guidance)] == list(range(300, 1201, 60))


@given(st.integers(64 * NAV_WORDS, 8 * STATE_AT + 64 * STATE_WORDS - 1))
def test_any_bit_of_the_table_or_the_state_is_checked(bit):
    guidance = Guidance(None)
    flip_bit(guidance, bit)
    is_parity_of_nothing_in_use = 64 * (NAV_WORDS + 2) <= bit < 64 * (NAV_WORDS + 4)
    assert is_sound(memory_of(guidance)[0]) == is_parity_of_nothing_in_use


def test_after_an_upset_in_safe_mode_only_a_restore_is_taken():
    craft = Orbiting()
    craft.guidance.safe()
    checkpoint = craft.guidance.save()
    memory_of(craft.guidance)[0].command.mode ^= 4
    craft.until(300)
    assert (craft.guidance.mode, craft.guidance.status) == (Mode.SAFE, Status.MEMORY_FAULT)
    assert not craft.guidance.resume()
    with pytest.raises(TableError, match="restore a checkpoint"):
        craft.guidance.start()
    assert craft.burns == []
    craft.guidance.restore(checkpoint)
    assert (craft.guidance.mode, craft.guidance.status) == (Mode.SAFE, Status.COMMANDED)


@given(st.data())
def test_a_damaged_checkpoint_is_refused_and_changes_nothing(data):
    guidance = Orbiting().guidance
    whole = guidance.save()
    at = data.draw(st.integers(0, 20) | st.integers(0, len(whole) - 1))
    flipped = whole[:at] + bytes([whole[at] ^ data.draw(st.integers(1, 255))]) + whole[at + 1 :]
    with pytest.raises(TableError):
        guidance.restore(data.draw(st.sampled_from([flipped, whole[:at], whole + b"\0"])))
    assert guidance.save() == whole
    assert len(whole) <= CHECKPOINT_SIZE


def with_heading(checkpoint, heading, value):
    inner = bytearray(checkpoint[SEAL_BYTES:])
    struct.pack_into(">d", inner, 4 + 8 * heading, value)
    return sealed(bytes(inner))


def test_a_checkpoint_of_a_later_version_is_refused_by_name():
    guidance = Orbiting().guidance
    with pytest.raises(TableError, match="upgrade") as refusal:
        guidance.restore(with_heading(guidance.save(), Heading.VERSION, 4))
    assert refusal.value.reason == Reason.UNKNOWN_VERSION


def test_a_checkpoint_from_other_source_is_taken_up_as_after_a_restart():
    craft = Orbiting(min_off_s=600, shadow=0)
    craft.until(300)
    craft.guidance.restore(with_heading(craft.guidance.save(), Heading.SOURCE, 1))
    craft.until(1200)
    assert craft.burns == [[0, 300], [900, 1200]]
