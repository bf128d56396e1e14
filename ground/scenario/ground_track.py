"""A target's repeating ground track: the keys that follow from it."""

from dataclasses import replace

from ground.scenario.orbits import Target, out_of_bounds
from ground.scenario.problems import Problem
from ground.scenario.schema import Environment
from ground.scenario.settings import gravity_settings
from ground.truth.frames import OF_DATE, ElementFrame
from ground.truth.nodes import next_node_deg
from ground.truth.timescales import Epoch
from guidance.aim.ground_track import repeat_a_km
from guidance.images.tables import make_table
from guidance.records import Floats


def with_its_track(
    target: Target, environment: Environment, epoch: Epoch, start: Floats | None, problems: list[Problem]
) -> Target:
    """With the semi-major axis that repeats, and by default the track through the start's first ascending node."""
    if target.repeat is None or target.i_deg is None:
        return target
    table = make_table(target_e=target.e or 0.0, target_i_deg=target.i_deg, **gravity_settings(environment))
    table["target_revolutions"], table["target_repeat_days"] = target.repeat
    a_km, e = float(repeat_a_km(table[0])), target.e or 0.0
    if out_of_bounds(a_km * (1.0 - e), a_km * (1.0 + e)):
        daily = f"{target.repeat[0] / target.repeat[1]:.4g} revolutions a day"
        problems.append(Problem("target.repeat", f"is {daily}, which puts the perigee underground; give fewer"))
        return target
    east_deg = target.node_longitude_deg
    if east_deg is None and start is not None:
        state = ElementFrame(OF_DATE, epoch).judged(0.0, start, environment.is_oblate)
        east_deg = next_node_deg(epoch, 0.0, state, environment.is_oblate) % 360.0
    return replace(target, a_km=a_km, node_longitude_deg=east_deg)
