"""Says so when a flight is far from its plan, and why, where the scenario shows a cause."""

from collections.abc import Iterator

from ground.digits import figure
from ground.scenario.drift import uses_drift
from ground.scenario.element_choice import uses_mean_elements
from ground.scenario.no_thrust import known_windows
from ground.scenario.plan import Plan
from ground.scenario.resolved import Scenario
from ground.scenario.slew import limits_pointing
from ground.truth.constants import DAY_S
from ground.truth.elements import elements_of, period_s
from guidance.rules import LOW_ORBIT_KM

_MUCH = 0.05
_FEW_REVOLUTIONS = 12.0


def is_for_burns_alone(scenario: Scenario, method: str) -> bool:
    """Whether a plan's prediction leaves out the rest of the transfer, which a second engine flies."""
    return method == "burns" and len(scenario.engines) > 1


def difference(scenario: Scenario, plan: Plan, days: float, delta_v_m_s: float | None) -> list[str]:
    """One warning or none, for a flight that arrived. With no delta-v, only the time is compared."""
    if is_for_burns_alone(scenario, plan.method):
        return []
    predicted, found = plan.predicted, []
    if abs(days - predicted.days) > max(_MUCH * predicted.days, scenario.guidance.step_s / DAY_S):
        found.append(f"{days:,.2f} days for a predicted {predicted.days:,.2f}")
    if delta_v_m_s is not None and abs(delta_v_m_s - predicted.delta_v_m_s) > max(_MUCH * predicted.delta_v_m_s, 0.05):
        found.append(f"{figure(delta_v_m_s)} m/s for a predicted {figure(predicted.delta_v_m_s)}")
    if not found:
        return []
    causes = "; ".join(_causes(scenario, plan, days)) or "the cause is not known"
    return [f"the flight is over {_MUCH:.0%} from its plan, at {' and '.join(found)}: {causes}"]


def _causes(scenario: Scenario, plan: Plan, days: float) -> Iterator[str]:
    faults, target, start = scenario.faults, scenario.transfer_target(), elements_of(scenario.initial_state)
    if abs(faults.thrust_scale - 1.0) > 0.01:
        yield f"the engine gave {faults.thrust_scale:.0%} of its thrust"
    if scenario.has_protons and faults.radiation_scale != 1.0:
        yield f"the proton belt was {faults.radiation_scale:.3g} times as strong"
    if faults.pointing_error_deg > 5.0:
        yield f"the engine was {faults.pointing_error_deg:g} degrees off its axis"
    if any(start_s < days * DAY_S for start_s, _ in faults.flame_outs_s):
        yield "the engine flamed out"
    if known_windows(scenario).closed_s(0.0, days * DAY_S) != plan.windows.closed_s(0.0, days * DAY_S):
        yield "the no-thrust windows are not those that it was planned for"
    if any(command.send in ("hold", "safe") for command in scenario.commands):
        yield "a command stopped the engine"
    if plan.method == "burns":
        return
    if "spread_delta_v_m_s" in plan.details:
        yield "navigation noise spreads its flights, as the plan's details show"
    if uses_drift(scenario):
        yield "the board chooses the drift for itself, and reviews it as it goes"
    if plan.is_osculating:
        yield from _of_osculating_arcs(scenario)
        return
    if target.longitude_deg is not None:
        yield "the board times the drift to the longitude for itself"
    if "drag" in scenario.environment.forces and start.perigee_altitude_km < 0.2 * LOW_ORBIT_KM:
        if faults.density_scale != 1.0:
            yield _denser_air(scenario)
        elif not uses_mean_elements(scenario) or start.e > 0.05:
            yield "the averaged model has drag only near a low circle"
    if limits_pointing(scenario) or scenario.limits.min_on_s:
        yield "the averaged model has no limits on the attitude or the engine's timing"
    if plan.predicted.days * DAY_S < _FEW_REVOLUTIONS * period_s(max(target.a_km or 0.0, float(start.a_km))):
        yield "with so few revolutions, terminal guidance flies much of it"


def _of_osculating_arcs(scenario: Scenario) -> Iterator[str]:
    """They are not averaged, and terminal guidance flies only what they miss."""
    if scenario.transfer_target().longitude_deg is not None:
        yield "terminal guidance makes up a longitude that the arcs miss, and never coasts"
    if "drag" in scenario.environment.forces and scenario.faults.density_scale != 1.0:
        yield _denser_air(scenario)
    if scenario.limits.min_on_s or scenario.limits.min_off_s or scenario.limits.max_on_s:
        yield "the planner has no limits on the engine's timing"


def _denser_air(scenario: Scenario) -> str:
    return f"the atmosphere was {scenario.faults.density_scale:g} times as dense"
