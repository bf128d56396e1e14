"""Our loop over a link, against a bare echo of the same sizes over the same kind of link.

A shared machine's speed drifts by the second. So the two take turns of a tenth of a second, until the ratio is steady.
"""

import contextlib
import functools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.scenario.loading import load_scenario
from ground.truth.state import Truth
from hil.errors import LinkError
from hil.harness.connection import short_folder
from hil.harness.faults import FRAMING_BYTES
from hil.protocol.messages import ACTUATOR, SENSOR

_TURN_S = 0.1
_LEAST_TURNS, _MOST_TURNS = 60, 600
_STEADY = 0.1
_ZMQ_ECHO = """import sys, zmq
socket = zmq.Context().socket(zmq.REP); socket.bind(sys.argv[1]); answer = bytes(int(sys.argv[2])); print(flush=True)
while True: socket.recv(); socket.send(answer)"""
_TERMINAL_ECHO = """import sys, serial
port = serial.Serial(sys.argv[1], 115200); size, answer = int(sys.argv[2]), bytes(int(sys.argv[3])); print(flush=True)
while True: port.read(size); port.write(answer)"""


RoundTrip = Callable[[], object]


class Ratio(NamedTuple):
    median: float
    spread: float
    """Between the medians of the first, middle and last third of the turns, as a share."""

    @classmethod
    def of(cls, ratios: list[float]) -> "Ratio":
        size = len(ratios) // 3
        thirds = [statistics.median(ratios[k * size : (k + 1) * size]) for k in range(3)]
        return cls(statistics.median(ratios), (max(thirds) - min(thirds)) / statistics.median(ratios))


@functools.cache
def over_echo(link: str) -> Ratio:
    scenario = load_scenario("kitamura", changes={"guidance.step_s": 1})
    loop, ratios = ClosedLoop(scenario, Link(link)), list[float]()
    last: tuple[float, float] | None = None

    def take_turn(truth: Truth) -> None:
        nonlocal last
        ours = None if last is None else (truth.t_s - last[0]) / (time.perf_counter() - last[1])
        theirs = _rate(round_trip)
        ratios.extend([] if ours is None else [ours / theirs])
        if len(ratios) >= _MOST_TURNS or (len(ratios) >= _LEAST_TURNS and Ratio.of(ratios).spread <= _STEADY):
            loop.finish()
        last = float(truth.t_s), time.perf_counter()

    with _zmq_echo() if link == "zmq" else _terminal_echo() as round_trip:
        round_trip()
        if (result := loop.fly(progress=take_turn)).outcome == "link_failure":
            raise LinkError(result.reason)
    return Ratio.of(ratios)


def _rate(round_trip: RoundTrip) -> float:
    count, began = 0, time.perf_counter()
    while (spent_s := time.perf_counter() - began) < _TURN_S:
        round_trip()
        count += 1
    return count / spent_s


@contextlib.contextmanager
def _zmq_echo() -> Iterator[RoundTrip]:
    import zmq

    with (
        tempfile.TemporaryDirectory(dir=short_folder()) as folder,
        zmq.Context() as context,
        context.socket(zmq.REQ) as socket,
    ):
        url, question = f"ipc://{folder}/echo", bytes(SENSOR.shortest)
        with _far_end(_ZMQ_ECHO, url, ACTUATOR.shortest):
            socket.linger = 0
            socket.connect(url)
            yield lambda: (socket.send(question), socket.recv())


@contextlib.contextmanager
def _terminal_echo() -> Iterator[RoundTrip]:
    master, slave = os.openpty()
    question, size = bytes(SENSOR.shortest + FRAMING_BYTES), ACTUATOR.shortest + FRAMING_BYTES

    def round_trip() -> None:
        os.write(master, question)
        heard = 0
        while heard < size:
            heard += len(os.read(master, size))

    try:
        with _far_end(_TERMINAL_ECHO, os.ttyname(slave), len(question), size):
            yield round_trip
    finally:
        os.close(master)
        os.close(slave)


@contextlib.contextmanager
def _far_end(code: str, *arguments: object) -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", code, *map(str, arguments)], stdout=subprocess.PIPE) as echo:
        try:
            assert echo.stdout is not None
            echo.stdout.readline()
            yield
        finally:
            echo.kill()
