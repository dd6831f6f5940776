"""`satvis passes`."""

import sys
from collections.abc import Mapping
from pathlib import Path

from satvis.base import limits
from satvis.cli import flags
from satvis.cli.checks import say_checks
from satvis.cli.streams import (
    FOR_PEOPLE,
    emit,
    emit_blocks,
    emit_result,
    progress_bar,
    say,
    warn,
    width_of,
)
from satvis.execution.parallel import open_executor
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
    output = flags.output_format(output)
    count = flags.worker_count(workers, scheduler)
    folder = flags.out_folder(out)
    scenario = flags.scenario_from(source, inputs, output)
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    flags.require_safe(folder, "passes", [scenario])
    if summary or folder:
        return _sum_up(scenario, folder, count, scheduler, output)
    # A bar would be torn up by rows streaming to the same terminal.
    bar = progress_bar("Finding passes", not sys.stdout.isatty())
    with bar as progress, open_executor(count, scheduler, progress) as executor:
        warnings, blocks, _ = search_passes(scenario, executor)
        warnings += not_run(scenario.checks)
        for key in (key for key in _SUMMARY_KEYS if inputs[key]):
            warnings.append(f"{OPTIONS[key].flag} shows only with --summary or --out")
        warn(warnings)
        if output in FOR_PEOPLE:
            width = TEXT_WIDTH if output == "latex" else width_of(sys.stdout)
            emit_blocks(output, pass_blocks(scenario, blocks, width))
        elif output == "csv":
            emit(passes_csv(scenario, blocks), data=True)
        else:
            emit(passes_json(scenario, blocks, warnings), data=True)
    return True


def _sum_up(
    scenario: Scenario, folder: Path | None, workers: int | None, scheduler: str | None, output: str
) -> bool:
    from satvis.comparison.contacts import contacts
    from satvis.reporting.data.results import contact_lists
    from satvis.reporting.tables.contact_tables import contact_blocks

    bar = progress_bar("Finding passes")
    with bar as progress, open_executor(workers, scheduler, progress) as executor:
        result = contacts(scenario, executor)
        if folder:
            from satvis.publish import write_contacts  # Loads matplotlib.

            warn(write_contacts(result, folder, executor))
    emit_result(output, result.warnings, contact_lists(result), contact_blocks(result))
    if output != "table":
        say_checks(result.checks)
    if folder:
        say(f"Report: {folder / 'report.html'}")
    return result.passed
