"""`satvis validate`."""

from collections.abc import Mapping, Sequence

from satvis.base.wording import collapse_warnings
from satvis.cli import flags
from satvis.cli.checks import say_checks
from satvis.cli.job import Job
from satvis.cli.streams import FOR_PEOPLE, emit, emit_blocks, warn
from satvis.comparison.crosscheck import require_validatable, validate
from satvis.reporting.data.results import all_warnings, result_json, with_own_formulas
from satvis.reporting.data.serialize import csv_texts
from satvis.reporting.tables.screen import screen_blocks


def run(
    sources: list[str],
    inputs: Mapping[str, object],
    details: bool,
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> bool:
    """Whether every check passed."""
    job = Job.of(output, workers, scheduler, out)
    names: Sequence[str | None] = sources or (None,)
    scenarios = [flags.scenario_from(s, inputs, job.output, flags.PAPER_THRESHOLDS) for s in names]
    for scenario in scenarios:
        require_validatable(scenario)
    flags.require_safe(job.folder, "validate", scenarios)
    with job.executor("Simulating") as executor:
        validations = [validate(scenario, executor) for scenario in scenarios]
    if job.folder:
        from satvis.publish import write_validations  # Loads matplotlib.

        warn(write_validations(validations, job.folder))

    warn(all_warnings(validations, collapse_warnings))
    if job.output in FOR_PEOPLE:
        emit_blocks(job.output, (block for v in validations for block in screen_blocks(v, details)))
    else:
        most = max(len(scenario.formulas) for scenario in scenarios)
        rows = (
            row
            for v in validations
            for row in with_own_formulas(v.thresholds, v.formula_scores, most)
        )
        emit(result_json(validations) if job.output == "json" else csv_texts(rows), data=True)
    if job.output != "table":
        say_checks(check for validation in validations for check in validation.checks)
    job.say_report("index.html" if len(validations) > 1 else "report.html")
    return all(validation.passed for validation in validations)
