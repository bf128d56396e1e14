"""The power budget in a planner's model. The array is taken to be square to the Sun."""

from typing import Annotated

from ground.planning.averaged.exposure import Exposure, exposure_behind
from ground.scenario.power import throttle_rows
from ground.scenario.radiation import cell_of
from ground.scenario.resolved import Scenario
from ground.truth.power import SolarArray, Thrusters, set_array, set_thruster, spare_w, throttled, update_array
from ground.truth.radiation import loss_of
from guidance.compiler import compiled
from guidance.records import Block, Floats
from guidance.sky.sun import sun_for
from guidance.table import MAX_ENGINES, Table
from guidance.vectors import clamp

_FADE = 0.01
"""Under its table's first row an engine fades out over this share of the power, for the solver's sake."""
_RESIDUAL_THRUST = 1e-3
"""It fades to this share of that row's thrust, so that a step's length stays finite."""


class Power:
    array: SolarArray
    thrusters: Thrusters
    exposure: Exposure
    c: float
    dx_mev_g: float

    rated_flow_kg_s: Annotated[Floats, MAX_ENGINES]
    rated_draw_w: Annotated[Floats, MAX_ENGINES]
    rated_charge_w: float
    thrust_n: Annotated[Floats, MAX_ENGINES]
    flow_kg_s: Annotated[Floats, MAX_ENGINES]
    """Each engine's, as last updated."""


def set_power(block: Block, scenario: Scenario, table: Table) -> None:
    power: Power = block[0]
    power.rated_flow_kg_s[: len(scenario.engines)] = [engine.flow_kg_s for engine in scenario.engines]
    power.rated_draw_w[:] = table.draw_w
    power.rated_charge_w = table.charge_w
    power.thrust_n[:] = table.thrust_n
    power.flow_kg_s[:] = power.rated_flow_kg_s
    power.dx_mev_g = 1.0
    if array := scenario.array:
        set_array(power.array, array.power_w, array.bus_w, array.ageing_per_year)
        for k, engine in enumerate(scenario.engines):
            set_thruster(power.thrusters, k, throttle_rows(scenario, engine))
        if array.coverglass_um:
            block["exposure"] = exposure_behind(array.coverglass_um)
            power.c, power.dx_mev_g = cell_of(array)


@compiled
def loss_at(power: Power, dose: float) -> float:
    """The dose is in units of the cell's Dx."""
    return loss_of(power.c, 1.0, dose)


@compiled
def update_power(power: Power, table: Table, t_s: float, dose: float) -> None:
    """Gives each engine its thrust and flow, and the table's battery what the last engine draws and leaves."""
    power.array.radiation_share = 1.0 - loss_at(power, dose)
    update_array(power.array, t_s, sun_for(table, t_s))
    offered_w = spare_w(power.array)
    for k in range(table.engines):
        if power.thrusters.counts[k]:
            least_w = power.thrusters.rows[k][0][0]
            point = throttled(power.thrusters, k, max(offered_w, least_w))
            share = clamp(1.0 + (offered_w / least_w - 1.0) / _FADE, _RESIDUAL_THRUST, 1.0)
            power.thrust_n[k] = share * point.thrust * table.thrust_n[k]
            power.flow_kg_s[k] = share * point.flow * power.rated_flow_kg_s[k]
            table.draw_w[k] = point.power * power.rated_draw_w[k]
            table.charge_w = clamp(offered_w - point.power_w, 0.0, power.rated_charge_w)
