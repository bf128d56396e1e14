"""A CCSDS orbit message, in KVN or XML, as one flat list of keys and values."""

import math
import re
from typing import NamedTuple
from xml.etree import ElementTree

from ground.errors import InputError

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")

_PAIR = re.compile(r"(\w+)\s*=\s*(.*?)\s*(?:\[([^\]]*)\])?")


class Item(NamedTuple):
    key: str
    value: str
    unit: str
    place: str


class Keys:
    """Some of a message's items, by key."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items

    def find(self, key: str) -> Item | None:
        found = [item for item in self.items if item.key == key and item.value]
        if len({item.value for item in found}) > 1:
            raise InputError(f"{found[-1].place}{key} is given twice; keep one object and one state in the file")
        return found[0] if found else None

    def need(self, key: str) -> Item:
        if (item := self.find(key)) is None:
            raise InputError(f"{key} is missing; add it")
        return item

    def word(self, key: str) -> str:
        return self.need(key).value.upper()

    def number(self, key: str, unit: str = "") -> float:
        item = self.need(key)
        if item.unit and item.unit.lower() not in (unit, "n/a"):
            raise InputError(
                f"{item.place}{key} is in {item.unit}; the standard has it in {unit or 'no unit'}, so convert it"
            )
        try:
            value = float(item.value.upper().replace("D", "E"))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(
                f"{item.place}{key} is {item.value!r:.40}; write a number, with a decimal point and no commas"
            )
        return value

    def state(self) -> list[float]:
        return [self.number(key, "km/s" if "DOT" in key else "km") for key in STATE_KEYS]


def message_in(text: str) -> tuple[str, list[Item]] | None:
    """Its kind, such as OPM, and its items. None for text that is no CCSDS message."""
    if text.lstrip().startswith("<"):
        return _from_xml(text.lstrip())
    kinds = re.findall(r"(?im)^\s*CCSDS_(\w+)_VERS\s*=", text)
    if len(kinds) > 1:
        raise InputError(f"it holds {len(kinds)} messages; keep one")
    return (kinds[0].upper(), _from_kvn(text, kinds[0].upper() == "OEM")) if kinds else None


def _from_kvn(text: str, has_ephemeris: bool) -> list[Item]:
    items, in_covariance = [], False
    for number, line in enumerate(text.split("\n"), start=1):
        words, place = line.split(), f"line {number}: "
        first = words[0].upper() if words else "COMMENT"
        if first in ("COVARIANCE_START", "COVARIANCE_STOP"):
            in_covariance = first == "COVARIANCE_START"
        elif in_covariance or first.startswith("COMMENT") or first == "META_STOP":
            continue
        elif first == "META_START":
            items.append(Item("METADATA", "", "", place))
        elif pair := _PAIR.fullmatch(line.strip()):
            items.append(Item(pair[1].upper(), pair[2].strip("\"'"), (pair[3] or "").strip(), place))
        elif has_ephemeris and len(words) in (7, 10):
            items.append(Item("LINE", line, "", place))
        else:
            raise InputError(
                f"{place}{line.strip()!r:.60} is neither KEY = VALUE nor a whole state; correct or remove it"
            )
    return items


def _from_xml(text: str) -> tuple[str, list[Item]] | None:
    if "<!DOCTYPE" in text:
        raise InputError("it has a DOCTYPE, which no orbit message needs; remove that")
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))  # It has been decoded, whatever it declares.
    except ElementTree.ParseError as error:
        raise InputError(f"it is not whole XML ({error}); copy it again") from None

    def tag(element: ElementTree.Element) -> str:
        return element.tag.rpartition("}")[2].upper()

    messages = [
        element
        for element in root.iter()
        if element.get("id", "").upper().startswith("CCSDS_") or tag(element) in ("OPM", "OEM", "OMM")
    ]
    messages = [element for element in messages if tag(element) != "NDM"]
    if len(messages) > 1:
        raise InputError(f"it holds {len(messages)} messages; keep one")
    if not messages:
        return None
    items, kind = [], tag(messages[0])
    for element in messages[0].iter():
        if tag(element) == "COVARIANCEMATRIX":
            element.clear()
        elif tag(element) == "STATEVECTOR" and kind == "OEM":
            keys = Keys([_item(tag(part), part) for part in element])
            items.append(Item("LINE", " ".join([keys.need("EPOCH").value, *map(repr, keys.state())]), "", ""))
            element.clear()
        elif tag(element) != "COMMENT":
            items.append(_item(tag(element), element))
    return kind, items


def _item(key: str, element: ElementTree.Element) -> Item:
    return Item(key, (element.text or "").strip(), element.get("units", ""), "")
