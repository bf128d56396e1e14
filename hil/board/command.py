"""`ionhelm board`: runs the flight side until it is stopped."""

import argparse
import contextlib
import json
import os
import signal
import sys
import threading
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from hil import scheduling
from hil.errors import LinkError, SetupError
from hil.transports.address import FORMS, open_transport, parse_address
from hil.transports.base import Transport
from hil.transports.keys import read_keys

if TYPE_CHECKING:
    from hil.board.responder import Responder
    from hil.board.store import Store

SUMMARY = "run guidance as a board, for hardware-in-the-loop runs"
READY = "board ready on "

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_WAKE_S = 0.5
_DEVICE_WAIT_S = 30.0


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ionhelm board", description=SUMMARY, allow_abbrev=False)
    parser.add_argument("url", metavar="URL", help=f"{FORMS}; port 0 takes a free one")
    parser.add_argument(
        "--state", type=Path, metavar="DIR", help="keep the state here, and resume from it after a restart"
    )
    parser.add_argument("--keys", type=Path, metavar="DIR", help="from `ionhelm keys`; needed beyond loopback")
    parser.add_argument("--library", type=Path, metavar="FILE", help="fly this libionhelm.so, with no compiler")
    parser.add_argument("--law", type=Path, metavar="FILE.py", help="a law of your own, for the runs that ask for it")
    scheduling.add_options(parser)
    parser.add_argument("--json", action="store_true", help="announce the address as one JSON object")
    parser.add_argument("--attached", action="store_true", help=argparse.SUPPRESS)
    return parser


def main(arguments: Sequence[str]) -> int:
    options = build_parser().parse_args(arguments)
    for kind in _STOP_SIGNALS:
        signal.signal(kind, _stop)
    try:
        if options.attached:
            threading.Thread(target=_stop_with_parent, daemon=True).start()
        _run(options)
    except (SetupError, LinkError) as error:
        _say(str(error))
        return 2 if isinstance(error, SetupError) else 3
    except KeyboardInterrupt:
        pass
    return 0


def _stop(*_: object) -> None:
    """A second signal must not cut the tidying-up short, or a thread of the transport would keep the process alive."""
    for kind in _STOP_SIGNALS:
        signal.signal(kind, signal.SIG_IGN)
    raise KeyboardInterrupt


def _say(words: str) -> None:
    print(f"ionhelm board: {words}", file=sys.stderr, flush=True)


def _run(options: argparse.Namespace) -> None:
    keys = read_keys(options.keys, "board") if options.keys else None
    parse_address(options.url, listening=True, keyed=keys is not None)
    from hil.board.store import Store

    store = Store(options.state, wears=not options.attached) if options.state else None
    responder = _responder(options, store)
    scheduling.apply_options(options)
    with contextlib.closing(open_transport(options.url, True, keys)) as transport, scheduling.no_collection_pauses():
        _wait_for_device(transport)
        print(json.dumps({"url": transport.url}) if options.json else READY + transport.url, flush=True)
        trouble = ""
        while True:
            try:
                packet = transport.receive(_WAKE_S)
            except KeyboardInterrupt:  # One that comes in the middle of a packet leaves the last state that was saved.
                responder.shut_down()
                raise
            if packet is not None:
                for answer in responder.answer(packet):
                    transport.send(answer)
            elif transport.trouble != trouble:
                trouble = transport.trouble
                _say(f"{trouble}. Trying again" if trouble else f"{transport.url} is back")


def _wait_for_device(transport: Transport) -> None:
    """At boot the board may start before its adapter does."""
    if transport.trouble:
        _say(f"{transport.trouble}. Waiting up to {_DEVICE_WAIT_S:g} s")
    deadline = time.monotonic() + _DEVICE_WAIT_S
    while transport.trouble:
        if time.monotonic() > deadline:
            raise LinkError(transport.trouble)
        transport.receive(_WAKE_S)


def _stop_with_parent() -> None:
    """The harness holds the other end of standard input, so this ends however the harness dies."""
    os.read(0, 1)
    if hasattr(signal, "pthread_kill"):  # It also ends the wait that the main thread is in.
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)
    else:
        signal.raise_signal(signal.SIGTERM)


def _responder(options: argparse.Namespace, store: "Store | None") -> "Responder":
    """With its code compiled or loaded. The imports are here, so that a wrong option is told at once."""
    from guidance import Guidance
    from guidance.compiler.toolchain import CompilerError
    from hil.board.native import NativeGuidance, open_library
    from hil.board.responder import Responder
    from hil.notice import explain_compiling

    try:
        if options.law and options.library:
            raise SetupError("a library has its law built in; give --law to `ionhelm library`, and leave it out here")
        if options.law:
            from hil.own_law.loading import ready_law, use_law
            from hil.own_law.source import read_law

            with contextlib.redirect_stdout(sys.stderr):  # Standard output is for the address alone.
                use_law(law := read_law(options.law))
            if not options.attached and (warning := ready_law(law).warning):  # A harness says so itself.
                _say(warning)
        code = partial(NativeGuidance, open_library(options.library)) if options.library else Guidance
        with contextlib.nullcontext() if options.attached else explain_compiling():
            return Responder(store, code)
    except CompilerError as error:
        raise SetupError(str(error)) from None
