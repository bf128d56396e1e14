"""One fixed step: navigation state in, thrust command out."""

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.eclipse.shadow import NO_BURNS, Burns, sunlit_burns
from guidance.eclipse.sun import track_sun
from guidance.memory import Command, Memory, Mode, Status
from guidance.orbit import Orbit, is_elliptic, orbit_of, perigee_km
from guidance.records import Block, Floats
from guidance.steering import steer
from guidance.table import MAX_ENGINES, Shadow, Table
from guidance.target import is_inside
from guidance.vectors import load, store


@flight
def step(block: Block) -> None:
    memory: Memory = block[0]
    table, command, nav = memory.table, memory.command, memory.nav
    command.status = Status.OK
    _set_burns(command, NO_BURNS)
    if command.mode == Mode.STANDBY or command.mode == Mode.ARRIVED:
        return
    command.mode = Mode.COASTING
    r, v = load(nav, 1), load(nav, 4)
    if not _is_plausible(nav):
        command.status = Status.INVALID_NAVIGATION
        return
    if not is_elliptic(r, v):
        command.status = Status.NOT_ELLIPTIC
        return
    orbit = orbit_of(r, v)
    if is_inside(memory.goal, orbit):
        command.mode = Mode.ARRIVED
        return

    command.engine = _engine(table, orbit, command.engine)
    thrust_km_s2 = 1e-3 * table.thrust_n[command.engine] / nav[7]
    shadow = table.shadow if table.needs_sun[command.engine] else Shadow.NONE.value
    track_sun(memory.sun, table, nav[0])
    direction, burn_s, command.error = steer(memory, orbit, shadow, thrust_km_s2)
    store(command.direction, 0, direction)
    if burn_s == 0.0:
        return
    burns = sunlit_burns(shadow, memory.sun, orbit, nav[0], burn_s, thrust_km_s2)
    _set_burns(command, burns)
    command.mode = Mode.THRUSTING if burns[1] > 0.0 else Mode.ECLIPSE


@flight
def _is_plausible(nav: Floats) -> bool:
    """Every comparison is false for a NaN."""
    plausible: bool = abs(nav[0]) < 1e10 and 1e-3 <= nav[7] < 1e9
    for k in range(1, 7):
        plausible = plausible and abs(nav[k]) < 1e7
    return plausible


@flight
def _engine(table: Table, orbit: Orbit, engine: int) -> int:
    """Each engine runs until the perigee reaches its limit, and is not used again."""
    altitude_km = perigee_km(orbit) - EARTH_RADIUS_KM
    for _ in range(MAX_ENGINES):
        if engine + 1 < table.engines and altitude_km >= table.until_perigee_altitude_km[engine]:
            engine += 1
    return engine


@flight
def _set_burns(command: Command, burns: Burns) -> None:
    for k in range(4):
        command.burns_s[k] = burns[k]
