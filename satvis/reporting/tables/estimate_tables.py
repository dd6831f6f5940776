"""The tables of `estimate`."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.summary import describe_satellites, describe_window
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.results.cases import present
from satvis.results.decay import decay_sentences
from satvis.results.estimates import long_run_sentence
from satvis.results.rows import EstimateRow
from satvis.values.scenario import Scenario


def _units(rows: list[EstimateRow]) -> tuple[TimeUnit, TimeUnit]:
    """Of a pass, and of a day's contact."""
    return (
        TimeUnit.suiting(row["longest_duration_s"] for row in rows),
        TimeUnit.everyday(row["window_contact_s_per_day"] for row in rows),
    )


def _table(
    rows: list[EstimateRow], figures: Columns[EstimateRow], data: Column[EstimateRow]
) -> Table:
    has_data = any(data.value(row) is not None for row in rows)
    return tables.case_table(rows, [*figures, data] if has_data else figures)


def long_run_table(rows: list[EstimateRow]) -> Table:
    return _table(rows, columns.long_run(*_units(rows)), columns.LONG_RUN_DATA)


def estimate_blocks(scenario: Scenario, rows: list[EstimateRow]) -> Iterator[Block]:
    meaning = long_run_sentence(rows)
    yield Paragraph(f"{describe_satellites(scenario)}. {meaning or ''}")
    if sentences := decay_sentences(scenario):
        yield Bullets(tuple(sentences))
    if meaning:
        yield long_run_table(rows)
    if reasons := dict.fromkeys(present(row["long_run_note"] for row in rows)):
        where = " where it reads n/a" if meaning else ""
        yield Bullets(tuple(f"No long run is claimed{where}, as {why}." for why in reasons))
    yield Paragraph(f"In the {describe_window(scenario)}:")
    yield _table(rows, columns.window(*_units(rows)), columns.WINDOW_DATA)
    yield Paragraph("On average over all nodes:")
    yield _table(rows, columns.node_average(*_units(rows)), columns.DATA)
