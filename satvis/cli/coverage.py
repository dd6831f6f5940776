"""`satvis coverage`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.checks import say_checks
from satvis.cli.streams import emit_result, progress_bar, say, warn
from satvis.comparison.coverage import coverage
from satvis.execution.parallel import open_executor
from satvis.reporting.data.results import coverage_lists
from satvis.reporting.tables.coverage_tables import coverage_blocks


def run(
    source: str | None,
    inputs: Mapping[str, object],
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> bool:
    """Whether every check passed."""
    output = flags.output_format(output)
    count = flags.worker_count(workers, scheduler)
    folder = flags.out_folder(out)
    scenario = flags.scenario_from(source, inputs, output, needs_stations=False)
    flags.require_safe(folder, "coverage", [scenario])
    with (
        progress_bar("Covering") as progress,
        open_executor(count, scheduler, progress) as executor,
    ):
        result = coverage(scenario, executor)
    if folder:
        from satvis.publish import write_coverage  # Loads matplotlib.

        warn(write_coverage(result, folder))
    emit_result(output, result.warnings, coverage_lists(result), coverage_blocks(result))
    if output != "table":
        say_checks(result.checks)
    if folder:
        say(f"Report: {folder / 'report.html'}")
    return result.passed
