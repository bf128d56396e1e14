"""The plan file. `docs/analyst/planning.md` describes it."""

import json
import math
import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, ValidationError, model_serializer

from ground.digits import figure
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.schema import GuidanceKeys
from ground.scenario.sections import Section
from ground.scenario.text import read_text
from ground.scenario.values import ANY_CASE, Number, Whole
from ground.scenario.windows import Windows
from guidance import TableError
from guidance.images.plans import make_plan
from guidance.records import Block

FORMAT_VERSION = 1
WITH_YAWS = 2
"""The version whose burns may have `yaw_deg`. Each plan is written as the lowest version that can hold it."""
OSCULATING = 3
"""The version whose nodes may be osculating."""

_VERSIONS = [str(version) for version in (FORMAT_VERSION, WITH_YAWS, OSCULATING)]
_REMAKE = "make it again with `ionhelm plan`"

Method = Literal["gains", "revs", "burns", "optimal"]
Triple = tuple[Number, Number, Number]


class Totals(Section):
    days: Number
    propellant_kg: Number
    delta_v_m_s: Number


class Proof(Totals):
    """A flight of the plan against the truth, with no faults. A drift or a disposal has the navigation's noise."""

    outcome: str
    reason: str


class Burn(Section):
    """The first six keys are flown. The rest are the manoeuvre table, for the start of the burn or its outcome."""

    start_s: Number
    latest_s: Number
    from_a_km: Number
    a_km: Number
    exhaust_km_s: Number
    yaw_deg: Number = 0.0

    start_utc: str
    apsis: Annotated[Literal["perigee", "apogee"], ANY_CASE]
    duration_s: Number
    delta_v_m_s: Number
    propellant_kg: Number
    attitude_longitude_deg: Number
    attitude_latitude_deg: Number
    longitude_deg: Number
    e: Number
    drift_deg_per_rev: Number

    @property
    def row(self) -> list[float]:
        return [self.start_s, self.latest_s, self.from_a_km, self.a_km, self.exhaust_km_s, math.radians(self.yaw_deg)]

    @model_serializer(mode="wrap")
    def _without_a_zero_yaw(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if value or key != "yaw_deg"}


class Node(Section):
    """See `guidance/plan.py`. The mass is for the report alone."""

    t_s: Number
    left_km_s: Number
    a_km: Number
    e: Triple
    normal: Triple
    by_a: Number
    by_e: Triple
    by_normal: Triple
    threshold: Number
    drift_rad: Number
    mass_kg: Number
    thrust_km_s2: Number | None = None
    latitude_argument_rad: Number | None = None
    """Only an osculating node has these two."""

    @property
    def osculating_part(self) -> tuple[float | None, float | None]:
        return self.thrust_km_s2, self.latitude_argument_rad

    @property
    def row(self) -> list[float]:
        orbit, costate = [self.a_km, *self.e, *self.normal], [self.by_a, *self.by_e, *self.by_normal]
        last = [value for value in self.osculating_part if value is not None] or [self.threshold, self.drift_rad]
        return [self.t_s, self.left_km_s, *orbit, *costate, *last]

    @model_serializer(mode="wrap")
    def _without_what_is_missing(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if value is not None}


class Plan(Section):
    format_version: Whole = FORMAT_VERSION
    method: Annotated[Method, ANY_CASE]
    scenario: str
    predicted: Totals
    flown: Proof | None = None
    interrupted: bool = False
    details: dict[str, Any] = Field(default_factory=dict)
    made_for: dict[str, Any]
    guidance: dict[str, Any] = Field(default_factory=dict)
    """Keys of the scenario's `[guidance]`, which these replace."""
    burns: list[Burn] = Field(default_factory=list)
    hand_over_revolutions: Number = 1.0
    schedule: list[Node] = Field(default_factory=list)

    @property
    def windows(self) -> Windows:
        """The no-thrust windows that the plan allowed for. The details are not checked when a file is read."""
        try:
            return Windows.of(self.details.get("windows_s", []))
        except (TypeError, ValueError):
            return Windows(())

    @property
    def is_osculating(self) -> bool:
        """Whether the schedule's nodes are points of the path, and not averages over a revolution."""
        return any(value is not None for node in self.schedule for value in node.osculating_part)

    @property
    def days(self) -> float:
        """The predicted time of the transfer."""
        return self.predicted.days

    @property
    def propellant_kg(self) -> float:
        """The predicted propellant of the transfer."""
        return self.predicted.propellant_kg

    @property
    def delta_v_m_s(self) -> float:
        """The predicted delta-v of the transfer."""
        return self.predicted.delta_v_m_s

    def __repr__(self) -> str:
        return f"<Plan {self.method} for {self.scenario!r}: {self.days:.2f} days and {figure(self.propellant_kg)} kg>"

    __str__ = __repr__

    def onboard(self) -> Block:
        if self.is_osculating and any(None in node.osculating_part for node in self.schedule):
            raise TableError("every node must have both thrust_km_s2 and latitude_argument_rad, if one has either")
        burns = [burn.row for burn in self.burns]
        return make_plan(burns, [node.row for node in self.schedule], self.hand_over_revolutions, self.is_osculating)

    def text(self) -> str:
        """JSON, with each list of numbers on one line."""
        text = json.dumps(self.model_dump(), indent=1, allow_nan=False)
        return re.sub(r"\[\n[-+\d\s.,e]+\]", lambda found: json.dumps(json.loads(found[0])), text) + "\n"


def read_plan(path: Path) -> Plan:
    """Raises `ScenarioError` unless the result is fit to fly."""

    def refusal(key: str, fault: str, fix: str = _REMAKE) -> ScenarioError:
        return ScenarioError(str(path), [Problem(key, f"{fault}; {fix}")])

    text = read_text(path, "a file from `ionhelm plan`")
    try:
        tree = json.loads(text.replace("\xa0", " "), object_pairs_hook=_lower_keys)
    except (ValueError, RecursionError) as error:
        raise refusal("", f"is not a whole JSON file ({error})", "name a file from `ionhelm plan`") from None
    if not isinstance(tree, dict) or "made_for" not in tree:
        raise refusal("", "is not a plan", "name a file from `ionhelm plan`")
    if str(version := tree.get("format_version")).removesuffix(".0") not in _VERSIONS:
        raise refusal(
            "format_version", f"is {version}", f"this ionhelm reads up to version {OSCULATING}, so upgrade it"
        )
    section = ""
    try:
        plan = Plan.model_validate(tree)
        section = "guidance."
        GuidanceKeys.model_validate(plan.guidance)
        plan.onboard()
    except ValidationError as error:
        found = [
            Problem(section + ".".join(map(str, item["loc"])), f"{item['msg'].lower()}; {_REMAKE}")
            for item in error.errors()
        ]
        raise ScenarioError(str(path), found[:20]) from None
    except TableError as error:
        raise refusal("", str(error)) from None
    return plan


def _lower_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    lowered = {key.strip().lower(): value for key, value in pairs}
    if len(lowered) < len(pairs):
        raise ValueError("a key is given twice")
    return lowered
