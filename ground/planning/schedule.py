"""From a planner's states and costates to the few nodes that the board holds."""

import heapq
import math

import numpy as np

from ground.scenario.plan import Node
from guidance import plan as record
from guidance.averaged.equinoctial import plane_of
from guidance.averaged.model import DELTA_V, MASS
from guidance.averaged.node import place_node
from guidance.constants import MU_KM3_S2
from guidance.costs import ECCENTRICITY_COST, PLANE_COST
from guidance.orbit import angle_about, node_of
from guidance.records import Floats
from guidance.vectors import mix

_CLOSE_ENOUGH = 1e-3  # Radians of steering, roughly.
_PRICES = np.repeat(
    [0.5, ECCENTRICITY_COST, PLANE_COST], [1, 3, 3]
)  # Delta-v over the orbital speed, for log a, e and the normal.


def schedule_of(
    axes: Floats, states: Floats, costates: Floats, thresholds: Floats | float = 0.0, drifts: Floats | float = 0.0
) -> list[Node]:
    """Each costate is the slope of the delta-v left with respect to the slow elements, at its state."""
    rows = _rows(axes, states, costates)
    rows[:, record.THRESHOLD], rows[:, record.DRIFT_RAD] = thresholds, drifts
    left_km_s = rows[:, record.LEFT_KM_S]  # The board finds its place by this, so it must fall.
    rows = rows[np.r_[left_km_s[:-1] > np.maximum.accumulate(left_km_s[:0:-1])[::-1] + 1e-9, True]]
    return [_node(row) for row in rows[_most_telling(rows)].tolist()] if len(rows) > 1 else []


def _most_telling(rows: Floats) -> list[int]:
    """Keeps adding the row that lies furthest from the line between those that have been kept."""
    left, a_km = rows[:, record.LEFT_KM_S], rows[:, record.A_KM]
    speed, reach = np.sqrt(MU_KM3_S2 / a_km)[:, None], (left + 0.01 * left[0])[:, None]
    per_unit = np.where(np.arange(7) == 0, a_km[:, None], 1.0)
    weights = np.zeros_like(rows)
    weights[:, record.A_KM : record.BY_A] = speed * _PRICES / (per_unit * reach)
    weights[:, record.BY_A : record.THRESHOLD] = per_unit / (speed * _PRICES)
    weights[:, record.THRESHOLD], weights[:, record.TIME_S] = (
        3.0,
        3.0 / (rows[-1, record.TIME_S] - rows[0, record.TIME_S]),
    )
    weights[:, record.DRIFT_RAD] = 0.01 * left[0] / reach[:, 0]

    def worst(first: int, last: int) -> tuple[float, int, int, int]:
        share = (left[first : last + 1, None] - left[first]) / (left[last] - left[first])
        line = rows[first] + share * (rows[last] - rows[first])
        errors = np.linalg.norm((rows[first : last + 1] - line) * weights[first : last + 1], axis=1)
        return -float(errors.max()), first + int(errors.argmax()), first, last

    kept, spans = [0, len(rows) - 1], [worst(0, len(rows) - 1)]
    while len(kept) < record.MAX_NODES and -spans[0][0] > _CLOSE_ENOUGH:
        _, middle, first, last = heapq.heappop(spans)
        kept.append(middle)
        heapq.heappush(spans, worst(first, middle))
        heapq.heappush(spans, worst(middle, last))
    return sorted(kept)


def osculating_schedule(
    axes: Floats, states: Floats, costates: Floats, longitudes: Floats, thrusts_km_s2: Floats
) -> list[Node]:
    """Every state is a node, at its true longitude."""
    nodes = []
    for row, state, longitude, thrust in zip(
        _rows(axes, states, costates), states, longitudes, thrusts_km_s2, strict=True
    ):
        node = _node(row.tolist())
        first, second, _normal = plane_of(axes, state)
        radial = mix(math.cos(longitude), first, math.sin(longitude), second)
        angle = _rounded(angle_about(node.normal, node_of(node.normal), radial))
        nodes.append(node.model_copy(update={"thrust_km_s2": _rounded(thrust), "latitude_argument_rad": angle}))
    return nodes


def _rows(axes: Floats, states: Floats, costates: Floats) -> Floats:
    """The board's columns, and then the mass."""
    rows = np.zeros((len(states), record.NODE_SIZE + 1))
    rows[:, -1] = states[:, MASS]
    rows[:, record.LEFT_KM_S] = states[-1, DELTA_V] - states[:, DELTA_V]
    for row, x, slopes in zip(rows, states.tolist(), costates.tolist(), strict=True):
        place_node(row, axes, x, slopes)
    return rows


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


def _node(row: list[float]) -> Node:
    numbers = map(_rounded, row)
    return Node.model_validate(
        {
            name: next(numbers) if field.annotation is float else (next(numbers), next(numbers), next(numbers))
            for name, field in Node.model_fields.items()
            if field.is_required()
        }
    )
