"""`satvis sweep`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.streams import emit_result, progress_bar, say
from satvis.comparison.sweep import sweep
from satvis.execution.parallel import open_executor
from satvis.inputs.grid import read_grid
from satvis.reporting.data.results import with_own_formulas
from satvis.reporting.tables.sweep_tables import sweep_blocks


def run(
    keys: Mapping[str, object],
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> None:
    grid = read_grid(keys, flags.flag_of)
    output = flags.output_format(output)
    folder = flags.out_folder(out)
    count = flags.worker_count(workers, scheduler)
    with (
        progress_bar("Sweeping") as progress,
        open_executor(count, scheduler, progress) as executor,
    ):
        result = sweep(grid, executor)
    if folder:
        from satvis.publish import write_sweep  # Loads matplotlib.

        write_sweep(result, folder)
    rows = with_own_formulas(result.rows, result.formula_scores) if output == "csv" else result.rows
    lists = {"rows": rows, "formulas": result.formula_rows()}
    emit_result(output, result.warnings, lists, sweep_blocks(result))
    if folder:
        say(f"Report: {folder / 'report.html'}")
