"""From a link's name or URL to a board that answers."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator

from hil.errors import AddressError
from hil.harness.local_board import LocalBoard
from hil.harness.lockstep import Lockstep
from hil.transports.address import FORMS, open_transport, parse_address
from hil.transports.base import Transport

IN_PROCESS = "inproc"
LOCAL = ("zmq", "serial")


def check_link(link: str) -> None:
    if "://" in link:
        parse_address(link, listening=False)
    elif link != IN_PROCESS and link not in LOCAL:
        raise AddressError(f"{link}: not a link; use {IN_PROCESS}, {', '.join(LOCAL)}, or a board's URL: {FORMS}")


@contextlib.contextmanager
def connect(link: str, timeout_s: float, watch: Callable[[], None]) -> Iterator[Lockstep]:
    """`zmq` and `serial` start a local board, and stop it afterwards. `watch` may raise to end any wait."""
    with contextlib.ExitStack() as stack:
        transport: Transport
        if link == "serial":
            from hil.transports.pseudo_terminal import PseudoTerminal

            transport = PseudoTerminal()
        elif link == "zmq":
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ionhelm-", dir="/tmp"))  # A short path.
            transport = open_transport(f"ipc://{folder}/board", listening=False)
        else:
            transport = open_transport(link, listening=False)
        stack.callback(transport.close)
        if link not in LOCAL:
            yield Lockstep(transport, timeout_s, watch)
            return
        board = stack.enter_context(contextlib.closing(LocalBoard(transport.url)))
        board.wait_until_ready(watch)

        def watch_both() -> None:
            watch()
            board.check_alive()

        yield Lockstep(transport, timeout_s, watch_both)
