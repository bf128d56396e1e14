"""Inclined operation: a longitude that is held with the inclination free."""

import numpy as np
import pytest

from ground import ScenarioError, simulate
from ground.loop.result import history_of
from ground.report.element_table import element_rows
from ground.scenario.settings import table_for
from ground.truth.sky import longitude_deg
from guidance import Guidance, TableError
from tests.support import scenario

SIDEREAL_DAY_S = 86164.1


def daily_means_deg(case, result):
    """East of the slot, from the longitudes under the truth's positions, over each whole day on station."""
    history = history_of(result)
    rows = history.rows[history.rows[:, 0] >= history.station_keeping.times_s[0]][::5]
    east = [longitude_deg(case.epoch, row[0], row[1:4]) - history.target.longitude_deg for row in rows]
    days = int((rows[-1, 0] - rows[0, 0]) / SIDEREAL_DAY_S)
    even = np.interp(rows[0, 0] + SIDEREAL_DAY_S * np.arange(48 * days) / 48, rows[:, 0], east)
    return ((even + 180) % 360 - 180).reshape(days, 48).mean(axis=1)


@pytest.mark.slow
def test_a_move_and_a_year_cost_under_20_m_s():
    case = scenario("inclined")
    result = simulate(case)
    assert result.warnings == []
    assert result.delta_v_m_s < 20
    assert np.abs(daily_means_deg(case, result)).max() < 0.1


@pytest.mark.parametrize(
    ("i_deg", "target"), [(0, {}), (15, {}), (15, {"frame": "gcrf"}), (10, {"i_deg": 10})], ids=str
)
def test_the_mean_longitude_is_held_and_judged(i_deg, target):
    case = scenario(
        "inclined",
        initial={"i_deg": i_deg, "longitude_deg": 30.8},
        target=target,
        tolerance={"longitude_deg": 0.05, "i_deg": 0.5},
        keeping={"days": 6},
        guidance={"step_s": 300},
        command=[{"at_s": 0, "send": "start_keeping"}],  # With a command, the run has events.
    )
    result = simulate(case)
    worst_deg = np.abs(daily_means_deg(case, result)).max()
    assert result.outcome == "arrived"
    assert {"mode_changed", "box_left"} & {event["event"] for event in result.events} == {"mode_changed"}
    assert worst_deg < 0.025
    assert result.keeping["worst_errors"]["mean_longitude_deg"] == pytest.approx(worst_deg, abs=0.005)
    assert element_rows(case, result)[-1][0] == "mean longitude (deg east)"


def test_north_south_station_keeping_is_given_up_by_command():
    free = {"a_km": 42164, "e": 0, "i_deg": -1, "raan_deg": -1, "argp_deg": -1}
    commands = [
        {"at_s": 3600, "send": "set_target", **free},
        {"at_s": 3600, "send": "set_longitude", "longitude_deg": 43},
    ]
    result = simulate(scenario("geo-keeping", keeping={"days": 30}, guidance={"step_s": 300}, command=commands))
    assert result.outcome == "arrived"
    assert result.final_of_date["i_deg"] > 0.05
    assert result.delta_v_m_s < 0.5  # With the plane held, it is 4.


def test_a_file_that_starts_too_inclined_is_refused():
    with pytest.raises(ScenarioError, match=r"up to 15 degrees; the orbit starts at 2\d\.\d, so give target\.i_deg"):
        scenario("inclined", initial={"i_deg": 25})


def test_the_board_refuses_it_too():
    guidance = Guidance(table_for(scenario("inclined", initial={"i_deg": 25}, target={"i_deg": 0})))
    guidance.set_target(42164, 0, -1, -1, -1)
    with pytest.raises(TableError, match="up to 15 degrees"):
        guidance.set_longitude(31)
