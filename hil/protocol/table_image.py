"""A guidance table as bytes: a version, then numbered settings.

A setting that is left out takes its default, so an image keeps opening as settings are added. One that the board
does not know is refused, since the board would fly something other than what was asked for.
"""

import struct

from guidance.records import Block
from guidance.table import SETTINGS, TableError, make_table

VERSION = 1

_VERSION = struct.Struct(">H")
_ENTRY = struct.Struct(">HH")
_NAMES = {setting.number: name for name, setting in SETTINGS.items()}


def encode_table(table: Block) -> bytes:
    image = _VERSION.pack(VERSION)
    for name, setting in SETTINGS.items():
        values = table[name].reshape(-1).tolist()
        while values and values[-1] == setting.default:
            values.pop()
        if values:
            image += _ENTRY.pack(setting.number, len(values)) + struct.pack(f">{len(values)}d", *values)
    return image


def decode_table(image: bytes) -> Block:
    """Raises `TableError` unless the result is fit to fly."""
    values = {}
    try:
        (version,) = _VERSION.unpack_from(image)
        if version != VERSION:
            raise TableError(f"the table has version {version} and this board reads {VERSION}; upgrade the board")
        at = _VERSION.size
        while at < len(image):
            number, count = _ENTRY.unpack_from(image, at)
            if number not in _NAMES:
                raise TableError(f"this board does not know setting {number}; upgrade the board")
            values[_NAMES[number]] = struct.unpack_from(f">{count}d", image, at + _ENTRY.size)
            at += _ENTRY.size + 8 * count
    except struct.error:
        raise TableError("the table is cut short") from None
    return make_table(**values)
