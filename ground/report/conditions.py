"""How a run was set up, in words: the spacecraft, its guidance, the forces and the link."""

from ground.digits import figure
from ground.loop.difference import is_for_burns_alone
from ground.loop.result import Result
from ground.scenario.pilots import pilots_of
from ground.scenario.radiation import cell_of
from ground.scenario.resolved import Scenario
from ground.scenario.weather import weather_in_words


def flown_by(scenario: Scenario, result: Result) -> str:
    if result.plan is None:
        return pilots_of(scenario)
    return f"plan {result.plan['method']}" + (f" for {result.law}" if result.plan["method"] == "gains" else "")


def settings(scenario: Scenario, result: Result) -> dict[str, str]:
    environment = scenario.environment
    degree = f"gravity {environment.gravity_degree}x{environment.gravity_degree}"
    forces = [degree if force == "gravity" else force for force in environment.forces]
    faults = [f"{key} = {value}" for key, value in scenario.faults.model_dump(exclude_defaults=True).items()]
    return {
        "Epoch": f"{scenario.epoch.utc:%Y-%m-%d %H:%M:%S} UTC",
        "Spacecraft": f"{scenario.spacecraft.mass_kg:,g} kg",
        "Engine": ", then ".join(f"{engine.force_n:.4g} N at {engine.rated_isp_s:g} s" for engine in scenario.engines),
        **_array_given(scenario),
        "Guidance": f"{flown_by(scenario, result)}, every {scenario.guidance.step_s:g} s",
        **_predicted(scenario, result),
        **_target_rates(result),
        "Forces": ", ".join(["two-body", *forces]),
        **({"Space weather": weather_in_words(scenario)} if "drag" in forces else {}),
        "Eclipse": environment.eclipse,
        **({"Faults": ", ".join(faults)} if faults else {}),
        "Link": result.link,
        **link_facts(result),
        "Command digest": result.command_digest,
    }


def _array_given(scenario: Scenario) -> dict[str, str]:
    if not (array := scenario.array):
        return {}
    parts = [f"{array.power_w:,g} W when new, less {array.bus_w:,g} W for the bus"]
    if array.coverglass_um:
        cell = cell_of(array)
        parts.append(f"{array.coverglass_um:g} µm of glass on cells with C = {cell.c:g}, Dx = {cell.dx_mev_g:g} MeV/g")
    if array.ageing_per_year:
        parts.append(f"ageing of {100.0 * array.ageing_per_year:g}% a year")
    return {"Array": "; ".join(parts)}


def _predicted(scenario: Scenario, result: Result) -> dict[str, str]:
    if (plan := result.plan) is None:
        return {}
    part = ", for the burns alone" * is_for_burns_alone(scenario, plan["method"])
    return {"Predicted": f"{plan['days']:.2f} days, {figure(plan['propellant_kg'])} kg{part}"}


def _target_rates(result: Result) -> dict[str, str]:
    if "node_rate_deg_day" not in result.target:
        return {}
    phase = ", phase {phase_rate_deg_day:.4f} deg/day" * ("phase_deg" in result.target)
    found = {"Target's motion": f"RAAN {{node_rate_deg_day:.5f}} deg/day{phase}"}
    if "repeat" in result.target:
        through = ", through {node_longitude_deg:.4f} east" * ("node_longitude_deg" in result.target)
        found["Ground track"] = "{repeat[0]} revolutions in {repeat[1]} days" + through
    return {name: words.format(**result.target) for name, words in found.items()}


def link_facts(result: Result) -> dict[str, str]:
    found = {}
    if board := result.board:
        counts = f"{board['overruns']:,} overruns, {board['restarts']:,} restarts, {result.resends:,} packets resent"
        found["Board"] = f"worst step {board['worst_step_us']:,.0f} us, {counts}"
    if realtime := result.realtime:
        found["Real time"] = f"a step every {1e3 * realtime['period_s']:.4g} ms, {realtime['misses']:,} missed"
        if realtime["latency_ms"]:
            found["Latency"] = ", ".join(f"{name} {value:.3g} ms" for name, value in realtime["latency_ms"].items())
    return found
