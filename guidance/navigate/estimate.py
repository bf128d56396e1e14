"""Checks each navigation state against the board's own prediction, and carries on with the prediction if it must."""

from typing import Annotated

from guidance.compiler import flight
from guidance.constants import EARTH_RADIUS_KM, J2
from guidance.fire.burns import Burns, on_time_s
from guidance.modes import Status
from guidance.navigate.dynamics import MAX_SUBSTEPS, lowest_km, propagate, substeps, unmodelled_km_s2
from guidance.orbit import is_elliptic
from guidance.records import Floats
from guidance.sky.tracks import Sky, pole_of, track_sky
from guidance.table import Table
from guidance.vectors import ZERO, Vector, load, norm, scale, store, sub

_DRIFT_KM_S = 0.002  # A bound on how fast the board's own propagation leaves the truth.


class Estimate:
    known: int
    state: Annotated[Floats, 8]
    """As in `nav`."""
    confirmed: int
    """The time is the board's own, or was measured and fitted the prediction."""
    outage_s: float
    """Since the last navigation state that was used."""
    last_seen_s: float
    out_of_reach: int
    """The last state came so far ahead that it could not be checked."""
    commanded_km_s: Annotated[Floats, 3]
    """The delta-v commanded on the last step."""
    surprise_km_s: Annotated[Floats, 3]
    """Measured less predicted velocity."""
    allowance_km_s: float
    """How much of that the forces left out could explain; negative where there was no comparison."""


@flight
def reset_estimate(estimate: Estimate) -> None:
    estimate.known = 0


@flight
def is_located(estimate: Estimate, table: Table) -> bool:
    """Whether the estimate is fit to steer by."""
    recent = estimate.known == 1 and estimate.outage_s <= table.max_outage_s
    return recent and is_elliptic(load(estimate.state, 1), load(estimate.state, 4))


@flight
def position_doubt_km(estimate: Estimate, table: Table) -> float:
    return table.position_error_km + _DRIFT_KM_S * estimate.outage_s


@flight
def note_thrust(estimate: Estimate, table: Table, engine: int, direction: Vector, burns: Burns) -> None:
    """What was commanded, for the next step's prediction."""
    commanded = ZERO
    if burns[1] > 0.0:
        commanded = scale(rated_thrust_km_s2(estimate, table, engine) * on_time_s(burns), direction)
    store(estimate.commanded_km_s, 0, commanded)


@flight
def rated_thrust_km_s2(estimate: Estimate, table: Table, engine: int) -> float:
    thrust: float = 1e-3 * table.thrust_n[engine] / estimate.state[7]
    return thrust


@flight
def navigate(estimate: Estimate, table: Table, sky: Sky, nav: Floats, trusting: bool) -> Status:
    """Bring the estimate to this step. When `trusting`, as with the engine off, any plausible state is taken."""
    status = _plausibility(nav)
    t_s, span_s = nav[0], nav[0] - estimate.state[0]
    estimate.allowance_km_s, estimate.confirmed = -1.0, 0
    if not estimate.known:
        if status == Status.OK:
            _adopt(estimate, nav)
        return status

    plausible, followed_gap = status == Status.OK, estimate.out_of_reach and t_s > estimate.last_seen_s
    in_reach = 0.0 <= span_s < 1e9 and substeps(load(estimate.state, 1), span_s) < MAX_SUBSTEPS
    if plausible:
        if t_s == estimate.last_seen_s:
            status = Status.STALE_NAVIGATION
        elif span_s < -1e-3:  # The board's own time, a sum of steps, has rounding errors.
            status = Status.TIME_BACKWARDS
        elif in_reach or span_s < 0.0:
            status = _compare(estimate, table, sky, nav, max(span_s, 0.0))
            estimate.confirmed = 1 if status == Status.OK else 0
        elif not followed_gap:  # One state from the far future is a fault. Two in a row are a gap in the data.
            status = Status.NAVIGATION_JUMP
        estimate.last_seen_s = t_s
        estimate.out_of_reach = 1 if status == Status.NAVIGATION_JUMP and not in_reach else 0
    if status == Status.OK or (plausible and trusting):
        _adopt(estimate, nav)
        return Status.OK

    r, v = _predict(estimate, table, sky, table.step_s)
    store(estimate.state, 1, r)
    store(estimate.state, 4, v)
    estimate.state[0] += table.step_s
    estimate.outage_s += table.step_s
    estimate.confirmed = 1
    return status


@flight
def _plausibility(nav: Floats) -> Status:
    """Every comparison is false for a NaN."""
    finite = abs(nav[0]) < 1e10 and 1e-3 <= nav[7] < 1e9
    for k in range(1, 7):
        finite = finite and abs(nav[k]) < 1e7
    if not finite or norm(load(nav, 1)) < 0.9 * EARTH_RADIUS_KM:
        return Status.INVALID_NAVIGATION
    return Status.OK if is_elliptic(load(nav, 1), load(nav, 4)) else Status.NOT_ELLIPTIC


@flight
def _adopt(estimate: Estimate, nav: Floats) -> None:
    for k in range(8):
        estimate.state[k] = nav[k]
    estimate.known, estimate.outage_s, estimate.last_seen_s, estimate.out_of_reach = 1, 0.0, nav[0], 0


@flight
def _predict(estimate: Estimate, table: Table, sky: Sky, span_s: float) -> tuple[Vector, Vector]:
    """The last command's thrust is spread over its step, and any further time is a coast."""
    track_sky(sky, table, estimate.state[0])
    step_s, j2, pole = table.step_s, J2 * table.oblate, pole_of(sky)
    thrust = scale(1.0 / step_s, load(estimate.commanded_km_s, 0))
    r, v = propagate(load(estimate.state, 1), load(estimate.state, 4), j2, pole, thrust, min(span_s, step_s))
    if span_s > step_s + 1e-6:
        r, v = propagate(r, v, j2, pole, ZERO, span_s - step_s)
    return r, v


@flight
def _compare(estimate: Estimate, table: Table, sky: Sky, nav: Floats, span_s: float) -> Status:
    r, v = _predict(estimate, table, sky, span_s)
    blind_s = span_s + estimate.outage_s
    unmodelled = unmodelled_km_s2(lowest_km(r, 0.5 * blind_s), norm(r))
    # An engine that fails is the thrust monitor's business, so all of the thrust counts as doubt here.
    doubt = 2.0 * blind_s * (unmodelled + 1e-3 * _strongest_n(table) / nav[7])
    surprise = sub(load(nav, 4), v)
    if norm(surprise) > 1e-3 * table.jump_m_s + doubt or norm(sub(load(nav, 1), r)) > table.jump_km + doubt * blind_s:
        return Status.NAVIGATION_JUMP
    if estimate.outage_s == 0.0 and abs(span_s - table.step_s) < 0.01 * table.step_s:
        store(estimate.surprise_km_s, 0, surprise)
        estimate.allowance_km_s = unmodelled * span_s
    return Status.OK


@flight
def _strongest_n(table: Table) -> float:
    strongest = 0.0
    for k in range(table.engines):
        strongest = max(strongest, table.thrust_n[k])
    return strongest
