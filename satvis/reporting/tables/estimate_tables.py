"""The tables of `estimate`."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph
from satvis.reporting.tables import columns, tables
from satvis.reporting.tables.summary import describe_satellites, describe_window
from satvis.reporting.tables.units import TimeUnit
from satvis.results.cases import present
from satvis.results.decay import decay_sentences
from satvis.results.long_run import long_run_sentence
from satvis.results.rows import EstimateRow
from satvis.values.scenario import Scenario


def estimate_blocks(scenario: Scenario, rows: list[EstimateRow]) -> Iterator[Block]:
    unit = TimeUnit.suiting(row["longest_duration_s"] for row in rows)
    long_run = list(columns.long_run(unit))
    window = list(columns.window(unit))
    average = list(columns.node_average(unit))
    if scenario.data_rate_mbit_s:
        long_run.append(columns.LONG_RUN_DATA)
        window.append(columns.WINDOW_DATA)
        average.append(columns.DATA)

    meaning = long_run_sentence(rows)
    yield Paragraph(f"{describe_satellites(scenario)}. {meaning or ''}")
    if sentences := decay_sentences(scenario):
        yield Bullets(tuple(sentences))
    if meaning:
        yield tables.case_table(rows, long_run)
    if reasons := dict.fromkeys(present(row["long_run_note"] for row in rows)):
        where = " where it reads n/a" if meaning else ""
        yield Bullets(tuple(f"No long run is claimed{where}, as {why}." for why in reasons))
    yield Paragraph(f"In the {describe_window(scenario)}:")
    yield tables.case_table(rows, window)
    yield Paragraph("On average over all nodes:")
    yield tables.case_table(rows, average)
