"""A run's figures by phase."""

from collections.abc import Sequence
from typing import Any

from ground.loop.endings import Ending
from ground.loop.logbook import FlownPhase
from ground.loop.rows import rows_between
from ground.loop.station_keeping import belt_clearance_km
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from guidance.records import Floats

NOT_BEGUN = "not_begun"


def budget_of(
    phases: Sequence[Scenario], flown: Sequence[FlownPhase], endings: Sequence[Ending]
) -> list[dict[str, Any]]:
    """The summary's `phases`."""
    unflown = (
        _row(phase.phase_name, None, Ending(NOT_BEGUN, "the run ended before it")) for phase in phases[len(flown) :]
    )
    return [
        *(_row(phase.scenario.phase_name, phase, ending) for phase, ending in zip(flown, endings, strict=True)),
        *unflown,
    ]


def _row(name: str | None, phase: FlownPhase | None, ending: Ending) -> dict[str, Any]:
    station = phase and phase.station
    return {
        "name": name,
        "start_days": phase.start.t_s / DAY_S if phase else None,
        "days": (phase.end.t_s - phase.start.t_s) / DAY_S if phase else 0.0,
        "transfer_days": phase.transfer_days if phase else 0.0,
        "delta_v_m_s": phase.end.delta_v_m_s - phase.start.delta_v_m_s if phase else 0.0,
        "propellant_kg": phase.start.mass_kg - phase.end.mass_kg if phase else 0.0,
        "days_outside": station.seconds_outside / DAY_S if station else 0.0,
        "keeping": station.summary() if station else None,
        **ending._asdict(),
    }


def least_belt_clearance_km(flown: Sequence[FlownPhase], rows: Floats) -> float | None:
    """Of any phase that moves along the geostationary belt."""
    found = []
    for phase in flown:
        if len(own := rows_between(rows, phase.start.t_s, phase.end.t_s)):
            found.append(belt_clearance_km(phase.scenario, phase.target, own))
    return min((km for km in found if km is not None), default=None)
