"""Every key of the scenario file, with its range and default. `docs/analyst/scenario.md` describes them.

A key that gives a setting of the parameter table as it stands is not written here: `with_settings` adds it.
"""

import math
import re
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from ground.scenario.sections import Section, SettingsSection, check_sections, range_of, with_settings
from ground.scenario.values import ANY_CASE, ONE_OR_MORE, Instant, Number, Whole
from ground.truth.constants import G0_M_S2, SPHERE_OF_INFLUENCE_KM, SYNCHRONOUS_KM
from guidance.navigate.latency import MAX_LATENCY_S
from guidance.plan import MAX_BURNS
from guidance.table import (
    BUILT_IN_LAWS,
    MAX_ENGINES,
    MAX_GAIN_NODES,
    MAX_THROTTLE_ROWS,
    MAX_WINDOWS,
    SETTINGS,
    Law,
    Monitor,
)

FORMAT_VERSION = 1
LAWS = tuple(law.name.lower() for law in BUILT_IN_LAWS)
OWN = Law.OWN.name.lower()
MAX_DAYS = 3650.0
"""The longest deadline, or coast."""
MAX_RUN_DAYS = 9132.0
"""25 years."""
MAX_PHASES = 64
MAX_SPANS = 16
MAX_LATE_STEPS = 64
DEFAULT_LAW = "lyapunov"
OPTIMAL = Law.OPTIMAL.name.lower()
DRIFT_KEYS = frozenset({"day_cost_m_s", "deadline_days", "drift_pace"})

if TYPE_CHECKING:
    LawName = str
    _MonitorName = str
else:
    LawName = Literal[(*LAWS, OWN)]
    _MonitorName = Literal[tuple(monitor.name.lower() for monitor in Monitor)]

Distance = Annotated[Number, Field(gt=0.0, le=SPHERE_OF_INFLUENCE_KM)]
Altitude = Annotated[Number, Field(le=SPHERE_OF_INFLUENCE_KM)]
Angle = Annotated[Number, Field(ge=-720.0, le=720.0)]
Triple = Annotated[list[Annotated[Number, Field(ge=-1e12, le=1e12)]], Field(min_length=3, max_length=3)]
Force = Annotated[Literal["j2", "gravity", "sun", "moon", "srp", "drag"], ANY_CASE]
Drift = Annotated[Number, Field(ge=-30000.0, lt=360.0)]
Spread = Annotated[Number, Field(ge=0.0, le=180.0)]
Chance = Annotated[Number, Field(ge=0.0, le=1.0)]
Time = Annotated[Number, range_of("window_end_s")]
MonitorName = Annotated[_MonitorName, ANY_CASE]


def _in_order(span: list[float]) -> list[float]:
    if span[1] <= span[0]:
        raise ValueError("ends before it starts; write [start, end], in seconds from the epoch")
    return span


Span = Annotated[list[Time], Field(min_length=2, max_length=2), AfterValidator(_in_order)]
Spans = Annotated[list[Span], Field(max_length=MAX_SPANS)]


def _direction(vector: list[float] | None) -> list[float] | None:
    if vector is None:
        return None
    length = math.hypot(*vector)
    if length < 1e-12:
        raise ValueError("has no length; give a direction such as [1, 0, 0]")
    return [part / length for part in vector]


@with_settings("spacecraft")
class Spacecraft(Section):
    mass_kg: Annotated[Number, Field(ge=0.1, le=1e8)]
    propellant_kg: Annotated[Number, Field(ge=0.0)] | None = None
    area_m2: Annotated[Number, Field(ge=0.0, le=1e6)] | None = None
    drag_area_m2: Annotated[Number, Field(ge=0.0, le=1e6)] | None = None
    reflectivity: Annotated[Number, Field(ge=0.0, le=3.0)] = 1.3
    drag_coefficient: Annotated[Number, Field(ge=0.0, le=10.0)] = 2.2

    @property
    def area_in_air_m2(self) -> float:
        return (self.area_m2 if self.drag_area_m2 is None else self.drag_area_m2) or 0.0

    @property
    def dry_mass_kg(self) -> float:
        return 0.05 * self.mass_kg if self.propellant_kg is None else self.mass_kg - self.propellant_kg


def propellant_kg(delta_v_m_s: float, mass_kg: float, exhaust_m_s: float) -> float:
    return -mass_kg * math.expm1(-delta_v_m_s / exhaust_m_s)


