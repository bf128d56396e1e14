"""Where this user's running consoles leave their addresses, so that a script needs none."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path


def _folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "ionhelm", "consoles")


@contextlib.contextmanager
def registered(url: str) -> Iterator[None]:
    """The address holds the token, so only this user can read it. With nowhere to write, scripts must be told it."""
    path = _folder() / str(os.getpid())
    with contextlib.suppress(OSError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with open(path, "w", encoding="utf-8", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(url)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            path.unlink()


def running() -> list[str]:
    """A console that was killed left its file behind, and that is removed."""
    found = []
    for path in sorted(_folder().glob("[0-9]*")):
        try:
            os.kill(int(path.name), 0)
            found.append(path.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            path.unlink(missing_ok=True)
    return found
