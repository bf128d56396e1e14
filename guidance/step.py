"""One fixed step: navigation state in, thrust command out.

    navigate   states in            -> the estimate
    aim        the table, the time  -> where the target is now
    watch      arrival, monitors    -> the operating mode
    steer      one guidance mode    -> a requested setpoint
    limit      apsides, attitude    -> a limited setpoint
    fire       shadow, power        -> burns
    attitude   the goal, the Sun    -> a body rate

This file gives each stage its own record and what it reads, and `vehicle.py` does so for what runs in every mode. The
memory is checked before the first stage, and the command after the last.
"""

from guidance.aim.aiming import aim_now, allow_for, is_near, note_waiting
from guidance.aim.frame import in_frame, in_gcrf
from guidance.attitude.turning import carry_attitude, turn_body
from guidance.avoidance import has_burn_ahead, is_avoiding
from guidance.command import put_burns, trigger
from guidance.command_check import can_be_obeyed, command_nothing
from guidance.compiler import flight
from guidance.context import StepContext
from guidance.events import EventKind, raise_event
from guidance.fire.burns import NO_BURNS, Burns, on_time_s
from guidance.fire.engine import choose_engine, least_burn_s, most_burn_s, must_run, note_idle
from guidance.fire.firing import fire
from guidance.fire.power import throttle_of
from guidance.integrity import give_up, is_sound, renew_optimiser_parity, renew_state_parity
from guidance.laws.choice import steer_law
from guidance.lifetimes import reset_modes, stand_down
from guidance.limit.limiting import is_chattering, limit, point
from guidance.memory import Memory
from guidance.modes import Mode, Status, Trigger, is_flying
from guidance.navigate.estimate import is_located, note_command, thrust_km_s2, to_sun
from guidance.navigate.uncertainty import element_uncertainty, shadow_margin_km
from guidance.operations.bracket import announce_changes
from guidance.optimise.optimiser import has_work, note_step, optimise
from guidance.optimise.state import forget_solution
from guidance.orbit import Orbit, orbit_of
from guidance.setpoint import Pilot, Setpoint
from guidance.sky.tracks import position_at, track_sky
from guidance.steer.correction_loop import is_settled
from guidance.steer.look_ahead import forget_next_burn, next_goal
from guidance.steer.progress import has_burns_left, review_plan
from guidance.steer.selector import note_thrust, steer
from guidance.steer.steering import Thrust
from guidance.steer.worth import is_worth_optimising
from guidance.table import Law, Shadow
from guidance.target import aim_at
from guidance.vectors import ZERO, Vector, load, store, unit
from guidance.vehicle import keep_time, read_power, rest_engine, update_estimate
from guidance.watch.arrival import has_arrived
from guidance.watch.monitors import forget_progress, note_progress, watch_navigation, watch_spacecraft


@flight
def step(memory: Memory) -> None:
    if not is_sound(memory):
        give_up(memory)
        return
    _run_stages(memory)
    announce_changes(memory, memory.clock.t_s)
    renew_state_parity(memory)


@flight
def _run_stages(memory: Memory) -> None:
    table = memory.table
    command = memory.command
    estimate = memory.estimate
    if command.mode == Mode.ARRIVED and table.keeping and memory.arrival.has_arrived:
        trigger(command, Trigger.KEEP)
    burns, goal = NO_BURNS, ZERO
    command.pilot = Pilot.NONE
    carry_attitude(memory.attitude, table, command)

    status = update_estimate(memory, _may_thrust(memory))
    keep_time(memory)
    power_status = read_power(memory)
    flying = _may_thrust(memory)
    if command.mode != Mode.SAFE:
        command.status = power_status if status == Status.OK else status
    if flying and watch_navigation(memory.monitors, table, estimate, status):
        trigger(command, Trigger.FAULT)
    elif not is_located(estimate, table):
        trigger(command, Trigger.REST)
    elif flying or command.mode != Mode.ARRIVED:
        burns, goal = _guide(memory, flying)
    if command.pilot == Pilot.NONE and estimate.known:
        rest_engine(memory)
    if not flying:
        stand_down(memory)
    if table.attitude:
        turn_body(memory.attitude, table, command, goal, to_sun(estimate, table, memory.sky))
        memory.limiting.has_pointed = 1

    throttle = throttle_of(memory.power, table, command.engine)
    put_burns(command, table, burns, throttle)
    if not can_be_obeyed(command, table):
        _withdraw_command(memory)
        burns = NO_BURNS
    note_command(estimate, table, command.engine, throttle, load(command.direction, 0), burns)


