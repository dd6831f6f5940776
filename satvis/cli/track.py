"""`satvis track`."""

import sys
from collections.abc import Mapping

from satvis.base import limits
from satvis.cli import flags
from satvis.cli.streams import FOR_PEOPLE, emit, emit_blocks, progress_bar, warn
from satvis.execution.parallel import open_executor
from satvis.planning.tracks import track
from satvis.reporting.data.pass_list import samples_text
from satvis.reporting.tables.pass_table import sample_blocks
from satvis.values.checks import not_run


def run(source: str | None, inputs: Mapping[str, object], workers: str | None, output: str) -> None:
    output = flags.output_format(output)
    count = flags.worker_count(workers)
    scenario = flags.scenario_from(source, inputs, output)
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    bar = progress_bar("Tracking", not sys.stdout.isatty())
    with bar as progress, open_executor(count, None, progress) as executor:
        warnings, blocks = track(scenario, executor)
        warnings += not_run(scenario.checks)
        warn(warnings)
        if output in FOR_PEOPLE:
            emit_blocks(output, sample_blocks(scenario, blocks))
        else:
            emit(samples_text(scenario, blocks, warnings if output == "json" else None), data=True)
