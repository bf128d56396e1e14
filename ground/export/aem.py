"""The attitude as a CCSDS AEM: the one that was commanded, or else one that only puts the body's +Z on the thrust."""

import math
from typing import TextIO

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from ground.export.kvn import header, identity, pairs
from ground.export.request import MessageForm
from ground.loop.rows import DIRECTION, QUATERNION, RATE, TIME, step_starts
from ground.scenario.orbit_files.frames import axes_of
from ground.scenario.resolved import Scenario
from guidance.attitude.rotations import product, quaternion_of, turn_between
from guidance.records import Floats
from guidance.vectors import Z_AXIS

_TURN = math.radians(1.0)
_LONGEST_S = 900.0
_NO_ROLL = "Body +Z is along the thrust. The scenario has no attitude, so the body turns by the shortest way"


def write_aem(file: TextIO, scenario: Scenario, rows: Floats, form: MessageForm, warnings: list[str]) -> None:
    times_s, quaternions = _commanded(scenario, rows) if scenario.attitude else _along_the_thrust(rows)
    quaternions = _relative_to(axes_of(form.frame, scenario.epoch, times_s, warnings).turns, quaternions)
    stamps, note = scenario.epoch.stamps(times_s), _NO_ROLL
    if body := scenario.attitude:
        axes = ("({:.6g}, {:.6g}, {:.6g})".format(*axis) for axis in (body.thrust_axis, body.array_axis))
        note = "As commanded. The thrust is along body {}, and the array turns about {}".format(*axes)
    file.write(f"{header('aem', form.version)}META_START\nCOMMENT {note}\n{identity(scenario.name)}")
    is_first_version = form.version == "1.0"  # It must state two conventions that the second fixes.
    file.write(pairs(ref_frame_a=form.frame, ref_frame_b="SC_BODY_1") + pairs(attitude_dir="A2B") * is_first_version)
    file.write(pairs(time_system="UTC", start_time=stamps[0], stop_time=stamps[-1]))
    file.write(pairs(attitude_type="QUATERNION") + pairs(quaternion_type="LAST") * is_first_version)
    file.write(pairs(interpolation_method="LINEAR", interpolation_degree=1) + "META_STOP\n\nDATA_START\n")
    for stamp, quaternion in zip(stamps, quaternions.tolist(), strict=True):
        file.write("{} {:.9f} {:.9f} {:.9f} {:.9f}\n".format(stamp, *quaternion))
    file.write("DATA_STOP\n")


def _relative_to(turns: Floats, quaternions: Floats) -> Floats:
    """From GCRF to the frame that `turns` lead to, with no jump of sign from one to the next."""
    turned = (Rotation.from_matrix(turns.copy()) * Rotation.from_quat(quaternions)).as_quat()
    flips = np.where((turned[1:] * turned[:-1]).sum(axis=1) < 0.0, -1.0, 1.0)
    return np.asarray(turned * np.cumprod(np.r_[1.0, flips])[:, None])


def _wanted(times_s: Floats, turns: Floats) -> NDArray[np.bool_]:
    """A state for each degree that is turned through, and on each side of a larger jump."""
    keep = np.diff(np.floor(np.cumsum(turns) / _TURN + times_s / _LONGEST_S), prepend=-1.0) > 0.0
    keep[:-1] |= turns[1:] > _TURN
    keep[-1] = True
    return keep


def _commanded(scenario: Scenario, rows: Floats) -> tuple[Floats, Floats]:
    """The last step's rate carries it to the end of the run."""
    steps = step_starts(rows[:-1] if len(rows) > 1 else rows, scenario.guidance.step_s)
    steps = steps[steps[:, QUATERNION].any(axis=1)]
    times_s, quaternions = steps[:, TIME], steps[:, QUATERNION]
    if (left_s := rows[-1, TIME] - times_s[-1]) > 1e-3:
        last = product(tuple(quaternions[-1]), quaternion_of(tuple(left_s * steps[-1, RATE])))
        times_s, quaternions = np.r_[times_s, rows[-1, TIME]], np.vstack([quaternions, last])
    keep = _wanted(times_s, np.r_[0.0, 2.0 * np.linalg.norm(np.diff(quaternions, axis=0), axis=1)])
    return times_s[keep], quaternions[keep]


def _along_the_thrust(rows: Floats) -> tuple[Floats, Floats]:
    rows = rows[np.r_[np.diff(rows[:, TIME]) > 1e-3, True]]
    rows = rows[_wanted(rows[:, TIME], np.r_[0.0, np.linalg.norm(np.diff(rows[:, DIRECTION], axis=0), axis=1)])]
    quaternions, before = [(0.0, 0.0, 0.0, 1.0)], Z_AXIS
    for x, y, z in rows[:, DIRECTION].tolist():
        quaternions.append(product(quaternion_of(turn_between(before, (x, y, z))), quaternions[-1]))
        before = x, y, z
    return rows[:, TIME], np.array(quaternions[1:])
