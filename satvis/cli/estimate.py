"""`satvis estimate`."""

from collections.abc import Iterator, Mapping

from satvis import limits
from satvis.cli import flags
from satvis.cli.streams import emit_result
from satvis.planning.estimates import estimate_rows, estimate_warnings
from satvis.reporting import tables
from satvis.reporting.document import Block, Paragraph
from satvis.results.rows import Row


def run(
    source: str | None, inputs: Mapping[str, object], data_rate: str | None, output: str
) -> None:
    output = flags.output_format(output)
    rate_mbit_s = None
    if data_rate is not None:
        rate_mbit_s = flags.number("--data-rate", data_rate, limits.DATA_RATE_MBIT_S)
    scenario = flags.scenario_from(source, inputs, flags.PAPER_THRESHOLDS)
    rows = estimate_rows(scenario, rate_mbit_s)
    emit_result(
        output, estimate_warnings(scenario), {"rows": rows}, _blocks(rows, bool(rate_mbit_s))
    )


def _blocks(rows: list[Row], with_data: bool) -> Iterator[Block]:
    yield tables.case_table(rows, [*tables.ESTIMATE, *[tables.DATA] * with_data])
    if repeating := [row for row in rows if row["min_passes_per_day"] is not None]:
        yield Paragraph("The ground track repeats. Over station longitudes, the figures range:")
        yield tables.case_table(repeating, tables.REPEAT_RANGE)
