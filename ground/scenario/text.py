"""From a file, however it was saved, to a tree of values with lower-case keys."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ground.scenario.problems import Problem, ScenarioError

MAX_BYTES = 1_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, kind: str = "a scenario's TOML file") -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ScenarioError(str(path), [Problem("", f"cannot be read ({error.strerror}); name {kind}")]) from None
    if len(data) > MAX_BYTES:
        raise ScenarioError(str(path), [Problem("", f"is over {MAX_BYTES:,} bytes; name {kind}")])
    try:
        text = _decode(data)
    except UnicodeError:
        text = "\0"
    if "\0" in text:
        raise ScenarioError(str(path), [Problem("", f"is not a text file; name {kind}, saved as UTF-8")])
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    # A byte that is not UTF-8 is read as Windows-1252. Only a comment or the name can hold one, so a wrong guess
    # changes no result.
    text = data.decode("utf-8", errors="surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)


def parse_toml(text: str, source: str) -> dict[str, Any]:
    text = re.sub(r"[\xa0\u2007\u202f]", " ", text)  # Text pasted from a page has no-break spaces.
    try:
        tree = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ScenarioError(source, [_explain(error, text)]) from None
    except (RecursionError, ValueError):
        raise ScenarioError(
            source, [Problem("", "has a value too long or too deeply nested to be a scenario")]
        ) from None
    problems: list[Problem] = []
    lowered: dict[str, Any] = _lower_keys(tree, "", problems)
    if problems:
        raise ScenarioError(source, problems)
    return lowered


def _explain(error: tomllib.TOMLDecodeError, text: str) -> Problem:
    place = re.search(r"at line (\d+)", str(error))
    lines = text.rstrip("\n").split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:120]
    value = line.partition("=")[2].partition("#")[0].strip()
    fix = f"not valid TOML: {error}"
    if "overwrite" in fix or "twice" in fix:
        fix = "this is given twice; keep one"
    elif re.fullmatch(r"[-+]?\d[\d.]*(,\d+)+(\.\d+)?", value):
        fix = "write the number with a decimal point and no commas"
    elif re.search("[\u2018\u2019\u201c\u201d\u2212\u2013]", value):
        fix = "use plain quotes and a plain minus sign"
    elif line.lower().startswith("epoch"):
        fix = "write the epoch year first, as in 2027-03-04T12:00:00Z"
    elif re.fullmatch(r"(?i)[-+]?(nan|inf|infinity)", value):
        fix = "write a finite number"
    elif re.fullmatch(r"[-+]?(\.\d+|\d+\.|0\d[\d.]*)", value):
        fix = f"write the number as {float(value):.15g}" if value.count(".") < 2 else fix
    elif re.fullmatch(r"[-+]?[\d.]+\s*[^\d\s].*", value):
        fix = "write the number alone; its unit is in the key's name"
    elif re.fullmatch(r"[A-Za-z][\w -]*", value):
        fix = f"write {value.lower()}" if value.lower() in ("true", "false") else f'put text in quotes: "{value}"'
    return Problem(f"line {number} ({line})", fix)


def _lower_keys(value: Any, path: str, problems: list[Problem]) -> Any:
    if isinstance(value, list):
        return [_lower_keys(item, path, problems) for item in value]
    if not isinstance(value, dict):
        return value
    lowered = {}
    for key, item in value.items():
        name = key.strip().lower()
        if name in lowered:
            problems.append(Problem(path + name, "is given twice, in different letter case; keep one"))
        lowered[name] = _lower_keys(item, f"{path}{name}.", problems) if path.count(".") < 3 else item
    return lowered
