"""`satvis coverage`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.checks import say_checks
from satvis.cli.job import Job
from satvis.cli.streams import emit_result, warn
from satvis.comparison.coverage import coverage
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
    job = Job.of(output, workers, scheduler, out)
    scenario = flags.scenario_from(source, inputs, job.output, needs_stations=False)
    flags.require_safe(job.folder, "coverage", [scenario])
    with job.executor("Covering") as executor:
        result = coverage(scenario, executor)
    if job.folder:
        from satvis.publish import write_coverage  # Loads matplotlib.

        warn(write_coverage(result, job.folder))
    emit_result(job.output, result.warnings, coverage_lists(result), coverage_blocks(result))
    if job.output != "table":
        say_checks(result.checks)
    job.say_report()
    return result.passed
