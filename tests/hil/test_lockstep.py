"""The harness and the board, joined by a link that misbehaves."""

import contextlib
import random
from collections import deque

import pytest

from ground import simulate
from hil.board.responder import Responder
from hil.errors import LinkError
from hil.harness.lockstep import Lockstep
from hil.protocol.messages import ACTUATOR, LOAD, SENSOR, VERDICT, Verdict, decode
from hil.protocol.table_image import encode_table
from tests.support import SHORT, flown_navigation, scenario


class Wire:
    url = "wire"

    def __init__(self, trouble=0.0, seed=0):
        self.board, self.trouble, self.random = Responder(), trouble, random.Random(seed)
        self.inbox, self.late = deque(), {"up": [], "down": []}

    def mangle(self, packet, way):
        packets, self.late[way] = [packet, *self.late[way]], []
        if self.random.random() < self.trouble:
            fault = self.random.choice(["drop", "repeat", "delay", "damage"])
            packets[:1] = {"repeat": [packet] * 3, "damage": [packet[:9] + b"?!" + packet[11:]]}.get(fault, [])
            self.late[way] = [packet] * (fault == "delay")
        return packets

    def send(self, packet):
        for answer in filter(None, map(self.board.answer, self.mangle(packet, "up"))):
            self.inbox.extend(self.mangle(answer, "down"))

    def receive(self, _timeout_s):
        return self.inbox.popleft() if self.inbox else None


def fly_over(monkeypatch, wire):
    lockstep = Lockstep(wire, 60.0)
    monkeypatch.setattr("ground.flight.loop.connect", lambda *_: contextlib.nullcontext(lockstep))
    return simulate(scenario(**SHORT), "zmq"), lockstep


@pytest.mark.parametrize("seed", range(3))
def test_lost_repeated_late_and_damaged_packets_change_nothing(monkeypatch, seed):
    result, lockstep = fly_over(monkeypatch, Wire(0.3, seed))
    clean = simulate(scenario(**SHORT))
    assert (result.outcome, result.steps, result.command_digest) == ("arrived", clean.steps, clean.command_digest)
    assert lockstep.resends > 0.2 * result.steps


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
    wire = Wire()
    monkeypatch.setattr("hil.board.responder.Mailbox.read_command", lambda _: (*command, 1, 0, 0.0))
    result, _ = fly_over(monkeypatch, wire)
    assert (result.outcome, result.steps) == ("link_failure", 0)
    assert "no engine can obey" in result.reason


@pytest.fixture
def board():
    responder = Responder()
    assert decode(responder.answer(LOAD.pack(5, 0, tail=encode_table(scenario(**SHORT).table))))[3] == (Verdict.LOADED,)
    return responder


def test_the_board_computes_each_step_once_and_in_order(board):
    first, second = flown_navigation()[:2]
    answer = board.answer(SENSOR.pack(5, 0, first))
    assert decode(answer)[:3] == (ACTUATOR, 5, 0)
    assert board.answer(SENSOR.pack(5, 0, second)) == answer
    assert decode(board.answer(SENSOR.pack(5, 2, second))) == (VERDICT, 5, 2, (Verdict.STEP_SKIPPED,))
    board.answer(LOAD.pack(5, 0, tail=encode_table(scenario().table)))  # A late copy must not start the run again.
    assert decode(board.answer(SENSOR.pack(5, 1, second)))[:3] == (ACTUATOR, 5, 1)
    assert board.answer(SENSOR.pack(5, 0, first)) is None
    assert board.answer(answer) is None  # Its own echo.


def test_a_bad_table_is_refused_and_the_run_goes_on(board):
    refusal = board.answer(LOAD.pack(6, 0, tail=b"\0\x01"))
    assert decode(refusal)[3] == (Verdict.BAD_TABLE,)
    assert b"every target element is free" in VERDICT.tail_of(refusal)
    assert decode(board.answer(SENSOR.pack(5, 0, flown_navigation()[0])))[0] is ACTUATOR


def test_a_board_that_has_lost_its_run_says_so():
    wire = Wire()
    lockstep = Lockstep(wire, 60.0)
    lockstep.load(scenario().table)
    wire.board = Responder()
    with pytest.raises(LinkError, match="restarted"):
        lockstep.step(flown_navigation()[0])
