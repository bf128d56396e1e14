"""`make tuning`: flies missions with each tuned constant a fifth lower and a quarter higher, and renews its page.

Given the names of some constants, it sweeps only those. A constant is tuned if its docstring ends in "Tuned.".
The step is compiled once, with those constants as variables.
"""

import ctypes
import importlib
import re
import sys
import tempfile
from pathlib import Path

from ground import load_scenario, plan, simulate
from guidance.compiler import toolchain
from guidance.compiler.kernel import _Native
from guidance.computer import STEP
from guidance.memory import Memory
from guidance.records import allocate
from guidance.translator.c.unit import Unit
from guidance.translator.c.words import kernel_source
from guidance.translator.datatypes import Record
from guidance.translator.infer.program import Program
from guidance.translator.source import Symbol, module_named

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "contributor" / "tuning.md"
MARK = "<!-- generated: sweep -->"
FACTORS = (0.8, 1.25)

NOISE = {"faults.position_noise_km": 0.1, "faults.velocity_noise_m_s": 0.05, "faults.thrust_scale": 0.97}
BODY = {"attitude.max_rate_deg_s": 0.1, "attitude.max_acceleration_deg_s2": 0.0005}
MISSIONS = {
    "slot": ("constellation", {"keeping.days": 10}),
    "weak": ("constellation", {"faults.thrust_scale": 0.5}),
    "node": ("precession", {}),
    "relocation": ("relocation", {"guidance.day_cost_m_s": 0.5}),
    "geo": ("geo-keeping", {"keeping.days": 60}),
    "geo-attitude": ("geo-keeping", {"keeping.days": 30, **BODY}),
    "ltan": ("local-time", {"keeping.days": 60, "limits.max_days": 400}),
    "duty": ("kitamura", {"limits.max_duty": 0.7}),
    "low-duty": ("kitamura", {"limits.max_duty": 0.5}),
    "gto": ("gto-geo", {}),
    "longitude": ("gto-geo", {"target.longitude_deg": 30}),
    "coasting": ("kitamura", {"guidance.relative_effectivity": 0.3, **BODY}),
    "chatter": ("petropoulos-c", {"guidance.law": "qlaw"}),
    "planned": ("gto-geo", {"faults.thrust_scale": 0.97}),
    "disposal": ("graveyard", {}),
    "noisy-geo": ("geo-keeping", {"keeping.days": 30, **NOISE}),
    "noisy-low": ("constellation", NOISE),
}
FLOWN_FOR = {  # By a constant's own name, or else by its module's or its package's.
    "_NEARLY_DUE": "geo-attitude",
    "_ACROSS_DUTY": "low-duty",
    "burn_scheduler": "slot geo relocation",
    "correction_loop": "slot weak geo",
    "corrections": "slot geo relocation",
    "legs": "slot node",
    "phasing": "slot relocation",
    "geo": "geo noisy-geo",
    "leo": "ltan",
    "station_keeping": "slot geo",
    "duty_limited_approach": "low-duty",
    "switching": "duty",
    "fire": "duty",
    "terminal": "gto longitude chatter",
    "chatter": "gto chatter",
    "slot": "longitude",
    "costate_schedule": "planned",
    "disposal": "disposal",
    "effectivity": "coasting",
    "look_ahead": "coasting",
    "attitude": "coasting",
    "navigate": "noisy-geo noisy-low",
}


def tuned_constants():
    """Each symbol, with its value."""
    found = {}
    for path in sorted((ROOT / "guidance").rglob("*.py")):
        if "Tuned." in path.read_text(encoding="utf-8"):
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for name, definition in module_named(module.__name__).definitions.items():
                if definition.note.endswith("Tuned."):
                    found[Symbol(module.__name__, name)] = getattr(module, name)
    return found


def label(symbol, value):
    """The first two cells of its row."""
    return f"| `{'.'.join([*symbol.module.split('.')[1:][-2:], symbol.name])}` | {value:.4g} |"


def install_adjustable_step(symbols):
    """Gives each constant as a C variable of the step that this process then flies."""
    names = Unit([Program().routine(STEP.function, [Record(Memory)])]).context.names
    example = (allocate(Memory)[0],)
    source = kernel_source(STEP.function, example)
    for symbol in symbols:
        source = re.sub(rf"static const (double {names.of(symbol)} =)", r"\1", source)
    with tempfile.NamedTemporaryFile(suffix=".so") as file:
        file.write(toolchain.shared_library(source))
        file.flush()
        library = ctypes.PyDLL(file.name)
    STEP._native = _Native(library, example)
    return {symbol: ctypes.c_double.in_dll(library, names.of(symbol)) for symbol in symbols}


def scenario_of(mission):
    name, changes = MISSIONS[mission]
    if mission != "planned":
        return load_scenario(name, changes=changes)
    with tempfile.TemporaryDirectory() as folder:
        plan(load_scenario(name), "optimal", deadline_days=80, stage="basic").save(Path(folder, "plan.json"))
        return load_scenario(name, changes=changes, plan=Path(folder, "plan.json"))


def effect(before, after):
    """The largest change among the missions, of the delta-v and of the time."""
    if failed := [name for name in before if after[name].outcome != before[name].outcome]:
        return f"`{failed[0]}` ends in {after[failed[0]].outcome}"
    changes = [
        max((getattr(after[name], figure) / getattr(before[name], figure) - 1.0 for name in before), key=abs)
        for figure in ("delta_v_m_s", "days")
    ]
    return "; ".join(f"{change:+.1%}" if abs(change) >= 5e-4 else "0" for change in changes)


def main():
    constants = tuned_constants()
    variables = install_adjustable_step(constants)
    scenarios = {mission: scenario_of(mission) for mission in MISSIONS}
    usual = {mission: simulate(scenario) for mission, scenario in scenarios.items()}
    before, table, after = PAGE.read_text(encoding="utf-8").split(MARK)
    rows = ["| Constant | Value | Flown | A fifth lower | A quarter higher |", "|---|---|---|---|---|"]
    for symbol, value in constants.items():
        if sys.argv[1:] and symbol.name not in sys.argv[1:]:
            rows += [row for row in table.splitlines() if row.startswith(label(symbol, value))]
            continue
        parts = reversed([*symbol.module.split("."), symbol.name])
        missions = next(FLOWN_FOR[part] for part in parts if part in FLOWN_FOR).split()
        effects = []
        for factor in FACTORS:
            variables[symbol].value = factor * value
            flown = {mission: simulate(scenarios[mission]) for mission in missions}
            effects.append(effect({mission: usual[mission] for mission in missions}, flown))
        variables[symbol].value = value
        rows.append(f"{label(symbol, value)} {', '.join(missions)} | {' | '.join(effects)} |")
        print(rows[-1], file=sys.stderr, flush=True)
    PAGE.write_text("\n".join([before + MARK, *rows, "", MARK + after]), encoding="utf-8")


if __name__ == "__main__":
    main()
