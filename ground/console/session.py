"""A live console: the loop in one thread, the server in another, and the record between them."""

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ground.console.api import Api
from ground.console.archive import Archive
from ground.console.operations import Operations
from ground.console.points import POINTS
from ground.console.record import Record
from ground.console.server import Server
from ground.loop.closed_loop import ClosedLoop
from ground.loop.remote import Link
from ground.loop.result import Result
from ground.scenario.resolved import Scenario

_GENTLE_S = 3.0


@contextlib.contextmanager
def serving(server: Server, api: Api) -> Iterator[None]:
    server.api = api
    thread = threading.Thread(target=server.serve_forever, args=(0.05,))
    thread.start()
    try:
        yield
    finally:
        server.shutdown()
        thread.join()


class Session:
    """Making one compiles the loop."""

    def __init__(self, scenario: Scenario, link: Link, path: Path, speed: float, standby: bool) -> None:
        ClosedLoop(scenario, link)  # Before the record is made, so that Ctrl-C while compiling leaves nothing.
        self._record = Record(
            path, {"scenario": scenario.name, "scenario_text": scenario.text, "link": link.name}, POINTS
        )
        self.operations = operations = Operations(scenario, self._record, speed, standby)
        self.api = Api(Archive(path), scenario, operations)
        operations.loop = ClosedLoop(scenario, replace(link, attendant=operations.desk, listener=operations.downlink))
        operations.downlink.truth = operations.loop.truth
        self._thread = threading.Thread(target=self._fly)
        self.result: Result | None = None

    def _fly(self) -> None:
        operations, ended = self.operations, "the loop failed; see the console's terminal"
        try:
            self.result = result = operations.loop.fly()
            ended = f"{result.outcome}: {result.reason}"
        finally:
            operations.desk.ended = ended
            self._record.note("simulation", "ended", ended)
            operations.desk.replanner.close()

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """On the way out the run is ended at a whole step, so that it has a result."""
        self._thread.start()
        try:
            yield
        finally:
            self.operations.loop.finish()
            self.operations.desk.leave()
            self._thread.join(_GENTLE_S)
            self.operations.loop.interrupt()  # The board is not answering.
            self._thread.join()

    def close(self) -> None:
        self._record.close()