def _throttle(rows: list[list[float]]) -> list[list[float]]:
    """In order of power."""
    for number, row in enumerate(rows, start=1):
        if len(row) != 3:
            raise ValueError(f"has {len(row)} numbers in row {number}; write each row as [power_w, thrust_n, isp_s]")
        power_w, thrust_n, isp_s = row
        if not (0.01 <= power_w <= 1e7 and 1e-9 <= thrust_n <= 1e6 and 1.0 <= isp_s <= 1e6):
            raise ValueError(f"has {row} in row {number}; give a positive power in W, thrust in N and Isp in s")
        if (jet_w := 0.5 * thrust_n * G0_M_S2 * isp_s) > power_w:
            fix = "write [power_w, thrust_n, isp_s], in W, N and s"
            raise ValueError(f"makes a jet of {jet_w:,.0f} W from {power_w:g} W in row {number}; {fix}")
    if len({row[0] for row in rows}) < len(rows):
        raise ValueError("has two rows of the same power; keep the one that is to be flown")
    return sorted(rows)


Throttle = Annotated[list[list[Number]], Field(min_length=1, max_length=MAX_THROTTLE_ROWS), AfterValidator(_throttle)]


class Engine(Section):
    """Its properties are for the rated operating point, which is the last row of a throttle table."""

    isp_s: Annotated[Number, Field(ge=1.0, le=1e6)] | None = None
    thrust_n: Annotated[Number, range_of("thrust_n")] | None = None
    power_w: Annotated[Number, Field(ge=0.01, le=1e7)] | None = None
    efficiency: Annotated[Number, Field(ge=0.001, le=1.0)] | None = None
    throttle: Throttle | None = None
    until_perigee_altitude_km: Annotated[Altitude, Field(ge=0.0)] | None = None
    needs_sun: bool = True

    @property
    def rated_isp_s(self) -> float:
        return self.throttle[-1][2] if self.throttle else self.isp_s or math.nan

    @property
    def force_n(self) -> float:
        """The thrust, however it was given."""
        if self.throttle:
            return self.throttle[-1][1]
        return self.thrust_n or 2.0 * (self.efficiency or 0.0) * (self.power_w or 0.0) / (G0_M_S2 * self.rated_isp_s)

    @property
    def flow_kg_s(self) -> float:
        return self.force_n / (G0_M_S2 * self.rated_isp_s)

    @property
    def exhaust_km_s(self) -> float:
        return 1e-3 * G0_M_S2 * self.rated_isp_s

    def burn_s(self, delta_v_m_s: float, mass_kg: float) -> float:
        """By the rocket equation, from that mass."""
        return propellant_kg(delta_v_m_s, mass_kg, G0_M_S2 * self.rated_isp_s) / self.flow_kg_s


@with_settings("battery")
class Battery(Section):
    energy_wh: Annotated[Number, Field(gt=0.0, le=1e9)]
    charge_w: Annotated[Number, range_of("charge_w")]
    draw_w: Annotated[Number, range_of("draw_w")] | None = None


class Array(Section):
    power_w: Annotated[Number, Field(ge=0.01, le=1e8)]
    bus_w: Annotated[Number, Field(ge=0.0, le=1e8)] = 0.0
    ageing_per_year: Annotated[Number, Field(ge=0.0, lt=1.0)] = 0.0
    coverglass_um: Annotated[Number, Field(ge=1.0, le=10_000.0)] | None = None
    cell: Annotated[Literal["atj", "3g28"], ANY_CASE] | None = None
    damage_c: Annotated[Number, Field(gt=0.0, le=1.0)] | None = None
    damage_dx_mev_g: Annotated[Number, Field(ge=1e5, le=1e15)] | None = None


class OrbitKeys(Section):
    a_km: Distance | None = None
    e: Annotated[Number, Field(ge=0.0, le=0.999)] | None = None
    perigee_altitude_km: Altitude | None = None
    apogee_altitude_km: Altitude | None = None
    i_deg: Annotated[Number, Field(ge=0.0, le=180.0)] | None = None
    raan_deg: Angle | None = None
    argp_deg: Angle | None = None
    longitude_deg: Angle | None = None
    local_time_h: Annotated[Number, Field(ge=0.0, le=24.0)] | None = None
    frame: Annotated[Literal["auto", "gcrf", "of_date"], ANY_CASE] = "auto"


