"""The kinds of mission that people fly, each beside a figure from the classical formulas."""

import math
from functools import partial

from ground.scenario.loading import load_scenario
from ground.truth.constants import DAY_S, EARTH_RADIUS_KM, EARTH_RATE_RAD_S, MU_KM3_S2, SYNCHRONOUS_KM
from ground.validation.case import Case


def _speed_m_s(radius_km: float, a_km: float) -> float:
    return 1e3 * math.sqrt(MU_KM3_S2 * (2.0 / radius_km - 1.0 / a_km))


def _spiral_m_s(from_km: float, to_km: float) -> float:
    return abs(_speed_m_s(from_km, from_km) - _speed_m_s(to_km, to_km))


def _case(name: str, source: str, figure: float, low: float, high: float, deadline_days: float | None = None) -> Case:
    """The limits are multiples of the figure. With a deadline it is planned."""
    scenario, settings = partial(load_scenario, name.partition(",")[0]), {"deadline_days": deadline_days}
    limits, method = (low * figure, high * figure), "optimal" if deadline_days else None
    return Case(name, source, round(figure, 2), limits, scenario, method, settings, "delta_v_m_s", quick=not method)


def missions() -> list[Case]:
    """A figure that no engine of low thrust can reach is a floor, and the limits allow for that."""
    climb_m_s, high_km = _spiral_m_s(6728.137, 6928.137), 7578.137
    drop_m_s = _speed_m_s(high_km, high_km) - _speed_m_s(high_km, 0.5 * (high_km + EARTH_RADIUS_KM + 250.0))
    drift_rad_s = math.radians(30.0) / (30.0 * DAY_S)
    move_m_s = 2.0 / 3.0 * _speed_m_s(SYNCHRONOUS_KM, SYNCHRONOUS_KM) * drift_rad_s / EARTH_RATE_RAD_S
    apogee_km, a_km = EARTH_RADIUS_KM + 63000.0, EARTH_RADIUS_KM + 0.5 * (410.0 + 63000.0)
    raised_km = 0.5 * (apogee_km + SYNCHRONOUS_KM)
    before, after = _speed_m_s(apogee_km, a_km), _speed_m_s(apogee_km, raised_km)
    two_burns_m_s = math.sqrt(before**2 + after**2 - 2.0 * before * after * math.cos(math.radians(24.8)))
    two_burns_m_s += _speed_m_s(SYNCHRONOUS_KM, raised_km) - _speed_m_s(SYNCHRONOUS_KM, SYNCHRONOUS_KM)
    return [
        _case("comsat", "Two impulses, a floor", two_burns_m_s, 1.0, 1.5),
        _case("constellation", "The climb alone, a floor", climb_m_s, 1.0, 1.15),
        _case("constellation, in 60 days", "The climb alone, a floor", climb_m_s, 1.0, 1.15, 60.0),
        _case("precession", "Edelbaum's legs, after Cerf (2016)", 598.2, 0.0, 1.0, 100.0),
        _case("local-time", "Edelbaum's legs, with no drag or shadow", 103.0, 0.9, 1.1, 200.0),
        _case("relocation", "An instant start and stop, a floor", move_m_s, 1.0, 1.25, 30.0),
        _case("geo-keeping", "A year of impulsive burns", 55.0, 0.85, 1.15),
        _case("graveyard", "A circular spiral", _spiral_m_s(42166.0, EARTH_RADIUS_KM + 36086.0), 0.95, 1.1),
        _case("deorbit", "One impulse, a floor", drop_m_s, 1.0, 1.15),
        _case("deorbit, in 90 days", "One impulse, a floor", drop_m_s, 1.0, 1.15, 90.0),
    ]
