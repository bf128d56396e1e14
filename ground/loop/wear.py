"""What a transfer costs besides time and propellant: radiation, engine starts and slewing."""

from typing import Annotated

from ground.truth.constants import EARTH_RADIUS_KM
from guidance.compiler import compiled
from guidance.records import Floats
from guidance.vectors import ZERO, Vector, dot, load, norm, store, sub

INNER_BELT, OUTER_BELT = (1.2, 2.5), (3.0, 6.0)
"""Ranges of McIlwain's L, for a dipole along the GCRF pole."""


class Wear:
    inner_belt_s: float
    outer_belt_s: float
    starts: int
    running: int
    """The engine, from 1; zero for none."""
    direction: Annotated[Floats, 3]
    longest_chord: float
    """Between the directions of one step and the next."""


@compiled
def note_belts(wear: Wear, start: Vector, end: Vector, seconds: float) -> None:
    for r in (start, end):
        squared = dot(r, r)
        shell = squared * norm(r) / (EARTH_RADIUS_KM * max(squared - r[2] * r[2], 1.0))
        wear.inner_belt_s += 0.5 * seconds if INNER_BELT[0] <= shell <= INNER_BELT[1] else 0.0
        wear.outer_belt_s += 0.5 * seconds if OUTER_BELT[0] <= shell <= OUTER_BELT[1] else 0.0


@compiled
def note_engine(wear: Wear, running: int) -> None:
    wear.starts += 1 if running and running != wear.running else 0
    wear.running = running


@compiled
def note_attitude(wear: Wear, direction: Vector) -> None:
    before = load(wear.direction, 0)
    if before != ZERO:
        wear.longest_chord = max(wear.longest_chord, norm(sub(direction, before)))
    store(wear.direction, 0, direction)
