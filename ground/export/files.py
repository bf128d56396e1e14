"""Writes the exports that were asked for into a run's folder."""

from ground.export.aem import write_aem
from ground.export.oem import write_oem
from ground.export.opm import write_opm
from ground.loop.result import Result, history_of
from ground.report.charts import charts
from ground.report.folder import AEM, OEM, OPM, PLOT, PLOT_MARK, RunFolder
from ground.report.series import series_of
from ground.scenario.resolved import Scenario
from guidance.records import Floats


def export(folder: RunFolder, formats: list[str], scenario: Scenario, result: Result, rows: Floats) -> None:
    """`rows` is the whole log."""
    for kind, name, write in (("oem", OEM, write_oem), ("aem", AEM, write_aem)):
        if kind in formats:
            with folder.create(name) as file:
                write(file, scenario, rows)
    if "opm" in formats:
        with folder.create(OPM) as file:
            write_opm(file, scenario, result)
    if pictures := [kind for kind in ("png", "svg") if kind in formats]:
        from ground.export.plots import figures  # matplotlib is slow to load.

        series = series_of(history_of(result))
        for name, figure in figures(charts(scenario, series, history_of(result)), series):
            for kind in pictures:
                figure.savefig(folder.staged(f"{PLOT}{name}.{kind}"), dpi=300, metadata={"Creator": PLOT_MARK})
