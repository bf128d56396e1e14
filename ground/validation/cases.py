"""Every published figure that has a case, and how far from it ours may be."""

import csv
from functools import partial
from pathlib import Path
from string import Template
from typing import Any

from ground.scenario.loading import load_scenario, parse_scenario
from ground.validation.case import Case
from ground.validation.missions import missions

_THESIS_SLACK = 1.03
_THESIS = Template("""
epoch = 2017-06-21T00:00:00Z
spacecraft = {mass_kg = $mass_kg}
engine = [$arcjets {thrust_n = 1.16, isp_s = 1788}]
target = {a_km = 42164, e = 0, i_deg = 0}
tolerance = {a_km = 200, e = 0.0047, i_deg = 0.1}
environment = {eclipse = "$eclipse", sun_direction = [-1, 0, 0]}
[initial]
perigee_altitude_km = $perigee_altitude_km
apogee_altitude_km = $apogee_altitude_km
i_deg = $i_deg
$angles
""")
_ARCJETS = Template("{thrust_n = 2.54, isp_s = 502, until_perigee_altitude_km = $switch_altitude_km},")

_PLANE_CHANGE = (
    "The planes are 31.9 degrees apart. One impulse would need 15 days of this engine's thrust, and Edelbaum's formula "
    "gives 23 with no shadow."
)
_UNDER_OPTIMUM = (
    "It is under the averaged optimum, which is the limit used here. The thesis holds the line of apsides still, and "
    "does not fly its result."
)


def cases() -> list[Case]:
    def near(name: str, source: str, published: float, share: float, **more: Any) -> Case:
        limits = (published * (1.0 - share), published * (1.0 + share))
        return Case(name, source, published, limits, partial(load_scenario, name), quick=True, **more)

    def under(name: str, source: str, published: float, most: float = 0.0, quick: bool = True, **more: Any) -> Case:
        load = partial(load_scenario, name.partition(",")[0])
        return Case(name, source, published, (0.0, most or published), load, quick=quick, **more)

    leeghim, kitamura, thesis = "Leeghim et al. (2014)", "Kitamura et al. (2017)", "Sreesawet (2014)"
    tan = {"method": "burns", "measure": "delta_v_m_s"}
    return [
        *missions(),
        near("leeghim-node-flip", f"{leeghim}, table 2", 35.1, 0.05),
        near("leeghim-molniya", f"{leeghim}, table 3", 24.7, 0.05),
        under("leeghim-leo-shadow", f"{leeghim}, table 4", 14.8, 48.0, erratum=_PLANE_CHANGE),
        near("kitamura", f"{kitamura}, table 3", 83.6, 0.04),
        *(
            under(
                f"kitamura, on {element}",
                f"{kitamura}, table 3",
                days,
                most,
                quick=False,
                method="gains",
                settings={"schedule": element},
            )
            for element, days, most in (("a", 70.2, 70.2), ("e", 70.3, 70.3), ("i", 70.2, 70.3))
        ),
        under("kitamura-tight", f"{kitamura}, to a tighter box", 70.2, 71.5, quick=False, method="gains"),
        under("kitamura-sunlit", "pyqlaw 0.2.3", 72.68),
        under("petropoulos-b", "pyqlaw 0.2.3", 143.6),
        under("gergaud", "The Caillau-Gergaud problem's extremal", 50.608, 51.11, quick=False, method="optimal"),
        near("tan-meo", "Tan et al. (2009), table 4", 1455.9, 0.003, **tan),
        near("tan-igso", "Tan et al. (2009), table 4", 913.6, 0.003, **tan),
        under("thesis-planar", f"{thesis}, table 4.2", 45.75, method="revs"),
        under("thesis-inclined", f"{thesis}, table 4.3", 81.56, method="revs", settings={"objective": "II"}),
        under("thesis-engine-switch", f"{thesis}, table 4.4", 101.44, method="revs", settings={"objective": "II"}),
        *map(_thesis_case, _thesis_rows()),
    ]


def _thesis_rows() -> list[dict[str, str]]:
    with Path(__file__).with_name("thesis-tables.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _thesis_case(row: dict[str, str]) -> Case:
    inclined, switch_km = float(row["i_deg"]) > 0.0, row["switch_altitude_km"]
    name = f"thesis-{row['table']}, {row['perigee_altitude_km']} x {row['apogee_altitude_km']} km"
    name += f", {row['i_deg']} deg" * inclined + (
        f", switch at {switch_km}" if switch_km else f", type {row['objective']}"
    )
    angles = "raan_deg = 270\nargp_deg = 90" * inclined
    text = _THESIS.substitute(row, arcjets=_ARCJETS.substitute(row) if switch_km else "", angles=angles)
    published, optimum = float(row["published_days"]), float(row["averaged_optimum_days"] or 0.0)
    return Case(
        name,
        f"Sreesawet (2014), table {row['table']}",
        published,
        (0.0, _THESIS_SLACK * max(published, optimum)),
        partial(parse_scenario, text, name, name=name),
        "revs",
        {"objective": row["objective"]},
        erratum=_UNDER_OPTIMUM if published < optimum else "",
    )
