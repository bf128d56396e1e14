"""Builders that many tests share."""

import contextlib
import functools
import io
import json
import os
import re
import select
import shutil
import subprocess
import sys
import threading
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from ground.bench.console import CHROMIUM_FLAGS
from ground.loop.closed_loop import ClosedLoop
from ground.loop.result import history_of
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.public.scenarios import PublicScenario
from ground.scenario.editing import plain, toml_of
from ground.scenario.library import bundled
from ground.scenario.loading import parse_scenario
from ground.scenario.plan import read_plan
from ground.scenario.planned import with_plan
from ground.truth.elements import state_of
from ground.validation.hard import SCENARIOS
from guidance import Guidance
from guidance.orbit import orbit_of
from hil.board.responder import Responder
from hil.harness.channel import Channel
from hil.harness.commander import Commander
from hil.harness.faults import FaultyTransport
from hil.harness.inbox import Inbox
from hil.harness.lockstep import Lockstep
from hil.harness.loopback import Loopback
from hil.transports.pseudo_terminal import PseudoTerminal

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "tests" / "samples"
IONHELM = str(Path(sys.executable).with_name("ionhelm"))
MU = 398600.4415
RADIUS = 6378.137


def scenario_text(base="gto-geo", **changes):
    """A bundled scenario with keys changed. A dictionary is merged into its table, and None removes a key."""
    tree = tomllib.loads(bundled()[base].read_text()) if base else {}
    for key, value in changes.items():
        tree[key] = tree.get(key, {}) | value if isinstance(value, dict) else value
    return toml_of(plain(tree))


def scenario(base="gto-geo", **changes):
    return PublicScenario.of(parse_scenario(scenario_text(base, **changes), "test.toml", name=base or "test"))


def transfer(initial, target, thrust_n=1.0, **changes):
    """A 1000 kg spacecraft between two orbits, with no perturbations unless they are asked for."""
    craft = {"epoch": "2027-03-10", "spacecraft": {"mass_kg": 1000, "area_m2": 20}}
    engine = [{"thrust_n": thrust_n, "isp_s": 3000}]
    return scenario(None, **(craft | {"engine": engine, "initial": initial, "target": target} | changes))


NEAR_GEO = {"a_km": 41500, "e": 0.02, "i_deg": 0.6}
"""A start from which gto-geo takes three days and passes through an eclipse at the equinox."""

OFF_TRACK_PLANE = {"initial": {"i_deg": 98.635}, "environment": {"gravity_degree": 4}}
"""`ground-track`, with a burn for the plane due at once."""
NEAR_SLOT = {"initial": {"a_km": 6920, "raan_deg": 80.03, "argp_deg": 90, "true_anomaly_deg": 42}}
"""With this, constellation takes about two days."""

SHORT = {"epoch": "2027-03-18", "initial": NEAR_GEO}


THROTTLE = [[5000, 0.30, 1595], [6000, 0.37, 1650], [8000, 0.48, 1700], [10000, 0.57, 1760]]
POWERED = {"engine": [{"throttle": THROTTLE}], "array": {"power_w": 9000, "bus_w": 1500}}
"""Two Hall thrusters, on an array that cannot give them their full power."""

BRISK = {"engine": [{"thrust_n": 2.5, "isp_s": 1800}], "guidance": {"step_s": 300}}
"""With these, gto-geo takes 18 days and 5,000 steps."""


@functools.cache
def brisk_plan():
    return make_plan(scenario(**BRISK), "revs", Job())


def few_revolutions(**changes):
    """Fifteen perigee burns in three days, by a stored plan of osculating arcs."""
    tree = tomllib.loads(SCENARIOS["few-revolutions"])
    return with_plan(scenario(None, **tree | changes), read_plan(SAMPLES / "plan-3-optimal.json"))


def give_the_board(monkeypatch, table):
    """Every flight is then by this parameter table, whatever its scenario says."""
    for module in ("closed_loop", "remote", "progress"):
        monkeypatch.setattr(f"ground.loop.{module}.table_for", lambda _: table)


def fly_logged(case):
    """The result, and steps.csv as an array."""
    file = io.StringIO()
    result = ClosedLoop(case).fly(file)
    file.seek(0)
    return result, np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2)


def worst_duty(rows):
    """The largest share of thrust in the osculating period that follows any row of a run."""
    t_s, a_km = rows[:, 0], 1 / (2 / np.linalg.norm(rows[:, 1:4], axis=1) - (rows[:, 4:7] ** 2).sum(axis=1) / MU)
    burnt_s, period_s = np.r_[0, np.cumsum(np.diff(t_s) * (rows[:-1, 8] > 0))], 2 * np.pi * np.sqrt(a_km**3 / MU)
    return ((np.interp(t_s + period_s, t_s, burnt_s) - burnt_s) / period_s).max()


