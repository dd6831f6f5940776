"""`satvis estimate`."""

from collections.abc import Iterator, Mapping

from satvis import limits
from satvis.cli import flags
from satvis.cli.streams import emit_result
from satvis.planning.estimates import estimate
from satvis.reporting import columns, tables
from satvis.reporting.document import Block, Paragraph
from satvis.reporting.summary import describe_satellites, describe_window
from satvis.reporting.units import TimeUnit
from satvis.results.rows import EstimateRow
from satvis.scenario import Scenario


def run(
    source: str | None, inputs: Mapping[str, object], data_rate: str | None, output: str
) -> None:
    output = flags.output_format(output)
    rate_mbit_s = None
    if data_rate is not None:
        rate_mbit_s = flags.number("--data-rate", data_rate, limits.DATA_RATE_MBIT_S)
    scenario = flags.scenario_from(source, inputs, output, flags.PAPER_THRESHOLDS)
    rows, warnings = estimate(scenario, rate_mbit_s)
    emit_result(output, warnings, {"rows": rows}, _blocks(scenario, rows, rate_mbit_s is not None))


def _blocks(scenario: Scenario, rows: list[EstimateRow], with_data: bool) -> Iterator[Block]:
    unit = TimeUnit.suiting(row["longest_duration_s"] for row in rows)
    long_run, window = list(columns.long_run(unit)), list(columns.window(unit))
    if with_data:
        long_run.append(columns.DATA)
        window.append(columns.WINDOW_DATA)
    yield Paragraph(f"{describe_satellites(scenario)}. In the long run, over all nodes:")
    yield tables.case_table(rows, long_run)
    yield Paragraph(f"In the {describe_window(scenario)}:")
    yield tables.case_table(rows, window)
