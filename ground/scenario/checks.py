"""Mistakes that lie between keys rather than in one."""

import math
from collections.abc import Iterator

import numpy as np

from ground.scenario.burn_checks import check_burns
from ground.scenario.drift import node_by_drift
from ground.scenario.orbits import Target
from ground.scenario.power_checks import check_engines, check_power
from ground.scenario.problems import Problem, nearest
from ground.scenario.resolved import Scenario
from ground.scenario.schema import MAX_LATE_STEPS, GuidanceKeys, ScenarioFile, TimedCommand
from ground.truth.elements import elements_of, period_s
from guidance.records import Floats
from guidance.rules import (
    are_axes_in_line,
    are_gains_all_zero,
    are_on_times_crossed,
    can_stay_inclined,
    is_over_ceiling,
    is_under_floor,
)
from guidance.table import CONSTANT_GAINS, SETTINGS
from guidance.vectors import load
from hil.dictionary.commands import COMMANDS, OPERATOR_COMMANDS, TIMES
from hil.dictionary.fields import FieldError

_OSCULATING_KM = 25.0  # How far J2 takes a low perigee under its mean.


def cross_check(keys: ScenarioFile, start: Floats | None, target: Target | None) -> Iterator[Problem]:
    craft = keys.spacecraft
    if craft.dry_mass_kg < 0.01 * craft.mass_kg:
        fix = f"make it under 99% of mass_kg ({craft.mass_kg:g}), which includes the propellant"
        yield Problem("spacecraft.propellant_kg", f"is {craft.propellant_kg:g}; {fix}")
    for force in ("srp", "drag"):
        if (
            force in keys.environment.forces
            and craft.area_m2 is None
            and (force == "srp" or craft.drag_area_m2 is None)
        ):
            yield Problem("spacecraft.area_m2", f'is missing; add it, or take "{force}" out of environment.forces')
    yield from check_engines(keys)
    if keys.burns is not None:
        yield from check_burns(keys, keys.burns, target)
    if target is not None:
        yield from check_target(keys, target)
    yield from check_inclined_operation(start, target)
    yield from _check_navigation(keys)
    yield from check_power(keys)
    if keys.guidance.elements == "mean" and not keys.environment.is_oblate:
        yield Problem(
            "guidance.elements", 'is "mean", but there is no J2; add "j2" to environment.forces, or remove it'
        )
    if are_on_times_crossed(keys.limits.min_on_s or 0.0, keys.limits.max_on_s or 0.0):
        yield Problem("limits.max_on_s", "is under min_on_s, so the engine could never start; raise it")
    if keys.limits.max_duty and keys.limits.min_on_s and start is not None:
        a_km = min(float(elements_of(start).a_km), (target and target.a_km) or math.inf)
        if (most_s := 0.95 * keys.limits.max_duty * period_s(a_km)) < keys.limits.min_on_s:
            yield Problem(
                "limits.min_on_s", f"is more than max_duty allows in a revolution; make it {most_s:.0f} or less"
            )
    if (body := keys.attitude) and are_axes_in_line(
        load(np.array(body.thrust_axis), 0), load(np.array(body.array_axis), 0)
    ):
        fix = "give the axis that the array turns about, which is usually square to the engine's"
        yield Problem("attitude.array_axis", f"is along thrust_axis, so no roll could turn it to the Sun; {fix}")
    if keys.limits.propellant_reserve_kg > craft.mass_kg - craft.dry_mass_kg:
        yield Problem("limits.propellant_reserve_kg", "is more than the tank holds; lower it")
    yield from check_gains(keys.guidance, start, target)
    names = [station.name for station in keys.station]
    for number, name in enumerate(names, start=1):
        if name in names[: number - 1]:
            yield Problem(f"station[{number}].name", "is that of an earlier station; give each its own")
    for number, command in enumerate(keys.command, start=1):
        yield from _check_command(f"command[{number}]", command)


def check_target(keys: ScenarioFile, target: Target) -> Iterator[Problem]:
    """Against the keys that hold for every phase."""
    if (floor_km := keys.limits.min_perigee_altitude_km) is not None:
        perigee_km = target.perigee_altitude_km
        room_km = _OSCULATING_KM if keys.environment.is_oblate else 1.0
        if target.perigee_below_km is not None and floor_km > (most_km := target.perigee_below_km - room_km):
            fix = f"remove it, or make it {most_km:g} or less"
            yield Problem("limits.min_perigee_altitude_km", f"leaves no room under target.perigee_below_km; {fix}")
            perigee_km = None
        if perigee_km is not None and is_under_floor(perigee_km, floor_km):
            fix = f"lower it to the target's perigee, {perigee_km:,.1f} km, or less"
            yield Problem("limits.min_perigee_altitude_km", f"is {floor_km:g}, so the target cannot be reached; {fix}")
    if (ceiling_km := keys.limits.max_apogee_altitude_km) is not None:
        apogee_km = target.apogee_altitude_km
        if apogee_km is not None and is_over_ceiling(apogee_km, ceiling_km):
            fix = f"raise it to the target's apogee, {apogee_km:,.1f} km, or more"
            yield Problem("limits.max_apogee_altitude_km", f"is {ceiling_km:g}, so the target cannot be reached; {fix}")
    if keys.guidance.elements == "osculating" and keys.environment.is_oblate and target.moves:
        yield Problem("guidance.elements", 'is "osculating", but a target that moves is a mean orbit; remove it')


