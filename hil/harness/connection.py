"""From a link's name or URL to a transport with a board at its far end."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from hil.board.responder import Responder
from hil.board.store import Store
from hil.errors import SetupError
from hil.harness.local_board import LocalBoard, Revival
from hil.harness.loopback import Loopback
from hil.own_law.source import OwnLaw
from hil.transports.address import FORMS, has_socket_files, open_transport, parse_address
from hil.transports.base import Transport
from hil.transports.keys import Keys

IN_PROCESS = "inproc"
LOCAL = ("zmq", "serial")


def check_link(link: str, keyed: bool = False) -> None:
    if "://" in link:
        parse_address(link, listening=False, keyed=keyed)
    elif link != IN_PROCESS and link not in LOCAL:
        raise SetupError(f"{link}: not a link; use {IN_PROCESS}, {', '.join(LOCAL)}, or a board's URL: {FORMS}")
    elif link == "serial" and not hasattr(os, "openpty"):
        raise SetupError("serial starts a board on a pseudo-terminal, which this system lacks; use --link zmq")
    elif keyed:
        raise SetupError("keys are for a board that is already running; give --link its URL")


@contextlib.contextmanager
def connect(
    link: str, keys: Keys | None, watch: Callable[[], None], revival: Revival | None = None, law: OwnLaw | None = None
) -> Iterator[tuple[Transport, Callable[[], None]]]:
    """The transport, and `watch` with a check on the board added. `zmq` and `serial` start a board and stop it."""
    with contextlib.ExitStack() as stack:
        transport: Transport
        if link == IN_PROCESS:
            store = revival and stack.enter_context(contextlib.closing(Store(revival.state, wears=False)))
            transport = Loopback(Responder(store))
        elif link not in LOCAL:
            transport = open_transport(link, listening=False, keys=keys)
        else:
            transport, board = _local(stack, link, watch, revival, law)
            watch = functools.partial(_watch_both, watch, board)
        stack.callback(transport.close)
        yield transport, watch


def _watch_both(watch: Callable[[], None], board: LocalBoard) -> None:
    watch()
    board.check_alive()


def _local(
    stack: contextlib.ExitStack, link: str, watch: Callable[[], None], revival: Revival | None, law: OwnLaw | None
) -> tuple[Transport, LocalBoard]:
    """With no socket files, it is on a free loopback port."""
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="ionhelm-", dir=short_folder())))
    options, terminal, url = list[str](), None, f"ipc://{folder}/board"
    if law is not None:  # A copy, which stays as it is however long the board lives.
        (folder / "law.py").write_text(law.text, encoding="utf-8")
        options += ["--law", str(folder / "law.py")]
    if link == "serial":
        from hil.transports.pseudo_terminal import PseudoTerminal

        url = (terminal := stack.enter_context(contextlib.closing(PseudoTerminal()))).url
    elif not has_socket_files():
        url = "tcp://127.0.0.1:0"
    board = stack.enter_context(contextlib.closing(LocalBoard(url, options, revival)))
    url = board.wait_until_ready(watch)
    return terminal or open_transport(url, listening=False), board


def short_folder() -> str | None:
    """For a socket's file, whose path must be short. None: the usual temporary folder."""
    return "/tmp" if has_socket_files() and os.access("/tmp", os.W_OK) else None
