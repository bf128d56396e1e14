"""What every planner needs from its caller: cores, a seed, somewhere to report, and word of Ctrl-C."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ground.scenario.resolved import Scenario
from ground.workers import Workers, cores
from guidance.compiler.kernel import Kernel
from guidance.records import Floats

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_GROUND = Path(__file__).parents[1]


class Start(NamedTuple):
    """The state in GCRF that a plan begins from."""

    t_s: float
    state: Floats
    mass_kg: float
    dose_mev_g: float = 0.0
    """What the array has taken so far."""

    @classmethod
    def of(cls, scenario: Scenario) -> "Start":
        return cls(0.0, scenario.initial_state, scenario.spacecraft.mass_kg)


@dataclass
class Job:
    """The work is split the same way whatever the number of workers, so a seed gives one result."""

    seed: int = 0
    workers: int = field(default_factory=cores)
    show: Callable[[float, str], None] = lambda share, words: None
    cluster: Workers | None = None
    has_result: bool = False
    stopped: bool = False

    def report(self, share: float, words: str) -> None:
        """Call this only once there is a result to keep."""
        self.has_result = True
        self.show(share, words)

    def interrupt(self) -> None:
        """For a signal handler. The planner finishes with its best so far; a second call abandons even that."""
        if self.stopped or not self.has_result:
            raise KeyboardInterrupt
        self.stopped = True

    def map(self, function: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
        """In threads, which run side by side inside a kernel; or on the cluster, a share to each worker."""
        items = list(items)
        if self.cluster is not None and items:
            size = -(-len(items) // self.cluster.count)
            shares = [self.cluster.submit(_each, function, items[at : at + size]) for at in range(0, len(items), size)]
            return [answer for share in shares for answer in share.result()]
        if self.workers == 1 or len(items) == 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, items))


def _each(function: Callable[[Item], Answer], items: list[Item]) -> list[Answer]:
    return [function(item) for item in items]


def planning_kernel(function: Callable[..., Any], home: str) -> Kernel:
    """`home` is the file that the function is in."""
    return Kernel(function, Path(home).parent, _GROUND / "planning" / "averaged", _GROUND / "truth", parallel=True)
