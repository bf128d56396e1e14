"""Flies kitamura-sunlit in Basilisk, with the thrust along guidance's direction."""

import json

from basilisk_world import THRUST_N, World, guidance_on, link_from_command_line

from ground import load_scenario
from guidance import Mode

STEP_S, MOST_DAYS = 30.0, 100.0


def fly(link: str | None) -> dict[str, object]:
    scenario = load_scenario("kitamura-sunlit", changes={"guidance.step_s": STEP_S})
    world = World(scenario.initial_state, STEP_S)
    world.begin()
    with guidance_on(link, scenario.table) as g:
        g.start()
        while g.mode not in (Mode.ARRIVED, Mode.SAFE) and world.t_s < MOST_DAYS * 86400.0:
            g.nav[:] = world.navigation()
            g.step()
            thrust_n = THRUST_N * g.on_time_s / STEP_S  # A burn that is shorter than the step is spread over it.
            world.engine.extForce_N = (thrust_n * g.direction).tolist()
            world.advance(STEP_S, thrust_n)
        return {"mode": g.mode.name, "days": g.nav[0] / 86400.0, "mass_kg": world.mass_kg}


if __name__ == "__main__":
    print(json.dumps(fly(link_from_command_line(__doc__))))
