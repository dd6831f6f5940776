"""`satvis passes`."""

import sys
from collections.abc import Mapping

from satvis.base import limits
from satvis.cli import flags
from satvis.cli.checks import say_checks
from satvis.cli.job import Job
from satvis.cli.streams import (
    FOR_PEOPLE,
    emit,
    emit_blocks,
    emit_result,
    warn,
    width_of,
)
from satvis.inputs.settings import OPTIONS
from satvis.planning.pass_search import search_passes
from satvis.reporting.blocks.latex import TEXT_WIDTH
from satvis.reporting.data.pass_list import passes_csv, passes_json
from satvis.reporting.tables.pass_table import pass_blocks
from satvis.values.checks import not_run
from satvis.values.scenario import Scenario

_SUMMARY_KEYS = "data_rate_mbit_s", "rate_table", "generation_rate_mbit_s", "keep_stations"


def run(
    source: str | None,
    inputs: Mapping[str, object],
    summary: bool,
    out: str | None,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> bool:
    """Whether every check passed."""
    job = Job.of(output, workers, scheduler, out)
    scenario = flags.scenario_from(source, inputs, job.output)
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    flags.require_safe(job.folder, "passes", [scenario])
    if summary or job.folder:
        return _sum_up(scenario, job)
    # A bar would be torn up by rows streaming to the same terminal.
    with job.executor("Finding passes", with_bar=not sys.stdout.isatty()) as executor:
        warnings, blocks, _ = search_passes(scenario, executor)
        warnings += not_run(scenario.checks)
        for key in (key for key in _SUMMARY_KEYS if inputs[key]):
            warnings.append(f"{OPTIONS[key].flag} shows only with --summary or --out")
        warn(warnings)
        if job.output in FOR_PEOPLE:
            width = TEXT_WIDTH if job.output == "latex" else width_of(sys.stdout)
            emit_blocks(job.output, pass_blocks(scenario, blocks, width))
        elif job.output == "csv":
            emit(passes_csv(scenario, blocks), data=True)
        else:
            emit(passes_json(scenario, blocks, warnings), data=True)
    return True


def _sum_up(scenario: Scenario, job: Job) -> bool:
    from satvis.comparison.contacts import contacts
    from satvis.reporting.data.results import contact_lists
    from satvis.reporting.tables.contact_tables import contact_blocks

    with job.executor("Finding passes") as executor:
        result = contacts(scenario, executor)
        if job.folder:
            from satvis.publish import write_contacts  # Loads matplotlib.

            warn(write_contacts(result, job.folder, executor))
    emit_result(job.output, result.warnings, contact_lists(result), contact_blocks(result))
    if job.output != "table":
        say_checks(result.checks)
    job.say_report()
    return result.passed
