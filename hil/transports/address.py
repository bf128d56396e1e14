"""Link URLs, and the transports that they name."""

import ipaddress
import re
import socket
import sys
from typing import NamedTuple

from hil.errors import SetupError
from hil.transports.base import Transport
from hil.transports.keys import Keys

FORMS = "tcp://HOST:PORT, ipc://PATH or serial://DEVICE?baud=N"
DEFAULT_BAUD = 115200
_MAX_SOCKET_PATH = 103  # The smallest `sun_path` in use, on macOS.


class Address(NamedTuple):
    scheme: str
    place: str
    """A host, a socket's path or a device."""
    number: int
    """A port or a baud rate."""


def has_socket_files() -> bool:
    import zmq

    return sys.platform != "win32" and hasattr(socket, "AF_UNIX") and zmq.has("ipc")


def parse_address(url: str, listening: bool, keyed: bool = False) -> Address:
    scheme, _, rest = url.partition("://")
    scheme = scheme.lower()
    if scheme == "tcp" and (found := re.fullmatch(r"([\w.*-]+|\[[\da-fA-F:]+\]):([0-9]{1,5})", rest)):
        host, port = "127.0.0.1" if found[1].lower() == "localhost" else found[1], int(found[2])
        if not (0 if listening else 1) <= port <= 65535:
            raise SetupError(f"{url}: there is no port {port}; use one from 1 to 65535")
        if listening and not keyed and not _is_loopback(host):
            fix = f"use tcp://127.0.0.1:{port}, or make keys with `ionhelm keys DIR` and add --keys DIR"
            raise SetupError(f"{url}: without keys a board listens on loopback only; {fix}")
        return Address(scheme, host, port)
    if scheme == "ipc" and rest:
        if not has_socket_files():
            raise SetupError(f"{url}: this system has no socket files; use tcp://127.0.0.1:PORT")
        if len(rest.encode(errors="replace")) > _MAX_SOCKET_PATH:
            raise SetupError(f"{url}: the path is too long for a socket; use {_MAX_SOCKET_PATH} bytes or fewer")
        return Address(scheme, rest, 0)
    if scheme == "serial" and (found := re.fullmatch(r"([^?]+)(?:\?baud=([1-9][0-9]{1,7}))?", rest)):
        if keyed:
            raise SetupError(f"{url}: a serial link does not use keys; leave out --keys")
        return Address(scheme, found[1], int(found[2] or DEFAULT_BAUD))
    raise SetupError(f"{url}: not a link's URL; write {FORMS}")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return False


def open_transport(url: str, listening: bool, keys: Keys | None = None) -> Transport:
    """The board listens and the harness connects. Only the library for the scheme in use is loaded."""
    address = parse_address(url, listening, keys is not None)
    if address.scheme == "serial":
        from hil.transports.uart import Uart

        return Uart(url, address.place, address.number)
    from hil.transports.zeromq import Dealer, Router

    endpoint = f"ipc://{address.place}" if address.scheme == "ipc" else f"tcp://{address.place}:{address.number}"
    return Router(endpoint, keys) if listening else Dealer(endpoint, keys)
