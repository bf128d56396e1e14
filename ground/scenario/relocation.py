"""A move along the geostationary belt. With a deadline it is flown by a drift orbit, for the least propellant."""

import math
from dataclasses import replace

from ground.scenario.orbits import Target
from ground.scenario.power import engine_then
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S, SYNCHRONOUS_KM
from ground.truth.elements import elements_of
from ground.truth.sky import longitude_deg
from guidance.records import Floats
from guidance.table import SETTINGS

THRIFTY_M_S = 0.002
"""What a day costs within a deadline: next to nothing, so that the time is used."""

_NEAR = 0.05
_SETTLING_DAYS = 2.0
"""The last corrections take about so long, and the board's phasing plan does not count them."""
_MOST_SETTLING_SHARE = 0.25
_DRIFT_M_S = 2.84
"""What starts a drift of a degree a day: a third of the orbital speed, over 361."""
_BOARD_SETTLING_DAYS, _LEAST_DRIFT_DAYS = 1.5, 0.7
"""The board's plan ends with a rest of the first, so the drift has less time. It is counted as at least the second."""
_LEAST_M_S_A_DAY = 1.0
"""Station-keeping has the same pace, and this is several times what it needs."""
_AT_REST_KM, _AT_REST_E, _SAME_PLANE_DEG = 30.0, 1e-3, 0.01
"""A start within these of its target has little to do beside the drift."""


def is_relocation(scenario: Scenario, state: Floats) -> bool:
    start, target = elements_of(state), scenario.target
    near = abs(start.a_km - SYNCHRONOUS_KM) < _NEAR * SYNCHRONOUS_KM and start.e < _NEAR
    return target is not None and target.longitude_deg is not None and bool(near)


def with_its_deadline(scenario: Scenario, before: Target | None = None) -> Scenario:
    """Notes when it is due. A relocation that has put no price on time is given that, and a deadline for its drift.

    `before` is the target of the phase before.
    """
    keys, due_days = scenario.guidance, scenario.guidance.deadline_days
    is_unpriced = keys.day_cost_m_s is None and not scenario.has_only_burns
    if due_days and is_unpriced and is_relocation(scenario, scenario.initial_state):
        drift_days = due_days - min(_SETTLING_DAYS, _MOST_SETTLING_SHARE * due_days)
        changes = {"day_cost_m_s": THRIFTY_M_S, "deadline_days": drift_days}
        if "drift_pace" not in keys.model_fields_set and (move_deg := _plain_move_deg(scenario, before)) is not None:
            changes["drift_pace"] = _gentle_pace(scenario, move_deg, drift_days)
        keys = keys.model_copy(update=changes)
    return replace(scenario, guidance=keys, due_days=due_days)


def _plain_move_deg(scenario: Scenario, before: Target | None) -> float | None:
    """How far it goes along the belt. None if the engine has other work too, or may have."""
    start, target = elements_of(scenario.initial_state), scenario.transfer_target()
    from_deg = before.longitude_deg if before else longitude_deg(scenario.epoch, 0.0, scenario.initial_state[:3])
    from_i_deg = before.i_deg if before else float(start.i_deg)
    if from_deg is None or target.longitude_deg is None:
        return None
    room_deg = scenario.tolerance.i_deg + _SAME_PLANE_DEG
    if target.i_deg is not None and (from_i_deg is None or abs(from_i_deg - target.i_deg) > room_deg):
        return None
    if abs(start.a_km - SYNCHRONOUS_KM) > _AT_REST_KM or abs(start.e - (target.e or 0.0)) > _AT_REST_E:
        return None
    return abs(math.remainder(target.longitude_deg - from_deg, 360.0))


def _gentle_pace(scenario: Scenario, move_deg: float, drift_days: float) -> float:
    """A leg then takes a whole revolution. A shorter one leaves an eccentricity, which has to be paid for again."""
    leg_m_s = _DRIFT_M_S * move_deg / max(drift_days - _BOARD_SETTLING_DAYS, _LEAST_DRIFT_DAYS)
    thrust_n = engine_then(scenario, -1).force_n * (scenario.limits.max_duty or 1.0)
    pace = max(leg_m_s, _LEAST_M_S_A_DAY) * scenario.spacecraft.mass_kg / (thrust_n * DAY_S)
    return min(max(pace, SETTINGS["drift_pace"].low), SETTINGS["drift_pace"].default)
