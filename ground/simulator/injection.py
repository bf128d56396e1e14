"""The faults that an operator can inject, as changes to the scenario's `[faults]`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ground.errors import InputError
from ground.scenario.schema import MAX_SPANS, Faults
from hil.dictionary.fields import Field, FieldError


class Injection(NamedTuple):
    meaning: str
    size: Field
    keys: Callable[[Faults, float, float], dict[str, Any]]
    """From the faults so far, the time and the size."""


def _span(key: str) -> Callable[[Faults, float, float], dict[str, Any]]:
    return lambda faults, t_s, seconds: {key: [*getattr(faults, key), [t_s, t_s + seconds]][-MAX_SPANS:]}


INJECTIONS = {
    "navigation_jump": Injection(
        "A bias in the position, from now on",
        Field("km", "f64", (0, 1e4), default=200),
        lambda faults, t_s, km: {"position_bias_km": [km, 0.0, 0.0], "bias_from_s": t_s},
    ),
    "navigation_outage": Injection(
        "No navigation", Field("s", "f64", (1, 1e7), default=3600), _span("navigation_outages_s")
    ),
    "flame_out": Injection("No thrust", Field("s", "f64", (1, 1e7), default=86400), _span("flame_outs_s")),
    "thrust_scale": Injection(
        "Multiplies the thrust", Field("times", "f64", (0, 10), default=0.9), lambda _, __, x: {"thrust_scale": x}
    ),
    "pointing_error": Injection(
        "A misalignment", Field("deg", "f64", (0, 180), default=2), lambda _, __, x: {"pointing_error_deg": x}
    ),
    "link_outage": Injection("No link, in wall time", Field("s", "f64", (0.1, 600), default=10), lambda *_: {}),
}


def size_of(fault: object, given: object) -> float:
    if not isinstance(fault, str) or fault not in INJECTIONS:
        raise InputError(f"there is no fault {fault!r:.40}; use one of {', '.join(INJECTIONS)}")
    size = INJECTIONS[fault].size
    try:
        return size.number(size.default if given in (None, "") else given)
    except FieldError as error:
        raise InputError(f"{fault}: {error}") from None
