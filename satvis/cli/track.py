"""`satvis track`."""

import sys
from collections.abc import Mapping

from satvis.base import limits
from satvis.cli import flags
from satvis.cli.job import Job
from satvis.cli.streams import FOR_PEOPLE, emit, emit_blocks, warn
from satvis.planning.tracks import track
from satvis.reporting.data.pass_list import samples_text
from satvis.reporting.tables.pass_table import sample_blocks
from satvis.values.checks import not_run


def run(source: str | None, inputs: Mapping[str, object], workers: str | None, output: str) -> None:
    job = Job.of(output, workers)
    scenario = flags.scenario_from(source, inputs, job.output)
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    with job.executor("Tracking", with_bar=not sys.stdout.isatty()) as executor:
        warnings, blocks = track(scenario, executor)
        warnings += not_run(scenario.checks)
        warn(warnings)
        if job.output in FOR_PEOPLE:
            emit_blocks(job.output, sample_blocks(scenario, blocks))
        else:
            emit(
                samples_text(scenario, blocks, warnings if job.output == "json" else None),
                data=True,
            )
