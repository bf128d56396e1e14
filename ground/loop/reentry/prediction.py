"""The time to re-entry after a run, with its range, or the reason that there is none."""

import math
from typing import NamedTuple

from ground.loop.reentry.lifetime import averaged_lifetimes_s, flown_lifetime_s
from ground.scenario.resolved import Scenario
from ground.scenario.truth_settings import truth_settings
from ground.truth.constants import DAY_S, YEAR_S
from ground.truth.elements import elements_of, period_s
from ground.truth.settings import TruthSettings
from ground.truth.state import Truth
from ground.truth.weather import date_of, day_of

_LONGEST_YEARS = 200
_DRAG_SCALES = (0.8, 0.9, 1.0, 1.1, 1.25)
"""The range allows for this much error in the density and the ballistic coefficient together."""
_NOMINAL = _DRAG_SCALES.index(1.0)
_MODEL_ERROR = 0.05
"""And for this share of the time, which is the averaged model's worst error on seeded orbits."""
_FEW_REVOLUTIONS = 100
"""A decay that is shorter than this is flown, since the place on the last revolution then matters."""
_MOST_FLOWN_YEARS = 2
"""So is an orbit that is too high to be averaged, for this long."""
_RESONANT = 1.25
"""Without a resonance, the times spread no wider than the drag does. One is reported at this many times that."""


class Reentry(NamedTuple):
    """The keys of the summary. A time is None where it is not known, and the note then says why."""

    reentry_days: float | None = None
    reentry_earliest_days: float | None = None
    reentry_latest_days: float | None = None
    reentry_note: str | None = None


def reentry_of(scenario: Scenario, truth: Truth) -> Reentry:
    """From the end of a run to the ground, under the scenario's forces, and under drag even if that is not one."""
    craft = scenario.spacecraft
    area_m2 = craft.area_in_air_m2 * craft.drag_coefficient * scenario.faults.density_scale
    if not area_m2:
        return Reentry(reentry_note="there is no drag; give spacecraft.area_m2 or drag_area_m2")
    settings = truth_settings(scenario)
    settings = settings._replace(
        epoch=scenario.epoch.later(float(truth.t_s)),
        state=truth.state.copy(),
        mass_kg=float(truth.mass_kg),
        forces=settings.forces | {"drag"},
        drag_area_m2=area_m2,
        eclipse="none",
    )
    times_s, years = _lifetimes_s(settings)
    ends_s = (1.0 - _MODEL_ERROR) * min(times_s), (1.0 + _MODEL_ERROR) * max(times_s)
    days = (None if math.isinf(t_s) else t_s / DAY_S for t_s in (times_s[_NOMINAL], *ends_s))
    notes = [
        *_uncertainty_notes(times_s, years),
        *_past_the_file(settings, min(ends_s[1], years * YEAR_S)),
        *_left_out(scenario),
    ]
    return Reentry(next(days), next(days), next(days), "; ".join(notes) or None)


def _lifetimes_s(settings: TruthSettings) -> tuple[list[float], int]:
    """One for each scale of the drag, and the number of years after which they are infinite."""
    times_s = averaged_lifetimes_s(settings, _DRAG_SCALES, _LONGEST_YEARS * YEAR_S)
    few_s = _FEW_REVOLUTIONS * period_s(float(elements_of(settings.state).a_km))
    if not (any(map(math.isnan, times_s)) or max(times_s) < few_s):
        return times_s, _LONGEST_YEARS
    scaled = (settings._replace(drag_area_m2=scale * settings.drag_area_m2) for scale in _DRAG_SCALES)
    return [flown_lifetime_s(each, _MOST_FLOWN_YEARS * YEAR_S) for each in scaled], _MOST_FLOWN_YEARS


def _uncertainty_notes(times_s: list[float], years: int) -> list[str]:
    if math.isinf(min(times_s)):
        return [f"it stays up for over {years} years"]
    if math.isinf(max(times_s)):
        return [f"it may stay up for over {years} years"]
    if max(times_s) > _RESONANT * _DRAG_SCALES[-1] / _DRAG_SCALES[0] * min(times_s):
        return ["a resonance with the Sun makes the time very sensitive, and it may fall outside the range"]
    return []


def _past_the_file(settings: TruthSettings, latest_s: float) -> list[str]:
    weather = settings.weather
    if weather.daily is None or day_of(settings.epoch.utc) + latest_s / DAY_S <= weather.daily.end_day:
        return []
    held = f"F10.7 is held at {weather.f107:g} and Ap at {weather.ap:g}"
    then = "its last 11 years repeat" if weather.daily.has_a_cycle else held
    return [f"the space weather file ends on {date_of(weather.daily.end_day - 1)}, and after that {then}"]


def _left_out(scenario: Scenario) -> list[str]:
    environment = scenario.environment
    missing = ["j2"] * (not environment.is_oblate) + [
        body for body in ("sun", "moon") if body not in environment.forces
    ]
    return [f"it leaves out {', '.join(missing)}, as environment.forces does"] * bool(missing)
