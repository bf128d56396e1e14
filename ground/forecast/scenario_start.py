"""A scenario as a forecast takes it: the snapshot before its first step, and the model of its spacecraft."""

from collections.abc import Iterator

from ground.forecast.board_copy import BoardCopy
from ground.forecast.model import Model, rated_model
from ground.forecast.snapshot import GroundCommand, Snapshot, command_in, queueing
from ground.loop.disturbances import misalignment
from ground.scenario.own_law import use_own_law
from ground.scenario.resolved import Scenario
from ground.scenario.sequencer import Sequencer
from ground.scenario.settings import table_for
from ground.truth.elements import elements_of
from guidance.images.plans import encode_plan
from guidance.records import Block
from hil.dictionary.telemetry import STATE
from hil.protocol.pus import pack_command


def first_snapshot(scenario: Scenario) -> Snapshot:
    """With the scenario's commands still to be sent. One with `[burns]` must have its plan."""
    use_own_law(scenario)
    state, plan = scenario.initial_state, scenario.onboard_plan
    orbit = elements_of(state)
    telemetry = {
        "t_s": 0.0,
        "mode": "standby",
        "engine": 1,
        "has_plan": plan is not None,
        "mass_kg": scenario.spacecraft.mass_kg,
        "a_km": float(orbit.a_km),
        "e": float(orbit.e),
        **dict(zip(STATE, state.tolist(), strict=True)),
    }
    plan_image = None if plan is None else encode_plan(plan)
    snapshot = Snapshot(telemetry, table_for(scenario), plan_image, commands=[*_commands(scenario)], is_at_start=True)
    return snapshot._replace(sequencer=Sequencer.of(scenario))


def opening_table(scenario: Scenario) -> Block:
    """The parameter table of the first step, after the commands that come before it."""
    if not scenario.commands:
        return table_for(scenario)
    board = BoardCopy(first_snapshot(scenario))
    board.run_what_is_due(0.0)
    return board.table


def _commands(scenario: Scenario) -> Iterator[GroundCommand]:
    for given in scenario.commands:
        command = command_in(given.runs_s, pack_command(given.send, 0, 0, given.arguments))
        yield command if given.run_at_s is None else queueing(given.at_s, command)


def true_model(scenario: Scenario) -> Model:
    """With the scenario's faults, but for those of the link and the board. A console must not know them."""
    faults = scenario.faults
    rated = rated_model(table_for(scenario), scenario)
    as_built = rated.scaled(faults.thrust_scale, faults.isp_scale, faults.density_scale)
    as_built = as_built._replace(radiation_scale=faults.radiation_scale)
    return as_built._replace(pointing=misalignment(faults.pointing_error_deg, faults.seed), faults=faults)
