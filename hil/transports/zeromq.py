"""ZeroMQ, one packet to a message.

The board is a ROUTER and the harness a DEALER. REQ and REP would be stuck for good after one lost message.
"""

import socket
from pathlib import Path

import zmq

from hil.errors import LinkError, SetupError
from hil.protocol.packets import MAX_BYTES
from hil.transports.eager import Eager
from hil.transports.keys import Keys

_QUEUE = 256
_DOMAIN = "ionhelm"
_CURVE_BYTES = 64  # What encryption adds to a message, and some to spare.
_RCVMORE, _SNDMORE, _DONTWAIT = int(zmq.RCVMORE), int(zmq.SNDMORE), int(zmq.DONTWAIT)  # Enumerations are slow.
_EVENTS, _POLLIN = int(zmq.EVENTS), int(zmq.POLLIN)


class _End:
    def __init__(self, kind: int, url: str, keys: Keys | None) -> None:
        self.url, self.trouble = url, ""
        self._context = zmq.Context()
        self._socket = self._context.socket(kind)
        self._socket.linger = 0  # Otherwise closing waits for ever on a message to nobody.
        self._socket.sndhwm = self._socket.rcvhwm = _QUEUE
        self._socket.maxmsgsize = MAX_BYTES + _CURVE_BYTES
        self._socket.ipv6 = url.startswith("tcp://[")
        self._timeout_s, option = -1.0, self._socket.get
        self._eager = Eager(lambda: option(_EVENTS) & _POLLIN)  # type: ignore[operator]
        if keys:
            try:
                self._socket.curve_secretkey, self._socket.curve_publickey = keys.secret, zmq.curve_public(keys.secret)
            except zmq.ZMQError:
                _End.close(self)
                raise SetupError("the secret key is not valid; copy it again, or make new keys") from None

    def receive(self, timeout_s: float) -> bytes | None:
        self._eager.wait()
        if timeout_s != self._timeout_s:
            self._timeout_s = timeout_s
            self._socket.rcvtimeo = int(1e3 * timeout_s + 0.999)
        try:
            return self._socket.recv()
        except zmq.Again:
            return None

    def close(self) -> None:
        self._socket.close()
        self._context.term()


class _OnlyPeer:
    """In the form that pyzmq's authenticator asks for."""

    def __init__(self, key: bytes) -> None:
        self._key = key

    def callback(self, _domain: str, key: bytes) -> bool:
        return key == self._key


class Router(_End):
    """The board's end. It answers whoever spoke last."""

    def __init__(self, url: str, keys: Keys | None = None) -> None:
        if url.startswith("ipc://"):
            _check_unused(url)
        super().__init__(zmq.ROUTER, url, keys)
        self._peer, self._guard = b"", None
        if keys:
            from zmq.auth.thread import ThreadAuthenticator

            self._guard = ThreadAuthenticator(self._context)
            self._guard.start()
            self._guard.configure_curve_callback(_DOMAIN, _OnlyPeer(keys.peer))
            self._socket.curve_server = True
            self._socket.zap_domain = _DOMAIN.encode()
        try:
            self._socket.bind(url)
        except zmq.ZMQError as error:
            self.close()
            raise LinkError(
                f"cannot listen on {url}: {zmq.strerror(error.errno or 0)}; choose another address"
            ) from None
        self.url = self._socket.getsockopt_string(zmq.LAST_ENDPOINT)

    def send(self, packet: bytes) -> None:
        self._socket.send(self._peer, _SNDMORE)
        self._socket.send(packet)

    send_raw = send

    def receive(self, timeout_s: float) -> bytes | None:
        peer = super().receive(timeout_s)
        if peer is None:
            return None
        self._peer = peer
        packet = self._socket.recv()
        while self._socket.get(_RCVMORE):  # Not one of ours, but take it all, or a part would pass for a sender.
            packet = self._socket.recv()
        return packet

    def close(self) -> None:
        self._socket.close()  # First, so that no one connects once the guard is gone.
        if self._guard:
            self._guard.stop()
        super().close()


class Dealer(_End):
    """The harness's end."""

    def __init__(self, url: str, keys: Keys | None = None) -> None:
        super().__init__(zmq.DEALER, url, keys)
        self._socket.immediate = 1  # Queue nothing for a board that is not there.
        # A board that loses power sends no goodbye. Without a limit, TCP would back off for minutes.
        self._socket.tcp_maxrt = self._socket.connect_timeout = 5000
        try:
            if keys:
                self._socket.curve_serverkey = keys.peer
            self._socket.connect(url)
        except zmq.ZMQError as error:
            self.close()
            raise SetupError(f"{url}: {zmq.strerror(error.errno or 0)}; check the host's name and the keys") from None

    def send(self, packet: bytes) -> None:
        try:
            self._socket.send(packet, _DONTWAIT)
        except zmq.Again:
            return  # Nobody is there. It counts as lost, and is sent again.

    send_raw = send


def _check_unused(url: str) -> None:
    """ZeroMQ deletes whatever is at an ipc path before it binds there."""
    path = Path(url.removeprefix("ipc://"))
    if path.is_socket():
        with socket.socket(socket.AF_UNIX) as probe:
            if probe.connect_ex(str(path)) == 0:
                raise LinkError(f"cannot listen on {url}: it is in use; choose another address")
    elif path.exists():
        raise SetupError(f"{url}: that file exists and is not a socket; choose another path")
