"""`ionhelm campaign`"""

import contextlib
import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pytest
from distributed import Client
from scipy.stats import binomtest

from ground import load_scenario, simulate
from ground.campaign.definition import Campaign, read_campaign
from ground.campaign.dispersion import INPUTS, dispersions_of, draw
from ground.campaign.folder import CampaignFolder
from ground.campaign.page import campaign_charts
from ground.campaign.runs import fly_run
from ground.campaign.statistics import Tally, wilson
from ground.campaign.sweeps import sweep_of, written_values
from ground.campaign.tables import headline, spread_table
from ground.errors import InputError
from ground.truth.elements import elements_of
from ground.workers import cluster
from hil.errors import LinkError
from tests.support import (
    BRISK,
    ROOT,
    SAMPLES,
    SHORT,
    background,
    brisk_plan,
    ionhelm,
    scenario,
    scenario_text,
    shown_in_browser,
)

RUNS = 60


def rows_in(folder):
    return list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))


def await_rows(folder, count, process):
    while not (folder / "results.jsonl").exists() or (folder / "results.jsonl").read_bytes().count(b"\n") < count:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    """The command, and what it gives on one core."""
    folder = tmp_path_factory.mktemp("campaign")
    (folder / "case.toml").write_text(scenario_text(**BRISK))
    command = "campaign", folder / "case.toml", "--runs", RUNS, "--seed", 3
    assert ionhelm(*command, "--workers", 1, "--out", folder / "one").returncode == 0
    return command, folder / "one"


@pytest.mark.slow
def test_a_campaign_that_is_stopped_killed_or_loses_a_worker_still_gives_the_same_file(reference, tmp_path):
    command, one = reference
    command = *command, "--workers", 2, "--out", tmp_path
    with background(*command) as process:
        await_rows(tmp_path, 3, process)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    done = len(rows_in(tmp_path))
    assert json.loads((tmp_path / "summary.json").read_text())["runs"] == done < RUNS
    with (tmp_path / "results.jsonl").open("a") as journal:
        journal.write('{"run": 4, "outco')
    with background(*command) as process:
        await_rows(tmp_path, done + 3, process)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
        os.kill(int(children[-1]), signal.SIGKILL)
        assert process.wait(120) == 0
    assert (tmp_path / "runs.csv").read_bytes() == (one / "runs.csv").read_bytes()
    other = ionhelm(*command, "--seed", 4)
    assert other.returncode == 2
    assert "another seed" in other.stderr


def test_a_campaign_goes_on_though_another_release_spelled_its_scenario_another_way(tmp_path):
    text = scenario_text(epoch=datetime(2027, 3, 18, tzinfo=UTC))
    earlier = text.replace("00:00:00Z", "00:00:00+00:00")
    text = "# Another comment.\n" + text
    assert earlier != text
    CampaignFolder(tmp_path, Campaign("x", earlier, None, {}, 0, 2, True)).close()
    CampaignFolder(tmp_path, Campaign("x", text, None, {}, 0, 2, True)).close()
    with pytest.raises(InputError, match="another scenario"):
        CampaignFolder(tmp_path, Campaign("x", text.replace("03-18", "03-19"), None, {}, 0, 2, True))


def test_swept_values_are_written_as_set_takes_them():
    values = [1e-9, True, ["j2", "sun"], "qlaw", datetime(2027, 3, 18, tzinfo=UTC)]
    assert written_values("x", values) == ["1e-09", "true", '["j2", "sun"]', "qlaw", "2027-03-18T00:00:00+00:00"]


@pytest.mark.slow
def test_a_row_is_flown_again_alone_over_a_link_and_from_its_saved_scenario(reference, tmp_path):
    one = reference[1]
    row = next(row for row in rows_in(one) if float(row["outage_days"]) > 0.5)
    again = json.loads(ionhelm("run", one, "--row", row["run"], "--link", "zmq", "--json", "--out", tmp_path).stdout)
    assert (again["command_digest"], again["days"]) == (row["command_digest"], float(row["days"]))
    assert simulate(load_scenario(tmp_path / "scenario-as-run.toml")).days == again["days"]


