"""What a mission's reader asks first, and the charts that answer it."""

from ground.loop.result import History
from ground.report.sections import Part, charts_in
from ground.scenario.course import course_of
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.resolved import Scenario

_MOST = 3
_ALTITUDE = "Perigee and apogee altitude"
_BY_ERROR = {
    "local_time_min": ["LTAN error"],
    "raan_deg": ["RAAN error", "Right ascension of the node"],
    "ground_track_km": ["Ground track error, at the end"],
    "phase_deg": ["Phase error, at the end"],
    "i_deg": ["Inclination"],
    "argp_deg": ["Argument of perigee"],
}
"""The titles that may show each error, in the order of their interest. The altitudes show those of a and e."""
_ON_STATION = {
    "ground_track_km": "Station-keeping: ground track error",
    "mean_longitude_deg": "Station-keeping: mean longitude error",
}
"""These errors have no natural partner in a box, and say more against time."""


def led_by_the_answer(scenario: Scenario, history: History, parts: list[Part]) -> list[Part]:
    """The answer, and then the parts without its charts."""
    question, wanted = _question(scenario, history)
    by_title = {chart.title.lower().removeprefix("mean "): chart for chart in charts_in(parts)}
    answer = [by_title[title.lower()] for title in wanted if title.lower() in by_title][:_MOST]
    taken = {chart.title for chart in answer}
    rest = (part._replace(charts=[chart for chart in part.charts if chart.title not in taken]) for part in parts)
    return [Part(question, answer), *rest]


def _question(scenario: Scenario, history: History) -> tuple[str, list[str]]:
    """With the titles of the charts that bear on it, best first. A run need not have them all."""
    if history.target.bound_km is not None:
        return "Did the perigee pass its bound, and at what cost?", ["Perigee altitude", _ALTITUDE, "Mass"]
    if station := history.station_keeping:
        moves = ["Longitude"] * (len(station.stays) > 1)
        titles = [title for name, title in _ON_STATION.items() if name in station.errors]
        titles += ["Station-keeping box", *moves, "Station-keeping: each burn", "Mass", _ALTITUDE]
        return "Did it stay in its box, and at what cost?", titles
    start = history.frame.judged(0.0, scenario.initial_state, uses_mean_elements(scenario))
    misses = course_of(scenario, history.target).misses(0.0, start, scenario.tolerance, 0.0)
    far = {name for name, (miss, box) in misses.items() if abs(miss) > box}
    errors = [title for name, titles in _BY_ERROR.items() if name in far for title in titles]
    size = "Semi-major axis" if history.target.moves else _ALTITUDE
    return "How did the orbit change, and at what cost?", ["Longitude", size, *errors, "Mass", "Eccentricity"]
