"""Reads conjunction data messages (CCSDS 508.0), and gives both objects in GCRF."""

import functools
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ground.conjunction.forms import WHAT, Sections, sections_in
from ground.conjunction.radius import radius_in
from ground.errors import InputError
from ground.scenario.orbit_files.clocks import tai_s, utc_at
from ground.scenario.orbit_files.frames import in_gcrf
from ground.scenario.orbit_files.message import MessageItems
from ground.scenario.orbit_files.packing import unpacked
from ground.scenario.problems import ScenarioError
from ground.scenario.text import text_in
from ground.scenario.values import instant
from ground.truth.constants import EARTH_RADIUS_KM, SPHERE_OF_INFLUENCE_KM
from ground.truth.frames import rtn_axes
from ground.truth.timescales import Epoch
from guidance.records import Floats

MAX_BYTES = 50_000_000

_COVARIANCE_KEYS = (("CR_R", "CT_R", "CN_R"), ("CT_R", "CT_T", "CN_T"), ("CN_R", "CN_T", "CN_N"))
_ROUNDING = 1e-9
"""A negative eigenvalue under this share of the largest comes from the digits that a message is written with."""
_FASTEST_KM_S = 100.0


class SpaceObject(NamedTuple):
    name: str
    designator: str
    state: Floats
    """In GCRF, at the time of closest approach (TCA)."""
    covariance_km2: Floats
    """Of the position, in GCRF. Zero if the message has none."""


@dataclass(frozen=True, eq=False)
class Conjunction:
    source: str
    message_id: str
    created: str
    tca: datetime
    primary: SpaceObject
    secondary: SpaceObject
    radius_m: float | None
    """The combined hard-body radius."""
    stated_miss_km: float | None
    stated_probability: float | None
    warnings: tuple[str, ...]

    @functools.cached_property
    def created_utc(self) -> datetime | None:
        """None if the message has no date that can be read."""
        try:
            return instant(self.created)
        except ValueError:
            return None


def read_conjunctions(path: Path, radius_m: float | None = None) -> list[Conjunction]:
    """`radius_m` takes the place of each message's own. An `InputError` begins with the path."""
    try:
        text = text_in(unpacked(path, None, WHAT, MAX_BYTES)[1], path, WHAT)
    except ScenarioError:  # It has the path already.
        raise
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return conjunctions_in(text, str(path), radius_m)


def conjunctions_in(text: str, source: str, radius_m: float | None = None) -> list[Conjunction]:
    place = source
    found = []
    try:
        messages = sections_in(text.replace("\xa0", " "))
        for number, sections in enumerate(messages, start=1):
            place = f"{source}, message {number}" if len(messages) > 1 else source
            found.append(_conjunction(sections, place, radius_m))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return found


def _conjunction(sections: Sections, source: str, radius_m: float | None) -> Conjunction:
    relative = sections.relative
    warnings: list[str] = []
    tca = utc_at(float(tai_s([relative.need("TCA")], "UTC")[0]))
    objects = []
    for label, keys in (("OBJECT1", sections.first), ("OBJECT2", sections.second)):
        try:
            objects.append(_object(keys, label, Epoch.of(tca), warnings))
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
    if sections.first.find("CRDOT_R") and not any(item.key == "CRDOT_R" for item in sections.second.items):
        warnings.append("OBJECT2's covariance ends early; check that the whole message was copied")
    miss_m = _stated(relative, "MISS_DISTANCE", "m", warnings)
    return Conjunction(
        source=source,
        message_id=relative.text("MESSAGE_ID"),
        created=relative.text("CREATION_DATE"),
        tca=tca,
        primary=objects[0],
        secondary=objects[1],
        radius_m=radius_in(sections, warnings) if radius_m is None else radius_m,
        stated_miss_km=None if miss_m is None else miss_m / 1e3,
        stated_probability=_stated(relative, "COLLISION_PROBABILITY", "", warnings),
        warnings=tuple(warnings),
    )


def _stated(keys: MessageItems, key: str, unit: str, warnings: list[str]) -> float | None:
    """A figure that is only shown beside ours, so a fault in it is no reason to stop."""
    try:
        return keys.optional_number(key, unit)
    except InputError as error:
        warnings.append(str(error))
        return None


def _object(keys: MessageItems, label: str, tca: Epoch, warnings: list[str]) -> SpaceObject:
    if (centre := keys.text("ORBIT_CENTER").upper()) not in ("", "EARTH"):
        raise InputError(f"ORBIT_CENTER is {centre}, and only orbits about the Earth are supported")
    state = np.array(keys.state())
    if not (
        0.9 * EARTH_RADIUS_KM < np.linalg.norm(np.clip(state[:3], -1e9, 1e9)) < SPHERE_OF_INFLUENCE_KM
        and np.abs(state[3:]).max() < _FASTEST_KM_S
    ):
        raise InputError("its state is on no orbit about the Earth; check that it is in km and km/s")
    # An Earth-fixed velocity gains the Earth's spin here. The covariance's axes follow the inertial velocity.
    state = in_gcrf(state, keys.word("REF_FRAME"), tca, None, warnings)
    if not np.cross(state[:3], state[3:]).any():
        raise InputError("its velocity gives it no orbital plane; correct X_DOT, Y_DOT and Z_DOT")
    axes = rtn_axes(state)
    designator = keys.text("OBJECT_DESIGNATOR")
    name = keys.text("OBJECT_NAME") or designator or label
    return SpaceObject(name, designator, state, axes.T @ _covariance_km2(keys, label, warnings) @ axes)


def _covariance_km2(keys: MessageItems, label: str, warnings: list[str]) -> Floats:
    """On the object's own RTN axes."""
    given = {item.key for item in keys.items}
    if missing := [key for row in _COVARIANCE_KEYS for key in row if key not in given]:
        raise InputError(f"{missing[0]} is missing; ask for the whole message, with its covariance in RTN")
    values = [[keys.optional_number(key, "m**2") for key in row] for row in _COVARIANCE_KEYS]
    covariance = np.array(values, float) / 1e6
    if np.isnan(covariance).any() or not covariance.any():
        warnings.append(f"{label} has no covariance, so its position is taken as exact; ask for a message with one")
        return np.zeros((3, 3))
    if np.abs(covariance).max() > SPHERE_OF_INFLUENCE_KM**2:
        raise InputError("its covariance is larger than any orbit; check that it is in m**2")
    variances, directions = np.linalg.eigh(covariance)
    if variances[0] < -_ROUNDING * abs(variances[-1]):
        warnings.append(f"{label}'s covariance is not positive definite, so its negative part is taken as zero")
    if keys.text("COVARIANCE_METHOD").upper() == "DEFAULT" or variances[0] > (0.99 * EARTH_RADIUS_KM) ** 2:
        warnings.append(f"{label}'s covariance is a default, not a measured one, so the probability says little")
    return np.asarray(directions * np.maximum(variances, 0.0) @ directions.T)
