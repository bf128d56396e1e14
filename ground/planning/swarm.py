"""Particle swarm optimisation in a box, with the settings of Kitamura et al. (2017)."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ground.planning.job import Job
from guidance.records import Floats

PARTICLES, GENERATIONS = 75, 100

_FIRST_INERTIA, _LAST_INERTIA = 0.9, 0.4
_OWN_PULL, _SWARM_PULL = 0.5, 1.25


class Generation(NamedTuple):
    """The best place that each particle has been, and its cost, best first."""

    number: int
    places: Floats
    costs: Floats


def swarm(
    job: Job, cost: Callable[[Floats], float], start: Floats, particles: int, generations: int
) -> Iterator[Generation]:
    """Searches the cube from -1 to 1, with one particle at `start`. It ends early if the job is stopped."""
    random = np.random.default_rng(job.seed)
    places = random.uniform(-1.0, 1.0, (particles, len(start)))
    places[0] = start
    velocities = 0.5 * (random.uniform(-1.0, 1.0, places.shape) - places)
    bests, least = places.copy(), np.full(particles, np.inf)
    for number in range(generations + 1):
        costs = np.array(job.map(cost, places))
        better = costs < least  # False for a NaN.
        bests[better], least[better] = places[better], costs[better]
        order = np.argsort(least, kind="stable")
        yield Generation(number, bests[order], least[order])
        if job.stopped:
            return
        velocities *= _FIRST_INERTIA + (_LAST_INERTIA - _FIRST_INERTIA) * number / max(generations, 1)
        velocities += _OWN_PULL * random.random(places.shape) * (bests - places)
        velocities += _SWARM_PULL * random.random(places.shape) * (bests[order[0]] - places)
        moved = np.clip(places + velocities, -1.0, 1.0)
        places, velocities = moved, moved - places
