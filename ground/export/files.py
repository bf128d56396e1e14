"""Writes the exports that were asked for into a run's folder."""

from collections.abc import Callable
from typing import IO

import numpy as np

from ground.export.aem import write_aem
from ground.export.oem import write_oem
from ground.export.opm import write_opm
from ground.export.request import ExportRequest
from ground.loop.result import Result, history_of
from ground.loop.rows import sizes
from ground.ranges import PICTURES
from ground.report.folder import AEM, OEM, OPM, PLOT, PLOT_MARK, RunFolder
from ground.report.page import charts
from ground.report.series import series_of
from ground.scenario.resolved import Scenario
from guidance.records import Floats

_HISTORIES = {"oem": (OEM, write_oem), "aem": (AEM, write_aem)}


def export(
    folder: RunFolder, request: ExportRequest, scenario: Scenario, result: Result, whole_log: Callable[[], Floats]
) -> list[str]:
    """Returns the warnings. `whole_log` is called only if a message needs it."""
    warnings: list[str] = []
    if histories := [history for kind, history in _HISTORIES.items() if kind in request.kinds]:
        rows = whole_log()
        for name, write in histories:
            with folder.create(name) as file:
                write(file, scenario, rows, request.form, warnings)
    if "opm" in request.kinds:
        with folder.create(OPM) as file:
            write_opm(file, scenario, result, request.form, warnings)
    if pictures := [kind for kind in PICTURES if kind in request.kinds]:
        from ground.export.plots import figures  # matplotlib is slow to load.

        series = series_of(history_of(result))
        for name, figure in figures(charts(scenario, series, history_of(result)), series):
            for kind in pictures:
                figure.savefig(folder.staged(f"{PLOT}{name}.{kind}"), dpi=300, metadata={"Creator": PLOT_MARK})
    return [f"exports in {request.form.frame}: {warning}" for warning in warnings]


def logged_rows(log_file: IO[bytes], scenario: Scenario) -> Floats:
    """From the file that a flight wrote its whole log to."""
    log_file.flush()
    return np.asarray(np.memmap(log_file, float, "r")).reshape(-1, sizes(scenario.attitude is not None)[0])