def check_keeping(scenario: Scenario) -> Iterator[Problem]:
    if scenario.keeping is None or scenario.target is None:
        return
    if scenario.is_one_sided:
        yield Problem("keeping", "has no box to hold, for the target is one-sided; remove it")
    elif node_by_drift(scenario) and not scenario.target.moves:
        yield Problem("keeping", "cannot hold a fixed RAAN against J2; add target.moving = true, or free raan_deg")
    if scenario.has_only_burns:
        yield Problem("keeping", "needs an engine that is not flown in [burns]; add a second")


def check_inclined_operation(start: Floats | None, target: Target | None) -> Iterator[Problem]:
    if start is None or target is None or target.longitude_deg is None or target.i_deg is not None:
        return
    if not can_stay_inclined(i_deg := float(elements_of(start).i_deg)):
        fix = f"the orbit starts at {i_deg:.1f}, so give target.i_deg"
        yield Problem("target.longitude_deg", f"needs an inclination up to 15 degrees; {fix}")


def _check_navigation(keys: ScenarioFile) -> Iterator[Problem]:
    navigation, faults = keys.navigation, keys.faults
    if navigation.latency_s > (most_s := MAX_LATE_STEPS * keys.guidance.step_s):
        fix = f"make it {most_s:g} or less, or lengthen guidance.step_s"
        yield Problem("navigation.latency_s", f"is more than {MAX_LATE_STEPS} steps; {fix}")
    has_gaps = navigation.fix_every_s or navigation.max_altitude_km
    if not (navigation.velocity or has_gaps) and navigation.velocity_sigma_m_s is not None:
        yield Problem("navigation.velocity_sigma_m_s", "is given, but the fixes have no velocity; remove it")
    for name in ("ut1_utc_s", "excess_day_s", "polar_x_arcsec", "polar_y_arcsec"):
        if navigation.frame != "itrf" and getattr(navigation, name):
            yield Problem(f"navigation.{name}", 'is for Earth-fixed fixes; add frame = "itrf", or remove it')
    if faults.noisy_spell_s > faults.noisy_spell_every_s:
        fix = f"make it {faults.noisy_spell_every_s:g} or less"
        yield Problem("faults.noisy_spell_s", f"is longer than noisy_spell_every_s; {fix}")
    elif faults.noisy_spell_s and not (faults.position_noise_km or faults.velocity_noise_m_s):
        yield Problem("faults.noisy_spell_s", "has no noise to multiply; add position_noise_km, or remove it")


def _check_command(key: str, command: TimedCommand) -> Iterator[Problem]:
    names = [name for name in OPERATOR_COMMANDS if COMMANDS[name].lasting]
    if command.send not in names:
        guess = nearest(command.send, names)
        fix = f"did you mean {guess}?" if guess else f"use one of {', '.join(names)}"
        yield Problem(f"{key}.send", f"is {command.send!r:.40}; {fix}")
        return
    try:
        COMMANDS[command.send].pack(command.arguments)
    except FieldError as error:
        yield Problem(key, str(error))
        return
    start_s, end_s = (float(command.arguments.get(name, 0.0)) for name in TIMES)
    if start_s < end_s <= command.runs_s:
        yield Problem(f"{key}.end_s", "is past by the time that the command runs; send it sooner")
    if command.run_at_s is not None and command.run_at_s < command.at_s:
        yield Problem(f"{key}.run_at_s", "is before at_s, when the command is sent; make it later")


def check_gains(keys: GuidanceKeys, start: Floats | None, target: Target | None) -> Iterator[Problem]:
    constant = (
        SETTINGS[name].default if getattr(keys, name) is None else getattr(keys, name) for name in CONSTANT_GAINS
    )
    if keys.feedback_law == "lyapunov" and are_gains_all_zero(*constant):
        yield Problem("guidance.e_gain", "is 0, as are h_gain and energy_gain; make one positive, or remove all three")
    if keys.law != "blend":
        return
    lists = {name: gains for name in ("a_gains", "e_gains", "i_gains") if (gains := getattr(keys, name))}
    nodes = max(map(len, lists.values()), default=0)
    for name, gains in lists.items():
        if len(gains) not in (1, nodes):
            yield Problem(f"guidance.{name}", f"has {len(gains)} values; give one, or {nodes} like the longest list")
    if nodes > 1 and start is not None and target is not None:
        element = {"a": "a_km", "e": "e", "i": "i_deg"}[keys.schedule]
        wanted = getattr(target, element)
        if wanted is None or abs(wanted - getattr(elements_of(start), element)) < 1e-6:
            fix = "schedule the gains on an element that the transfer changes"
            yield Problem("guidance.schedule", f'is "{keys.schedule}", which is free or starts at its target; {fix}')
