"""What time is worth to a guidance mode that can trade it for propellant."""

from guidance.compiler import flight
from guidance.constants import DAY_S
from guidance.table import Table

_OVERDUE_M_S = 1.0  # The least that a day costs once a deadline is lost.
_LONGEST_S = 3650.0 * DAY_S


@flight
def time_left_s(deadline_s: float, t_s: float) -> float:
    return deadline_s - t_s if deadline_s > t_s else _LONGEST_S


@flight
def second_cost_km_s(table: Table, deadline_s: float, t_s: float) -> float:
    """`deadline_s` is the table's, or zero once that has been given up."""
    is_overdue = table.deadline_s > 0.0 and deadline_s <= t_s
    return 1e-3 * (max(table.day_cost_m_s, _OVERDUE_M_S) if is_overdue else table.day_cost_m_s) / DAY_S
