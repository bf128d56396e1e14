"""Real board processes, over real sockets and pseudo-terminals."""

import contextlib
import json
import os
import select
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import pytest
import zmq

from ground import load_scenario, simulate
from ground.flight.loop import Flight
from hil.errors import LinkError
from hil.harness.lockstep import Lockstep
from hil.transports.address import open_transport
from hil.transports.pseudo_terminal import PseudoTerminal
from tests.support import SHORT, background, ionhelm, running_board, scenario


@pytest.fixture
def ipc():
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield f"ipc://{folder}/board"


@contextlib.contextmanager
def null_modem():
    """Two serial devices joined by a cable."""
    ends, done = [PseudoTerminal(), PseudoTerminal()], threading.Event()

    def relay():
        other = {ends[0]._master: ends[1], ends[1]._master: ends[0]}
        while not done.is_set():
            for master in select.select(list(other), [], [], 0.05)[0]:
                other[master]._write(os.read(master, 4096))

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        yield [end.url + "?baud=921600" for end in ends]
    finally:
        done.set()
        thread.join()
        for end in ends:
            end.close()


@pytest.mark.parametrize("link", ["zmq", "serial"])
def test_gto_geo_has_the_same_digest_on_every_link(link):
    near, far = (simulate(load_scenario("gto-geo"), name) for name in ("inproc", link))
    assert far.outcome == "arrived"
    assert (far.command_digest, far.final) == (near.command_digest, near.final)


@pytest.mark.parametrize("scheme", ["tcp", "ipc", "serial"])
def test_a_board_serves_one_run_after_another(scheme, ipc):
    with null_modem() as (device, other_end):
        address = {"tcp": "tcp://127.0.0.1:0", "ipc": ipc, "serial": device}[scheme]
        with running_board(address) as (board, url):
            for law in ("lyapunov", "blend"):
                case = scenario(**SHORT, guidance={"law": law})
                assert (
                    simulate(case, other_end if scheme == "serial" else url).command_digest
                    == simulate(case).command_digest
                )
            board.terminate()
            assert board.wait(30) == 0


def test_a_board_that_dies_ends_the_run_with_status_3_and_the_run_is_saved(tmp_path, ipc):
    with (
        running_board(ipc) as (board, url),
        background("run", "gto-geo", "--link", url, "--timeout", 2, "--every-step", "--out", tmp_path) as run,
    ):
        while not any(path.stat().st_size for path in tmp_path.glob("*/steps.csv")):
            assert run.poll() is None
            time.sleep(0.05)
        board.kill()
        _, errors = run.communicate(timeout=60)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (run.returncode, summary["outcome"]) == (3, "link_failure")
    assert f"gave no answer to step {summary['steps']}" in errors
    assert float((tmp_path / "steps.csv").read_text().splitlines()[-1].split(",")[0]) == 60 * summary["steps"] > 0
    assert (tmp_path / "report.html").exists()


@pytest.mark.parametrize("link", ["zmq", "serial"])
@pytest.mark.parametrize(("kind", "words"), [(signal.SIGKILL, "killed by signal 9"), (signal.SIGSTOP, "no answer")])
def test_a_local_board_that_dies_or_hangs_is_reported_and_reaped(link, kind, words, monkeypatch):
    boards, popen = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: boards.append(popen(*a, **k)) or boards[-1])
    result = Flight(scenario(), link, timeout_s=2.0).fly(progress=lambda _: boards[0].send_signal(kind))
    assert result.outcome == "link_failure"
    assert words in result.reason
    assert boards[0].returncode is not None


def test_a_local_board_stops_when_its_harness_is_gone(ipc):
    command = [sys.executable, "-m", "hil.launcher", "board", ipc, "--attached"]
    assert subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=120).returncode == 0


def test_nobody_there_is_status_3(tmp_path, ipc):
    for link, words in ((ipc, "no board answered"), (f"serial://{tmp_path}/ttyUSB9", "cannot open")):
        done = ionhelm("run", "gto-geo", "--link", link, "--timeout", 0.3, "--json", cwd=tmp_path)
        assert (done.returncode, json.loads(done.stdout)["outcome"]) == (3, "link_failure")
        assert words in done.stderr


def test_a_pulled_cable_is_a_clear_error_at_both_ends():
    cable = PseudoTerminal()
    with running_board(cable.url) as (board, _):
        cable.close()
        assert board.wait(30) == 3
        assert "check the cable" in board.stderr.read()
    cable = PseudoTerminal()
    with contextlib.closing(open_transport(cable.url, listening=False)) as uart:
        cable.close()
        with pytest.raises(LinkError, match="check the cable"):
            Lockstep(uart, 5.0).load(scenario().table)


def test_a_second_board_cannot_take_an_address_in_use(ipc):
    for address in (ipc, "tcp://127.0.0.1:0"):
        with running_board(address) as (_, url):
            done = ionhelm("board", url)
            assert done.returncode == 3
            assert "in use" in done.stderr


def test_stray_messages_do_not_upset_a_board(ipc):
    with running_board(ipc), zmq.Context() as context, context.socket(zmq.DEALER) as stray:
        stray.linger = 0
        stray.connect(ipc)
        for parts in ([b""], [b"a", b"b"], [b"a", b"b", b"c"], [bytes(100_000)]):
            stray.send_multipart(parts)
        assert simulate(scenario(**SHORT), ipc).outcome == "arrived"


def test_a_board_loads_nothing_from_ground(ipc, monkeypatch):
    monkeypatch.setenv("PYTHONVERBOSE", "1")
    with tempfile.TemporaryFile("w+") as log:
        command = [str(Path(sys.executable).with_name("ionhelm")), "board", ipc]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log) as board:
            board.stdout.readline()
            outcome = simulate(scenario(**SHORT), ipc).outcome
            board.kill()
        log.seek(0)
        loaded = {line.split("'")[1].split(".")[0] for line in log if line.startswith("import '")}
    assert outcome == "arrived"
    assert {"hil", "guidance", "zmq"} <= loaded
    assert not loaded & {"ground", "plotly", "pydantic", "rich", "erfa"}