class Initial(OrbitKeys):
    elements: Annotated[Literal["osculating", "mean"], ANY_CASE] | None = None
    true_anomaly_deg: Angle | None = None
    mean_anomaly_deg: Angle | None = None
    position_km: Triple | None = None
    velocity_km_s: Triple | None = None


def _repeat_cycle(cycle: list[int]) -> list[int]:
    most = SETTINGS["target_revolutions"].high, SETTINGS["target_repeat_days"].high
    if len(cycle) != 2 or not all(1 <= count <= limit for count, limit in zip(cycle, most, strict=True)):
        raise ValueError(f"must be 1 to {most[0]:g} revolutions and 1 to {most[1]:g} days, as in [385, 27]")
    return cycle


class TargetKeys(OrbitKeys):
    """An element that is left out is free."""

    perigee_above_km: Annotated[Altitude, Field(ge=0.0)] | None = None
    perigee_below_km: Annotated[Altitude, Field(ge=50.0)] | None = None
    moving: bool = False
    phase_deg: Angle | None = None
    node_rate_deg_day: Annotated[Number, Field(ge=-100.0, le=100.0)] | None = None
    phase_rate_deg_day: Annotated[Number, Field(ge=1.0, le=7000.0)] | None = None
    repeat: Annotated[list[Whole], AfterValidator(_repeat_cycle)] | None = None
    node_longitude_deg: Angle | None = None


@with_settings("keeping")
class Keeping(Section):
    days: Annotated[Number, Field(gt=0.0, le=MAX_RUN_DAYS)]


@with_settings("tolerance")
class Tolerance(SettingsSection):
    pass


class PhaseKeys(Section):
    """It reaches its target, or stays on the last one, and then keeps it for so long."""

    name: Annotated[str, Field(max_length=200)] | None = None
    target: TargetKeys | None = None
    tolerance: Tolerance = Tolerance()
    deadline_days: Annotated[Number, Field(gt=0.0, le=MAX_DAYS)] | None = None
    keep_days: Annotated[Number, Field(gt=0.0, le=MAX_RUN_DAYS)] | None = None


@with_settings("limits")
class Limits(SettingsSection):
    max_days: Annotated[Number, Field(gt=0.0, le=MAX_RUN_DAYS)] = 2000.0
    max_array_loss: Annotated[Number, Field(ge=0.0, lt=1.0)] | None = None

    def lasting(self, max_days: float) -> Self:
        """With a length of the run that was worked out, and so does not count as given."""
        return self.model_construct(self.model_fields_set, **dict(self) | {"max_days": float(max_days)})


def _axis(value: Any) -> Any:
    """A name such as "+Z" or "-x" stands for its vector."""
    if not isinstance(value, str):
        return value
    named = re.fullmatch(r"([+-]?)\s*([xyz])", value.strip().lower().replace("\u2212", "-"))
    if named is None:
        raise ValueError(f'is "{value:.40}"; write an axis such as "+Z" or "-X", or a vector such as [0, 0, 1]')
    return [float(named[1] + "1") if part == named[2] else 0.0 for part in "xyz"]


Axis = Annotated[Triple, BeforeValidator(_axis), AfterValidator(_direction)]


@with_settings("attitude")
class Attitude(SettingsSection):
    thrust_axis: Axis = [0.0, 0.0, 1.0]
    array_axis: Axis = [0.0, 1.0, 0.0]


@with_settings("environment")
class Environment(Section):
    forces: Annotated[list[Force], ONE_OR_MORE] = []
    gravity_degree: Annotated[Whole, Field(ge=2, le=70)] = 8
    eclipse: Annotated[Literal["penumbra", "umbra", "cylinder", "none"], ANY_CASE] = "penumbra"
    sun_direction: Annotated[Triple | None, AfterValidator(_direction)] = None
    f107: Annotated[Number, Field(ge=60.0, le=300.0)] = 150.0
    ap: Annotated[Number, Field(ge=0.0, le=200.0)] = 15.0
    space_weather: Annotated[str, Field(min_length=1)] | None = None

    @property
    def is_oblate(self) -> bool:
        return "j2" in self.forces or "gravity" in self.forces


