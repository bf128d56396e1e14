"""`ionhelm board`: runs the flight side until it is stopped."""

import argparse
import contextlib
import json
import os
import signal
import sys
import threading
from collections.abc import Sequence

from hil.errors import AddressError, LinkError
from hil.transports.address import FORMS, open_transport, parse_address

SUMMARY = "run the flight side, and serve one run after another"
READY = "board ready on "

_WAKE_S = 0.5


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="ionhelm board", description=SUMMARY, allow_abbrev=False)
    parser.add_argument("url", metavar="URL", help=f"{FORMS}; port 0 takes a free one")
    parser.add_argument("--json", action="store_true", help="announce the address as one JSON object")
    parser.add_argument("--attached", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args(arguments)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if options.attached:
            threading.Thread(target=_stop_with_parent, daemon=True).start()
        _run(options)
    except (AddressError, LinkError) as error:
        print(f"ionhelm board: {error}", file=sys.stderr)
        return 2 if isinstance(error, AddressError) else 3
    except KeyboardInterrupt:
        pass
    return 0


def _run(options: argparse.Namespace) -> None:
    parse_address(options.url, listening=True)
    from hil.board.responder import Responder
    from hil.notice import explain_compiling

    with contextlib.nullcontext() if options.attached else explain_compiling():
        responder = Responder()
    with contextlib.closing(open_transport(options.url, listening=True)) as transport:
        print(json.dumps({"url": transport.url}) if options.json else READY + transport.url, flush=True)
        while True:
            packet = transport.receive(_WAKE_S)
            if packet is not None and (answer := responder.answer(packet)) is not None:
                transport.send(answer)


def _stop_with_parent() -> None:
    """The harness holds the other end of standard input, so this ends however the harness dies."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
