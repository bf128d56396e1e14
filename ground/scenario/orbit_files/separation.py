"""A launcher's report of separation, in YAML: each payload's Earth-fixed state. Each becomes the keys of an OPM."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from ground.errors import InputError
from ground.scenario.orbit_files.message import STATE_KEYS, Item, Keys

_VECTORS = ("r_ecef_m", "v_ecef_m_per_s")
_ALWAYS = {"CENTER_NAME": "EARTH", "REF_FRAME": "ITRF", "TIME_SYSTEM": "UTC"}


def separations(text: str) -> list[Keys]:
    """None at all in text of another kind."""
    if not re.search(r'(?i)r_ecef_m"?\s*:', text):
        return []
    try:
        documents = list(
            yaml.load_all(text.replace("\t", " "), yaml.BaseLoader)
        )  # It makes nothing but text and lists.
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"it is not whole YAML ({' '.join(str(error).split())}); copy it again") from None
    return [_keys(payload) for document in documents for payload in _payloads(document)]


def _payloads(document: Any) -> Iterator[dict[str, Any]]:
    listed = _lowered(document).get("deployments", document)
    for payload in listed if isinstance(listed, list) else [listed]:
        yield _lowered(payload)


def _lowered(table: Any) -> dict[str, Any]:
    return {str(key).strip().lower(): value for key, value in table.items()} if isinstance(table, dict) else {}


def _keys(payload: dict[str, Any]) -> Keys:
    def text(key: str) -> str:
        return value.strip() if isinstance(value := payload.get(key), str) else ""

    place, numbers = f"{text('name') or 'a payload'}: ", []
    for key in _VECTORS:
        try:
            x, y, z = (float(part) / 1e3 for part in (payload[key] if isinstance(payload.get(key), list) else ()))
        except (TypeError, ValueError):
            raise InputError(f"{place}{key} must be three numbers, in square brackets") from None
        numbers += [x, y, z]
    if not text("date"):
        raise InputError(f"{place}date is missing; add the time of the state")
    values = _ALWAYS | dict(zip(STATE_KEYS, map(repr, numbers), strict=True))
    values |= {"OBJECT_NAME": text("name"), "EPOCH": text("date"), "BALLISTIC": text("ballistic_coef_kg_per_m2")}
    return Keys([Item(key, value, "", place) for key, value in values.items()])
