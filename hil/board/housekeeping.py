"""The values of the housekeeping packet."""

import math
from dataclasses import asdict
from typing import Any

from guidance.eclipse.shadow import clearance_km
from guidance.eclipse.sun import sun_at, track_sun
from guidance.mean import mean_orbit
from guidance.memory import Memory
from guidance.orbit import Orbit, angle_about, inclination_of, is_elliptic, node_of, orbit_of
from guidance.table import ELEMENTS, Shadow
from guidance.target import apse_error, node_error
from hil.board.mission import Mission


def present_orbit(memory: Memory) -> Orbit | None:
    """In the elements that guidance steers on."""
    _, x, y, z, vx, vy, vz, _ = memory.estimate.state.tolist()
    r, v = (x, y, z), (vx, vy, vz)
    if not (memory.estimate.known and is_elliptic(r, v)):
        return None
    return mean_orbit(orbit_of(r, v)) if memory.table.mean_elements else orbit_of(r, v)


def elements(orbit: Orbit) -> dict[str, float]:
    node = node_of(orbit.normal)
    angles = inclination_of(orbit.normal), math.atan2(node[1], node[0]), angle_about(orbit.normal, node, orbit.apse)
    return dict(zip(ELEMENTS, (orbit.a_km, orbit.e, *(math.degrees(angle) % 360.0 for angle in angles)), strict=True))


def housekeeping(mission: Mission) -> dict[str, Any]:
    """What depends on the orbit is zero until there has been a navigation state."""
    memory = mission.memory
    table, goal, command = memory.table, memory.box, memory.command
    now, to_go, in_shadow = dict.fromkeys(ELEMENTS, 0.0), (0.0,) * 5, False
    if orbit := present_orbit(memory):
        now = elements(orbit)
        to_go = (
            goal.has_a * (goal.a_km - orbit.a_km),
            goal.has_e * (goal.e - orbit.e),
            goal.has_i * (table.target_i_deg - now["i_deg"]),
            math.degrees(node_error(goal, orbit)),
            math.degrees(apse_error(goal, orbit)),
        )
        track_sun(memory.sun, table, mission.t_s)
        in_shadow = (
            table.shadow != Shadow.NONE and clearance_km(table.shadow, orbit.r, sun_at(memory.sun, mission.t_s)) < 0
        )
    mass_kg = memory.estimate.state[7]
    return {
        **now,
        **{f"to_go_{name}": value for name, value in zip(ELEMENTS, to_go, strict=True)},
        **{name: count & 0xFFFFFFFF for name, count in asdict(mission.counters).items()},
        "mode": int(command.mode),
        "status": int(command.status),
        "engine": command.engine + 1,
        "in_shadow": int(in_shadow),
        "queued": len(mission.queue),
        "law_error": command.error,
        "mass_kg": mass_kg,
        "propellant_kg": max(mass_kg - table.dry_mass_kg, 0.0),
        "outage_s": memory.estimate.outage_s,
        "worst_step_us": 1e6 * mission.worst_step_s,
    }
