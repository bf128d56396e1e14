"""Compiles the step into the cache in another process, while this one compiles something else."""

import contextlib
import threading
from collections.abc import Iterable, Iterator

from guidance.compiler import on_compile, report_compiling
from guidance.computer import STEP
from guidance.memory import Memory
from guidance.records import allocate
from hil.harness.children import start_module


@contextlib.contextmanager
def step_compiled_meanwhile() -> Iterator[None]:
    """If the other process fails, whoever next needs the step compiles it."""
    if not STEP.is_missing_from_cache():
        yield
        return
    with start_module(__name__) as process:
        relay = threading.Thread(target=_relay, args=(process.stdout,))
        relay.start()
        try:
            yield
            process.wait()
        finally:
            process.kill()
            relay.join()


def _relay(lines: Iterable[bytes]) -> None:
    for line in lines:
        with contextlib.suppress(ValueError):
            report_compiling("step", float(line))


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError), on_compile(lambda _, share: print(share, flush=True)):
        STEP.bind(allocate(Memory))
