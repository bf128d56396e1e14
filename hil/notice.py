"""The line that explains the one-time compile."""

import contextlib
import sys
from collections.abc import Iterator

from guidance.compiler import on_compile

MESSAGE = "Compiling the numerical code. This takes up to a minute on a desktop, once; later runs start from the cache."


@contextlib.contextmanager
def explain_compiling() -> Iterator[None]:
    """Say so on standard error, once, if anything inside has to be compiled."""
    said = False

    def say() -> None:
        nonlocal said
        if not said:
            said = True
            print(MESSAGE, file=sys.stderr, flush=True)

    with on_compile(say):
        yield
