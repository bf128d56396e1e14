"""Whether the transfer is over."""

from guidance.compiler import flight
from guidance.navigate.estimate import Estimate
from guidance.orbit import Orbit
from guidance.target import Goal, is_in_slot, is_inside


class Arrival:
    has_flown: int


@flight
def reset_arrival(arrival: Arrival) -> None:
    arrival.has_flown = 0


@flight
def has_arrived(arrival: Arrival, box: Goal, estimate: Estimate, osculating: Orbit, steered: Orbit) -> bool:
    # A start is given in osculating elements, so one whose numbers are the target's is already there.
    inside = is_inside(box, steered, 1.0) or (not arrival.has_flown and is_inside(box, osculating, 1.0))
    arrival.has_flown = 1
    # A prediction is no proof of arrival.
    return inside and is_in_slot(box, osculating.r, estimate.state[0]) and estimate.outage_s == 0.0
