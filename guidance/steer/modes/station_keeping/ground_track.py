"""Keeps a repeating ground track in few burns.

Drag lowers the orbit, so the track drifts east ever faster. It is left to reach the east edge of its deadband. One burn
then raises the orbit by just enough for the track to drift to the west edge, turn there, and come back: a parabola.
The same rule stops a track that reaches the west edge after all, and serves where the drift grows westwards.
"""

import math

from guidance.aim.aiming import Aiming
from guidance.aim.ground_track import km_per_radian, since_node
from guidance.aim.slot import slot_miss
from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.context import StepContext
from guidance.orbit import inclination_of, mean_motion, period_s
from guidance.primer import store_costate
from guidance.setpoint import Setpoint
from guidance.steer.correction_loop import (
    CorrectionLoop,
    conclude,
    count_thrust,
    is_on_station,
    may_correct,
    observe,
    start_loop,
)
from guidance.steer.corrections.box_watch import note_outside
from guidance.steer.corrections.burn_scheduler import (
    NO_BURN,
    USUAL_CUT_OFF,
    BurnPolicy,
    StepBurn,
    choose_burn,
    set_triggers,
)
from guidance.steer.corrections.deadbands import vector_correction
from guidance.steer.corrections.elements import ECCENTRICITY, INCLINATION, RAAN, SEMI_MAJOR, basis_of
from guidance.steer.corrections.reference import motion_about
from guidance.steer.corrections.relative_motion import drag_km_s2, phase_lost_to_raan, relative_rates
from guidance.steer.corrections.situation import Situation
from guidance.steer.corrections.track_filter import carry_track, restart_track, take_node
from guidance.steer.modes.station_keeping.common import demand_vector
from guidance.steer.modes.station_keeping.leo import SMOOTHING_S
from guidance.steer.modes.station_keeping.plane_arcs import PlaneArc, arc_burn, arc_costate, choose_arc
from guidance.steer.modes.station_keeping.track_deadband import TrackTerms, drift_to_undo, side_to_leave
from guidance.steer.steering import Steering, Thrust
from guidance.table import Table
from guidance.target import Goal, wrapped_to

_THRUST_ERROR = 0.02
"""The share of a burn that may go along the track unknown, by an error in its thrust or its direction."""
_WEIGHT = 1.15
"""That of a burn for the track. It starts at once, unless that would spoil an eccentricity that is nearly due."""
_CUT_OFF = 0.01
"""It runs until all but this share is done."""


class GroundTrackKeeping:
    """The filter of the track is the correction loop's, so that it outlasts a hold."""

    side: float
    """1 or -1: the track is being turned back from its east or its west edge. 0: it drifts."""
    arc: PlaneArc


@flight
def applies(steering: Steering, table: Table, aiming: Aiming, now: StepContext, is_active: bool) -> bool:
    return table.target_revolutions > 0 and is_on_station(steering.corrections, now)


