"""`satvis sweep`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.job import Job
from satvis.cli.streams import emit_result
from satvis.inputs.grid import read_grid
from satvis.reporting.data.results import with_own_formulas
from satvis.reporting.tables.sweep_tables import sweep_blocks
from satvis.studies.sweep import sweep


def run(
    keys: Mapping[str, object],
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> None:
    grid = read_grid(keys, flags.flag_of)
    job = Job.of(output, workers, scheduler, out)
    with job.executor("Sweeping") as executor:
        result = sweep(grid, executor)
    if job.folder:
        from satvis.publish import write_sweep  # Loads matplotlib.

        write_sweep(result, job.folder)
    rows = (
        with_own_formulas(result.rows, result.formula_scores)
        if job.output == "csv"
        else result.rows
    )
    lists = {"rows": rows, "formulas": result.formula_rows()}
    emit_result(job.output, result.warnings, lists, sweep_blocks(result))
    job.say_report()