@pytest.mark.slow
def test_the_summary_is_that_of_the_rows_and_the_report_is_drawn(reference, tmp_path):
    one = reference[1]
    summary, days = json.loads((one / "summary.json").read_text()), [float(row["days"]) for row in rows_in(one)]
    assert (summary["arrived"], summary["days"]["p99"]) == (RUNS, pytest.approx(np.percentile(days, 99)))
    assert summary["worst"][0] == 1 + np.argmax(days)
    assert next(iter(summary["influence"]["days"])) == "outage_days"
    assert next(iter(summary["influence"]["propellant_kg"])) == "isp_scale"
    assert shown_in_browser(one / "report.html", tmp_path).count("js-plotly-plot") == 10


@pytest.mark.parametrize(
    ("dispersed", "runs", "levels"),
    [
        (False, 100, "mean min p50 max"),
        (True, 4, "mean min p50 max"),
        (True, 99, "mean min p10 p50 p90 max"),
        (True, 100, "mean min p1 p10 p50 p90 p99 max"),
    ],
)
def test_only_the_statistics_that_the_runs_can_bear_are_shown(dispersed, runs, levels):
    inputs = dict.fromkeys(INPUTS, 0.0) | {"outcome": "arrived", "reason": "", "propellant_kg": 0.033, "delta_v_m_s": 9}
    rows = [inputs | {"run": run, "days": float(run)} for run in range(1, runs + 1)]
    tally = Tally(Campaign("x", scenario_text(), None, {}, 0, runs, dispersed), rows)
    summary = tally.summary()
    assert spread_table(summary)[0][1:] == tuple(levels.split())
    assert spread_table(summary)[2][1] == "0.0330"
    assert ("confidence" in headline(summary)) == dispersed
    assert ("99th" in str(campaign_charts(summary, tally))) == ("p99" in levels)


@pytest.mark.parametrize(
    ("guidance", "late", "words"),
    [
        ({}, None, "arrived."),
        ({"deadline_days": 1}, 1, "1 of them missed the deadline."),
        ({"deadline_days": 9}, 0, "All of them kept the deadline."),
    ],
)
def test_the_runs_that_miss_their_deadline_are_counted(guidance, late, words):
    campaign = Campaign("x", scenario_text(**SHORT, guidance=guidance | {"step_s": 600}), None, {}, 0, 1, False)
    row = fly_run(campaign, 1)
    summary = Tally(campaign, [row]).summary()
    assert row["late_days"] == (late and pytest.approx(row["days"] - 1))
    assert summary["late"] == late
    assert headline(summary).endswith(words)


@contextlib.contextmanager
def dask(*arguments, **options):
    command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", "127.0.0.1", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_campaign_though_a_worker_is_killed_and_the_same_gains(reference, tmp_path):
    (command, one), file, out = reference, tmp_path / "scheduler.json", tmp_path / "out"
    worker = "worker", "--scheduler-file", file, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path
    with dask("scheduler", "--port", 0, "--scheduler-file", file), dask(*worker) as doomed, dask(*worker):
        with Client(scheduler_file=file) as client:
            client.wait_for_workers(2, 120)
            address = client.scheduler.address
        with background(*command, "--scheduler", address, "--out", out) as process:
            await_rows(out, 5, process)
            doomed.kill()
            assert process.wait(200) == 0
        tune = "plan", "gains", command[1], "--particles", 6, "--generations", 2, "--out"
        assert (
            ionhelm(*tune, tmp_path / "far", "--scheduler", address).returncode
            == ionhelm(*tune, tmp_path / "near").returncode
            == 0
        )
    assert (out / "runs.csv").read_bytes() == (one / "runs.csv").read_bytes()
    assert (tmp_path / "far").read_text() == (tmp_path / "near").read_text()


