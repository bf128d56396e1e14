"""What the board and the harness need from a transport."""

from typing import Protocol


class Transport(Protocol):
    """Carries whole packets, and may lose, repeat or damage them. A broken link looks like silence."""

    url: str
    trouble: str
    """Why nothing can pass just now, where that is known; otherwise empty."""

    def send(self, packet: bytes) -> None: ...

    def send_raw(self, data: bytes) -> None:
        """With no framing, as noise on the line would be."""

    def receive(self, timeout_s: float) -> bytes | None:
        """The next packet. None after about `timeout_s`, or sooner."""

    def close(self) -> None: ...
