"""Flies a case and judges it."""

from typing import NamedTuple

from ground.errors import PlanningError
from ground.loop.closed_loop import ClosedLoop
from ground.planning.job import Job
from ground.planning.methods import make_plan
from ground.planning.proof import proof_of
from ground.scenario.pilots import pilots_of
from ground.validation.case import Case

HEADINGS = ("Case", "Source", "Flown by", "Reference", "Ours", "Difference", "Verdict")
FAILED = "FAILED"

_UNITS = {"days": "d", "delta_v_m_s": "m/s"}
_CLOSE = 0.005


class Finding(NamedTuple):
    case: str
    source: str
    flown_by: str
    unit: str
    published: float
    ours: float | None
    difference: float | None
    """As a share of the published figure."""
    verdict: str
    note: str

    def cells(self, notes: list[str]) -> tuple[str, ...]:
        ours, difference = (
            ("", "") if self.ours is None else (f"{self.ours:.2f} {self.unit}", f"{self.difference:+.2%}")
        )
        mark = f" ({notes.index(self.note) + 1})" if self.note else ""
        return (
            self.case,
            self.source,
            self.flown_by,
            f"{self.published:g} {self.unit}",
            ours,
            difference,
            self.verdict + mark,
        )


def judge(case: Case, job: Job) -> Finding:
    scenario = case.load()
    flown_by = f"plan {case.method}" if case.method else "keeping" if scenario.keeping else pilots_of(scenario)
    finding = Finding(case.name, case.source, flown_by, _UNITS[case.measure], case.published, None, None, FAILED, "")
    try:
        flown = (
            make_plan(scenario, case.method, job, **case.settings).flown
            if case.method
            else proof_of(ClosedLoop(scenario).fly())
        )
    except PlanningError as error:
        return finding._replace(note=str(error))
    if flown is None or flown.outcome != "arrived":
        return finding._replace(note=f"It did not arrive: {flown and flown.reason}.")
    ours: float = getattr(flown, case.measure)
    finding = finding._replace(ours=ours, difference=ours / case.published - 1.0)
    if not case.limits[0] <= ours <= case.limits[1]:
        return finding._replace(note=f"It should be from {case.limits[0]:.2f} to {case.limits[1]:.2f}.")
    if case.erratum and ours > case.published:
        return finding._replace(verdict="erratum", note=f"The published figure cannot be right. {case.erratum}")
    faster = case.limits[0] == 0.0 and ours < (1.0 - _CLOSE) * case.published
    return finding._replace(verdict="faster" if faster else "agrees")


def notes_of(findings: list[Finding]) -> list[str]:
    return list(dict.fromkeys(finding.note for finding in findings if finding.note))