@pytest.mark.slow
def test_a_dask_worker_of_the_same_version_with_other_source_is_refused(tmp_path):
    for package in ("guidance", "hil", "ground"):
        shutil.copytree(ROOT / package, tmp_path / package)
    with (tmp_path / "ground" / "truth" / "constants.py").open("a") as source:
        source.write("J2 = 0.0\n")
    file = tmp_path / "scheduler.json"
    worker = "worker", "--scheduler-file", file, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path
    with dask("scheduler", "--port", 0, "--scheduler-file", file), dask(*worker, cwd=tmp_path):
        with Client(scheduler_file=file) as client:
            address = client.scheduler.address
        with pytest.raises(LinkError, match=r"not the same as here, at tcp://127\.0\.0\.1"), cluster(address):
            pass


@pytest.mark.slow
def test_a_sweep_has_a_row_for_each_point_and_a_failed_run_is_a_row(tmp_path):
    (tmp_path / "case.toml").write_text(scenario_text(**SHORT))
    sweeps = "--sweep", "law=qlaw,blend", "--sweep", "spacecraft.propellant_kg=1,300", "--sweep", "name==1+1"
    summary = json.loads(
        ionhelm("campaign", tmp_path / "case.toml", *sweeps, "--nominal", "--json", "--out", tmp_path / "out").stdout
    )
    rows = rows_in(tmp_path / "out")
    assert [(row["guidance.law"], row["outcome"]) for row in rows] == [
        (law, end) for law in ("qlaw", "blend") for end in ("propellant", "arrived")
    ]
    assert float(rows[1]["days"]) == simulate(scenario(**SHORT, guidance={"law": "qlaw"})).days
    assert ([point["arrived"] for point in summary["sweep"]], rows[0]["name"]) == ([0, 1, 0, 1], "'=1+1")


@pytest.mark.slow
def test_a_plan_is_flown_under_dispersions_and_cannot_be_swept_away_from(tmp_path):
    def campaign(**sweeps):
        return Campaign("x", scenario_text(**BRISK), json.loads(brisk_plan().text()), sweeps, 0, 2, True)

    result = simulate(campaign().scenario(2))
    assert (result.outcome, result.plan["method"], result.plan["dropped_days"]) == ("arrived", "revs", None)
    with pytest.raises(InputError, match="epoch is '2020"):
        campaign(epoch=["2020-01-01"]).check()


def test_an_impossible_draw_is_an_error_row():
    campaign = Campaign("x", scenario_text(dispersions={"perigee_km": 20000}), None, {}, 0, 9, True)
    run = next(run for run in range(1, 10) if campaign.drawn(run)[1]["perigee_error_km"] < -2000)
    assert re.match("error.*underground", "{outcome} {reason}".format(**fly_run(campaign, run)))


@pytest.mark.slow
def test_the_draws_have_the_declared_spreads_and_move_what_they_name():
    case = scenario(
        initial={"true_anomaly_deg": 77},
        dispersions={"apogee_km": 50, "i_deg": 0.1, "thrust": 0.02, "pointing_deg": 1, "outages": 0.5},
    )
    draws = [draw(case, dispersions_of(case), 1, sample) for sample in range(600)]
    inputs = {name: np.array([drawn[name] for drawn, _ in draws]) for name in INPUTS}
    states = np.array([[*keys["initial"]["position_km"], *keys["initial"]["velocity_km_s"]] for _, keys in draws])
    orbits = elements_of(states)
    assert orbits.a_km * (1 + orbits.e) - 24771 * 1.702 == pytest.approx(inputs["apogee_error_km"], abs=1e-6)
    assert (orbits.i_deg.std(), orbits.perigee_altitude_km.std()) == pytest.approx((0.1, 0), rel=0.1, abs=1e-6)
    assert (inputs["thrust_scale"].std(), inputs["isp_scale"].std()) == pytest.approx((0.02, 0), rel=0.1)
    assert (np.mean(inputs["pointing_error_deg"] ** 2), inputs["outage_days"].mean()) == pytest.approx(
        (1, 0.5), rel=0.2
    )


