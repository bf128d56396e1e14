"""The examples in Basilisk. `make basilisk` runs these, since it is a large extra."""

import json
import subprocess
import sys

import pytest

from ground import load_scenario, simulate
from tests.support import ROOT


def example(name, *options):
    done = subprocess.run([sys.executable, ROOT / "examples" / name, *options], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    print(name, *options, done.stdout)
    return json.loads(done.stdout)


def test_a_transfer_takes_as_long_as_against_our_truth_in_process_and_through_a_board():
    flown = example("basilisk_orbit.py")
    assert flown["mode"] == "ARRIVED"
    assert flown["days"] == pytest.approx(simulate(load_scenario("kitamura-sunlit")).days, abs=0.1)
    assert example("basilisk_orbit.py", "--link", "zmq") == flown


def test_a_rigid_body_on_wheels_follows_the_attitude_through_a_flip():
    flown = example("basilisk_wheels.py")
    assert flown["longest_flip_deg"] > 120
    assert flown["thrust_days"] > 2.9
    assert flown["engine_off_deg"] < 1
    assert max(flown["wheel_speed_share"], flown["wheel_torque_share"]) < 1
