"""One fixed step: navigation state in, thrust command out."""

from guidance.aim.drift import is_waiting
from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.fire.burns import NO_BURNS, Burns, on_time_s, outside_windows
from guidance.fire.engine import account, must_run, powered, scheduled
from guidance.mean import mean_orbit
from guidance.memory import Command, Memory
from guidance.modes import REFUSED, Mode, Status, Trigger, is_flying, next_mode
from guidance.navigate.estimate import navigate
from guidance.orbit import Orbit, is_elliptic, orbit_of, perigee_km
from guidance.records import Block
from guidance.sky.shadow import margin_km, sunlit_burns
from guidance.sky.sun import track_sun
from guidance.steer.manoeuvres import has_burn_left
from guidance.steer.steering import advise, steer, steer_manoeuvre
from guidance.table import MAX_ENGINES, Shadow, Table
from guidance.target import is_in_slot, is_inside
from guidance.vectors import ZERO, load, scale, store
from guidance.watch.monitors import forget_progress, note_progress, watch_navigation, watch_spacecraft

_DRIFT_KM_S = 0.002  # A bound on how fast the board's own propagation leaves the truth.
_LOOK_AHEAD_KM_S = 0.02  # And on how fast a Kepler orbit does, under J2 and thrust.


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

    if located:
        track_sun(memory.sun, table, estimate.state[0])

    burns = NO_BURNS
    if flying and watch_navigation(memory.monitors, table, estimate, status):
        trigger(command, Trigger.FAULT)
    elif not located:
        trigger(command, Trigger.REST)
    elif command.mode != Mode.ARRIVED:
        orbit = orbit_of(r, v)
        steered = mean_orbit(orbit) if table.mean_elements else orbit
        if not flying:
            advise(memory, steered)
        elif _goes_on(memory, orbit, steered):
            burns = _fly(memory, orbit, steered)
    if memory.engine.running and burns[1] == 0.0:
        memory.engine.running, memory.engine.ready_s = 0, estimate.state[0] + table.min_off_s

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
def _goes_on(memory: Memory, orbit: Orbit, steered: Orbit) -> bool:
    """False on arrival, or when a monitor trips."""
    table, command, estimate = memory.table, memory.command, memory.estimate
    # A start is given in osculating elements, so one whose numbers are the target's is already there.
    inside = is_inside(memory.box, steered, 1.0) or (not memory.has_flown and is_inside(memory.box, orbit, 1.0))
    inside = inside and is_in_slot(memory.box, orbit.r, estimate.state[0])
    memory.has_flown = 1
    # A prediction is no proof of arrival.
    if inside and estimate.outage_s == 0.0 and not must_run(memory.engine, table, estimate.state[0]):
        trigger(command, Trigger.IN_BOX)
        return False
    fault = watch_spacecraft(memory.monitors, table, estimate, orbit)
    plan, progress = memory.plan, memory.progress
    if progress.unfit:
        plan.burn_count = plan.node_count = progress.unfit = 0
        command.status = Status.PLAN_DROPPED
        forget_progress(memory.monitors)
    # The laws are not made for an engine that is flown in burns, so with no other there is nothing to fall back on.
    if plan.burn_count and not has_burn_left(plan, progress, orbit, estimate.state[0], table.step_s):
        fault = Status.BURNS_SPENT if table.engines == 1 else fault
    if fault != Status.OK:
        command.status = fault
        trigger(command, Trigger.FAULT)
    return fault == Status.OK


@flight
def _fly(memory: Memory, orbit: Orbit, steered: Orbit) -> Burns:
    table, command, estimate, engine = memory.table, memory.command, memory.estimate, memory.engine
    manoeuvring = memory.progress.burn < memory.plan.burn_count
    command.engine = 0 if manoeuvring else _engine(table, orbit, max(command.engine, min(memory.plan.burn_count, 1)))
    t_s, thrust_km_s2 = estimate.state[0], _thrust_km_s2(memory)
    shadow = table.shadow if table.needs_sun[command.engine] else Shadow.NONE.value
    if table.node_by_drift:
        waiting = is_waiting(memory.box, memory.goal, steered, thrust_km_s2, memory.waiting == 1)
        memory.waiting = 1 if waiting and not must_run(engine, table, t_s) else 0
    wish = steer_manoeuvre(memory, orbit, thrust_km_s2) if manoeuvring else steer(memory, steered, shadow, thrust_km_s2)

    margin = margin_km(orbit, table.step_s, thrust_km_s2) + table.position_error_km + _DRIFT_KM_S * estimate.outage_s
    lit = sunlit_burns(shadow, memory.sun, orbit, t_s, table.step_s, margin)
    power = powered(engine, table, command.engine, lit, table.step_s)
    burns = NO_BURNS if wish.forbidden else scheduled(engine, table, power, t_s, wish.burn_s)
    if table.min_on_s > 0.0 and burns[1] > 0.0 and not (engine.running and burns[0] == 0.0):
        # An engine is not started unless it will have power for its shortest time.
        span_s = burns[0] + table.min_on_s
        later = sunlit_burns(shadow, memory.sun, orbit, t_s, span_s, margin + _LOOK_AHEAD_KM_S * table.min_on_s)
        later = outside_windows(powered(engine, table, command.engine, later, span_s), table, t_s)
        if not (later[1] >= span_s and later[0] <= burns[0]) and not (later[3] >= span_s and later[2] <= burns[0]):
            burns = NO_BURNS
    account(engine, table, command.engine, lit, power, burns, t_s)

    trigger(command, Trigger.BURN if burns[1] > 0.0 else Trigger.SHADOW if lit[1] == 0.0 else Trigger.REST)
    if memory.waiting:
        forget_progress(memory.monitors)
    note_progress(memory.monitors, wish.delta_v, command.error, on_time_s(burns))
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
