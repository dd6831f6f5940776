"""`satvis estimate`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.job import Job
from satvis.cli.streams import emit_result
from satvis.planning.estimates import estimate
from satvis.reporting.tables.estimate_tables import estimate_blocks


def run(source: str | None, inputs: Mapping[str, object], workers: str | None, output: str) -> None:
    job = Job.of(output, workers)
    scenario = flags.scenario_from(source, inputs, job.output, flags.PAPER_THRESHOLDS)
    with job.executor("Estimating") as executor:
        rows, warnings = estimate(scenario, executor)
    emit_result(job.output, warnings, {"rows": rows}, estimate_blocks(scenario, rows))
