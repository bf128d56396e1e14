"""What the board and the harness need from a transport."""

from typing import Protocol


class Transport(Protocol):
    """Carries whole packets, and may lose, repeat or damage them. A fault that will not pass raises `LinkError`."""

    url: str

    def send(self, packet: bytes) -> None: ...

    def receive(self, timeout_s: float) -> bytes | None:
        """The next packet. None after about `timeout_s`, or sooner."""

    def close(self) -> None: ...
