"""Finds the cheapest manoeuvres that take some conjunctions under a probability, and proves them by flying them.

The conjunctions are taken in the order of their times, and those within a revolution or two share a manoeuvre.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ground.conjunction.cdm import Conjunction
from ground.conjunction.flown import fly_past
from ground.conjunction.manoeuvre import Manoeuvre, Order
from ground.conjunction.mission import Mission, Totals
from ground.conjunction.risks import total_risk
from ground.conjunction.threat import Threat
from ground.conjunction.trials import Proven, proven_manoeuvres
from ground.digits import chance
from ground.errors import PlanningError
from ground.scenario.orbit_files.clocks import written
from guidance import Mode
from guidance.records import Floats

SIGMAS = 3.0
"""Every flight within so many sigmas of the dispersed ones' mean is to be under the aim."""

_SHARED_RAD = 3.0 * math.pi
"""Conjunctions that are closer than this leave no room for a manoeuvre between them."""
_AFTER_RAD = 0.1
"""The manoeuvre ends this far round the orbit after the last flight's closest approach."""
_AS_PRICED_M_S = 0.3
"""A manoeuvre that costs no more than this over its price when it is flown ends the search."""


class Avoidance(NamedTuple):
    manoeuvres: list[Manoeuvre]
    orders: list[Order]
    misses: dict[Threat, Floats]
    """With the manoeuvres, in the order of the conjunctions."""
    cost: Totals | None
    """What they add. None where the mission does not complete even without them."""
    warnings: list[str]


def find_avoidance(
    mission: Mission, conjunctions: Sequence[Conjunction], aim: float, watch: Callable[[], None] = lambda: None
) -> Avoidance:
    """Raises `InputError` for a message about another path, and `PlanningError` if nothing will do.

    `watch` is called between flights, and may raise to end the search.
    """
    return _Search(mission, conjunctions, aim, watch).find()


class _Search:
    def __init__(
        self, mission: Mission, conjunctions: Sequence[Conjunction], aim: float, watch: Callable[[], None]
    ) -> None:
        self._mission = mission
        self._aim = aim
        self._watch = watch
        self._flown = fly_past(mission, conjunctions)
        self._threats = sorted(self._flown.misses, key=lambda threat: threat.tca_s)
        self._pressing: set[Threat] = set()
        """Those that have been over the aim, as their messages or the nominal flight have them."""

    def find(self) -> Avoidance:
        before = after = None
        taken: list[Proven] = []
        free_s = self._mission.now_s
        while group := self._next_group(free_s):
            before = before or self._totals(self._mission)
            proven, after = self._cheapest(group, free_s, after or before)
            taken.append(proven)
            free_s = max(proven.manoeuvre.end_s, *map(self._end_after, group))
            self._flown = proven.flown
        warnings = [words for threat in self._threats for words in self._reservations(threat)]
        cost: Totals | None = Totals(0.0, 0.0, 0.0, True)
        if before and after:
            cost = after.less(before) if before.completes else None
            warnings += ["the mission does not complete even with no manoeuvre, so no cost is given"] * (cost is None)
            if before.outside_until_s <= taken[0].manoeuvre.start_s < after.outside_until_s:
                back = self._mission.model.surroundings.epoch.shown(after.outside_until_s)
                warnings.append(f"the spacecraft leaves its station-keeping box, and is back in it by {back} UTC")
        orders = [order for proven in taken for order in proven.orders]
        return Avoidance([proven.manoeuvre for proven in taken], orders, self._flown.misses, cost, warnings)

    def _totals(self, mission: Mission) -> Totals:
        return mission.totals(self._threats[-1].tca_s, self._watch)

    def _is_clear(self, threat: Threat, sigmas: float | None) -> bool:
        return self._flown.is_clear(threat, self._aim, sigmas)

    def _next_group(self, free_s: float) -> list[Threat]:
        """The next that need a manoeuvre, and those before them, which it must not make worse."""
        over = [threat for threat in self._threats if not self._is_clear(threat, None)]
        if late := [threat for threat in over if threat.tca_s <= free_s]:
            raise PlanningError(f"no command can reach the board before {_named(late)}")
        self._pressing.update(over)
        ahead = [threat for threat in self._threats if threat.tca_s > free_s]
        last = None
        for threat in ahead:
            if last and (threat.tca_s - last.tca_s) * last.rate > _SHARED_RAD:
                break
            is_inside = last is not None and threat.tca_s <= self._end_after(last)
            if is_inside or (threat in self._pressing and not self._is_clear(threat, SIGMAS)):
                last = threat
        return ahead[: ahead.index(last) + 1] if last else []

    def _end_after(self, threat: Threat) -> float:
        return self._mission.on_a_step(self._flown.latest_s[threat] + _AFTER_RAD / threat.rate)

    def _cheapest(self, group: list[Threat], free_s: float, before: Totals) -> tuple[Proven, Totals]:
        """By what the rest of the mission then costs. If none clears the whole spread, its flights will do."""
        day_m_s = float(self._mission.snapshot.table["day_cost_m_s"][0])
        span_s = free_s, max(map(self._end_after, group))
        found: list[tuple[float, Proven, Totals]] = []
        has_spoilt = False
        for sigmas in (SIGMAS, 0.0):
            demands = {threat: sigmas if threat in self._pressing else None for threat in group}
            for proven in proven_manoeuvres(self._flown, demands, self._aim, span_s, self._watch):
                after = self._totals(proven.flown.mission) if before.completes else before
                if after.completes != before.completes:
                    has_spoilt = True
                    continue
                extra = after.less(before)
                cost_m_s = extra.delta_v_m_s + day_m_s * extra.days
                found.append((max(cost_m_s, 0.0), proven, after))  # A saving is luck, and no reason to choose.
                if cost_m_s <= proven.price_m_s + _AS_PRICED_M_S:
                    break
            if found:
                return min(found, key=lambda each: each[0])[1:]
        raise PlanningError(self._why_not(group, free_s, has_spoilt))

    def _why_not(self, group: list[Threat], free_s: float, has_spoilt: bool) -> str:
        pressing = _named([threat for threat in group if threat in self._pressing])
        if has_spoilt:
            return f"each manoeuvre that avoids {pressing} keeps the mission from completing"
        if self._flown.paths[0].mode == Mode.SAFE:
            return f"the board is in safe mode before {pressing}, and flies no manoeuvre in it"
        notice = f"in the {(group[-1].tca_s - free_s) / 3600.0:.1f} h that there are"
        return f"no pause and no burn along the track takes {pressing} under {self._aim:g} {notice}"

    def _reservations(self, threat: Threat) -> Iterator[str]:
        source = threat.conjunction.source
        if threat in self._pressing and not self._is_clear(threat, SIGMAS):
            yield f"{source}: every flight is under the aim, but another within {SIGMAS:g} sigma of them might not be"
        elif (total := float(total_risk(threat, self._flown.misses[threat])[0])) > self._aim:
            yield (
                f"{source}: it is under the aim as it is predicted, but {chance(total)} with the spread of our own "
                "dispersed flights; send a new ephemeris, and have it screened again"
            )


def _named(threats: list[Threat]) -> str:
    times = " and ".join(written(threat.conjunction.tca) for threat in threats)
    return f"the conjunction{'s' * (len(threats) > 1)} at {times}"
