"""The hardware-in-the-loop link: packets, transports, the board's loop and the harness end.

Besides these names, its public surface is the `ionhelm board` command and the packets of the link's page.
"""

from typing import TYPE_CHECKING, Any

from hil.errors import LinkError, SetupError

if TYPE_CHECKING:
    from hil.harness.remote_guidance import RemoteGuidance

__all__ = ["LinkError", "RemoteGuidance", "SetupError"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that `ionhelm --help` does not wait for numpy."""
    if name != "RemoteGuidance":
        raise AttributeError(f"module 'hil' has no attribute {name!r}")
    from hil.harness.remote_guidance import RemoteGuidance

    return RemoteGuidance
