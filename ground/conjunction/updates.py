"""A screening service sends several messages about one conjunction, as it learns more. Only the latest counts."""

from collections.abc import Iterable

import numpy as np

from ground.conjunction.cdm import Conjunction, SpaceObject

_SAME_EVENT_S = 600.0
"""An update moves the TCA by seconds, and the same two objects cannot meet again within half a revolution."""
_SAME_ORBIT = 0.01
"""Of the angular momentum. Objects can share a name, such as UNKNOWN."""


def latest_of(conjunctions: Iterable[Conjunction]) -> list[Conjunction]:
    """Where their dates do not tell, it is the last that is given. Two that were created together both count."""
    latest: list[Conjunction] = []
    for one in conjunctions:
        if not any(_is_same_event(one, other) and _is_newer(other, one) for other in latest):
            latest = [other for other in latest if not _replaces(one, other)] + [one]
    return latest


def _is_newer(one: Conjunction, other: Conjunction) -> bool:
    return bool(one.created_utc and other.created_utc and one.created_utc > other.created_utc)


def _replaces(one: Conjunction, other: Conjunction) -> bool:
    are_twins = one.created_utc and one.created_utc == other.created_utc and one.message_id != other.message_id
    return _is_same_event(one, other) and not are_twins


def _is_same_event(one: Conjunction, other: Conjunction) -> bool:
    """Either object may be the first."""
    if abs((one.tca - other.tca).total_seconds()) > _SAME_EVENT_S:
        return False
    orders = (other.primary, other.secondary), (other.secondary, other.primary)
    return any(all(map(_is_same_object, (one.primary, one.secondary), order)) for order in orders)


def _is_same_object(one: SpaceObject, other: SpaceObject) -> bool:
    if (one.designator or one.name).lstrip("0") != (other.designator or other.name).lstrip("0"):
        return False
    first, second = (np.cross(body.state[:3], body.state[3:]) for body in (one, other))
    return bool(np.linalg.norm(first - second) < _SAME_ORBIT * np.linalg.norm(first))