@flight
def activate(state: GroundTrackKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> None:
    start_loop(steering.corrections, table, aiming, now)
    state.side = 0.0
    state.arc.left_km_s = 0.0


@flight
def update(state: GroundTrackKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext) -> Setpoint:
    loop = steering.corrections
    loop.filter.outstanding[INCLINATION] = loop.filter.outstanding[RAAN] = 0.0  # The arcs keep their own count.
    at = observe(loop, table, aiming, now)
    _follow_track(loop, table, aiming.box, at, now)
    burn = NO_BURN
    if may_correct(loop, table, at, now, on_station=True):
        burn = _in_plane_burn(state, steering, table, aiming, at, now)
        basis = basis_of(loop.reference, aiming.box, now.orbit)
        choose_arc(state.arc, table, aiming.box, at, basis, now)
        if state.arc.left_km_s > 0.0 and state.side == 0.0:
            store_costate(loop.scheduler.costate, arc_costate(state.arc, basis, now))
            loop.scheduler.look_ahead_threshold = state.arc.edge_cosine
            across = arc_burn(state.arc, table, basis, now)
            burn = across if across.length_s > 0.0 else burn
    return conclude(loop, table, aiming.box, at, now, burn, SMOOTHING_S)


@flight
def _drift_per_km_s(table: Table, now: StepContext) -> float:
    """How much faster the track drifts west after a unit of delta-v along the track, in km a day."""
    return 3.0 * DAY_S * km_per_radian(table) / now.orbit.a_km


@flight
def _follow_track(loop: CorrectionLoop, table: Table, box: Goal, at: Situation, now: StepContext) -> None:
    """It is measured on the first step after each ascending node."""
    track = loop.track
    is_new = loop.is_new == 1 or not loop.was_keeping
    if not is_new:
        carry_track(track, now.t_s)
        if now.t_s < track.next_node_s:
            return
    scale_km = km_per_radian(table)
    east_km = scale_km * slot_miss(box, now.orbit, now.t_s, 0.0)
    if is_new:
        drag = drag_km_s2(table, at.start.speed_km_s, now.mass_kg)
        restart_track(track, east_km, DAY_S * drag * _drift_per_km_s(table, now), now.t_s)
        loop.filter.outstanding[SEMI_MAJOR] = 0.0
    else:
        take_node(track, wrapped_to(east_km - track.east_km, scale_km * box.slot_cycle))
        track.east_km = wrapped_to(track.east_km, scale_km * box.slot_cycle)
    to_go = 2.0 * math.pi - since_node(now.orbit)
    track.next_node_s = now.t_s + (to_go if to_go > 1.0 else to_go + 2.0 * math.pi) / mean_motion(now.orbit)
    if abs(east_km) > table.tolerance_ground_track_km:
        note_outside(loop.box_watch, track.next_node_s + 2.0 * table.step_s)


@flight
def _in_plane_burn(
    state: GroundTrackKeeping, steering: Steering, table: Table, aiming: Aiming, at: Situation, now: StepContext
) -> StepBurn:
    """For the track, and for the eccentricity vector. Drag is not made up as it acts."""
    loop = steering.corrections
    elements = loop.filter
    per_km_s = _drift_per_km_s(table, now)
    terms = TrackTerms(
        tolerance_km=min(table.tolerance_ground_track_km, 0.5 * km_per_radian(table) * aiming.box.slot_cycle),
        revolution_days=period_s(now.orbit) / DAY_S,
        engine_km_day2=DAY_S * at.acceleration.along * per_km_s,
        day_cost_km_day=1e-3 * table.day_cost_m_s * per_km_s,
    )
    set_triggers(loop.scheduler, aiming, at)
    demand_vector(elements.demand, ECCENTRICITY, vector_correction(at.eccentricity, at.wanted_eccentricity), at)
    elements.demand[SEMI_MAJOR] = elements.demand[INCLINATION] = elements.demand[RAAN] = 0.0
    state.side = state.side if state.side != 0.0 else side_to_leave(loop.track, terms)
    needed_km_s = 0.0
    if state.side != 0.0:
        needed_km_s = drift_to_undo(loop.track, terms, state.side, now.thrusting) / per_km_s
        elements.outstanding[SEMI_MAJOR] = needed_km_s
        state.side = 0.0 if needed_km_s == 0.0 else state.side
    if needed_km_s != 0.0:
        loop.scheduler.triggers[SEMI_MAJOR] = abs(needed_km_s) / _WEIGHT

    policy = BurnPolicy(USUAL_CUT_OFF if needed_km_s == 0.0 else _CUT_OFF, is_on_leg=False, leg_left_s=0.0)
    basis = basis_of(loop.reference, aiming.box, now.orbit)
    burn = choose_burn(loop.scheduler, elements, steering.switching, table, basis, now, policy)
    if needed_km_s == 0.0 or burn.length_s == 0.0:
        return burn
    return StepBurn(burn.direction, min(abs(needed_km_s) / now.thrust_km_s2, table.step_s))


@flight
def note_thrust(
    state: GroundTrackKeeping, steering: Steering, table: Table, aiming: Aiming, now: StepContext, thrust: Thrust
) -> None:
    """The track's filter is told what the burn does to the drift, through the inclination as well."""
    if thrust.on_time_s == 0.0:
        return
    loop = steering.corrections
    count_thrust(loop, table, aiming.box, now, thrust.direction, thrust.on_time_s)
    effects = loop.filter.effects
    delta_v_km_s = now.thrust_km_s2 * thrust.on_time_s
    arc = state.arc
    turned_km_s = delta_v_km_s * (arc.for_inclination * effects[INCLINATION] + arc.for_raan * effects[RAAN])
    arc.left_km_s = max(arc.left_km_s - turned_km_s, 0.0) if arc.left_km_s > 0.0 else 0.0

    e = now.orbit.e
    i = inclination_of(now.orbit.normal)
    speed = loop.reference.speed_km_s
    motion = motion_about(loop.reference, e, e)
    speed_after = speed - delta_v_km_s * effects[SEMI_MAJOR]
    after = relative_rates(motion, speed_after, e, i + delta_v_km_s * effects[INCLINATION] / speed)
    raan_change = delta_v_km_s * effects[RAAN] / (speed * math.sin(i))
    track = loop.track
    track.east_km -= km_per_radian(table) * phase_lost_to_raan(motion, i) * raan_change
    track.drift_km_day += DAY_S * km_per_radian(table) * (after.phase - relative_rates(motion, speed, e, i).phase)

    # The error is the same all through a burn, which is taken to last a quarter of a revolution or a step.
    burn_s = 0.25 * period_s(now.orbit) if thrust.on_time_s >= table.step_s else thrust.on_time_s
    error = _THRUST_ERROR * _drift_per_km_s(table, now)
    track.covariance[1, 1] += error * error * delta_v_km_s * now.thrust_km_s2 * burn_s
