"""The thrust's pointing as a CCSDS AEM."""

import math
from typing import TextIO

import numpy as np

from ground.export.kvn import header, identity, pairs
from ground.loop.cycle import DIRECTION, TIME
from ground.scenario.resolved import Scenario
from guidance.records import Floats
from guidance.vectors import Vector, cross, dot, mix, norm, reject, unit

_TURN = math.radians(1.0)
_LONGEST_S = 900.0
_NOTE = "COMMENT Body +Z is along the thrust. Guidance sets no roll, so the body turns by the shortest way\n"


def write_aem(file: TextIO, scenario: Scenario, rows: Floats) -> None:
    """A state for each degree that the thrust turns through, and on each side of a larger jump."""
    rows = rows[np.r_[np.diff(rows[:, TIME]) > 1e-3, True]]
    chords = np.r_[0.0, np.linalg.norm(np.diff(rows[:, DIRECTION], axis=0), axis=1)]
    keep = np.diff(np.floor(np.cumsum(chords) / _TURN + rows[:, TIME] / _LONGEST_S), prepend=-1.0) > 0.0
    keep[:-1] |= chords[1:] > _TURN
    keep[-1] = True
    stamps = scenario.epoch.stamps(rows[keep, TIME])
    file.write(header("aem") + "META_START\n" + _NOTE + identity(scenario))
    file.write(
        pairs(
            ref_frame_a="GCRF", ref_frame_b="SC_BODY_1", time_system="UTC", start_time=stamps[0], stop_time=stamps[-1]
        )
    )
    file.write(
        pairs(attitude_type="QUATERNION", interpolation_method="LINEAR", interpolation_degree=1)
        + "META_STOP\n\nDATA_START\n"
    )
    vector: Vector = (0.0, 0.0, 0.0)
    scalar, before = 1.0, (0.0, 0.0, 1.0)
    for stamp, (x, y, z) in zip(stamps, rows[keep, DIRECTION].tolist(), strict=True):
        halfway = unit(mix(1.0, before, 1.0, (x, y, z)), unit(reject((0.6, 0.48, 0.64), before), (1.0, 0.0, 0.0)))
        axis, cosine = cross(before, halfway), dot(before, halfway)
        vector, scalar = (
            mix(1.0, mix(cosine, vector, scalar, axis), 1.0, cross(axis, vector)),
            cosine * scalar - dot(axis, vector),
        )
        size, before = math.hypot(norm(vector), scalar), (x, y, z)
        file.write("{} {:.9f} {:.9f} {:.9f} {:.9f}\n".format(stamp, *(part / size for part in (*vector, scalar))))
    file.write("DATA_STOP\n")
