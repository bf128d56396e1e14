"""Reads a table's image into a spare copy, and checks that it is fit to fly.

A setting that is left out takes its default, so an image keeps opening as settings are added. One that the board
does not know is refused, since the board would fly something other than what was asked for.
"""

from guidance.aim.aiming import Aiming
from guidance.aim.ground_track import repeat_a_km
from guidance.avoidance import burn_span_s
from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM
from guidance.images.reasons import Reason
from guidance.images.rows import NO_ROW, count_of, default_of, row_of, set_defaults, set_value
from guidance.images.seal import MAX_BYTES, Image, u16_at, unseal
from guidance.rules import (
    are_axes_in_line,
    are_gains_all_zero,
    are_on_times_crossed,
    can_hold_longitude,
    can_repeat,
    can_stay_inclined,
    is_over_ceiling,
    is_under_floor,
)
from guidance.sky.tracks import Sky
from guidance.table import (
    BUILT_IN_LAWS,
    FREE,
    MAX_WINDOWS,
    SETTINGS,
    Frame,
    Law,
    Table,
    body_axes,
    is_one_sided,
)
from guidance.throttle import is_throttle_table_sound
from guidance.translator.primitives import double_at

_LAST_LAW = int(max(BUILT_IN_LAWS))

_LEAST_A_KM = 6000.0
ENTRY_BYTES = 4


class Spare:
    """Room for an operation to work in, so that a refusal leaves no trace. In C it is on the stack."""

    table: Table
    sky: Sky
    aiming: Aiming
    reason: Reason
    setting: int
    value: float
    """These two say what a refusal was about."""


@flight
def read_table(spare: Spare, image: Image) -> Reason:
    reason, at = unseal(image)
    reason = read_settings(spare, image, at, len(image)) if reason == Reason.OK else reason
    return check_table(spare) if reason == Reason.OK else reason


