"""Recognises an orbit file by its content, and gives the state that it holds."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ground.errors import InputError
from ground.scenario.orbit_files.frames import in_gcrf, utc_of
from ground.scenario.orbit_files.mean_elements import from_omm, from_tle
from ground.scenario.orbit_files.message import STATE_KEYS, Item, Keys, message_in
from ground.scenario.text import read_text
from ground.truth.elements import state_of, true_anomaly_deg
from ground.truth.timescales import Epoch
from guidance.records import Floats

MAX_BYTES = 100_000_000
SAME_INSTANT = timedelta(milliseconds=1)

_KINDS = "an OPM, OEM, OMM or TLE"
_AGREE = 1e-4  # Of the size of the position and the velocity. Elements are often rounded.


class OrbitFile(NamedTuple):
    utc: datetime
    state: Floats
    """In GCRF."""
    mass_kg: float | None
    warnings: list[str]


def read_orbit_file(path: Path, wanted: datetime | None = None) -> OrbitFile:
    """`wanted` chooses among the states of an OEM. Raises `InputError`, whose message begins with the path."""
    text = read_text(path, _KINDS, MAX_BYTES).replace("\xa0", " ")
    try:
        found = _read(text, wanted)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return found._replace(warnings=[f"{path.name}: {warning}" for warning in found.warnings])


def _read(text: str, wanted: datetime | None) -> OrbitFile:
    warnings: list[str] = []
    message = message_in(text)
    if message is None:
        if (tle := from_tle(text)) is None:
            raise InputError(f"it is not {_KINDS}; name one, in KVN or XML")
        return OrbitFile(tle[0], in_gcrf(tle[1], "TEME", Epoch.of(tle[0]), warnings), None, warnings)
    kind, items = message
    if kind not in ("OPM", "OEM", "OMM"):
        raise InputError(f"it is a CCSDS {kind}, which is not supported; name {_KINDS}")
    keys = _ephemeris_line(items, wanted) if kind == "OEM" else Keys(items)
    if (centre := keys.word("CENTER_NAME")) != "EARTH":
        raise InputError(f"CENTER_NAME is {centre}, and only orbits about the Earth are supported")
    utc = _utc(keys, "EPOCH")
    state = from_omm(keys, utc) if kind == "OMM" else np.array(keys.state())
    if kind == "OPM":
        warnings += _doubts(keys, state, utc)
    frame = keys.word("REF_FRAME")
    of_date = frame in ("MOD", "TOD", "TEME") and keys.find("REF_FRAME_EPOCH")
    state = in_gcrf(state, frame, Epoch.of(_utc(keys, "REF_FRAME_EPOCH") if of_date else utc), warnings)
    return OrbitFile(utc, state, keys.number("MASS", "kg") if keys.find("MASS") else None, warnings)


def _utc(keys: Keys, key: str) -> datetime:
    item = keys.need(key)
    return utc_of(item.value, keys.word("TIME_SYSTEM"), item.place + key)


def _ephemeris_line(items: list[Item], wanted: datetime | None) -> Keys:
    """The first usable state, or the one at the wanted time, with its segment's metadata."""
    metadata: list[Item] = []
    nearest = None
    for item in items:
        if item.key != "LINE":
            metadata = [] if item.key == "METADATA" else [*metadata, item]
            continue
        words = zip(("EPOCH", *STATE_KEYS), item.value.split(), strict=False)
        keys = Keys([*metadata, *(Item(key, word, "", item.place) for key, word in words)])
        utc = _utc(keys, "EPOCH")
        if wanted is None and not (keys.find("USEABLE_START_TIME") and utc < _utc(keys, "USEABLE_START_TIME")):
            return keys
        if wanted is not None and (nearest is None or abs(utc - wanted) <= nearest[0]):
            nearest = abs(utc - wanted), keys
        if wanted is not None and utc > wanted:
            break
    if nearest is None:
        raise InputError("it has no usable state; check that the whole file was copied")
    return nearest[1]


def _doubts(keys: Keys, state: Floats, utc: datetime) -> list[str]:
    doubts, system = [], keys.word("TIME_SYSTEM")
    later = [
        item for item in keys.items if item.key == "MAN_EPOCH_IGNITION" and utc_of(item.value, system, item.key) >= utc
    ]
    if later:
        doubts.append(f"its {len(later)} coming manoeuvres are not flown")
    if keys.find("SEMI_MAJOR_AXIS") and not keys.word("REF_FRAME").startswith("ITRF"):
        a_km, e = keys.number("SEMI_MAJOR_AXIS", "km"), keys.number("ECCENTRICITY")
        angles = [keys.number(key, "deg") for key in ("INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER")]
        apart = "they are no ellipse"
        if a_km > 0.0 and 0.0 <= e < 1.0:
            anomaly = (
                keys.number("TRUE_ANOMALY", "deg")
                if keys.find("TRUE_ANOMALY")
                else true_anomaly_deg(keys.number("MEAN_ANOMALY", "deg"), e)
            )
            gaps = np.linalg.norm(
                (state_of(a_km, e, angles[0], angles[1], angles[2], anomaly) - state).reshape(2, 3), axis=1
            )
            apart = f"by {gaps[0]:,.1f} km and {1e3 * gaps[1]:,.1f} m/s" * bool(
                (gaps > _AGREE * np.linalg.norm(state.reshape(2, 3), axis=1)).any()
            )
        if apart:
            doubts.append(f"its Keplerian elements contradict its state vector ({apart}); the state vector is used")
    return doubts
