"""A live console, put together: its folder and record, its desk, and either a simulator or a link of its own."""

import contextlib
import functools
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ground.console import record
from ground.console.api import Api
from ground.console.archive import Archive
from ground.console.desk import Desk
from ground.console.forecaster import Forecaster
from ground.console.operations import Operations
from ground.console.outlook import Outlook
from ground.console.phases import BEGAN
from ground.console.points import POINTS, TRUTH
from ground.console.record import ConsoleRecord
from ground.errors import InputError
from ground.forecast.flight import warm_up
from ground.loop.remote import Link
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.simulator import simulator
from ground.simulator.journal import SimulatorSettings, read_settings
from ground.simulator.operated import Past
from ground.simulator.simulator import Simulator
from hil.files import take_lock
from hil.harness.channel import Channel
from hil.own_law.source import OwnLaw
from hil.transports.address import open_transport
from hil.transports.keys import read_keys

_PATIENCE_S = 86400.0  # A silent board is an alarm, and is waited for.
_FIRST_SAMPLE_S = 2.0  # So that a script which starts with the console finds telemetry.
_LOCK = "lock"
_ESTIMATES = 4000

CONTENTS = (record.FILE, simulator.FOLDER, simulator.BOARD_FOLDER, _LOCK)


class Setup(NamedTuple):
    scenario: Scenario | None
    link: str
    keys: Path | None
    settings: SimulatorSettings | None
    """The simulator's. None: the console is attached to a board that something else drives."""
    take_over: bool = False
    is_resumed: bool = False


def new_settings(speed: float | None, standby: bool, passes_only: bool) -> SimulatorSettings:
    return SimulatorSettings(secrets.randbits(32), speed, standby, passes_only)


def stored_setup(path: Path, law: OwnLaw | None) -> Setup:
    """A record never runs code, so a law of the user's own must be named again."""
    archive = Archive(path)
    if archive.version < 2:
        raise InputError(f"{archive.path} is from a release that could not resume; `ionhelm replay` shows it")
    about, scenario = archive.about, archive.scenario()
    if (law and law.crc32) != about.get("law_crc32"):
        raise InputError("give --law the same file as this mission began with, or none if it had none")
    settings = None if about["attached"] else read_settings(archive.path.with_name(simulator.FOLDER))
    return Setup(
        scenario and replace(scenario, own_law=law),
        about["link"],
        about["keys"] and Path(about["keys"]),
        settings,
        is_resumed=True,
    )


@contextlib.contextmanager
def claimed(folder: Path) -> Iterator[None]:
    if (lock := take_lock(folder / _LOCK)) is None:
        raise InputError(f"the console of {folder} is still running; use that one, or stop it first")
    try:
        yield
    finally:
        os.close(lock)


def discard(folder: Path) -> None:
    """For a mission that never began."""
    for name in (simulator.FOLDER, simulator.BOARD_FOLDER):
        shutil.rmtree(folder / name, ignore_errors=True)
    (folder / _LOCK).unlink(missing_ok=True)


class Session:
    """Making one compiles all that it needs, and writes nothing."""

    def __init__(self, setup: Setup) -> None:
        self._setup, self._keys = setup, read_keys(setup.keys, "ground") if setup.keys else None
        self.simulator = None
        if setup.scenario and setup.settings:
            link = Link(setup.link, _PATIENCE_S, keys=self._keys, take_over=setup.take_over)
            self.simulator = Simulator(setup.scenario, link, setup.settings)
        warm_up()

    def share_resumed(self) -> float | None:
        """How much of the journal has been flown again. Any thread may ask. None if there is none."""
        return self.simulator.share_resumed() if self.simulator else None

    @contextlib.contextmanager
    def running(self, folder: Path) -> Iterator[tuple[Api, Operations]]:
        """A new mission gets its record only once the board has been had."""
        setup, simulation, path = self._setup, self.simulator, folder / record.FILE
        with contextlib.ExitStack() as outer, contextlib.ExitStack() as stack:
            kept = outer.enter_context(contextlib.closing(self._record(path))) if setup.is_resumed else None
            if simulation:
                stack.enter_context(simulation.running(folder, _past(kept)))
                new_channel: Callable[[float], Channel] = simulation.new_channel
            else:
                transport = stack.enter_context(contextlib.closing(open_transport(setup.link, False, self._keys)))
                new_channel = functools.partial(Channel, transport)
            kept = kept or outer.enter_context(contextlib.closing(self._record(path)))
            desk, archive = Desk(kept, setup.scenario, simulation), Archive(path)
            if setup.is_resumed:
                kept.note("ground", "resumed", "the console was started again")
                desk.samples.expects_restart = "://" not in setup.link
            if simulation and setup.scenario and setup.scenario.plan and not kept.last("plans"):
                desk.samples.note_plan(setup.scenario.plan)
            forecaster = Forecaster(archive, setup.scenario, desk.checkpoints)
            operations = Operations(desk, archive, forecaster)
            outlook = Outlook(kept, archive, forecaster, desk.alarms, operations.unsent.commands, desk.is_sample_coming)
            desk.samples.forecast_points = outlook.points
            operations.is_forecast_outdated = outlook.is_outdated
            stack.enter_context(outlook.running())
            stack.callback(operations.replanning.close)
            stack.enter_context(desk.running(new_channel))
            until = time.monotonic() + _FIRST_SAMPLE_S
            while simulation and not (desk.samples.latest or desk.ended or time.monotonic() > until):
                desk.wake()
                time.sleep(0.02)
            yield Api(archive, forecaster, operations), operations

    def _record(self, path: Path) -> ConsoleRecord:
        scenario, link, keys, settings = self._setup[:4]
        about: dict[str, object] = {
            "scenario": scenario.name if scenario else link,
            "scenario_text": scenario and scenario.text,
            "plan": scenario and scenario.plan and scenario.plan.text(),
            "law_crc32": scenario and scenario.own_law and scenario.own_law.crc32,
            "link": link,
            "keys": keys and str(keys.resolve()),
            "attached": settings is None,
            "standby": bool(settings and settings.standby),
        }
        if scenario:
            about["tank_kg"] = scenario.spacecraft.mass_kg - scenario.spacecraft.dry_mass_kg
        return ConsoleRecord(path, about, [name for name in POINTS if settings or name not in TRUTH])


def _past(kept: ConsoleRecord | None) -> Past:
    if kept is None:
        return Past([], [], [], [], [])
    events = [
        {key: row[key] for key in ("t_s", "event", "severity", "text")}
        for row in kept.rows("events", "source = 'board'")
    ]
    plans = [(row["t_s"], Plan.model_validate_json(row["text"])) for row in kept.rows("plans")]
    every = (kept.last("telemetry") or {"id": 0})["id"] // _ESTIMATES + 1
    estimates = kept.rows("telemetry", "fixes AND sigma_x_km AND id % ? = 0", every)
    tables = [(row["t_s"], row["image"]) for row in kept.rows("images", "slot = 'table' AND length(image)")]
    phases_s = [row["t_s"] for row in kept.rows("events", "source = 'ground' AND event = ?", BEGAN)]
    return Past(events, plans[bool(kept.about["plan"]) :], estimates, tables, phases_s[1:])
