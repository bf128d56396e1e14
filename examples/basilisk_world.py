"""A spacecraft round a point-mass Earth in Basilisk, and the guidance that steers it. Both examples build on this."""

import argparse
import contextlib

import numpy as np
from Basilisk.simulation import extForceTorque, gravityEffector, spacecraft
from Basilisk.utilities import SimulationBaseClass, macros

from guidance import Guidance
from hil import RemoteGuidance

# The spacecraft of kitamura-sunlit.
MASS_KG, THRUST_N, EXHAUST_M_S = 1500.0, 0.6232, 1800.0 * 9.80665
TASK = "task"


def link_from_command_line(description: str) -> str | None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--link", help="zmq or serial for a local board, or a board's URL; default: in this process")
    return parser.parse_args().link


def guidance_on(link: str | None, table: np.ndarray) -> contextlib.AbstractContextManager[Guidance]:
    """The two have one face, so nothing else knows which it is."""
    return contextlib.nullcontext(Guidance(table)) if link is None else RemoteGuidance(link, table)


class World:
    """Basilisk's inertial frame stands for GCRF, and its time for the seconds from the scenario's epoch."""

    def __init__(self, state_km: np.ndarray, tick_s: float) -> None:
        self.simulation = SimulationBaseClass.SimBaseClass()
        task = self.simulation.CreateNewTask(TASK, macros.sec2nano(tick_s))
        self.simulation.CreateNewProcess("process").addTask(task)
        self._earth = gravityEffector.GravBodyData()  # Made here, since Basilisk's own Earth downloads files.
        self._earth.planetName, self._earth.mu, self._earth.isCentralBody = "earth", 3.986004415e14, True
        self.craft = spacecraft.Spacecraft()
        self.craft.gravField.gravBodies = spacecraft.GravBodyVector([self._earth])
        self.craft.hub.mHub = MASS_KG
        self.craft.hub.r_CN_NInit, self.craft.hub.v_CN_NInit = 1e3 * state_km[:3], 1e3 * state_km[3:]
        self.engine = extForceTorque.ExtForceTorque()
        self.craft.addDynamicEffector(self.engine)
        self.simulation.AddModelToTask(TASK, self.craft)
        self.simulation.AddModelToTask(TASK, self.engine)
        self.t_s, self.mass_kg = 0.0, MASS_KG

    def begin(self) -> None:
        self.simulation.InitializeSimulation()
        self.advance(0.0, 0.0)

    def advance(self, seconds: float, thrust_n: float) -> None:
        """Basilisk's force uses no propellant, so the mass is lowered here."""
        spent_kg = thrust_n * seconds / EXHAUST_M_S
        self.craft.hub.mHub = self.mass_kg - 0.5 * spent_kg
        self.t_s, self.mass_kg = self.t_s + seconds, self.mass_kg - spent_kg
        self.simulation.ConfigureStopTime(macros.sec2nano(self.t_s))
        self.simulation.ExecuteSimulation()

    def navigation(self) -> list[float]:
        state = self.craft.scStateOutMsg.read()
        return [self.t_s, *(1e-3 * part for part in (*state.r_BN_N, *state.v_BN_N)), self.mass_kg]
