"""The truth model beside another propagator: the same coast under the same forces, at the same accuracy."""

import contextlib
import functools
import math
import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ground.bench.timing import median_s, seconds
from ground.loop.coast import Coast
from ground.scenario.loading import load_scenario
from ground.scenario.resolved import Scenario
from ground.truth.sky import sample_sky
from guidance.records import Floats

DAYS = 70.0
ALL_FORCES = ("gravity", "sun", "moon", "srp")
SAME_PROBLEM_KM = 1.0
"""How far apart two coasts may end. Leaving out a force moves the end by 90 km or more, and the eighth degree by 16."""

_TOLERANCES = [10.0 ** (-k / 2.0) for k in range(18, 29)]
_TIGHTEST = 1e-15
_TURNS = 5

Flight = Callable[[], Floats]
"""Coasts from the start, and returns the final position in GCRF, in km."""
Build = Callable[[Scenario, float, float], Flight]
"""From the case, its days and the integrator's tolerance. Any compiling is done here."""


class Propagator(NamedTuple):
    forces: tuple[str, ...]
    build: Build
    draft: Build | None = None
    """The same integration, sooner built and slower to fly, for the search of the tolerance."""
    offline: Callable[[], contextlib.AbstractContextManager[None]] = contextlib.nullcontext
    """Gives it its data, and forbids downloads."""


class Comparison(NamedTuple):
    ratio: float
    """Its processor time over ours. NaN if none of its tolerances is as accurate as we are."""
    apart_km: float
    build_s: float


def _case(forces: tuple[str, ...]) -> Scenario:
    eclipse = "penumbra" if "srp" in forces else "none"
    return load_scenario("gto-geo", changes={"environment.forces": list(forces), "environment.eclipse": eclipse})


def _ours(case: Scenario, days: float, tighter: float = 1.0) -> Floats:
    sample_sky.cache_clear()  # A peer computes the Sun, the Moon and the pole in every flight.
    return np.array(Coast(case, days, tighter).fly().final.position_km)


def our_coast_s() -> float:
    return median_s(functools.partial(_ours, _case(ALL_FORCES), DAYS))


@functools.cache
def compared(peer: Propagator, days: float = DAYS) -> Comparison:
    """At the loosest of the peer's tolerances that is as accurate as ours, by turns."""
    case = _case(peer.forces)
    our_flight = functools.partial(_ours, case, days)
    our_end = our_flight()
    our_error_km = math.dist(our_end, _ours(case, days, tighter=100.0))
    with peer.offline():
        draft = functools.partial(peer.draft or peer.build, case, days)
        exact = draft(_TIGHTEST)()
        matched = next((x for x in _TOLERANCES if math.dist(draft(x)(), exact) <= our_error_km), None)
        if matched is None:
            return Comparison(math.nan, math.dist(exact, our_end), math.nan)
        began_s = time.process_time()
        flight = peer.build(case, days, matched)
        build_s = time.process_time() - began_s
        ratios = [seconds(flight, time.process_time) / seconds(our_flight, time.process_time) for _ in range(_TURNS)]
        return Comparison(statistics.median(ratios), math.dist(flight(), our_end), build_s)
