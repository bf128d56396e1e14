"""The phasing plan that is being flown: it is reviewed until the final leg, and turned into demands."""

from typing import Annotated

from guidance.compiler import flight
from guidance.records import Floats
from guidance.steer.corrections.burn_scheduler import HIGHEST_TRIGGER_KM_S
from guidance.steer.corrections.element_filter import ElementFilter
from guidance.steer.corrections.elements import ECCENTRICITY, INCLINATION, RAAN, SEMI_MAJOR
from guidance.steer.corrections.pairs import Pair, length_of
from guidance.steer.corrections.relative_motion import CircularOrbit, drag_km_s2
from guidance.steer.corrections.situation import Situation
from guidance.steer.phasing.bounds import Bounds, bounds_of
from guidance.steer.phasing.legs import demand_drift_orbit, demand_final_leg, final_leg_km_s, saturate
from guidance.steer.phasing.plan import PhasingPlan, final_leg_plan, is_clearly_better, plan_by
from guidance.steer.phasing.search import EVALUATIONS_A_STEP, improved
from guidance.table import Table
from guidance.vectors import clamp

_REVIEW_EVERY = 0.5
"""In response times."""
_SWITCHING_PENALTY = 0.25
"""Once on a drift orbit, the share that is added to the cost of leaving it for another. Tuned."""
_RETIMINGS = 16
"""So many of a review's tries keep the drift orbit, and change only the plan's times."""
_COAST_SEMI_MAJOR_KM_S = 3e-4
"""The most that the semi-major axis's trigger level is raised to, before the final leg. Tuned."""
_COAST_SHARE = 0.02
"""That trigger level is at most this share of the way from the drift orbit to the target. Tuned."""
_COAST_ECCENTRICITY_KM_S = 5e-4
"""The eccentricity's trigger level before the final leg. It is halved near the equator. Tuned."""
_LATE_LOAD = 1.4
"""Over this load the engine is behind, and the final leg is lengthened. Tuned."""
_MOST_LOAD = 1.7
"""The final leg's demand is cut to this load. Tuned."""
_SETTLED_TRIGGERS = 1.5
"""The final leg has settled once the semi-major axis is within so many trigger levels of the target. Tuned."""


class ActivePlan:
    is_in_force: int
    was_interrupted: int
    """The engine has been kept from it since its times were last worked out."""
    speed_km_s: float
    i: float
    """These two are the drift orbit's."""
    allowed_s: float
    plane_change_km_s: float
    eccentricity_change_km_s: Annotated[Floats, 2]
    """These three are as in `PhasingPlan`."""
    reached_s: float
    """When the first leg ends."""
    departs_s: float
    """When the final leg begins."""
    ends_s: float
    """When the final leg ends."""
    arrives_s: float
    """When the orbit will have settled."""
    review_s: float
    left_km_s: float
    settled: int


@flight
def end_plan(active: ActivePlan, at: Situation, t_s: float) -> None:
    active.is_in_force = 0
    active.settled = 0
    active.speed_km_s = at.start.speed_km_s
    active.i = at.start.i
    active.left_km_s = 0.0
    active.reached_s = active.departs_s = active.ends_s = active.arrives_s = t_s


@flight
def adopt_plan(active: ActivePlan, at: Situation, plan: PhasingPlan, t_s: float) -> None:
    active.is_in_force = 1
    active.was_interrupted = 0
    active.settled = 0
    active.speed_km_s = plan.drift.speed_km_s
    active.i = plan.drift.i
    active.allowed_s = plan.allowed_s
    active.plane_change_km_s = plan.plane_change_km_s
    active.eccentricity_change_km_s[0] = plan.eccentricity_change_km_s[0]
    active.eccentricity_change_km_s[1] = plan.eccentricity_change_km_s[1]
    active.reached_s = t_s + plan.first_s
    active.departs_s = active.reached_s + plan.coast_s
    active.ends_s = active.departs_s + plan.final_s
    active.arrives_s = active.ends_s + at.settle_s
    active.review_s = t_s + _REVIEW_EVERY * at.response_s
    active.left_km_s = plan.delta_v_km_s


@flight
def rest_of_plan(active: ActivePlan, table: Table, at: Situation, t_s: float) -> PhasingPlan:
    """The plan in force, as it would go from here."""
    left_s = active.ends_s - t_s
    if t_s < active.departs_s:
        return plan_by(table, at, _drift_orbit(active, at), active.allowed_s, left_s)
    plane_change = (at.inclination_vector_km_s, 0.0) if at.motion.near_equatorial else _raan_change(active, t_s)
    drag = drag_km_s2(table, 0.5 * (at.start.speed_km_s + at.motion.speed_km_s), at.terms.mass_kg)
    return final_leg_plan(at, max(left_s, at.response_s), final_leg_km_s(at, left_s, plane_change, drag))


@flight
def _drift_orbit(active: ActivePlan, at: Situation) -> CircularOrbit:
    return CircularOrbit(active.speed_km_s, at.start.i if at.motion.near_equatorial else active.i)


@flight
def _raan_change(active: ActivePlan, t_s: float) -> Pair:
    """What is left of the plan's, as a change of plane."""
    return 0.0, active.plane_change_km_s * max(active.ends_s - t_s, 0.0) / (active.ends_s - active.departs_s)