@functools.cache
def flown_navigation():
    """Navigation states for every step of a short transfer, from the law through an eclipse to arrival."""
    _, rows = fly_logged(scenario(**SHORT))
    return rows[rows[:, 0] % 60.0 == 0.0, :8].tolist() + rows[-1:, :8].tolist()


def started(case, state=None, t_s=0.0):
    guidance = Guidance(case.table)
    guidance.start()
    guidance.nav[:] = t_s, *(case.initial_state if state is None else state), case.spacecraft.mass_kg
    return guidance


def orbit_at(state):
    return orbit_of(tuple(map(float, state[:3])), tuple(map(float, state[3:6])))


def velocity_gradient(function, state, nudge=1e-6):
    """Central differences of a function of the orbit with respect to the velocity."""
    nudges = nudge * np.eye(6)[3:]
    return np.array([function(orbit_at(state + d)) - function(orbit_at(state - d)) for d in nudges]) / (2 * nudge)


def states(least_e=0.0, least_i=0.0):
    angle = st.floats(0, 360)
    return st.builds(
        lambda perigee, e, *angles: state_of(perigee / (1 - e), e, *angles),
        st.floats(6700, 45000),
        st.floats(least_e, 0.85),
        st.floats(least_i, 180 - least_i),
        angle,
        angle,
        angle,
    )


def ionhelm(*arguments, cwd=None):
    return subprocess.run([IONHELM, *map(str, arguments)], capture_output=True, text=True, timeout=300, cwd=cwd)


def python(code, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@contextlib.contextmanager
def background(*arguments):
    command = [IONHELM, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def running_board(url, *options):
    return serving_command("board", url, *options)


@contextlib.contextmanager
def serving_command(*arguments):
    """The process, and the address that it listens on."""
    with background(*arguments, "--json") as process:
        line = process.stdout.readline()
        assert line, process.stderr.read()
        yield process, json.loads(line)["url"]


def running_console(folder, text, *options):
    (folder / "case.toml").write_text(text)
    return serving_command("console", folder / "case.toml", "--out", folder / "run", *options)


def eventually(read, seconds=60):
    """The first value that is true."""
    deadline = time.monotonic() + seconds
    while not (found := read()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.02)
    return found


def tool(name):
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def shown_in_browser(page, scratch):
    """The page's main element, after its scripts have run."""
    flags = "--headless --no-first-run --enable-unsafe-swiftshader --enable-logging=stderr --dump-dom"
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    command = [tool("chromium"), *flags.split(), *CHROMIUM_FLAGS, f"--user-data-dir={scratch}/profile", page.as_uri()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert not re.search("Uncaught|Content Security Policy", done.stderr)  # Nothing failed, or reached outside.
    return done.stdout.partition("<main>")[2].partition("</main>")[0]


@contextlib.contextmanager
def null_modem(mangle=lambda data: data, batch_s=0.0):
    """Two serial devices joined by a cable, which may change the bytes or pass them on in batches."""
    ends, done = [PseudoTerminal(), PseudoTerminal()], threading.Event()

    def relay():
        other = {ends[0]._master: ends[1], ends[1]._master: ends[0]}
        while not done.is_set():
            for master in select.select(list(other), [], [], 0.05)[0]:
                if batch_s:
                    time.sleep(batch_s)
                other[master].send_raw(mangle(os.read(master, 4096)))

    thread = threading.Thread(target=relay)
    thread.start()
    try:
        yield [end.url + "?baud=921600" for end in ends]
    finally:
        done.set()
        thread.join()
        for end in ends:
            end.close()


class Desk:
    """A board in this process, and the means to fly and command it."""

    def __init__(self, case=None, store=None, faults=None):
        self.board = Responder(store)
        self.wire = Loopback(self.board)
        self.inbox = Inbox()
        channel = Channel(FaultyTransport(self.wire, faults) if faults else self.wire, timeout_s=20)
        self.lockstep, self.commander = Lockstep(channel, self.inbox), Commander(channel, self.inbox)
        self.send = self.commander.send
        self._states = iter(flown_navigation())
        if case is not None:
            self.lockstep.load(case.table)

    def restart(self, store):
        self.board = self.wire._responder = Responder(store)

    def fly(self, steps=1):
        """On the states of the short transfer. Returns the last command."""
        return [self.lockstep.step(next(self._states)) for _ in range(steps)][-1]

    def housekeeping(self):
        return self.send("send_housekeeping").answer

    def events(self):
        return [(event["event"], event["text"]) for event in self.inbox.events]


def fly_for(case, until_s):
    """The rows of a run that is stopped soon after that time. `limits.max_days` would also be a drift's deadline."""
    loop = ClosedLoop(case)
    return history_of(loop.fly(progress=lambda truth: loop.finish() if truth.t_s >= until_s else None)).rows
