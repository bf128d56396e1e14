"""From a link's name or URL to a transport with a board at its far end."""

import contextlib
import tempfile
from collections.abc import Callable, Iterator

from hil.board.responder import Responder
from hil.board.store import Store
from hil.errors import SetupError
from hil.harness.local_board import LocalBoard, Revival
from hil.harness.loopback import Loopback
from hil.transports.address import FORMS, open_transport, parse_address
from hil.transports.base import Transport
from hil.transports.keys import Keys

IN_PROCESS = "inproc"
LOCAL = ("zmq", "serial")


def check_link(link: str, keyed: bool = False) -> None:
    if "://" in link:
        parse_address(link, listening=False, keyed=keyed)
    elif link != IN_PROCESS and link not in LOCAL:
        raise SetupError(f"{link}: not a link; use {IN_PROCESS}, {', '.join(LOCAL)}, or a board's URL: {FORMS}")
    elif keyed:
        raise SetupError("keys are for a board that is already running; give --link its URL")


@contextlib.contextmanager
def connect(
    link: str, keys: Keys | None, watch: Callable[[], None], revival: Revival | None = None
) -> Iterator[tuple[Transport, Callable[[], None]]]:
    """The transport, and `watch` with a check on the board added. `zmq` and `serial` start a board and stop it."""
    with contextlib.ExitStack() as stack:
        transport: Transport
        if link == IN_PROCESS:
            store = revival and stack.enter_context(contextlib.closing(Store(revival.state, wears=False)))
            transport = Loopback(Responder(store))
        elif link == "serial":
            from hil.transports.pseudo_terminal import PseudoTerminal

            transport = PseudoTerminal()
        elif link == "zmq":
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ionhelm-", dir="/tmp"))  # A short path.
            transport = open_transport(f"ipc://{folder}/board", listening=False)
        else:
            transport = open_transport(link, listening=False, keys=keys)
        stack.callback(transport.close)
        if link not in LOCAL:
            yield transport, watch
            return
        board = stack.enter_context(contextlib.closing(LocalBoard(transport.url, revival)))
        board.wait_until_ready(watch)

        def watch_both() -> None:
            watch()
            board.check_alive()

        yield transport, watch_both
