"""Avoidance for a scenario, which is then written with the commands in it."""

import re
import textwrap
from collections.abc import Callable, Sequence

from ground.conjunction.avoidance import find_avoidance
from ground.conjunction.cdm import Conjunction
from ground.conjunction.manoeuvre import Order
from ground.conjunction.mission import mission_of
from ground.conjunction.proposal import Json, proposal_of
from ground.conjunction.updates import latest_of
from ground.errors import InputError
from ground.planning.preflight import ready_to_fly
from ground.scenario.editing import toml_of
from ground.scenario.orbit_files.clocks import written
from ground.scenario.resolved import Scenario
from ground.scenario.text import parse_toml
from ground.truth.constants import DAY_S

_LONGEST_NOTICE_S = 3.0 * DAY_S
"""Flights that are dispersed for longer say more of our ignorance than of the conjunction."""
_COMMENT_WIDTH = 120


def avoid_in(
    scenario: Scenario, conjunctions: Sequence[Conjunction], aim: float, watch: Callable[[], None] = lambda: None
) -> tuple[Json, str]:
    """The proposal, and the scenario's new text."""
    epoch = scenario.epoch
    latest = latest_of(conjunctions)
    warnings = [f"{one.source}: a later message replaces it" for one in conjunctions if one not in latest]
    ahead = _within_the_mission(scenario, latest, warnings)
    first_s = min(epoch.seconds_to(one.tca) for one in ahead)
    now_s = max(_created_s(scenario, one, first_s) for one in ahead)
    if now_s < first_s - _LONGEST_NOTICE_S:
        now_s = first_s - _LONGEST_NOTICE_S
        warnings.append(f"the orbit is taken as known until {epoch.shown(now_s)} UTC; plan again from that of the day")
    mission = mission_of(ready_to_fly(scenario), now_s)
    found = find_avoidance(mission, ahead, aim, watch)
    proposal = proposal_of(found, aim, epoch, warnings)
    return proposal, _with_commands(scenario, found.orders, mission.now_s, _heading(scenario, proposal["reason"]))


def _within_the_mission(scenario: Scenario, given: Sequence[Conjunction], warnings: list[str]) -> list[Conjunction]:
    """One that is past is left out, unless they all are."""
    if not given:
        raise InputError("no conjunction message is given; name one or more")
    epoch = scenario.epoch
    ahead, past = [], []
    for one in given:
        tca_s = epoch.seconds_to(one.tca)
        about = f"{one.source}: it is not about this satellite's path: its TCA, {written(one.tca)}, is"
        if tca_s > scenario.limits.max_days * DAY_S:
            raise InputError(f"{about} after limits.max_days; check the message and the scenario's epoch")
        if tca_s > 0.0:
            ahead.append(one)
        else:
            past.append(f"{about} before the epoch, {written(epoch.utc)}")
    if not ahead:
        raise InputError(f"{past[0]}; check the message and the scenario's epoch")
    warnings += [f"{words}, so it is left out" for words in past]
    return ahead


def _created_s(scenario: Scenario, conjunction: Conjunction, first_s: float) -> float:
    """Nothing can be done about a message before it was made. A date that is not before the first TCA is no guide."""
    created_s = scenario.epoch.seconds_to(conjunction.created_utc or scenario.epoch.utc)
    return max(created_s, 0.0) if created_s < first_s else 0.0


def _heading(scenario: Scenario, reason: str) -> str:
    """The commands' times are in seconds, and a scenario's file names no plan and no law of one's own."""
    needs = ["--plan"] * (scenario.plan is not None) + ["--law"] * (scenario.own_law is not None)
    notes = f"Collision avoidance: {reason}." + f" It holds only with the same {' and '.join(needs)}." * bool(needs)
    return textwrap.fill(notes, _COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False)


def _with_commands(scenario: Scenario, orders: Sequence[Order], at_s: float, heading: str) -> str:
    """The text is kept as it is, with its comments, unless its own commands are in a list that cannot be added to."""
    commands = [
        {"at_s": at_s, **({} if order.run_at_s is None else {"run_at_s": order.run_at_s}), "send": order.name}
        | order.arguments
        for order in orders
    ]
    if not commands:
        return scenario.text
    tree = parse_toml(scenario.text, scenario.source, [])
    if "command" in tree and not re.search(r"(?m)^\s*\[\[command\]\]", scenario.text):
        given = tree["command"]
        return toml_of(tree | {"command": [*(given if isinstance(given, list) else [given]), *commands]})
    return f"{scenario.text.rstrip()}\n\n{heading}\n{toml_of({'command': commands})}"