def test_an_engine_outage_and_a_poor_isp_cost_what_they_should():
    plain = simulate(scenario(**BRISK))
    result = simulate(scenario(**BRISK, faults={"engine_outages_s": [[86400, 3 * 86400]], "isp_scale": 0.9}))
    assert (result.outcome, result.days) == ("arrived", pytest.approx(plain.days + 2, abs=0.5))
    assert result.propellant_kg == pytest.approx(1500 * -np.expm1(-result.delta_v_m_s / (0.9 * 1800 * 9.80665)))


@pytest.mark.parametrize(("hits", "count"), [(0, 5), (37, 50), (1000, 1000)])
def test_the_interval_is_wilsons(hits, count):
    assert wilson(hits, count) == pytest.approx(tuple(binomtest(hits, count).proportion_ci(method="wilson")))


def test_shares_of_variance_are_recovered_from_a_known_line():
    draws = np.random.default_rng(0).standard_normal((2000, len(INPUTS)))
    rows = [
        {
            "run": run,
            "outcome": "arrived",
            "days": 2 * x[0] - x[3],
            "propellant_kg": 1,
            "delta_v_m_s": 1,
            **dict(zip(INPUTS, x, strict=True)),
        }
        for run, x in enumerate(draws, start=1)
    ]
    shares = Tally(Campaign("x", scenario_text(), None, {}, 0, 2000, True), rows).summary()["influence"]["days"]
    assert (shares[INPUTS[0]], shares[INPUTS[3]], shares[INPUTS[1]]) == pytest.approx((0.8, 0.2, 0), abs=0.03)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("epoch=2027-01-01..2027-03-02/30", ["2027-01-01", "2027-01-31", "2027-03-02"]),
        ("engine.thrust_n=0.1..0.3/0.1", ["0.1", "0.2", "0.3"]),
        ("environment.forces=[],[j2,moon]", ["[]", "[j2,moon]"]),
    ],
)
def test_sweeps(text, values):
    assert sweep_of(text)[1] == values


@pytest.mark.parametrize("text", ["epoch", "e=1,,2", "e=1..2", "e=1..2/0", "e=2..1/1", "e=0..1e9/1", "epoch=x..y/1"])
def test_bad_sweeps(text):
    with pytest.raises(InputError, match="--sweep"):
        sweep_of(text)


def test_campaign_version_1_opens_and_its_rows_are_the_same_draws():
    campaign = read_campaign(SAMPLES / "campaign-1")
    for line in (SAMPLES / "campaign-1" / "results.jsonl").read_text().splitlines():
        row = {"density_scale": 1.0, "radiation_scale": 1.0} | json.loads(line)
        assert campaign.drawn(row["run"])[1] == pytest.approx({name: row[name] for name in INPUTS})
        assert simulate(campaign.scenario(row["run"])).days == pytest.approx(row["days"], rel=0.1)


@pytest.mark.slow
def test_a_launch_is_deployed_into_two_planes_and_the_page_says_when_and_for_how_much(tmp_path):
    sweeps = "--sweep", "target.raan_deg=95,90", "--sweep", "target.phase_deg=0..324/36"
    done = ionhelm("campaign", "constellation", "--nominal", *sweeps, "--out", tmp_path / "out", "--json")
    points = json.loads(done.stdout)["sweep"]
    assert [point["arrived"] for point in points] == [1] * 20
    assert all(112 < point["delta_v_m_s"]["p50"] < 160 for point in points)
    assert max(p["last_arrival_utc"] for p in points[:10]) < min(p["last_arrival_utc"] for p in points[10:])
    shown = shown_in_browser(tmp_path / "out" / "report.html", tmp_path)
    for point in points:
        assert f"<td>{point['last_arrival_utc'][:16].replace('T', ' ')}</td>" in shown
        assert f"<td>{point['delta_v_m_s']['p50']:.2f}</td>" in shown
