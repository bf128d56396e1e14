"""The hardware-in-the-loop link: packets, transports, the board's loop and the harness end.

Its public surface is the `ionhelm board` command and the packets in `docs/link.md`.
"""

__all__: list[str] = []
