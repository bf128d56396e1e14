"""Files that must survive a loss of power, and locks that end with their process."""

import contextlib
import importlib
import os
import sys
from collections.abc import Callable
from pathlib import Path


def replace_durably(path: Path, data: bytes) -> None:
    """Whenever it is cut short, the file is the old one or the new. `sync_folder` then settles which."""
    partial = path.with_name("partial")
    with partial.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def sync_folder(path: Path) -> None:
    if sys.platform != "win32":  # Where a folder cannot be opened.
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _locker() -> Callable[[int], object] | None:
    with contextlib.suppress(ImportError):
        fcntl = importlib.import_module("fcntl")
        return lambda descriptor: fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    with contextlib.suppress(ImportError):
        msvcrt = importlib.import_module("msvcrt")
        return lambda descriptor: msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    return None


_LOCK = _locker()
HAS_LOCKS = _LOCK is not None


def take_lock(path: Path) -> int | None:
    """A descriptor that holds the lock until it is closed. None: another has it."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        if _LOCK is not None:
            _LOCK(descriptor)
    except OSError:
        os.close(descriptor)
        return None
    return descriptor
