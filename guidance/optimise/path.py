"""The path that is being improved: a state and a costate at each node. Its arcs need not yet meet."""

import math
from typing import Annotated

from guidance.averaged.equinoctial import SLOW
from guidance.averaged.model import DELTA_V, MASS, SIZE, TIME
from guidance.compiler import flight
from guidance.records import Floats

PATH_NODES = 45
"""The most that a checkpoint has room for."""

FLOOR, CEILING = range(2)
BOUNDS = 2

_NEARLY_FLOWN, _MOST_FLOWN = 0.7, 0.9
"""Past the first share, the rest of an arc is joined to the next. The second leaves the last arc some length."""


class Path:
    count: int
    states: Annotated[Floats, PATH_NODES, SIZE]
    """Their time stands still through a no-thrust window."""
    costates: Annotated[Floats, PATH_NODES, SLOW]
    """Each steers along its primer vector."""
    moves: Annotated[Floats, PATH_NODES, SLOW]
    """The last pass's change of each costate."""
    primers: Annotated[Floats, PATH_NODES]
    """The mean length of the primer vector while the engine is on."""
    weights: Annotated[Floats, PATH_NODES, BOUNDS]
    """How much each node counts towards the floor and the ceiling."""


@flight
def last_node(path: Path) -> int:
    return max(path.count - 1, 0)


@flight
def is_inner(path: Path, node: int) -> bool:
    """Whether a node is neither the start nor the end."""
    return 0 < node < last_node(path)


@flight
def change_along(path: Path, element: int) -> float:
    change: float = path.states[last_node(path), element] - path.states[0, element]
    return change


@flight
def duration_s(path: Path) -> float:
    return change_along(path, TIME)


@flight
def propellant_kg(path: Path) -> float:
    return -change_along(path, MASS)


@flight
def delta_v_km_s(path: Path) -> float:
    return change_along(path, DELTA_V)


@flight
def span_s(path: Path, arc: int) -> float:
    """From that node to the next. Zero beyond either end."""
    if not 0 <= arc < path.count - 1:
        return 0.0
    span: float = path.states[max(arc, 0) + 1, TIME] - path.states[max(arc, 0), TIME]
    return span


@flight
def size_of(costate: Floats) -> float:
    total = 0.0
    for k in range(SLOW):
        total += costate[k] * costate[k]
    return math.sqrt(total)


@flight
def split_arc(path: Path, arc: int) -> None:
    """Adds a node in its middle."""
    for node in range(path.count, arc + 1, -1):
        _interpolate(path, node, max(node - 1, 0), 0.0)
    path.count += 1
    _interpolate(path, arc + 1, arc, 0.5)


@flight
def drop_flown(path: Path, flown_s: float) -> None:
    """Begins the path that much later. A first arc that would be very short is joined to the next."""
    arc = 0
    for _ in range(path.count - 2):
        if flown_s < span_s(path, arc):
            break
        flown_s -= span_s(path, arc)
        arc += 1
    share = min(flown_s / span_s(path, arc), _MOST_FLOWN)
    _interpolate(path, 0, arc, share)
    dropped = arc + 1 if share > _NEARLY_FLOWN and arc + 2 < path.count else arc
    path.count -= dropped
    for node in range(1, path.count):
        _interpolate(path, node, node + dropped, 0.0)


@flight
def _interpolate(path: Path, into: int, node: int, share: float) -> None:
    """That share of the way from a node to the next."""
    later = node + 1 if share else node
    _mix(path.states[into], path.states[node], path.states[later], share, SIZE)
    _mix(path.costates[into], path.costates[node], path.costates[later], share, SLOW)
    _mix(path.moves[into], path.moves[node], path.moves[later], share, SLOW)
    _mix(path.weights[into], path.weights[node], path.weights[later], share, BOUNDS)
    path.primers[into] = path.primers[node] + share * (path.primers[later] - path.primers[node])


@flight
def _mix(into: Floats, first: Floats, last: Floats, share: float, size: int) -> None:
    for k in range(size):
        into[k] = first[k] + share * (last[k] - first[k])