@flight
def _may_thrust(memory: Memory) -> bool:
    """At the clock's time. An avoidance burn is also flown in standby and after arrival, and the mode then stays."""
    table = memory.table
    t_s = memory.clock.t_s
    if is_flying(memory.command.mode):
        return True
    if memory.command.mode == Mode.SAFE or not (memory.clock.known and is_avoiding(table, t_s)):
        return False
    return has_burn_ahead(table, t_s) or must_run(memory.engine, table, t_s)


@flight
def _withdraw_command(memory: Memory) -> None:
    """Whatever made a command that cannot be obeyed is not to be carried on from."""
    command_nothing(memory.command, Status.INVALID_COMMAND)
    note_idle(memory.engine, memory.clock.t_s)
    reset_modes(memory)
    memory.attitude.known = 0


@flight
def _guide(memory: Memory, flying: bool) -> tuple[Burns, Vector]:
    """The stages that need to know where the spacecraft is. They also give the engine's goal, in GCRF."""
    table = memory.table
    estimate = memory.estimate
    state = memory.estimate.state
    track_sky(memory.sky, table, state[0])
    inertial = orbit_of(load(state, 1), load(state, 4))
    osculating, steered = aim_now(memory.aiming, table, memory.sky, state[0], inertial)
    if estimate.filtered and (is_near(memory.aiming, steered) or not memory.arrival.has_flown):
        allow_for(memory.aiming, table, element_uncertainty(estimate, memory.aiming.box, inertial))
    if not flying:
        return NO_BURNS, _advise(memory, _context(memory, osculating, steered))
    if not _watch(memory, osculating, steered):
        return NO_BURNS, ZERO
    memory.command.engine = _engine(memory, osculating)
    return _fly(memory, _context(memory, osculating, steered), inertial)


@flight
def _watch(memory: Memory, osculating: Orbit, steered: Orbit) -> bool:
    """False on arrival with no station-keeping, or when a monitor trips."""
    table = memory.table
    command = memory.command
    estimate = memory.estimate
    t_s = memory.estimate.state[0]
    arrival, aiming = memory.arrival, memory.aiming
    arrived = command.mode == Mode.KEEPING or (table.keeping == 1 and arrival.has_arrived == 1)
    is_diverted = is_avoiding(table, t_s)
    if not (arrived or is_diverted) and has_arrived(arrival, aiming, estimate, osculating, steered):
        arrived = is_settled(memory.steering.corrections, aiming.box)
    if arrived and (table.keeping or not must_run(memory.engine, table, t_s)):
        arrival.has_arrived = 1
        forget_solution(memory.steering.optimising)
        trigger(command, Trigger.KEEP if table.keeping else Trigger.IN_BOX)
        if not table.keeping:
            return False
    fault = watch_spacecraft(memory.monitors, table, estimate, osculating)
    plan_status = Status.OK
    if command.mode != Mode.KEEPING and not is_diverted:
        plan_status = review_plan(memory.steering.plan, memory.steering.progress, table, osculating, t_s)
    if plan_status == Status.PLAN_DROPPED:
        command.status = plan_status
        raise_event(memory.events, t_s, EventKind.PLAN_DROPPED, table.law)
        forget_progress(memory.monitors)
    elif plan_status != Status.OK:
        fault = plan_status
    if fault != Status.OK:
        command.status = fault
        trigger(command, Trigger.FAULT)
    return fault == Status.OK


