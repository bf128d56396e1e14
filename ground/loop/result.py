"""What a run produces."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from ground.digits import figure
from ground.loop.logbook import FlownPhase
from ground.loop.recorder import STEPS_HEADER
from ground.loop.rows import ARRAY_POWER, DARK, DIRECTION, DOSE, QUATERNION, STATE
from ground.loop.station_keeping import StationKeepingHistory
from ground.loop.tracking import Estimates
from ground.scenario.orbits import Target
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.truth.elements import elements_of
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.sky import longitude_deg
from ground.truth.timescales import Epoch
from guidance.records import Floats
from guidance.table import ELEMENTS

FORMAT_VERSION = 1


@dataclass(frozen=True)
class FinalState:
    """Osculating elements and the state vector, in GCRF."""

    a_km: float
    e: float
    i_deg: float
    raan_deg: float
    argp_deg: float
    longitude_deg: float
    position_km: list[float]
    velocity_km_s: list[float]
    mass_kg: float


def named_elements(state: Floats) -> dict[str, float]:
    orbit = elements_of(state)
    # At the moment of escape a is infinite, and JSON is not.
    return {name: max(min(float(getattr(orbit, name)), 1e300), -1e300) for name in ELEMENTS}


def element_columns(states: Floats) -> dict[str, Floats]:
    return dict(zip(ELEMENTS, elements_of(states), strict=False))


def elements_of_date(epoch: Epoch, t_s: float, state: Floats) -> dict[str, float]:
    return named_elements(ElementFrame(OF_DATE, epoch).from_gcrf(t_s, state))


def final_state(epoch: Epoch, t_s: float, state: Floats, mass_kg: float) -> FinalState:
    return FinalState(
        **named_elements(state),
        longitude_deg=longitude_deg(epoch, t_s, state[:3]),
        position_km=state[:3].tolist(),
        velocity_km_s=state[3:].tolist(),
        mass_kg=float(mass_kg),
    )


@dataclass(frozen=True)
class History:
    """Rows in the columns of the loop's log, and the start and end of each eclipse in seconds."""

    rows: Floats
    eclipses: list[tuple[float, float]]
    target: Target
    """The scenario's, unless a command changed it."""
    frame: ElementFrame
    judged_state: Floats
    """The final state in that frame, or the mean one where arrival is judged on that."""
    plans: list[Plan]
    """In the order that they were flown."""
    estimates: Estimates | None
    station_keeping: StationKeepingHistory | None = None
    """That of the whole run."""
    phases: Sequence[FlownPhase] = ()
    """Those that began. The target, the frame and the judged state are the last one's."""


@dataclass(frozen=True, repr=False)
class Result:
    """The fields are the keys of `summary.json`; `docs/reference.md` gives their meanings."""

    scenario: str
    law: str
    plan: dict[str, Any] | None
    replans: list[dict[str, float]]
    link: str
    outcome: str
    reason: str
    warnings: list[str]
    days: float
    steps: int
    propellant_kg: float
    delta_v_m_s: float
    thrust_days: float
    eclipse_days: float
    min_altitude_km: float
    min_perigee_altitude_km: float
    perigee_floor_km: float
    perigee_floor_broken: bool
    max_apogee_altitude_km: float
    shadow_commands: int
    engine_starts: int
    peak_slew_deg_s: float
    inner_belt_days: float
    outer_belt_days: float
    belt_crossings: int
    final: FinalState
    final_of_date: dict[str, float]
    target: dict[str, Any]
    errors: dict[str, float]
    final_mean: dict[str, float] | None
    navigation: dict[str, Any] | None
    attitude: dict[str, Any] | None
    array: dict[str, Any] | None
    keeping: dict[str, Any] | None
    phases: list[dict[str, Any]] | None
    disposal: dict[str, Any] | None
    ring_clearance_km: float | None
    command_digest: str
    loop_seconds: float
    events: list[dict[str, Any]]
    board: dict[str, Any] | None
    resends: int
    realtime: dict[str, Any] | None
    _history: History = field(compare=False)
    _scenario: Scenario = field(compare=False)

    def summary(self) -> dict[str, Any]:
        """The contents of `summary.json`."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.compare}
        return {"format_version": FORMAT_VERSION, **values, "final": asdict(self.final)}

    @property
    def trajectory(self) -> dict[str, Floats]:
        """The columns of `trajectory.csv`, by name."""
        rows = self._history.rows
        columns = dict(zip(STEPS_HEADER.split(","), rows[:, : DIRECTION.stop].T, strict=True))
        columns |= {"in_shadow": rows[:, DARK], **element_columns(rows[:, STATE])}
        if self._scenario.attitude:
            columns |= zip(("qx", "qy", "qz", "qw"), rows[:, QUATERNION].T, strict=True)
        if self._scenario.array:
            columns["array_power_w"] = rows[:, ARRAY_POWER]
        if self._scenario.has_protons:
            columns["dose_mev_g"] = rows[:, DOSE]
        return {name: column.copy() for name, column in columns.items()}

    def __repr__(self) -> str:
        return (
            f"<Result {self.scenario!r}: {self.outcome} after {self.days:.2f} days and {figure(self.propellant_kg)} kg>"
        )


def history_of(result: Result) -> History:
    return result._history
