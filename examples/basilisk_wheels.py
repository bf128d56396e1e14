"""A rigid body in Basilisk follows guidance's attitude on four reaction wheels, with its engine fixed along body +Z.

The controller is Basilisk's own. The epoch puts the Sun near the path of the thrust, so the body has to flip.
"""

import json
import math

import numpy as np
from Basilisk.architecture import messaging
from Basilisk.fswAlgorithms import attTrackingError, mrpFeedback, rwMotorTorque
from Basilisk.simulation import reactionWheelStateEffector, simpleNav
from Basilisk.utilities import simIncludeRW
from basilisk_world import MASS_KG, TASK, THRUST_N, World, guidance_on, link_from_command_line
from scipy.spatial.transform import Rotation

from ground import load_scenario

DAYS, STEP_S, TICK_S = 3.0, 10.0, 2.0
INERTIA_KG_M2 = np.diag([4000.0, 1500.0, 4200.0])
WHEEL_AXES = np.array([[1, 1, 1], [-1, 1, 1], [-1, 1, -1], [1, 1, -1]]) / math.sqrt(3.0)
WHEEL_RPM, WHEEL_N_M = 6000.0, 0.2
CHANGES = {
    "epoch": "2017-05-10T00:00:00Z",
    "guidance.step_s": STEP_S,
    "attitude.max_rate_deg_s": 0.1,
    "attitude.max_acceleration_deg_s2": 0.001,
}


class Control:
    """Basilisk's chain from a reference attitude to the wheels' torques."""

    def __init__(self, world: World) -> None:
        world.craft.hub.IHubPntBc_B = INERTIA_KG_M2.tolist()
        factory, self.wheels = simIncludeRW.rwFactory(), reactionWheelStateEffector.ReactionWheelStateEffector()
        for axis in WHEEL_AXES:
            factory.create("Honeywell_HR16", axis.tolist(), maxMomentum=50.0)
        factory.addToSpacecraft("wheels", self.wheels, world.craft)
        vehicle = messaging.VehicleConfigMsgPayload(ISCPntB_B=INERTIA_KG_M2.ravel().tolist())
        self._vehicle, self._layout = messaging.VehicleConfigMsg().write(vehicle), factory.getConfigMessage()
        self._reference = messaging.AttRefMsg().write(messaging.AttRefMsgPayload())

        sensor, error = simpleNav.SimpleNav(), attTrackingError.attTrackingError()
        sensor.scStateInMsg.subscribeTo(world.craft.scStateOutMsg)
        error.attNavInMsg.subscribeTo(sensor.attOutMsg)
        error.attRefInMsg.subscribeTo(self._reference)
        law = mrpFeedback.mrpFeedback()
        law.K, law.P, law.Ki = 40.0, 300.0, -1.0  # A negative Ki turns the integral off.
        law.guidInMsg.subscribeTo(error.attGuidOutMsg)
        law.vehConfigInMsg.subscribeTo(self._vehicle)
        law.rwParamsInMsg.subscribeTo(self._layout)
        law.rwSpeedsInMsg.subscribeTo(self.wheels.rwSpeedOutMsg)
        self.motors = rwMotorTorque.rwMotorTorque()
        self.motors.controlAxes_B = np.eye(3).ravel().tolist()
        self.motors.vehControlInMsg.subscribeTo(law.cmdTorqueOutMsg)
        self.motors.rwParamsInMsg.subscribeTo(self._layout)
        self.wheels.rwMotorCmdInMsg.subscribeTo(self.motors.rwMotorTorqueOutMsg)
        self._models = factory, sensor, error, law  # Basilisk keeps no reference to them.
        for model in (sensor, error, law, self.motors, self.wheels):
            world.simulation.AddModelToTask(TASK, model)

    def follow(self, commanded: Rotation, rate_before: np.ndarray, rate: np.ndarray, into_s: float) -> None:
        """The rate is ramped over the step, which puts the engine on the commanded direction at the middle of it."""
        share = into_s / STEP_S
        attitude = commanded * Rotation.from_rotvec(0.5 * STEP_S * (rate * share**2 - rate_before * (1.0 - share) ** 2))
        spin, acceleration = attitude.apply([rate_before + share * (rate - rate_before), (rate - rate_before) / STEP_S])
        reference = {"sigma_RN": attitude.as_mrp(), "omega_RN_N": spin, "domega_RN_N": acceleration}
        self._reference.write(messaging.AttRefMsgPayload(**{key: part.tolist() for key, part in reference.items()}))

    def loads(self) -> tuple[float, float]:
        """The fastest wheel's speed and the largest torque asked for, as shares of the most."""
        speeds = self.wheels.rwSpeedOutMsg.read().wheelSpeeds[: len(WHEEL_AXES)]
        torques = self.motors.rwMotorTorqueOutMsg.read().motorTorque[: len(WHEEL_AXES)]
        return max(map(abs, speeds)) * 30.0 / math.pi / WHEEL_RPM, max(map(abs, torques)) / WHEEL_N_M


def fly(link: str | None) -> dict[str, float]:
    scenario = load_scenario("kitamura-sunlit", changes=CHANGES)
    world = World(scenario.initial_state, TICK_S)
    control, rate_before, worst = Control(world), np.zeros(3), np.zeros(3)
    flip_deg = rolled_deg = burn_s = 0.0
    with guidance_on(link, scenario.table) as g:
        g.start()
        g.nav[:] = 0.0, *scenario.initial_state, MASS_KG
        g.step()
        world.craft.hub.sigma_BNInit = Rotation.from_quat(g.quaternion).as_mrp().tolist()
        control.follow(Rotation.from_quat(g.quaternion), rate_before, g.rate_rad_s, 0.0)
        world.begin()
        while world.t_s < DAYS * 86400.0:
            commanded, rate = Rotation.from_quat(g.quaternion), g.rate_rad_s.copy()
            for into_s in np.arange(0.0, STEP_S, TICK_S):
                thrust_n = THRUST_N * any(start_s <= into_s < end_s for start_s, end_s in g.burns_s)
                world.engine.extForce_B = [0.0, 0.0, thrust_n]
                control.follow(commanded, rate_before, rate, into_s + TICK_S)
                world.advance(TICK_S, thrust_n)
                engine = Rotation.from_mrp(world.craft.scStateOutMsg.read().sigma_BN).apply([0.0, 0.0, 1.0])
                off_deg = math.degrees(math.acos(min(engine @ g.direction, 1.0))) if thrust_n else 0.0
                worst, burn_s = np.maximum(worst, [off_deg, *control.loads()]), burn_s + TICK_S * bool(thrust_n)
            # A flip is a long, quick roll one way.
            rolled_deg = rolled_deg + math.degrees(rate[2]) * STEP_S if abs(math.degrees(rate[2])) > 0.01 else 0.0
            flip_deg, rate_before = max(flip_deg, abs(rolled_deg)), rate
            g.nav[:] = world.navigation()
            g.step()
    found = dict(zip(("engine_off_deg", "wheel_speed_share", "wheel_torque_share"), worst.tolist(), strict=True))
    return found | {"longest_flip_deg": flip_deg, "thrust_days": burn_s / 86400.0}


if __name__ == "__main__":
    print(json.dumps(fly(link_from_command_line(__doc__))))