@flight
def leg_left_s(active: ActivePlan, t_s: float) -> float:
    """It is negative during the coast."""
    return (active.ends_s if t_s >= active.departs_s else active.reached_s) - t_s


@flight
def track_final_leg(
    active: ActivePlan,
    elements: ElementFilter,
    triggers: Floats,
    table: Table,
    at: Situation,
    t_s: float,
    plane_change: Pair,
) -> float:
    """Write the demand, and give its load. `plane_change` is that of a near-equatorial orbit's inclination vector."""
    demand = elements.demand
    if not at.motion.near_equatorial:
        plane_change = _raan_change(active, t_s)
    even_load = demand_final_leg(demand, at, active.ends_s - t_s, plane_change)
    if even_load > _LATE_LOAD and t_s < active.ends_s:  # The engine is behind, so the leg gets no shorter.
        active.ends_s += table.step_s
        active.arrives_s += table.step_s
    load = saturate(demand, at.acceleration, _MOST_LOAD)

    room = bounds_of(table, at, CircularOrbit(active.speed_km_s, active.i))
    down_km_s = at.start.speed_km_s - room.most.speed_km_s
    up_km_s = at.start.speed_km_s - room.least.speed_km_s
    demand[SEMI_MAJOR] = clamp(demand[SEMI_MAJOR], down_km_s / at.response_s, up_km_s / at.response_s)

    active.left_km_s = min(active.left_km_s, load * at.acceleration.along * max(active.ends_s - t_s, at.response_s))
    off_km_s = abs(elements.smoothed[SEMI_MAJOR] + at.motion.speed_km_s)
    # A long leg leaves its errors of thrust in the filter for a while. A trim is over at once.
    rest_s = at.response_s if active.ends_s - active.departs_s > at.settle_s else 0.0
    has_rested = t_s >= active.ends_s + rest_s
    active.settled = 1 if has_rested and off_km_s < _SETTLED_TRIGGERS * triggers[SEMI_MAJOR] else 0
    return load


@flight
def track_drift_orbit(
    active: ActivePlan, demand: Floats, triggers: Floats, table: Table, at: Situation, t_s: float, may_review: bool
) -> float:
    """Write the demand of the first leg or the coast, and give its load."""
    _raise_triggers(active, triggers, at)
    drift = _drift_orbit(active, at)
    if may_review and t_s >= active.review_s:
        _review(active, triggers, table, at, drift, t_s)
    demand_drift_orbit(demand, at, drift)
    load = saturate(demand, at.acceleration, 1.0)
    load = min(load, 1.0)
    if t_s < active.reached_s:  # The first leg takes its share of the change of eccentricity, which is nearly free.
        span_s = active.reached_s - t_s + active.ends_s - active.departs_s
        for k in range(2):
            demand[ECCENTRICITY + k] = load * active.eccentricity_change_km_s[k] / span_s
    return load


@flight
def _raise_triggers(active: ActivePlan, triggers: Floats, at: Situation) -> None:
    """A drift orbit need not be held as tightly as the target."""
    way_km_s = abs(active.speed_km_s - at.motion.speed_km_s)
    triggers[SEMI_MAJOR] = clamp(_COAST_SHARE * way_km_s, triggers[SEMI_MAJOR], _COAST_SEMI_MAJOR_KM_S)
    # A round orbit keeps furthest from the geostationary belt, and from the satellites in it.
    triggers[ECCENTRICITY] = (0.5 if at.motion.near_equatorial else 1.0) * _COAST_ECCENTRICITY_KM_S
    triggers[ECCENTRICITY + 1] = triggers[ECCENTRICITY]
    triggers[INCLINATION] = HIGHEST_TRIGGER_KM_S
    triggers[RAAN] = HIGHEST_TRIGGER_KM_S


@flight
def _review(
    active: ActivePlan, triggers: Floats, table: Table, at: Situation, drift: CircularOrbit, t_s: float
) -> None:
    """Time the plan again, and move its drift orbit only for a clear saving. Others have been told where it will be.

    A spacecraft that is near its drift orbit counts as being on it. Otherwise the drift orbit would follow the
    short-period terms in a random walk.
    """
    off_in_a = (drift.speed_km_s - at.start.speed_km_s) / triggers[SEMI_MAJOR]
    off_in_i = at.motion.speed_km_s * (drift.i - at.start.i) / triggers[INCLINATION]
    origin = at
    if length_of(off_in_a, off_in_i) < 1.0:
        origin = at._replace(start=drift, terms=at.terms._replace(switching_penalty=_SWITCHING_PENALTY))
    kept = plan_by(table, origin, drift, active.allowed_s, active.ends_s - t_s)
    kept = improved(table, origin, Bounds(drift, drift), kept, _RETIMINGS, int(t_s))
    tries = EVALUATIONS_A_STEP - 1 - _RETIMINGS
    found = improved(table, origin, bounds_of(table, origin, drift), kept, tries, int(t_s) + 1)
    adopt_plan(active, at, found if is_clearly_better(found, kept) else kept, t_s)
