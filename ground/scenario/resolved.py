"""A checked scenario, and the guidance table that is made from it."""

import math
from dataclasses import dataclass
from typing import Any

from ground.scenario.orbits import Target
from ground.scenario.plan import Plan
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.protection import protection
from ground.scenario.schema import (
    Battery,
    Burns,
    Dispersions,
    Engine,
    Environment,
    Faults,
    GuidanceKeys,
    Limits,
    Monitors,
    Spacecraft,
    TimedCommand,
    Tolerance,
)
from ground.truth.constants import EARTH_RADIUS_KM, MU_KM3_S2
from ground.truth.elements import elements_of
from ground.truth.timescales import Epoch
from guidance.constants import J2
from guidance.records import Block, Floats
from guidance.table import ELEMENTS, FREE, Law, Schedule, Shadow, make_table

_USUAL_FLOOR_KM = 200.0
_LOW_ORBIT_KM = 3000.0


@dataclass(frozen=True, eq=False)
class Scenario:
    """Made by `load_scenario`. Its public attributes are `name`, `table`, `onboard_plan` and `initial_state`."""

    name: str
    source: str
    text: str
    epoch: Epoch
    spacecraft: Spacecraft
    engines: tuple[Engine, ...]
    battery: Battery | None
    initial_state: Floats
    """GCRF position in km and velocity in km/s."""
    target: Target | None
    tolerance: Tolerance
    limits: Limits
    environment: Environment
    guidance: GuidanceKeys
    burns: Burns | None
    monitors: Monitors
    faults: Faults
    dispersions: Dispersions | None
    warnings: tuple[str, ...]
    commands: tuple[TimedCommand, ...]
    plan: Plan | None = None

    @property
    def onboard_plan(self) -> Block | None:
        """A new copy of the plan's burns and schedule, if it has either."""
        return self.plan.onboard() if self.plan and (self.plan.burns or self.plan.schedule) else None

    def transfer_target(self) -> Target:
        """The target, if the scenario has all that a transfer needs. A coast needs neither engine nor target."""
        problems = []
        if not self.engines:
            problems.append(Problem("engine", "is missing; add the table [[engine]] with thrust_n and isp_s"))
        if self.target is None:
            problems.append(Problem("target", "is missing; add the table [target] with at least one element"))
        if problems or self.target is None:
            raise ScenarioError(self.source, problems)
        return self.target

    @property
    def floor_km(self) -> float:
        """The perigee floor. Left to itself, it makes room for a start or a target that is low."""
        if self.limits.min_perigee_altitude_km is not None:
            return self.limits.min_perigee_altitude_km
        ends = [float(elements_of(self.initial_state).perigee_altitude_km)]
        if self.target and self.target.perigee_altitude_km is not None:
            ends.append(self.target.perigee_altitude_km)
        return min(_USUAL_FLOOR_KM, float(math.floor(0.85 * min(ends))))

    @property
    def uses_mean_elements(self) -> bool:
        """For steering and for arrival. By default, where J2 acts and the target is a low orbit."""
        if self.guidance.elements != "auto":
            return self.guidance.elements == "mean"
        a_km = (self.target and self.target.a_km) or float(elements_of(self.initial_state).a_km)
        return self.environment.is_oblate and (a_km < EARTH_RADIUS_KM + _LOW_ORBIT_KM or self.node_by_drift)

    @property
    def node_by_drift(self) -> bool:
        """Whether J2 turns the target's plane too fast for thrust to hold its node."""
        target, start = self.target, elements_of(self.initial_state)
        if not (target and target.a_km and target.raan_deg is not None and self.engines and self.environment.is_oblate):
            return False
        a_km, e, i_deg = (
            float(getattr(start if getattr(target, name) is None else target, name)) for name in ELEMENTS[:3]
        )
        speed, ratio = math.sqrt(MU_KM3_S2 / a_km), EARTH_RADIUS_KM / (a_km * (1.0 - e * e))
        drift = 0.75 * J2 * speed / a_km * ratio * ratio * abs(math.sin(math.radians(2.0 * i_deg)))
        thrust = 2e-3 * self.engines[-1].force_n / (math.pi * self.spacecraft.mass_kg * speed)
        return drift > thrust

    @property
    def table(self) -> Block:
        """A new copy of what the board is told."""
        target, start = self.transfer_target(), elements_of(self.initial_state)
        settings: dict[str, Any] = protection(self.monitors, self.faults, self.tolerance, target, start)
        for name in ELEMENTS:
            settings[f"start_{name}"] = getattr(start, name)
            settings[f"target_{name}"] = FREE if getattr(target, name) is None else getattr(target, name)
        if target.longitude_deg is not None:
            settings["target_longitude_deg"] = target.longitude_deg
            settings["greenwich_deg"] = math.degrees(self.epoch.rotation_angle(0.0))
        settings |= self.limits.model_dump(exclude={"min_perigee_altitude_km", "max_days"}, exclude_none=True)
        if outages := self.faults.engine_outages_s:
            settings["window_start_s"], settings["window_end_s"] = zip(*outages, strict=True)
        if battery := self.battery:
            draws_w = [battery.draw_of(engine) for engine in self.engines]
            settings |= {"battery_wh": battery.energy_wh, "charge_w": battery.charge_w, "draw_w": draws_w}
        switches_km = [engine.until_perigee_altitude_km for engine in self.engines]
        if self.burns and len(self.engines) > 1:  # The first engine is for the burns alone.
            switches_km[0] = 0.0
        return make_table(
            step_s=self.guidance.step_s,
            epoch_tt_days=self.epoch.tt_days,
            law=Law[self.guidance.law.upper()],
            min_perigee_altitude_km=self.floor_km,
            dry_mass_kg=self.spacecraft.dry_mass_kg,
            oblate=self.environment.is_oblate,
            node_by_drift=self.node_by_drift,
            mean_elements=self.uses_mean_elements,
            engines=len(self.engines),
            thrust_n=[engine.force_n for engine in self.engines],
            until_perigee_altitude_km=[100.0 * EARTH_RADIUS_KM if km is None else km for km in switches_km],
            needs_sun=[engine.needs_sun for engine in self.engines],
            shadow=Shadow[self.environment.eclipse.upper()],
            sun_direction=self.environment.sun_direction or 0.0,
            **settings,
            **_gains(self.guidance),
        )


def _gains(keys: GuidanceKeys) -> dict[str, Any]:
    shared = keys.model_dump(include={"absolute_effectivity", "relative_effectivity"})
    if keys.law in ("blend", "ruggiero"):
        return shared | (_blend_gains(keys) if keys.law == "blend" else {})
    shared["penalty_gain"] = keys.penalty_gain
    if keys.law == "qlaw":
        return shared | keys.model_dump(include={"a_weight", "e_weight", "i_weight"}, exclude_none=True)
    shared |= keys.model_dump(include={"shape_cost", "tilt_cost", "apogee_saving"}, exclude_none=True)
    given = keys.model_dump(include={"e_gain", "h_gain", "energy_gain"}, exclude_none=True)
    return shared | given | {"constant_gains": bool(given), "penalty_sharpness": keys.penalty_sharpness or 0.0}


def _blend_gains(keys: GuidanceKeys) -> dict[str, Any]:
    given = keys.model_dump(include={"a_gains", "e_gains", "i_gains"}, exclude_none=True)
    if not given:
        return {}
    nodes = max(map(len, given.values()))
    spread = {name: gains * (nodes // len(gains)) for name, gains in given.items()}
    return spread | {"gain_nodes": nodes, "schedule": Schedule[keys.schedule.upper()]}