@flight
def _fly(memory: Memory, now: StepContext, inertial: Orbit) -> tuple[Burns, Vector]:
    table = memory.table
    command = memory.command
    aiming = memory.aiming
    note_waiting(aiming, now, not must_run(memory.engine, table, now.t_s))

    setpoint = steer(memory.selector, memory.steering, table, aiming, now)
    limited = limit(memory.limiting, table, aiming.goal, now, setpoint)
    uncertainty_km = shadow_margin_km(memory.estimate, table, position_at(memory.sky.sun, now.t_s))
    burns, dark = fire(
        memory.engine, memory.power, table, command.engine, memory.sky.sun, now, inertial, uncertainty_km, limited
    )

    thrust = Thrust(limited.direction, on_time_s(burns), limited.on_target)
    if table.law == Law.OPTIMAL:
        _optimise(memory, now, setpoint, thrust.on_time_s)
    note_thrust(memory.selector, memory.steering, table, aiming, now, thrust)
    note_progress(memory.monitors, aiming.goal, now.orbit, setpoint, thrust.on_time_s)
    if setpoint.is_outside_box and command.status == Status.OK:
        command.status = Status.OUTSIDE_BOX
    store(command.direction, 0, in_gcrf(aiming.frame, limited.direction))
    command.error = setpoint.error
    command.pilot = setpoint.pilot
    memory.clock.steered_s = now.t_s
    trigger(command, Trigger.BURN if burns[1] > 0.0 else Trigger.SHADOW if dark else Trigger.REST)

    goal = limited.goal
    if burns[1] > 0.0:
        forget_next_burn(memory.next_burn)
    elif table.attitude:
        goal = next_goal(memory.next_burn, table, aiming, now, setpoint, goal)
    return burns, in_gcrf(aiming.frame, goal)


@flight
def _optimise(memory: Memory, now: StepContext, setpoint: Setpoint, burn_s: float) -> None:
    """What it writes is flown from the next step."""
    table = memory.table
    steering = memory.steering
    state = steering.optimising
    engine = memory.command.engine
    is_worth = is_worth_optimising(setpoint, steering, table, memory.aiming.goal, now)
    if is_worth and has_work(state, steering.optimiser, table, now, engine):
        optimise(state, steering.optimiser, memory.scratch, table, memory.aiming, now, engine, memory.events)
        renew_optimiser_parity(memory)
    note_step(state, table, now, burn_s)


@flight
def _advise(memory: Memory, now: StepContext) -> Vector:
    """With the engine off, show the operator where the law would thrust."""
    table = memory.table
    command = memory.command
    goal = memory.aiming.goal
    direction, command.error = steer_law(table, goal, memory.aiming.spans, now.aim, now.orbit)
    wanted = unit(direction, now.attitude)
    store(command.direction, 0, in_gcrf(memory.aiming.frame, point(memory.limiting, table, now, wanted)[0]))
    return in_gcrf(memory.aiming.frame, wanted)


@flight
def _engine(memory: Memory, osculating: Orbit) -> int:
    """The first engine flies a plan's burns, and then hands over for good."""
    plan = memory.steering.plan
    if has_burns_left(plan, memory.steering.progress):
        return 0
    return choose_engine(memory.table, osculating, max(memory.command.engine, min(plan.burn_count, 1)))


@flight
def _context(memory: Memory, osculating: Orbit, steered: Orbit) -> StepContext:
    table = memory.table
    engine = memory.command.engine
    frame = memory.aiming.frame
    t_s = memory.estimate.state[0]
    throttle = throttle_of(memory.power, table, engine)
    throttled_km_s2 = throttle.thrust * thrust_km_s2(memory.estimate, table, engine)
    return StepContext(
        t_s=t_s,
        orbit=steered,
        osculating=osculating,
        aim=aim_at(memory.aiming.goal, steered),
        sun=in_frame(frame, position_at(memory.sky.sun, t_s)),
        pole=load(frame.pole, 0),
        attitude=in_frame(frame, load(memory.command.direction, 0)),
        thrust_km_s2=throttled_km_s2,
        mass_kg=memory.estimate.state[7],
        shadow=table.shadow if table.needs_sun[engine] else Shadow.NONE.value,
        thrusting=memory.engine.running == 1,
        least_burn_s=least_burn_s(memory.engine, table, t_s),
        is_chattering=is_chattering(memory.limiting),
        keeping=memory.command.mode == Mode.KEEPING,
        throttle=throttle,
        most_burn_s=most_burn_s(memory.engine, table, steered, throttled_km_s2, t_s),
    )
