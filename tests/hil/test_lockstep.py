"""The harness and the board, joined by a link that misbehaves."""

import gc
import sys

import pytest

from ground import simulate
from guidance.images.tables import encode_table
from hil.board.responder import Responder
from hil.errors import LinkError
from hil.harness.faults import LinkFaults, _Lane
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, VERDICT, Actuation, Verdict, decode
from hil.scheduling import no_collection_pauses
from tests.support import SHORT, Desk, flown_navigation, scenario

ROUGH = {"drop": 0.05, "repeat": 0.05, "corrupt": 0.01}


@pytest.mark.parametrize("link", ["inproc", "zmq", "serial"])
@pytest.mark.parametrize(
    "faults", [ROUGH, {"delay": 0.03, "noise": 0.2, "link_outages_s": [[600, 600.3]]}], ids=["lossy", "late"]
)
@pytest.mark.slow
def test_link_faults_do_not_change_the_digest(link, faults):
    result, clean = simulate(scenario(**SHORT, faults=faults), link), simulate(scenario(**SHORT))
    assert (result.outcome, result.steps, result.command_digest) == ("arrived", clean.steps, clean.command_digest)
    assert result.resends > 0.03 * result.steps
    assert result.board["steps"] == result.steps + 1
    assert result.board["bad_packets"] > 0


def test_faults_repeat_from_their_seed_and_come_at_their_rates():
    def passed(seed):
        lane, out = _Lane(LinkFaults(seed, **ROUGH), "up"), []
        for k in range(20_000):
            lane.enter(k.to_bytes(4) * 2, 0.0)
            out += [due[1] for due in iter(lambda: lane.leave(0.0), None)]
        return out

    packets = passed(1)
    assert packets == passed(1) != passed(2)
    assert len(set(packets)) == pytest.approx(19_000, abs=150)
    assert len(packets) - len(set(packets)) == pytest.approx(950, abs=150)
    assert sum(packet[:4] != packet[4:] for packet in packets) == pytest.approx(200, abs=60)


def test_pacing_holds_each_packet_for_its_time_on_the_line():
    lane = _Lane(LinkFaults(baud=9600), "up")
    for _ in range(2):
        lane.enter(bytes(93), 5.0)
    assert [arrival for arrival, *_ in lane.held] == pytest.approx([5.1, 5.2])
    assert lane.leave(5.09) is None


@pytest.mark.parametrize(
    "command",
    [
        (float("nan"), 0, 0, 0, 60, 0, 0, 0),
        (1, 0, 0, 0, 61, 0, 0, 0),
        (1, 0, 0, 0, 30, 20, 40, 0),
        (1, 0, 0, 0, 60, 0, 0, 9),
    ],
)
def test_a_command_that_cannot_be_obeyed_is_a_link_failure(monkeypatch, command):
    monkeypatch.setattr("hil.mailbox.Mailbox.read_command", lambda _: Actuation(*command, 1, 0, 0.0))
    result = simulate(scenario(faults={"repeat": 0.1}))
    assert (result.outcome, result.steps) == ("link_failure", 0)
    assert "no engine can obey" in result.reason


@pytest.fixture
def board():
    responder = Responder()
    (verdict,) = responder.answer(LOAD.pack(5, 0, tail=encode_table(scenario(**SHORT).table)))
    assert decode(verdict)[3] == (Verdict.LOADED,)
    return responder


def test_the_board_computes_each_step_once_and_never_goes_back(board):
    first, second = flown_navigation()[:2]
    answers = board.answer(SENSOR.pack(5, 0, first))
    assert decode(answers[-1])[:3] == (ACTUATOR, 5, 0)
    assert board.answer(SENSOR.pack(5, 0, second)) == answers
    assert decode(board.answer(SENSOR.pack(5, 1, second))[-1])[:3] == (ACTUATOR, 5, 1)
    board.answer(LOAD.pack(5, 0, tail=encode_table(scenario().table)))  # A late copy must not start the run again.
    assert not board.answer(SENSOR.pack(5, 0, first))
    assert not any(board.answer(echo) for echo in answers)


def test_a_bad_table_is_refused_and_the_run_goes_on(board):
    (refusal,) = board.answer(LOAD.pack(6, 0, tail=b"\0\x01"))
    assert decode(refusal)[3] == (Verdict.BAD_TABLE,)
    assert b"every target element is free" in VERDICT.tail_of(refusal)
    assert decode(board.answer(SENSOR.pack(5, 0, flown_navigation()[0]))[-1])[0] is ACTUATOR


def test_a_board_that_restarts_without_state_says_so():
    desk = Desk(scenario())
    desk.restart(None)
    with pytest.raises(LinkError, match="restarted without --state"):
        desk.fly()


def test_with_the_collector_off_the_board_makes_no_garbage_and_does_not_grow():
    desk = Desk(scenario(**SHORT))

    def work():
        for _ in range(200):
            desk.fly(5)
            desk.wire.send(b"rubbish")
            desk.send("set_limit", setting="tolerance_e", value=-1)
            desk.commander.enqueue(0, "no_op")
        desk.inbox.events.clear()
        return sys.getallocatedblocks()

    with no_collection_pauses():
        assert not gc.isenabled()
        assert abs(work() - work()) < 300
        assert gc.collect() == 0
    assert gc.isenabled()
