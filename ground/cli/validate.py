"""`ionhelm validate`"""

import argparse
from collections import Counter

from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text, progress_bar
from ground.errors import InputError
from ground.planning.job import Job
from ground.validation.cases import cases
from ground.validation.verdicts import FAILED, HEADINGS, Finding, judge, notes_of
from hil.notice import explain_compiling


def main(options: argparse.Namespace) -> int:
    known = cases()
    chosen = [case for case in known if options.all or case.quick]
    if options.names:
        chosen = [case for case in known if case.name.startswith(tuple(name.lower() for name in options.names))]
    if not chosen:
        names = ", ".join(dict.fromkeys(case.name.partition(",")[0] for case in known))
        raise InputError(f"no case begins with {' or '.join(options.names)}; the cases are {names}")
    findings: list[Finding] = []
    try:
        with explain_compiling(), progress_bar() as report:
            for case in chosen:
                report(len(findings) / len(chosen), case.name)
                findings.append(judge(case, Job()))
    finally:  # After Ctrl-C, what has been flown is still shown.
        _print(findings, len(known), options.json)
    return status.NOT_ARRIVED if any(finding.verdict == FAILED for finding in findings) else status.DONE


def _print(findings: list[Finding], known: int, as_json: bool) -> None:
    verdicts = Counter(finding.verdict for finding in findings)
    if as_json:
        print_json({"cases": [finding._asdict() for finding in findings], "failed": verdicts[FAILED]})
        return
    notes = notes_of(findings)
    print_table([HEADINGS, *(finding.cells(notes) for finding in findings)])
    print()
    for number, note in enumerate(notes, start=1):
        print_text(f"({number}) {note}")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.items())
    print_text(
        f"{len(findings)} of {known} cases: {counts}." + (" --all flies the rest." if len(findings) < known else "")
    )
