"""`satvis passes`."""

import sys
from collections.abc import Mapping

from satvis import limits
from satvis.cli import flags
from satvis.cli.streams import emit, emit_result, progress_bar, warn, width_of
from satvis.parallel import open_executor
from satvis.planning.contacts import summarise
from satvis.planning.pass_search import search_passes
from satvis.reporting import columns, tables
from satvis.reporting.pass_list import passes_csv, passes_json
from satvis.reporting.pass_table import passes_table


def run(
    source: str | None,
    inputs: Mapping[str, object],
    summary: bool,
    workers: str | None,
    scheduler: str | None,
    output: str,
) -> None:
    output, count = flags.output_format(output), flags.worker_count(workers, scheduler)
    scenario = flags.scenario_from(source, inputs, output)
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    # A bar would be torn up by rows streaming to the same terminal.
    bar = progress_bar("Finding passes", summary or not sys.stdout.isatty())
    with bar as progress, open_executor(count, scheduler, progress) as executor:
        warnings, blocks, spans_s = search_passes(scenario, executor)
        if not summary:
            warn(warnings)
        if summary:
            rows = summarise(scenario, blocks, spans_s)
        elif output == "table":
            emit(passes_table(scenario, blocks, width_of(sys.stdout), sys.stdout.encoding))
        elif output == "csv":
            emit(passes_csv(scenario, blocks), data=True)
        else:
            emit(passes_json(scenario, blocks, warnings), data=True)
    if summary:
        emit_result(output, warnings, {"summary": rows}, [tables.case_table(rows, columns.SUMMARY)])
