"""Onboard guidance for electric-propulsion orbit transfers: fixed-step and allocation-free."""

from guidance.computer import Guidance
from guidance.modes import Mode, Status
from guidance.table import TableError

__all__ = ["Guidance", "Mode", "Status", "TableError"]
