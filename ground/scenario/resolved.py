"""A checked scenario. It is data: what follows from its keys is worked out by the modules beside this one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ground.scenario.orbits import Target
from ground.scenario.plan import Plan
from ground.scenario.problems import Problem, ScenarioError
from ground.scenario.schema import (
    OWN,
    Array,
    Attitude,
    Battery,
    Burns,
    Dispersions,
    Engine,
    Environment,
    Faults,
    GuidanceKeys,
    Keeping,
    Limits,
    Monitors,
    Navigation,
    Spacecraft,
    Station,
    TimedCommand,
    Tolerance,
)
from ground.scenario.weather_file import Row
from ground.truth.timescales import Epoch
from ground.truth.weather import Weather
from guidance.records import Block, Floats
from hil.own_law.source import OwnLaw


class Phase(NamedTuple):
    """What may differ from one phase of a mission to the next."""

    name: str | None
    target: Target | None
    tolerance: Tolerance
    keeping: Keeping | None
    guidance: GuidanceKeys


@dataclass(frozen=True, eq=False)
class Scenario:
    """The checked keys of a scenario file, with its start and its target resolved.

    The fields that a `Phase` has too are those of the first phase. `phases.phases_of` gives a scenario for each.
    """

    name: str
    source: str
    text: str
    epoch: Epoch
    spacecraft: Spacecraft
    engines: tuple[Engine, ...]
    array: Array | None
    battery: Battery | None
    initial_state: Floats
    """GCRF position in km and velocity in km/s."""
    start_frame: str
    """The frame that the start was given in."""
    target: Target | None
    tolerance: Tolerance
    keeping: Keeping | None
    limits: Limits
    attitude: Attitude | None
    environment: Environment
    weather: Weather
    weather_rows: Sequence[Row]
    """The whole of its file. The text has only the rows that its own epoch needs."""
    guidance: GuidanceKeys
    burns: Burns | None
    navigation: Navigation
    monitors: Monitors
    faults: Faults
    dispersions: Dispersions | None
    warnings: tuple[str, ...]
    stations: tuple[Station, ...]
    commands: tuple[TimedCommand, ...]
    plan: Plan | None = None
    own_law: OwnLaw | None = None
    """Only ever from the user's own word, and never from a file of keys."""
    phase_name: str | None = None
    """None for the one phase of a file that has `[target]`."""
    later_phases: tuple[Phase, ...] = ()
    due_days: float | None = None
    """The deadline as it was given. Guidance may be told an earlier one, which leaves time to settle."""
    former_floor_km: float | None = None
    """The perigee floor of the phase before."""

    @property
    def later_days(self) -> float:
        """The time that the later phases claim: their stays and their deadlines. The first is left a day at least."""
        stays = sum(phase.keeping.days for phase in self.later_phases if phase.keeping)
        deadlines = sum(phase.guidance.deadline_days or 0.0 for phase in self.later_phases)
        free_days = self.limits.max_days - stays - (self.keeping.days if self.keeping else 0.0)
        return stays + min(deadlines, max(free_days - 1.0, 0.0))

    @property
    def law_name(self) -> str:
        return self.own_law.name if self.own_law and self.guidance.law == OWN else self.guidance.law

    def __repr__(self) -> str:
        return f"<Scenario {self.name!r} from {self.epoch.shown(0.0)} UTC>"

    @property
    def onboard_plan(self) -> Block | None:
        """A new copy of the plan's burns and schedule, if it has either."""
        return self.plan.onboard() if self.plan and (self.plan.burns or self.plan.schedule) else None

    def transfer_target(self) -> Target:
        """The target, if the scenario has all that a transfer needs. A coast needs neither engine nor target."""
        problems = []
        if not self.engines:
            problems.append(Problem("engine", "is missing; add the table [[engine]] with thrust_n and isp_s"))
        if self.target is None:
            problems.append(Problem("target", "is missing; add the table [target] with at least one element"))
        if problems or self.target is None:
            raise ScenarioError(self.source, problems)
        return self.target

    @property
    def usable_propellant_kg(self) -> float:
        return self.spacecraft.mass_kg - self.spacecraft.dry_mass_kg - float(self.limits.propellant_reserve_kg)

    @property
    def has_protons(self) -> bool:
        """Whether radiation damage to the array is modelled."""
        return bool(self.array and self.array.coverglass_um)

    @property
    def has_only_burns(self) -> bool:
        """Whether its one engine is flown in `[burns]`, so that no law can take over."""
        return self.burns is not None and len(self.engines) == 1

    @property
    def is_one_sided(self) -> bool:
        """Whether the target is only a bound on the perigee, as for a disposal."""
        return self.target is not None and self.target.bound_km is not None
