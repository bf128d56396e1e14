"""COBS frames on a stream of bytes."""

from cobs import cobs

from hil.protocol.packets import MAX_BYTES

MAX_FRAME_BYTES = MAX_BYTES + MAX_BYTES // 254 + 1


def frame(packet: bytes) -> bytes:
    """A zero goes in front as well as behind, so that noise on the line cannot spoil the next frame."""
    encoded: bytes = cobs.encode(packet)
    return b"\0" + encoded + b"\0"


class Deframer:
    """Takes the stream in pieces of any size. It holds one frame's worth at most."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        *frames, partial = (self._partial + data).split(b"\0")
        self._partial = partial[: MAX_FRAME_BYTES + 1]  # Enough to remember that it is too long.
        packets = []
        for encoded in frames:
            if 0 < len(encoded) <= MAX_FRAME_BYTES:
                try:
                    packets.append(cobs.decode(encoded))
                except cobs.DecodeError:
                    continue
        return packets
