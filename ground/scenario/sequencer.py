"""When a mission moves from one phase to the next. A run, a console and a forecast all go by this one rule.

A phase's stay counts from its arrival, and runs on through any hold. The next phase begins at the first step after
that on which the board is at its target, so it never ends a hold or a safe mode.
"""

import math
from typing import NamedTuple

from ground.scenario.phase_commands import PhaseCommand, commands_into
from ground.scenario.phases import phases_of
from ground.scenario.resolved import Scenario
from ground.truth.constants import DAY_S
from guidance import Mode
from guidance.modes import ON_TARGET


class Sequencer(NamedTuple):
    """Where a mission stands. Each change gives a new one."""

    phases: tuple[Scenario, ...]
    number: int = 1
    """That of the present phase, from 1."""
    start_s: float = 0.0
    arrival_s: float = math.inf

    @classmethod
    def of(cls, scenario: Scenario) -> "Sequencer":
        return cls(tuple(phases_of(scenario)))

    @property
    def phase(self) -> Scenario:
        return self.phases[self.number - 1]

    @property
    def is_last(self) -> bool:
        return self.number == len(self.phases)

    @property
    def end_s(self) -> float:
        """The end of the present phase's stay. It is infinite until the arrival."""
        return self.arrival_s + (self.phase.keeping.days * DAY_S if self.phase.keeping else 0.0)

    @property
    def next_s(self) -> float:
        """When the next phase is due. It is infinite if that is not known, or there is none."""
        return math.inf if self.is_last else self.end_s

    def seen(self, t_s: float, mode: int) -> "Sequencer":
        """After the board's step at that time. The last phase's stay begins only with its station-keeping."""
        has_arrived = mode == Mode.KEEPING or (mode == Mode.ARRIVED and not self.is_last)
        return self._replace(arrival_s=min(self.arrival_s, t_s)) if has_arrived else self

    def is_due(self, t_s: float, mode: int) -> bool:
        """Whether the next phase begins before the step at that time. The mode is that of the step before."""
        return t_s >= self.next_s and mode in ON_TARGET

    def commands(self, t_s: float) -> list[PhaseCommand]:
        """Those that begin the next phase at that time."""
        return commands_into(self.phases[self.number], self.phase, t_s)

    def advanced(self, t_s: float) -> "Sequencer":
        return Sequencer(self.phases, self.number + 1, t_s)
