"""Writes the table of `docs/validation.md`: ionhelm validate --all --json | python -m ground.validation.page"""

import json
import sys
import textwrap

from ground.validation.verdicts import HEADINGS, Finding, notes_of


def markdown(findings: list[Finding]) -> str:
    notes = notes_of(findings)
    rows = [HEADINGS, ("---",) * len(HEADINGS), *(finding.cells(notes) for finding in findings)]
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    listed = (textwrap.fill(f"{number}. {note}", 120, subsequent_indent="   ") for number, note in enumerate(notes, 1))
    return "\n".join([*lines, "", *listed]) + "\n"


if __name__ == "__main__":
    print(markdown([Finding(**values) for values in json.load(sys.stdin)["cases"]]), end="")