@flight
def read_settings(spare: Spare, image: Image, at: int, end: int) -> Reason:
    """From the entries between those two bytes."""
    set_defaults(spare.table)
    for _ in range(MAX_BYTES // ENTRY_BYTES):
        if at == end:
            break
        if at + ENTRY_BYTES > end:
            return Reason.CUT_SHORT
        spare.setting = u16_at(image, at)
        count = u16_at(image, at + 2)
        reason = _read_setting(spare, image, at + ENTRY_BYTES, end, count)
        if reason != Reason.OK:
            return reason
        at += ENTRY_BYTES + 8 * count
    return Reason.OK


@flight
def check_table(spare: Spare) -> Reason:
    """Whether its settings, each of which is in its range, fit together."""
    reason = _check_target(spare)
    reason = _check_motion(spare) if reason == Reason.OK else reason
    return _check_the_rest(spare.table) if reason == Reason.OK else reason


@flight
def _read_setting(spare: Spare, image: Image, at: int, end: int, count: int) -> Reason:
    row = row_of(spare.setting)
    if row == NO_ROW:
        return Reason.UNKNOWN_SETTING
    if at + 8 * count > end:
        return Reason.CUT_SHORT
    spare.value = count
    if not 1 <= count <= count_of(row):
        return Reason.WRONG_COUNT
    for index in range(count_of(row)):
        spare.value = double_at(image, at + 8 * index) if index < count else default_of(row)
        reason = set_value(spare.table, row, index, spare.value)
        if reason != Reason.OK:
            return reason
    return Reason.OK


@flight
def target_of(table: Table) -> tuple[float, float, float, float, float, float]:
    """In the order of `TARGETED`."""
    a_km = table.target_a_km
    e = table.target_e
    i_deg = table.target_i_deg
    return a_km, e, i_deg, table.target_raan_deg, table.target_argp_deg, table.target_longitude_deg


@flight
def motion_of(table: Table) -> tuple[float, float, float, float, float, float, float]:
    """The rest of the target."""
    rates = table.target_node_rate_deg_day, table.target_phase_rate_deg_day
    above_km, below_km = table.target_perigee_above_km, table.target_perigee_below_km
    return (
        float(table.moving),
        table.target_phase_deg,
        table.target_local_time_h,
        rates[0],
        rates[1],
        above_km,
        below_km,
    )


@flight
def track_of(table: Table) -> tuple[int, int, float]:
    return table.target_revolutions, table.target_repeat_days, table.target_node_longitude_deg


_REPEAT_SLACK_KM = 1.0
"""A table's semi-major axis may be this far from the one that repeats, as one from another gravity field is."""
_FIRST_TARGET = SETTINGS["target_a_km"].number


@flight
def _check_target(spare: Spare) -> Reason:
    table = spare.table
    target = target_of(spare.table)
    free = 0
    for k in range(len(target)):
        spare.setting = _FIRST_TARGET + k
        spare.value = target[k]
        if target[k] == FREE:
            free += 1
        elif target[k] < (_LEAST_A_KM if k == 0 else 0.0):
            return Reason.TARGET_IS_NO_ORBIT
    all_free = free == len(target) and table.target_local_time_h == FREE
    if is_one_sided(table):
        return _check_bound(spare) if all_free else Reason.BOUND_NOT_ALONE
    if all_free:
        return Reason.TARGET_ALL_FREE
    if table.target_longitude_deg != FREE and not _is_geostationary(table):
        return Reason.LONGITUDE_NOT_GEOSTATIONARY
    if table.target_a_km != FREE:
        spare.value = table.target_a_km * (1.0 - max(table.target_e, 0.0)) - EARTH_RADIUS_KM
        if is_under_floor(spare.value, table.min_perigee_altitude_km):
            return Reason.TARGET_UNDER_FLOOR
        spare.value = table.target_a_km * (1.0 + max(table.target_e, 0.0)) - EARTH_RADIUS_KM
        if is_over_ceiling(spare.value, table.max_apogee_altitude_km):
            return Reason.TARGET_OVER_CEILING
    if _LAST_LAW < table.law < Law.OWN:
        return Reason.UNKNOWN_LAW
    if table.law == Law.BLEND and table.gain_nodes > 1 and target[table.schedule] == FREE:
        return Reason.SCHEDULE_ON_FREE_ELEMENT
    return Reason.OK


@flight
def _is_geostationary(table: Table) -> bool:
    if table.target_i_deg == FREE and not can_stay_inclined(table.start_i_deg):
        return False
    return can_hold_longitude(table.target_a_km, table.target_e, table.target_i_deg)


@flight
def _check_bound(spare: Spare) -> Reason:
    table = spare.table
    if table.target_perigee_above_km != FREE and table.target_perigee_below_km != FREE:
        return Reason.BOUND_NOT_ALONE
    spare.value = max(table.target_perigee_above_km, table.target_perigee_below_km)
    if table.target_perigee_below_km != FREE and spare.value <= table.min_perigee_altitude_km:
        return Reason.TARGET_UNDER_FLOOR
    if table.target_perigee_above_km != FREE and 0.0 < table.max_apogee_altitude_km < spare.value:
        return Reason.TARGET_OVER_CEILING
    return Reason.NOTHING_TO_KEEP if table.keeping else Reason.OK


_PHASE, _LOCAL_TIME = SETTINGS["target_phase_deg"].number, SETTINGS["target_local_time_h"].number


@flight
def _check_motion(spare: Spare) -> Reason:
    table = spare.table
    for setting, value in ((_PHASE, table.target_phase_deg), (_LOCAL_TIME, table.target_local_time_h)):
        if FREE < value < 0.0:
            spare.setting = setting
            spare.value = value
            return Reason.TARGET_IS_NO_ORBIT
    has_phase = table.target_phase_deg != FREE
    has_time = table.target_local_time_h != FREE
    if table.moving and (table.target_a_km == FREE or table.target_i_deg == FREE):
        return Reason.MOVING_WITHOUT_ORBIT
    if table.keeping and table.node_by_drift and not (table.moving or has_time):
        return Reason.NOTHING_TO_KEEP
    if has_phase and not table.moving:
        return Reason.PHASE_NOT_MOVING
    if has_time and table.target_raan_deg != FREE:
        return Reason.NODE_GIVEN_TWICE
    if (has_time and table.target_i_deg == 0.0) or ((has_time or has_phase) and table.target_i_deg == 180.0):
        return Reason.NODE_WITHOUT_TILT
    if table.target_longitude_deg != FREE and (table.moving or has_time):
        return Reason.LONGITUDE_MOVING
    return _check_ground_track(spare) if table.target_revolutions > 0 else Reason.OK


@flight
def _check_ground_track(spare: Spare) -> Reason:
    table = spare.table
    if not can_repeat(table.target_revolutions, table.target_repeat_days, table.target_i_deg):
        return Reason.TRACK_CANNOT_REPEAT
    is_of_date = table.frame != Frame.GCRF or not table.true_pole
    if not (table.moving and is_of_date and table.target_phase_deg == FREE and table.target_node_longitude_deg >= 0.0):
        return Reason.TRACK_INCOMPLETE
    spare.value = repeat_a_km(table)
    return Reason.TRACK_OFF_ITS_ORBIT if abs(table.target_a_km - spare.value) > _REPEAT_SLACK_KM else Reason.OK


@flight
def _check_the_rest(table: Table) -> Reason:
    if are_on_times_crossed(table.min_on_s, table.max_on_s):
        return Reason.ON_TIMES_CROSSED
    axis, array = body_axes(table)
    if are_axes_in_line(axis, array):
        return Reason.AXES_IN_LINE
    if table.frame != Frame.GCRF and not table.true_pole:
        return Reason.FRAME_WITHOUT_POLE
    if table.selected_engine > table.engines:
        return Reason.NO_SUCH_ENGINE
    for k in range(MAX_WINDOWS):
        if table.window_start_s[k] > table.window_end_s[k]:
            return Reason.WINDOW_BACKWARDS
    if not is_throttle_table_sound(table):
        return Reason.BAD_THROTTLE_TABLE
    if burn_span_s(table)[1] > table.avoid_end_s:
        return Reason.AVOIDANCE_TOO_SHORT
    if table.constant_gains and are_gains_all_zero(table.e_gain, table.h_gain, table.energy_gain):
        return Reason.GAINS_ALL_ZERO
    return Reason.OK
