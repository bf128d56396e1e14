"""The work area in which a mode solves for the costate of its misses."""

from typing import Annotated

from guidance.records import Floats

MOST_MISSES = 6


class NormalEquations:
    """A step writes each part before it reads it. So an upset here is harmless, and no checkpoint holds it."""

    misses: Annotated[Floats, MOST_MISSES]
    """In tolerances, and as what is wanted less what there is."""
    matrix: Annotated[Floats, MOST_MISSES, MOST_MISSES]
