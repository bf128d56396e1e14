"""One fixed step: navigation state in, thrust command out."""

from guidance.burns import NO_BURNS, Burns, on_time_s, outside_windows
from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.eclipse.shadow import sunlit_burns
from guidance.eclipse.sun import track_sun
from guidance.memory import Command, Memory
from guidance.modes import REFUSED, Mode, Status, Trigger, is_flying, next_mode
from guidance.orbit import Orbit, is_elliptic, orbit_of, perigee_km
from guidance.protection.monitors import note_progress, watch_navigation, watch_spacecraft
from guidance.protection.navigation import navigate
from guidance.records import Block
from guidance.steering import advise, steer
from guidance.table import MAX_ENGINES, Shadow, Table
from guidance.target import is_inside
from guidance.vectors import ZERO, load, scale, store

_DRIFT_KM_S = 0.002  # A bound on how fast the board's own propagation leaves the truth.


@flight
def step(block: Block) -> None:
    memory: Memory = block[0]
    table, command, estimate = memory.table, memory.command, memory.estimate
    flying = is_flying(command.mode)
    status = navigate(estimate, table, memory.nav, not flying)
    if command.mode != Mode.SAFE:
        command.status = status
    r, v = load(estimate.state, 1), load(estimate.state, 4)
    located = estimate.known and estimate.outage_s <= table.max_outage_s and is_elliptic(r, v)

    burns = NO_BURNS
    if flying and watch_navigation(memory.monitors, table, estimate, status):
        trigger(command, Trigger.FAULT)
    elif not located:
        trigger(command, Trigger.REST)
    elif flying:
        burns = _fly(memory, orbit_of(r, v))
    elif command.mode != Mode.ARRIVED:
        advise(memory, orbit_of(r, v))

    for k in range(4):
        command.burns_s[k] = burns[k]
    store(estimate.commanded_km_s, 0, ZERO)
    if burns[1] > 0.0:
        store(estimate.commanded_km_s, 0, scale(_thrust_km_s2(memory) * on_time_s(burns), load(command.direction, 0)))


@flight
def trigger(command: Command, cause: Trigger) -> bool:
    """Change mode as the table says. False if it does not allow that."""
    mode = next_mode(command.mode, cause)
    if mode != REFUSED:
        command.mode = mode
    return mode != REFUSED


@flight
def _fly(memory: Memory, orbit: Orbit) -> Burns:
    table, command, estimate = memory.table, memory.command, memory.estimate
    if estimate.outage_s == 0.0 and is_inside(memory.goal, orbit):  # A prediction is no proof of arrival.
        trigger(command, Trigger.IN_BOX)
        return NO_BURNS
    fault = watch_spacecraft(memory.monitors, table, estimate, orbit)
    if fault != Status.OK:
        command.status = fault
        trigger(command, Trigger.FAULT)
        return NO_BURNS

    command.engine = _engine(table, orbit, command.engine)
    t_s, thrust_km_s2 = estimate.state[0], _thrust_km_s2(memory)
    shadow = table.shadow if table.needs_sun[command.engine] else Shadow.NONE.value
    track_sun(memory.sun, table, t_s)
    burn_s, delta_v = steer(memory, orbit, shadow, thrust_km_s2)
    burns, idle = NO_BURNS, Trigger.REST
    if burn_s > 0.0:
        doubt_km = table.position_error_km + _DRIFT_KM_S * estimate.outage_s
        burns = sunlit_burns(shadow, memory.sun, orbit, t_s, burn_s, thrust_km_s2, doubt_km)
        if burns[1] == 0.0:
            idle = Trigger.SHADOW
        burns = outside_windows(burns, table, t_s)
    trigger(command, Trigger.BURN if burns[1] > 0.0 else idle)
    note_progress(memory.monitors, delta_v, command.error, on_time_s(burns))
    return burns


@flight
def _thrust_km_s2(memory: Memory) -> float:
    thrust: float = 1e-3 * memory.table.thrust_n[memory.command.engine] / memory.estimate.state[7]
    return thrust


@flight
def _engine(table: Table, orbit: Orbit, engine: int) -> int:
    """Unless one is selected, each engine runs until the perigee reaches its limit, and is not used again."""
    if table.selected_engine:
        return table.selected_engine - 1
    altitude_km = perigee_km(orbit) - EARTH_RADIUS_KM
    for _ in range(MAX_ENGINES):
        if engine + 1 < table.engines and altitude_km >= table.until_perigee_altitude_km[engine]:
            engine += 1
    return engine
