"""`satvis estimate`."""

from collections.abc import Iterator, Mapping

from satvis.cli import flags
from satvis.cli.streams import emit_result, progress_bar
from satvis.execution.parallel import open_executor
from satvis.planning.estimates import estimate
from satvis.reporting.blocks.document import Block, Paragraph
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.summary import describe_satellites, describe_window
from satvis.reporting.tables.units import TimeUnit
from satvis.results.rows import EstimateRow
from satvis.values.scenario import Scenario


def run(source: str | None, inputs: Mapping[str, object], workers: str | None, output: str) -> None:
    output = flags.output_format(output)
    count = flags.worker_count(workers)
    scenario = flags.scenario_from(source, inputs, output, flags.PAPER_THRESHOLDS)
    with progress_bar("Estimating") as progress, open_executor(count, None, progress) as executor:
        rows, warnings = estimate(scenario, executor)
    emit_result(output, warnings, {"rows": rows}, _blocks(scenario, rows))


def _blocks(scenario: Scenario, rows: list[EstimateRow]) -> Iterator[Block]:
    unit = TimeUnit.suiting(row["longest_duration_s"] for row in rows)
    long_run = list(columns.long_run(unit))
    window = list(columns.window(unit))
    if scenario.data_rate_mbit_s:
        long_run.append(columns.DATA)
        window.append(columns.WINDOW_DATA)
    yield Paragraph(f"{describe_satellites(scenario)}. In the long run, over all nodes:")
    yield tables.case_table(rows, long_run)
    yield Paragraph(f"In the {describe_window(scenario)}:")
    yield tables.case_table(rows, window)
