"""ZeroMQ, one packet to a message.

The board is a ROUTER and the harness a DEALER. REQ and REP would be stuck for good after one lost message.
"""

import socket
from pathlib import Path

import zmq

from hil.errors import AddressError, LinkError
from hil.protocol.packets import MAX_BYTES

_QUEUE = 64
_RCVMORE, _SNDMORE, _DONTWAIT = int(zmq.RCVMORE), int(zmq.SNDMORE), int(zmq.DONTWAIT)  # Enumerations are slow.


class _End:
    def __init__(self, kind: int, url: str) -> None:
        self.url = url
        self._context = zmq.Context()
        self._socket = self._context.socket(kind)
        self._socket.linger = 0  # Otherwise closing waits for ever on a message to nobody.
        self._socket.sndhwm = self._socket.rcvhwm = _QUEUE
        self._socket.maxmsgsize = MAX_BYTES
        self._socket.ipv6 = url.startswith("tcp://[")
        self._timeout_s = -1.0

    def receive(self, timeout_s: float) -> bytes | None:
        if timeout_s != self._timeout_s:
            self._timeout_s = timeout_s
            self._socket.rcvtimeo = max(1, round(1e3 * timeout_s))
        try:
            return self._socket.recv()
        except zmq.Again:
            return None

    def close(self) -> None:
        self._socket.close()
        self._context.term()


class Router(_End):
    """The board's end. It answers whoever spoke last."""

    def __init__(self, url: str) -> None:
        if url.startswith("ipc://"):
            _check_unused(url)
        super().__init__(zmq.ROUTER, url)
        try:
            self._socket.bind(url)
        except zmq.ZMQError as error:
            self.close()
            raise LinkError(
                f"cannot listen on {url}: {zmq.strerror(error.errno or 0)}; choose another address"
            ) from None
        self.url = self._socket.getsockopt_string(zmq.LAST_ENDPOINT)
        self._peer = b""

    def send(self, packet: bytes) -> None:
        self._socket.send(self._peer, _SNDMORE)
        self._socket.send(packet)

    def receive(self, timeout_s: float) -> bytes | None:
        peer = super().receive(timeout_s)
        if peer is None:
            return None
        self._peer = peer
        packet = self._socket.recv()
        while self._socket.get(_RCVMORE):  # Not one of ours, but take it all, or a part would pass for a sender.
            packet = self._socket.recv()
        return packet


class Dealer(_End):
    """The harness's end."""

    def __init__(self, url: str) -> None:
        super().__init__(zmq.DEALER, url)
        self._socket.immediate = 1  # Queue nothing for a board that is not there.
        try:
            self._socket.connect(url)
        except zmq.ZMQError as error:
            self.close()
            raise AddressError(f"{url}: {zmq.strerror(error.errno or 0)}; check the host's name") from None

    def send(self, packet: bytes) -> None:
        try:
            self._socket.send(packet, _DONTWAIT)
        except zmq.Again:
            return  # Nobody is there. It counts as lost, and is sent again.


def _check_unused(url: str) -> None:
    """ZeroMQ deletes whatever is at an ipc path before it binds there."""
    path = Path(url.removeprefix("ipc://"))
    if path.is_socket():
        with socket.socket(socket.AF_UNIX) as probe:
            if probe.connect_ex(str(path)) == 0:
                raise LinkError(f"cannot listen on {url}: it is in use; choose another address")
    elif path.exists():
        raise AddressError(f"{url}: that file exists and is not a socket; choose another path")