@with_settings("guidance")
class GuidanceKeys(SettingsSection):
    law: Annotated[LawName, ANY_CASE] = DEFAULT_LAW
    schedule: Annotated[Literal["a", "e", "i"], ANY_CASE] = "a"
    gains: (
        Annotated[list[Annotated[Number, range_of("gains")]], Field(max_length=MAX_GAIN_NODES), ONE_OR_MORE] | None
    ) = None
    elements: Annotated[Literal["auto", "mean", "osculating"], ANY_CASE] = "auto"
    deadline_days: Annotated[Number, Field(gt=0.0, le=MAX_DAYS)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _optimal_for_a_deadline(cls, keys: Any) -> Any:
        """No other law can trade time for propellant."""
        has_deadline = isinstance(keys, dict) and keys.get("deadline_days") is not None
        return {"law": OPTIMAL} | keys if has_deadline else keys

    @property
    def feedback_law(self) -> str:
        """The one whose gains count. The optimal law falls back on the default."""
        return DEFAULT_LAW if self.law == OPTIMAL else self.law


@with_settings("burns")
class Burns(Section):
    a_km: Annotated[list[Distance], Field(min_length=1, max_length=MAX_BURNS), ONE_OR_MORE] | None = None
    drift_deg_per_rev: Annotated[list[Drift], Field(min_length=1, max_length=MAX_BURNS), ONE_OR_MORE] | None = None
    delta_v_m_s: Annotated[Number, Field(ge=1.0, le=2e4)] | None = None
    max_burn_s: Annotated[Number, Field(ge=1.0, le=1e6)] | None = None
    min_gap_s: Annotated[Number, Field(ge=0.0, le=1e7)] = 0.0

    @property
    def cutoffs_km(self) -> list[float] | None:
        """The semi-major axis after each burn, however it was given."""
        if self.drift_deg_per_rev is None:
            return self.a_km
        return [SYNCHRONOUS_KM * (1.0 - drift / 360.0) ** (2.0 / 3.0) for drift in self.drift_deg_per_rev]


@with_settings("navigation")
class Navigation(SettingsSection):
    frame: Annotated[Literal["gcrf", "itrf"], ANY_CASE] = "gcrf"
    latency_s: Annotated[Number, Field(ge=0.0, le=MAX_LATENCY_S)] = 0.0
    velocity: bool = True
    position_sigma_km: Annotated[Number, Field(gt=0.0, le=1000.0)] | None = None
    velocity_sigma_m_s: Annotated[Number, Field(gt=0.0, le=1000.0)] | None = None

    @property
    def gives_fixes(self) -> bool:
        """Whether what the receiver gives cannot go in `nav`, which is a whole state in GCRF at the step's time."""
        return self.frame != "gcrf" or self.latency_s > 0.0 or not self.velocity


@with_settings("monitors")
class Monitors(SettingsSection):
    """None: the table's default, or one that suits the navigation."""

    off: Annotated[list[MonitorName], ONE_OR_MORE] = []
    persistence: Annotated[Whole, Field(ge=1, le=1_000_000)] = 3


@with_settings("faults")
class Faults(Section):
    seed: Annotated[Whole, Field(ge=0, le=2**63)] = 0

    drop: Chance = 0.0
    repeat: Chance = 0.0
    delay: Chance = 0.0
    delay_s: Annotated[Number, Field(ge=0.0, le=60.0)] = 0.02
    corrupt: Chance = 0.0
    noise: Chance = 0.0
    baud: Annotated[Number, Field(ge=4800.0, le=1e9)] | None = None
    link_outages_s: Spans = []

    upsets_per_day: Annotated[Number, Field(ge=0.0, le=1e4)] = 0.0
    upset_times_s: Annotated[list[Time], Field(max_length=10_000)] = []

    position_noise_km: Annotated[Number, Field(ge=0.0, le=1000.0)] = 0.0
    velocity_noise_m_s: Annotated[Number, Field(ge=0.0, le=1000.0)] = 0.0
    time_noise_s: Annotated[Number, Field(ge=0.0, le=0.25)] = 0.0
    noisy_spell_s: Annotated[Number, Field(ge=0.0, le=1e9)] = 0.0
    noisy_spell_every_s: Annotated[Number, Field(gt=0.0, le=1e9)] = 86400.0
    noisy_spell_scale: Annotated[Number, Field(ge=1.0, le=1000.0)] = 3.0
    position_bias_km: Triple = [0.0, 0.0, 0.0]
    velocity_bias_m_s: Triple = [0.0, 0.0, 0.0]
    time_bias_s: Annotated[Number, Field(ge=-2.0, le=2.0)] = 0.0
    mass_bias_kg: Annotated[Number, Field(ge=-1e8, le=1e8)] = 0.0
    bias_from_s: Time = 0.0
    navigation_dropout: Chance = 0.0
    navigation_outages_s: Spans = []

    thrust_scale: Annotated[Number, Field(ge=0.0, le=10.0)] = 1.0
    isp_scale: Annotated[Number, Field(ge=0.01, le=10.0)] = 1.0
    pointing_error_deg: Annotated[Number, Field(ge=0.0, le=180.0)] = 0.0
    density_scale: Annotated[Number, Field(ge=0.0, le=100.0)] = 1.0
    radiation_scale: Annotated[Number, Field(ge=0.0, le=1000.0)] = 1.0
    flame_outs_s: Spans = []
    engine_outages_s: Annotated[list[Span], Field(max_length=MAX_WINDOWS)] = []


class Dispersions(Section):
    """Standard deviations, but for the last five."""

    perigee_km: Annotated[Number, Field(ge=0.0, le=1e5)] = 0.0
    apogee_km: Annotated[Number, Field(ge=0.0, le=1e5)] = 0.0
    i_deg: Spread = 0.0
    raan_deg: Spread = 0.0
    argp_deg: Spread = 0.0
    mass_kg: Annotated[Number, Field(ge=0.0, le=1e7)] = 0.0
    thrust: Annotated[Number, Field(ge=0.0, le=0.2)] = 0.0
    isp: Annotated[Number, Field(ge=0.0, le=0.2)] = 0.0
    density: Annotated[Number, Field(ge=0.0, le=1.0)] = 0.0
    radiation: Annotated[Number, Field(ge=0.0, le=1.0)] = 0.0
    pointing_deg: Annotated[Number, Field(ge=0.0, le=30.0)] = 0.0
    position_noise_km: Annotated[Number, Field(ge=0.0, le=100.0)] = 0.0
    velocity_noise_m_s: Annotated[Number, Field(ge=0.0, le=100.0)] = 0.0
    outages: Annotated[Number, Field(ge=0.0, le=4.0)] = 0.0
    outage_days: Annotated[Number, Field(gt=0.0, le=365.0)] = 1.0


class Station(Section):
    """On the WGS 84 ellipsoid."""

    name: Annotated[str, Field(min_length=1, max_length=200)]
    latitude_deg: Annotated[Number, Field(ge=-90.0, le=90.0)]
    longitude_deg: Annotated[Number, Field(ge=-360.0, le=360.0)]
    altitude_m: Annotated[Number, Field(ge=-500.0, le=9000.0)] = 0.0
    min_elevation_deg: Annotated[Number, Field(ge=-5.0, le=89.0)] = 5.0


class Storm(Section):
    start: Annotated[Number, Field(ge=-1e10, le=1e10)]
    """In seconds from the epoch, however it was written."""
    hours: Annotated[Number, Field(ge=0.01, le=2400.0)]
    ap: Annotated[Number, Field(gt=0.0, le=400.0)]


class TimedCommand(Section):
    """Its other keys are the command's arguments, which the dictionary checks."""

    model_config = ConfigDict(extra="allow")

    at_s: Time
    send: Annotated[str, ANY_CASE]
    run_at_s: Time | None = None

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(self.model_extra or {})

    @property
    def runs_s(self) -> float:
        """When it takes effect, whether it is queued or not."""
        return self.at_s if self.run_at_s is None else self.run_at_s


class ScenarioFile(Section):
    format_version: Whole = FORMAT_VERSION
    name: Annotated[str, Field(max_length=200)] | None = None
    epoch: Instant
    spacecraft: Spacecraft
    engine: Annotated[list[Engine], Field(max_length=MAX_ENGINES), ONE_OR_MORE] = []
    array: Array | None = None
    battery: Battery | None = None
    initial: Initial
    target: TargetKeys | None = None
    tolerance: Tolerance = Tolerance()
    keeping: Keeping | None = None
    phase: Annotated[list[PhaseKeys], Field(max_length=MAX_PHASES), ONE_OR_MORE] = []
    limits: Limits = Limits()
    attitude: Attitude | None = None
    environment: Environment = Environment()
    guidance: GuidanceKeys = GuidanceKeys()
    burns: Burns | None = None
    navigation: Navigation = Navigation()
    monitors: Monitors = Monitors()
    faults: Faults = Faults()
    dispersions: Dispersions | None = None
    station: Annotated[list[Station], Field(max_length=64), ONE_OR_MORE] = []
    storm: Annotated[list[Storm], Field(max_length=1000), ONE_OR_MORE] = []
    command: Annotated[list[TimedCommand], ONE_OR_MORE] = []


check_sections()
