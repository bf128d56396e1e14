"""The kinds of value that a scenario holds, and the spellings that each accepts."""

import re
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any

from pydantic import BeforeValidator

FIRST_YEAR, LAST_YEAR = 1972, 2089  # From whole leap seconds, to ten years before ERFA's Sun ends.


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number, not true or false")
    if isinstance(value, str) and "," in value:
        raise ValueError(f'is "{value}"; write the number with a decimal point and no commas')
    return value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def instant(value: Any) -> datetime:
    given = value
    try:
        if isinstance(value, str):
            value = _parse_instant(value)
        elif isinstance(value, date) and not isinstance(value, datetime):
            value = datetime(value.year, value.month, value.day)
        if not isinstance(value, datetime):
            raise ValueError
        moment = value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise ValueError(f"cannot be read from {given}; write it year first, as in 2027-03-04T12:00:00Z") from None
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        raise ValueError(f"is in {moment.year}; use a year from {FIRST_YEAR} to {LAST_YEAR}")
    return moment


def _parse_instant(text: str) -> datetime:
    text = re.sub(r"\s*(UTC|Z)$", "", text.strip().upper())
    if ordinal := re.fullmatch(r"(\d{4})-(\d{3})([T ].*)?", text):
        day = date(int(ordinal[1]), 1, 1) + timedelta(days=int(ordinal[2]) - 1)
        if day.year != int(ordinal[1]):
            raise ValueError
        text = day.isoformat() + (ordinal[3] or "")
    return datetime.fromisoformat(re.sub(r"^(\d{4})/(\d\d)/", r"\1-\2-", text))


Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]
Instant = Annotated[datetime, BeforeValidator(instant)]
ANY_CASE = BeforeValidator(_word)
ONE_OR_MORE = BeforeValidator(_listed)
