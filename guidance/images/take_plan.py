"""Checks a plan where it lies in its image, so that there need be no spare copy, and then takes it."""

import math

from guidance import plan as columns
from guidance.compiler import flight
from guidance.images.reasons import Reason
from guidance.images.seal import PLAIN, Image, u16_at, unseal
from guidance.plan import BURN_SIZE, MAX_BURNS, MAX_NODES, NODE_SIZE, OnboardPlan
from guidance.translator.primitives import double_at

MOST_HAND_OVER = 2.5
WITH_YAWS = 3
"""The version of a plan's image whose burns have a yaw. Each plan is written as the lowest version that can hold it."""
OSCULATING = 4
"""The version whose burns have a yaw and whose nodes are osculating."""
IN_PLANE_WIDTH = columns.YAW_RAD

PLAN_HEADER_BYTES = 12  # After the version: the two counts, and the hand-over.
_LEAST_A_KM = 3000.0
_LEAST_THRUST_KM_S2, _MOST_THRUST_KM_S2 = 1e-12, 1.0
"""The board divides by the thrust between two nodes. Any further apart, and that could round to zero."""


@flight
def read_plan(plan: OnboardPlan, image: Image) -> Reason:
    """A plan that is refused changes nothing."""
    reason, at, version = open_plan(image)
    if reason == Reason.OK:
        take_plan(plan, image, at, version)
    return reason


@flight
def open_plan(image: Image) -> tuple[Reason, int, int]:
    """Checks a whole image. Gives also where its contents begin, and their version."""
    reason, at = unseal(image)
    version = u16_at(image, max(at - 2, 0)) if reason == Reason.UNKNOWN_VERSION else PLAIN
    if reason == Reason.OK or version in (WITH_YAWS, OSCULATING):
        reason = check_plan(image, at, len(image), version)
    return reason, at, version


@flight
def version_of(plan: OnboardPlan) -> int:
    """The lowest that can hold it."""
    if plan.is_osculating and plan.node_count:
        return OSCULATING
    for row in range(plan.burn_count):
        if plan.burns[row, columns.YAW_RAD] != 0.0:
            return WITH_YAWS
    return PLAIN


@flight
def burn_width(version: int) -> int:
    """The numbers that each burn has in an image."""
    return IN_PLANE_WIDTH if version == PLAIN else BURN_SIZE


