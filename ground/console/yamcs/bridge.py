"""A TCP port on loopback that carries the board's telemetry to Yamcs, and its commands to the board."""

import contextlib
import queue
import secrets
import socket
import socketserver
import threading
from collections.abc import Iterator

from ground.console.operations import Operations
from ground.errors import InputError
from hil.protocol.packets import UNCOUNTED_BYTES
from hil.protocol.pus import described, from_source, unpack_command

_HEADER_BYTES = 6
_BACKLOG = 4096


class Bridge(socketserver.ThreadingTCPServer):
    daemon_threads = allow_reuse_address = True
    operations: Operations

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Connection)
        self.port = self.server_address[1]
        self.outboxes: tuple[queue.Queue[bytes], ...] = ()

    def relay(self, packet: bytes) -> None:
        """A reader that falls behind loses packets. It never holds up the loop."""
        for outbox in self.outboxes:
            with contextlib.suppress(queue.Full):
                outbox.put_nowait(packet)

    @contextlib.contextmanager
    def joined_to(self, operations: Operations) -> Iterator[None]:
        self.operations, operations.downlink.relay = operations, self.relay
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield
        finally:
            self.shutdown()


class _Connection(socketserver.StreamRequestHandler):
    server: Bridge
    disable_nagle_algorithm = True

    def handle(self) -> None:
        outbox: queue.Queue[bytes] = queue.Queue(_BACKLOG)
        self.server.outboxes += (outbox,)
        threading.Thread(target=self._forward, args=(outbox,), daemon=True).start()
        # Yamcs counts from zero each time it starts, and the board would take those for commands that it has run.
        source = 1 + secrets.randbelow(0xFFFF)
        try:
            with contextlib.suppress(OSError, InputError):
                while self._pass_on_command(source):
                    pass
        finally:
            self.server.outboxes = tuple(other for other in self.server.outboxes if other is not outbox)
            with contextlib.suppress(queue.Full):
                outbox.put_nowait(b"")

    def _pass_on_command(self, source: int) -> bool:
        """Anything but a whole command ends the connection, so a web page cannot smuggle one in after its headers."""
        header = self.rfile.read(_HEADER_BYTES)
        packet = header + self.rfile.read(int.from_bytes(header[4:]) + UNCOUNTED_BYTES - _HEADER_BYTES)
        telecommand = unpack_command(packet)
        if telecommand is None:
            return False
        name, arguments = described(telecommand)
        self.server.operations.send(
            "yamcs", name, arguments, lambda board: board.commander.relay(from_source(packet, source))
        )
        return True

    def _forward(self, outbox: queue.Queue[bytes]) -> None:
        connection: socket.socket = self.connection
        with contextlib.suppress(OSError):
            while packet := outbox.get():
                connection.sendall(packet)
