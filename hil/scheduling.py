"""What the operating system can do to keep a process on time."""

import argparse
import contextlib
import ctypes
import gc
import os
import sys
from collections.abc import Callable, Iterator

_FIFO_PRIORITY = 50
_MCL_CURRENT, _MCL_FUTURE = 1, 2


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cpu", type=int, metavar="N", help="pin this process to one core")
    parser.add_argument("--fifo", action="store_true", help="run under SCHED_FIFO")
    parser.add_argument("--lock-memory", action="store_true", help="keep this process's memory from being paged out")


def apply_options(options: argparse.Namespace) -> None:
    """Call it before the transport is opened, so that its threads inherit the settings. A refusal is a warning."""
    if options.cpu is not None:
        _attempt(lambda: os.sched_setaffinity(0, {options.cpu}), "--cpu", "name a core that this process may use")
    if options.fifo:
        fix = "it needs CAP_SYS_NICE or an rtprio limit"
        _attempt(lambda: os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_FIFO_PRIORITY)), "--fifo", fix)
    if options.lock_memory:
        _attempt(_lock_memory, "--lock-memory", "it needs CAP_IPC_LOCK or an unlimited memlock limit")


def _attempt(action: Callable[[], None], flag: str, fix: str) -> None:
    try:
        action()
    except (AttributeError, TypeError):
        print(f"warning: going on without {flag}, which this system does not have", file=sys.stderr)
    except (OSError, ValueError, OverflowError) as error:
        print(f"warning: going on without {flag} ({error}); {fix}", file=sys.stderr)


def _lock_memory() -> None:
    if ctypes.CDLL(None, use_errno=True).mlockall(_MCL_CURRENT | _MCL_FUTURE):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


@contextlib.contextmanager
def no_collection_pauses() -> Iterator[None]:
    """The loop makes no reference cycles, so counting references frees all that it uses."""
    was_enabled = gc.isenabled()
    gc.collect()
    gc.freeze()
    gc.disable()
    try:
        yield
    finally:
        gc.unfreeze()
        if was_enabled:
            gc.enable()
