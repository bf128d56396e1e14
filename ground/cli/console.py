"""`ionhelm console`"""

import argparse
import contextlib
import json
import sys
import threading

from ground.advice import advised
from ground.cli import status
from ground.cli.scenario_options import scenario_from
from ground.cli.terminal import on_interrupt, print_text
from ground.console import record
from ground.console.clock import DEFAULT_SPEED
from ground.console.registry import registered
from ground.console.server import Server
from ground.console.session import Session, serving
from ground.console.yamcs.bridge import Bridge
from ground.console.yamcs.configuration import write_configuration
from ground.loop.remote import Link
from ground.report import facts
from ground.report.folder import RunFolder
from ground.simulation import ready_to_fly
from hil.notice import explain_compiling
from hil.transports.keys import read_keys

_PATIENCE_S = 86400.0  # A silent board is an alarm, and is waited for.


def main(options: argparse.Namespace) -> int:
    scenario = scenario_from(options)
    scenario.transfer_target()
    link = Link(options.link, _PATIENCE_S, keys=read_keys(options.keys, "ground") if options.keys else None)
    stop = threading.Event()
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(Server(options.host, options.port))
        bridge = stack.enter_context(Bridge()) if options.yamcs else None
        if bridge:
            write_configuration(options.yamcs, bridge.port, options.yamcs_port)
        folder = RunFolder(options.out, f"{scenario.name}-console", overwrite=False, beside=record.FILE)
        try:
            with explain_compiling():
                scenario = ready_to_fly(scenario)
                session = Session(
                    scenario, link, folder.path / record.FILE, options.speed or DEFAULT_SPEED, options.standby
                )
        except BaseException:
            folder.abandon()
            raise
        stack.enter_context(on_interrupt(stop.set))
        stack.callback(session.close)
        bridged = bridge.joined_to(session.operations) if bridge else contextlib.nullcontext()
        with serving(server, session.api), registered(server.url), session.running(), bridged:
            _announce(options, server.url, folder)
            while not stop.wait(0.5):
                session.operations.watch_link()
        if session.result is None:
            return status.NOT_ARRIVED
        folder.save(scenario, advised(scenario, session.result))
    print(f"{facts.headline(session.result)} The record and the report are in {folder.path}", file=sys.stderr)
    return status.LINK_FAILURE if session.result.outcome == "link_failure" else status.DONE


def _announce(options: argparse.Namespace, url: str, folder: RunFolder) -> None:
    if options.json:
        print(json.dumps({"url": url, "record": str(folder.path / record.FILE)}))
    else:
        print_text(f"Console: {url}")
        if options.yamcs:
            print_text(f"Start Yamcs with: yamcsd --etc-dir {options.yamcs / 'etc'}")
        print_text(f"Recording to {folder.path / record.FILE}. Ctrl-C ends the run and saves its report.")
    sys.stdout.flush()
