"""The rows of the loop's log, from which every record, chart and export of a flight is made."""

import numpy as np

from guidance.records import Floats

TIME, STATE, MASS, THRUST, DIRECTION, DARK, ERROR = 0, slice(1, 7), 7, 8, slice(9, 12), 12, 13
NEW_THRUST = 14
"""The columns of a row of the log. The last is 1 where a step begins or the thrust switches."""

ARRAY_POWER = 15
"""What the array gives in sunlight, at its angle to the Sun; zero with no array."""

DOSE = 16
"""The array's dose so far, in MeV/g."""

ROW_SIZE = 17
QUATERNION, RATE, ARRAY_COSINE = slice(ROW_SIZE, ROW_SIZE + 4), slice(ROW_SIZE + 4, ROW_SIZE + 7), ROW_SIZE + 7
"""With an attitude, a row goes on to these. They hold for the step."""

ROW_SIZE_WITH_ATTITUDE = ARRAY_COSINE + 1
COMMAND_SIZE, COMMAND_SIZE_WITH_ATTITUDE = 8, 15
MAX_ROWS_A_STEP = 64


def sizes(has_attitude: bool) -> tuple[int, int]:
    """The number of doubles in a row of the log, and in a command."""
    return (ROW_SIZE_WITH_ATTITUDE, COMMAND_SIZE_WITH_ATTITUDE) if has_attitude else (ROW_SIZE, COMMAND_SIZE)


def step_starts(rows: Floats, step_s: float) -> Floats:
    """The rows at which a step begins. The run's last row can be one, though that step is not flown."""
    begins = (rows[:, NEW_THRUST] == 1.0) & (np.round(rows[:, TIME] / step_s) * step_s == rows[:, TIME])
    found: Floats = rows[begins]
    return found


def rows_between(rows: Floats, from_s: float, until_s: float) -> Floats:
    """With any at either end."""
    return rows[np.searchsorted(rows[:, TIME], from_s) : np.searchsorted(rows[:, TIME], until_s, "right")]
