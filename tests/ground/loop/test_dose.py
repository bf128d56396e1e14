"""The dose that a flight takes, and what it costs."""

import math

import numpy as np
import pytest

from ground import ScenarioError, run_campaign, simulate
from ground.loop.result import history_of
from ground.report.charts import chart_parts
from ground.report.conditions import settings
from ground.report.series import series_of
from ground.report.traces import unpacked
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.sky import geographic_deg
from tests.ground.truth import ap8
from tests.support import RADIUS, transfer

ARRAY = {"power_w": 9000, "bus_w": 1000, "coverglass_um": 100}
GEO = {"a_km": 42164, "e": 0, "i_deg": 0}
STARTS = {"gto": (400, 35786), "super-synchronous": (300, 70000), "low": (600, 600)}


def in_the_belt(array=ARRAY, limits=None, **changes):
    limits = {"max_days": 1} | (limits or {})
    return transfer({"a_km": 12000, "e": 0, "i_deg": 5}, {"a_km": 20000}, array=array, limits=limits, **changes)


def seeded_transfer(start, seed):
    random = np.random.default_rng([seed, list(STARTS).index(start)])
    initial = dict(zip(("perigee_altitude_km", "apogee_altitude_km"), STARTS[start], strict=True))
    initial |= {"i_deg": random.uniform(0, 55), "raan_deg": random.uniform(0, 360), "argp_deg": random.uniform(0, 360)}
    array = ARRAY | {"coverglass_um": random.uniform(50, 500)}
    return transfer(initial, GEO, 2.0, array=array, environment={"forces": ["j2"]})


def dose_by_aep8(case, result):
    """In the real field, along the trajectory that was flown."""
    path = result.trajectory
    t_s = path["t_s"]
    states = np.column_stack([path[name] for name in ("x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s")])
    of_date = ElementFrame(OF_DATE, case.epoch).from_gcrf(t_s, states)[:, :3]
    east, north = np.radians(geographic_deg(case.epoch, t_s, of_date))
    radius = np.linalg.norm(of_date, axis=1)
    fixed = (radius * [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]).T
    rates, near = np.zeros(len(t_s)), radius < 6 * RADIUS
    rates[near] = ap8.dose_rates(fixed[near], case.array.coverglass_um)
    return np.trapezoid(rates, t_s)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("start", STARTS)
def test_a_transfers_dose_is_that_of_aep8(start, seed):
    case = seeded_transfer(start, seed)
    result = simulate(case)
    assert result.outcome == "arrived"
    assert result.array["dose_mev_g"] == pytest.approx(dose_by_aep8(case, result), rel=0.03)


def test_the_dose_costs_the_cells_share_of_the_power():
    case = in_the_belt(ARRAY | {"cell": "3G28"})
    damaged, whole = simulate(case), simulate(in_the_belt(ARRAY | {"coverglass_um": None}))
    loss = 0.249 * math.log10(1 + damaged.array["dose_mev_g"] / 1.73e9)
    assert damaged.array["dose_mev_g"] == pytest.approx(dose_by_aep8(case, damaged), rel=0.03)
    assert damaged.array["radiation_loss"] == pytest.approx(loss)
    assert damaged.array["power_w"] == pytest.approx((1 - loss) * whole.array["power_w"], rel=1e-3)
    assert whole.array["dose_mev_g"] == 0


def test_the_belts_strength_multiplies_the_dose():
    hard = ARRAY | {"damage_c": 1e-9, "damage_dx_mev_g": 1e9}
    one, three = (simulate(in_the_belt(hard, faults={"radiation_scale": k})).array["dose_mev_g"] for k in (1, 3))
    assert three == pytest.approx(3 * one)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"cell": "atj", "damage_c": 0.2}, "array.cell: is given with damage_c"),
        ({"damage_c": 0.2}, "damage_dx_mev_g: is missing"),
        ({"damage_dx_mev_g": 1e9}, "damage_c: is missing"),
        ({"cell": "silicon"}, "3g28"),
        ({"coverglass_um": 0.1}, "coverglass_um"),
    ],
)
def test_a_mistake_is_named(keys, words):
    with pytest.raises(ScenarioError, match=words):
        in_the_belt(ARRAY | keys)


def test_a_key_that_needs_a_coverglass_says_so():
    case = in_the_belt({"power_w": 9000, "cell": "atj"}, {"max_array_loss": 0.1}, faults={"radiation_scale": 2})
    named = [warning.partition(" is not used")[0] for warning in case.warnings]
    assert named == ["array.cell", "limits.max_array_loss", "faults.radiation_scale"]


def test_a_law_says_that_it_has_not_used_the_bound():
    (warning,) = simulate(in_the_belt(limits={"max_array_loss": 0.1})).warnings
    assert warning.startswith("limits.max_array_loss was not used")


@pytest.mark.slow
def test_a_campaign_disperses_the_belt_and_sweeps_the_glass():
    initial, dispersions = {"a_km": 12000, "e": 0, "i_deg": 5}, {"radiation": 0.5}
    case = transfer(initial, {"a_km": 12300}, array=ARRAY, dispersions=dispersions)
    result = run_campaign(case, runs=3, sweep={"array.coverglass_um": [100, 300]}, workers=1)
    runs, (thin, thick) = result.runs, result.summary()["sweep"]
    assert len(set(runs["radiation_scale"])) == 3
    per_belt = (runs["dose_mev_g"] / runs["radiation_scale"])[::2]
    assert per_belt == pytest.approx([per_belt[0]] * 3, rel=0.05)
    assert thin["radiation_loss"]["max"] == max(runs["radiation_loss"])
    assert thick["radiation_loss"]["p50"] < 0.5 * thin["radiation_loss"]["p50"]
    assert "Array loss (share) over the sweep" in result.figures()


def test_the_report_charts_the_loss_and_draws_the_path_on_the_belt():
    case = in_the_belt()
    result = simulate(case)
    history = history_of(result)
    parts = chart_parts(case, series_of(history), history)
    drawn = {chart.title: chart.figure["data"] for part in parts for chart in part.charts}
    assert unpacked(drawn["Array loss to protons"][0]["y"])[-1] == pytest.approx(100 * result.array["radiation_loss"])
    _earth, _faint, _middle, core, first, *_ = drawn["Path through the proton belt"]
    assert np.hypot(unpacked(first["x"]), unpacked(first["y"])) == pytest.approx(12000, rel=0.01)
    assert 1.6 * RADIUS < unpacked(core["x"]).min() < unpacked(core["x"]).max() < 2.9 * RADIUS


def test_the_report_says_which_array_was_flown():
    case = in_the_belt()
    assert settings(case, simulate(case))["Array"] == (
        "9,000 W when new, less 1,000 W for the bus; 100 µm of glass on cells with C = 0.199, Dx = 1.2e+09 MeV/g"
    )
