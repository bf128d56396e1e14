"""From the frames and time systems of orbit files to GCRF and UTC."""

import math
import re
from datetime import datetime
from importlib import resources

import erfa
import numpy as np

from ground.errors import InputError
from ground.scenario.values import instant
from ground.truth.constants import DAY_S, EARTH_RATE_RAD_S
from ground.truth.timescales import J2000_JD, Epoch, utc_from_tai
from guidance.records import Floats

FRAMES = "GCRF, ICRF, EME2000, J2000, MOD, TOD, TEME or ITRF"

_TAI_AHEAD_S = {"TAI": 0.0, "TT": -32.184, "GPS": 19.0}
_J2000_MJD = 51544.5


def utc_of(text: str, system: str, key: str) -> datetime:
    if system != "UTC" and system not in _TAI_AHEAD_S:
        raise InputError(f"TIME_SYSTEM is {system}, which is not supported; convert it to UTC, TAI, TT or GPS")
    try:
        reading = instant(text)
    except ValueError as error:
        raise InputError(f"{key} {error}") from None
    return reading if system == "UTC" else utc_from_tai(reading, _TAI_AHEAD_S[system])


def in_gcrf(state: Floats, frame: str, epoch: Epoch, warnings: list[str]) -> Floats:
    """`epoch` is the frame's. Those of date turn so slowly that a velocity is only rotated."""
    r, v, tt = state[:3], state[3:], (J2000_JD, epoch.tt_days)
    if re.fullmatch(r"[GI]CRF\d?", frame):
        turn = np.eye(3)
    elif frame in ("EME2000", "J2000"):
        turn = erfa.bp06(*tt)[0]
    elif frame in ("MOD", "TOD"):
        turn = erfa.pmat06(*tt) if frame == "MOD" else erfa.pnm06a(*tt)
    elif frame == "TEME":  # It is defined by its angle from the Earth's own frame (Vallado et al. 2006).
        turn = erfa.rz(epoch.rotation_angle(0.0) - erfa.gmst82(J2000_JD, epoch.ut1_days), erfa.c2i06a(*tt))
    elif re.fullmatch(r"ITRF[-_ ]?\d*", frame):
        x, y, ut1_ahead_s = _orientation(epoch, warnings)
        wobble = erfa.pom00(x, y, erfa.sp00(*tt))
        r, v = r @ wobble, v @ wobble
        v = v + np.cross([0.0, 0.0, EARTH_RATE_RAD_S], r)
        turn = erfa.rz(erfa.era00(J2000_JD, epoch.ut1_days + ut1_ahead_s / DAY_S), erfa.c2i06a(*tt))
    else:
        raise InputError(f"REF_FRAME is {frame}, which is not supported; convert it to {FRAMES}")
    return np.concatenate([r @ turn, v @ turn])


def _orientation(epoch: Epoch, warnings: list[str]) -> tuple[float, float, float]:
    """The pole in radians and UT1 less UTC, from the IERS's table as astropy packages it."""
    day, share = divmod(epoch.ut1_days + _J2000_MJD, 1.0)
    with (resources.files("astropy_iers_data") / "data" / "finals2000A.all").open(encoding="ascii") as file:
        lines = [line for line in file if float(line[7:15]) in (day, day + 1.0) and line[58:68].strip()]
    if len(lines) < 2:
        warnings.append(
            "the IERS's table does not reach this ITRF state's epoch, so its node may be off by up to 0.004 degrees"
        )
        return 0.0, 0.0, 0.0
    first, last = (np.array([float(line[18:27]), float(line[37:46]), float(line[58:68])]) for line in lines)
    last[2] -= round(last[2] - first[2])  # A leap second comes at the end of the day.
    x, y, ut1_ahead_s = first + share * (last - first)
    return math.radians(x / 3600.0), math.radians(y / 3600.0), float(ut1_ahead_s)
