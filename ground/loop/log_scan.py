"""One compiled pass over a batch of the loop's log: the extremes of the apsides, and which rows to keep."""

import math
from pathlib import Path
from typing import Annotated

from ground.loop.rows import DARK, THRUST, TIME
from ground.truth.constants import EARTH_RADIUS_KM, MU_KM3_S2
from guidance.compiler.kernel import Kernel
from guidance.records import Block, Floats
from guidance.vectors import dot, load, norm, store, sub

DROP, KEEP, SHADOW_EDGE = range(3)
_THRUST_STEP = 1e-3
"""A change of thrust by less than this share is the drift of a throttle, and no switch."""


class LogScan:
    floor_km: float
    spacing: float
    """The radians of arc between the rows that are kept."""
    min_perigee_altitude_km: float
    max_apogee_altitude_km: float
    floor_broken_s: float
    """When the perigee first went under the floor, or infinity."""
    arc_left: float
    position_km: Annotated[Floats, 3]
    dark: float
    thrust_n: float


def _scan_log(block: Block, rows: Floats, marks: Floats) -> None:
    scan: LogScan = block[0]
    for k in range(len(rows)):
        row = rows[k]
        r, v = load(row, 1), load(row, 4)
        radius, radial = norm(r), dot(r, v)
        p = max(radius * radius * dot(v, v) - radial * radial, 0.0) / MU_KM3_S2
        e = math.sqrt((p / radius - 1.0) ** 2 + p * radial * radial / (MU_KM3_S2 * radius * radius))
        perigee_km = p / (1.0 + e) - EARTH_RADIUS_KM
        scan.min_perigee_altitude_km = min(scan.min_perigee_altitude_km, perigee_km)
        # An open orbit's apogee is very large, not infinite.
        scan.max_apogee_altitude_km = max(scan.max_apogee_altitude_km, p / max(1.0 - e, 1e-9) - EARTH_RADIUS_KM)
        if perigee_km < scan.floor_km - 1e-3:  # A start or a target may lie on the floor itself.
            scan.floor_broken_s = min(scan.floor_broken_s, row[TIME])

        scan.arc_left -= norm(sub(r, load(scan.position_km, 0))) / radius
        has_switched = abs(row[THRUST] - scan.thrust_n) > _THRUST_STEP * scan.thrust_n
        marks[k] = KEEP if scan.arc_left <= 0.0 or has_switched else DROP
        if row[DARK] != scan.dark:
            marks[k] = SHADOW_EDGE
        if scan.arc_left <= 0.0:
            scan.arc_left %= scan.spacing
        store(scan.position_km, 0, r)
        scan.dark, scan.thrust_n = row[DARK], row[THRUST]


SCAN_LOG = Kernel(_scan_log, Path(__file__).parent)