@flight
def check_plan(image: Image, at: int, size: int, version: int) -> Reason:
    """The plan lies from `at`, which is after its version, up to `size`."""
    width = burn_width(version)
    if size < at + PLAN_HEADER_BYTES:
        return Reason.CUT_SHORT
    burns = u16_at(image, at)
    nodes = u16_at(image, at + 2)
    hand_over = double_at(image, at + 4)
    burns_at = at + PLAN_HEADER_BYTES
    nodes_at = burns_at + 8 * width * burns
    end = nodes_at + 8 * NODE_SIZE * nodes
    if size != end:
        return Reason.CUT_SHORT if size < end else Reason.TOO_LONG
    if burns > MAX_BURNS or nodes > MAX_NODES or nodes == 1:
        return Reason.ROW_COUNT
    if not 0.0 <= hand_over <= MOST_HAND_OVER:
        return Reason.HAND_OVER
    for k in range((end - burns_at) // 8):
        if not abs(_number(image, burns_at, k)) < 1e10:
            return Reason.NOT_FINITE
    reason = _check_burns(image, burns_at, burns, width)
    return _check_nodes(image, nodes_at, nodes, version == OSCULATING) if reason == Reason.OK else reason


@flight
def take_plan(plan: OnboardPlan, image: Image, at: int, version: int) -> None:
    """One that has been checked."""
    width = burn_width(version)
    plan.is_osculating = 1 if version == OSCULATING else 0
    plan.burn_count = u16_at(image, at)
    plan.node_count = u16_at(image, at + 2)
    plan.hand_over = double_at(image, at + 4)
    burns_at = at + PLAN_HEADER_BYTES
    nodes_at = burns_at + 8 * width * plan.burn_count
    for row in range(plan.burn_count):
        for column in range(BURN_SIZE):
            plan.burns[row, column] = _burn_number(image, burns_at, width, row, column)
    for row in range(plan.node_count):
        for column in range(NODE_SIZE):
            plan.nodes[row, column] = _number(image, nodes_at, row * NODE_SIZE + column)


@flight
def is_same_plan(plan: OnboardPlan, image: Image, at: int, version: int) -> bool:
    """As one that has been checked."""
    width = burn_width(version)
    if u16_at(image, at) != plan.burn_count or u16_at(image, at + 2) != plan.node_count:
        return False
    is_same = double_at(image, at + 4) == plan.hand_over and (version == OSCULATING) == (plan.is_osculating == 1)
    burns_at = at + PLAN_HEADER_BYTES
    nodes_at = burns_at + 8 * width * plan.burn_count
    for row in range(plan.burn_count):
        for column in range(BURN_SIZE):
            is_same = is_same and plan.burns[row, column] == _burn_number(image, burns_at, width, row, column)
    for row in range(plan.node_count):
        for column in range(NODE_SIZE):
            is_same = is_same and plan.nodes[row, column] == _number(image, nodes_at, row * NODE_SIZE + column)
    return is_same


@flight
def _number(image: Image, at: int, index: int) -> float:
    return double_at(image, at + 8 * index)


@flight
def _burn_number(image: Image, first_at: int, width: int, row: int, column: int) -> float:
    """A column that the image lacks is zero."""
    return _number(image, first_at, row * width + column) if column < width else 0.0


@flight
def _length(image: Image, at: int, index: int) -> float:
    squared = 0.0
    for k in range(3):
        squared += _number(image, at, index + k) ** 2
    return math.sqrt(squared)


@flight
def _check_burns(image: Image, first_at: int, count: int, width: int) -> Reason:
    free_s = 0.0
    for row in range(count):
        at = first_at + 8 * width * row
        if not free_s <= _number(image, at, columns.START_S) <= _number(image, at, columns.LATEST_S):
            return Reason.BURNS_OUT_OF_ORDER
        if min(_number(image, at, columns.FROM_A_KM), _number(image, at, columns.TO_A_KM)) < _LEAST_A_KM:
            return Reason.BURN_INSIDE_EARTH
        if _number(image, at, columns.EXHAUST_KM_S) < 1e-3:
            return Reason.BURN_WITHOUT_EXHAUST
        if abs(_burn_number(image, first_at, width, row, columns.YAW_RAD)) > columns.MOST_YAW_RAD:
            return Reason.BURN_TOO_YAWED
        free_s = _number(image, at, columns.LATEST_S)
    return Reason.OK


@flight
def _check_nodes(image: Image, first_at: int, count: int, is_osculating: bool) -> Reason:
    before_s = -math.inf
    before_km_s = math.inf
    for row in range(count):
        at = first_at + 8 * NODE_SIZE * row
        t_s = _number(image, at, columns.TIME_S)
        left_km_s = _number(image, at, columns.LEFT_KM_S)
        if t_s <= before_s:
            return Reason.NODES_OUT_OF_ORDER
        if not -1e-9 < left_km_s <= before_km_s or (left_km_s == before_km_s and not is_osculating):
            return Reason.DELTA_V_NOT_FALLING
        if _number(image, at, columns.A_KM) < _LEAST_A_KM or _length(image, at, columns.E) >= 1.0:
            return Reason.NODE_IS_NO_ORBIT
        if abs(_length(image, at, columns.NORMAL) - 1.0) > 1e-3:
            return Reason.NORMAL_NOT_UNIT
        if is_osculating and not _LEAST_THRUST_KM_S2 <= _number(image, at, columns.THRUST_KM_S2) <= _MOST_THRUST_KM_S2:
            return Reason.NODE_WITHOUT_THRUST
        before_s, before_km_s = t_s, left_km_s
    return Reason.OK
