"""Writes the contents of an image, which is what follows its version. Each function gives where it ended."""

from guidance.compiler import flight
from guidance.images.rows import ROW_COUNT, count_of, number_of, value_of
from guidance.images.seal import Image
from guidance.images.take_plan import burn_width, version_of
from guidance.plan import NODE_SIZE, OnboardPlan
from guidance.table import Table
from guidance.translator.primitives import write_double


@flight
def write_u16(image: Image, at: int, value: int) -> int:
    image[at] = value >> 8 & 0xFF
    image[at + 1] = value & 0xFF
    return at + 2


@flight
def write_u32(image: Image, at: int, value: int) -> int:
    at = write_u16(image, at, value >> 16)
    return write_u16(image, at, value)


@flight
def write_number(image: Image, at: int, value: float) -> int:
    write_double(image, at, value)
    return at + 8


@flight
def write_table(image: Image, at: int, table: Table) -> int:
    """Every setting, so that a later release's defaults do not matter."""
    for row in range(ROW_COUNT):
        at = write_u16(image, at, number_of(row))
        at = write_u16(image, at, count_of(row))
        for index in range(count_of(row)):
            value = value_of(table, row, index)
            at = write_number(image, at, value)
    return at


@flight
def write_plan(image: Image, at: int, plan: OnboardPlan) -> int:
    width = burn_width(version_of(plan))
    at = write_u16(image, at, plan.burn_count)
    at = write_u16(image, at, plan.node_count)
    hand_over = plan.hand_over
    at = write_number(image, at, hand_over)
    for row in range(plan.burn_count):
        for column in range(width):
            value = plan.burns[row, column]
            at = write_number(image, at, value)
    for row in range(plan.node_count):
        for column in range(NODE_SIZE):
            value = plan.nodes[row, column]
            at = write_number(image, at, value)
    return at
