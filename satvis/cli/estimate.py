"""`satvis estimate`."""

from collections.abc import Iterator, Mapping

from satvis import limits
from satvis.cli import flags
from satvis.cli.streams import emit_result
from satvis.planning.estimates import estimate
from satvis.reporting import tables
from satvis.reporting.document import Block, Paragraph
from satvis.results.rows import EstimateRow


def run(
    source: str | None, inputs: Mapping[str, object], data_rate: str | None, output: str
) -> None:
    output = flags.output_format(output)
    rate_mbit_s = None
    if data_rate is not None:
        rate_mbit_s = flags.number("--data-rate", data_rate, limits.DATA_RATE_MBIT_S)
    scenario = flags.scenario_from(source, inputs, output, flags.PAPER_THRESHOLDS)
    rows, warnings = estimate(scenario, rate_mbit_s)
    emit_result(output, warnings, {"rows": rows}, _blocks(rows, rate_mbit_s is not None))


def _blocks(rows: list[EstimateRow], with_data: bool) -> Iterator[Block]:
    yield tables.case_table(rows, [*tables.ESTIMATE, tables.DATA] if with_data else tables.ESTIMATE)
    if repeating := [row for row in rows if row["min_passes_per_day"] is not None]:
        yield Paragraph("The ground track repeats. Over station longitudes, the figures range:")
        yield tables.case_table(repeating, tables.REPEAT_RANGE)
