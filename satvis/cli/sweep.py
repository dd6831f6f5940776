"""`satvis sweep`."""

from satvis.base import limits
from satvis.base.errors import located
from satvis.cli import flags
from satvis.cli.streams import emit_result, progress_bar, say
from satvis.comparison.sweep import sweep
from satvis.execution.parallel import open_executor
from satvis.inputs.formulas import formula_warnings, read_formulas
from satvis.inputs.orbits.orbit_values import inclination_list
from satvis.reporting.data.report_folder import write_report_files
from satvis.reporting.data.results import with_own_formulas
from satvis.reporting.tables.summary import sweep_blocks
from satvis.results.sweep import Grid
from satvis.values.scenario import DEFAULT_TOLERANCE_PCT


def read_grid(
    altitude: list[str],
    inclination: list[str],
    eccentricity: list[str],
    latitude: list[str],
    min_elevation: list[str],
    perigee: str,
    days: str,
    tolerance: str | None,
    formulas: list[str],
) -> Grid:
    with located("--formula"):
        own = read_formulas(formulas)
    with located("--inclination"):
        inclinations = inclination_list(inclination)
    return Grid(
        flags.number_list("--altitude", altitude, limits.ALTITUDE_KM),
        inclinations,
        flags.number_list("--latitude", latitude, limits.LATITUDE_DEG),
        flags.number_list("--min-elevation", min_elevation, limits.MIN_ELEVATION_DEG),
        flags.number("--days", days, limits.DAYS),
        flags.number("--tolerance", tolerance or str(DEFAULT_TOLERANCE_PCT), limits.TOLERANCE_PCT),
        own,
        flags.number_list("--eccentricity", eccentricity, limits.ECCENTRICITY),
        flags.number("--argument-of-perigee", perigee, limits.ANGLE_DEG),
    )


def run(
    grid: Grid, out: str | None, workers: str | None, scheduler: str | None, output: str
) -> None:
    output = flags.output_format(output)
    folder = flags.out_folder(out)
    count = flags.worker_count(workers, scheduler)
    with (
        progress_bar("Sweeping") as progress,
        open_executor(count, scheduler, progress) as executor,
    ):
        result = sweep(grid, executor)
    result.warnings.extend(formula_warnings(grid.formulas))
    if folder:
        from satvis.reporting.pages.bundle import sweep_files  # Loads matplotlib.

        write_report_files(folder, sweep_files(result))
    rows = with_own_formulas(result.rows, result.formula_scores) if output == "csv" else result.rows
    lists = {"rows": rows, "formulas": result.formula_rows()}
    emit_result(output, result.warnings, lists, sweep_blocks(result))
    if folder:
        say(f"Report: {folder / 'report.html'}")
