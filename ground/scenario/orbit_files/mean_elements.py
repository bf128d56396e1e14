"""A TLE or an OMM, whose elements mean something only to SGP4. Each gives the state in TEME at its epoch."""

import math
import re
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from ground.errors import InputError
from ground.scenario.orbit_files.message import Keys
from guidance.records import Floats

_COLUMNS = 69
_SGP4_ORIGIN = datetime(1949, 12, 31, tzinfo=UTC)
_SECOND_LINE = re.compile(
    r"2 .{5} [ \d]{3}\.\d{4} [ \d]{3}\.\d{4} [ \d]{7} [ \d]{3}\.\d{4} [ \d]{3}\.\d{4} [ \d]{2}\.\d{8}.{6}"
)


def from_tle(text: str) -> tuple[datetime, Floats] | None:
    """None for text that has no TLE in it."""
    lines = [line.strip() for line in text.split("\n") if re.match(r"\s*[12] [ \w]{5}\w? .{30}", line)]
    if not lines:
        return None
    if [line[0] for line in lines] != ["1", "2"] or lines[0][2:7] != lines[1][2:7]:
        raise InputError(f"it has {len(lines)} lines of elements; keep lines 1 and 2 of one satellite")
    for line in lines:
        checksum = sum(int(mark) if mark in "0123456789" else mark == "-" for mark in line[:-1]) % 10
        if (
            len(line) != _COLUMNS
            or line[-1] != str(checksum)
            or not line.isascii()
            or (line[0] == "2" and not _SECOND_LINE.fullmatch(line))
        ):
            raise InputError(
                f"line {line[0]} of the TLE fails its checksum or is not in its {_COLUMNS} columns; "
                f"copy it again, with its spaces"
            )
    if lines[0][62] not in " 02":
        raise InputError(
            f"the TLE has ephemeris type {lines[0][62]}, and only SGP4 is supported; ask for one of type 0"
        )
    try:
        satellite = Satrec.twoline2rv(lines[0], lines[1], WGS72)
        return _SGP4_ORIGIN + timedelta(days=satellite.jdsatepoch - 2433281.5) + timedelta(
            days=satellite.jdsatepochF
        ), _state(satellite)
    except (OverflowError, ValueError) as error:
        raise InputError(f"the TLE cannot be used: {error}") from None


def from_omm(keys: Keys, utc: datetime) -> Floats:
    if (theory := keys.word("MEAN_ELEMENT_THEORY")) not in ("SGP4", "SGP/SGP4", "TLE"):
        raise InputError(f"MEAN_ELEMENT_THEORY is {theory}, and only SGP4 is supported; ask for an OPM")
    if (frame := keys.word("REF_FRAME")) != "TEME":
        raise InputError(f"REF_FRAME is {frame}, but SGP4's elements are in TEME; correct it")
    i, raan, argp, anomaly = (
        math.radians(keys.number(key, "deg"))
        for key in ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY")
    )
    per_minute, satellite = keys.number("MEAN_MOTION", "rev/day") * math.tau / 1440.0, Satrec()
    # Drag has had no time to act at the epoch.
    days = (utc - _SGP4_ORIGIN) / timedelta(days=1)
    satellite.sgp4init(
        WGS72, "i", 0, days, 0.0, 0.0, 0.0, keys.number("ECCENTRICITY"), argp, i, anomaly, per_minute, raan
    )
    return _state(satellite)


def _state(satellite: Satrec) -> Floats:
    fault, r, v = satellite.sgp4_tsince(0.0)
    if fault or not np.isfinite([r, v]).all():
        raise InputError(f"SGP4 refuses these elements ({SGP4_ERRORS.get(fault, 'they are no orbit')}); check them")
    return np.array([*r, *v])
