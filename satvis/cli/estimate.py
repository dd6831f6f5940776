"""`satvis estimate`."""

from collections.abc import Mapping

from satvis.cli import flags
from satvis.cli.streams import emit_result, progress_bar
from satvis.execution.parallel import open_executor
from satvis.planning.estimates import estimate
from satvis.reporting.tables.estimate_tables import estimate_blocks


def run(source: str | None, inputs: Mapping[str, object], workers: str | None, output: str) -> None:
    output = flags.output_format(output)
    count = flags.worker_count(workers)
    scenario = flags.scenario_from(source, inputs, output, flags.PAPER_THRESHOLDS)
    with progress_bar("Estimating") as progress, open_executor(count, None, progress) as executor:
        rows, warnings = estimate(scenario, executor)
    emit_result(output, warnings, {"rows": rows}, estimate_blocks(scenario, rows))
