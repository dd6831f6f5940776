"""The report of a comparison. It has no picture, so its Markdown can go into a pull request."""

from satvis.reporting.blocks.document import Block, Bullets, Report
from satvis.reporting.tables.comparison_tables import comparison_blocks
from satvis.reporting.tables.summary import warning_lines
from satvis.results.comparison import Comparison

_MOST_ROWS = 30


def comparison_report(comparison: Comparison) -> Report:
    blocks: list[Block] = [*comparison_blocks(comparison, _MOST_ROWS)]
    if comparison.warnings:
        blocks.append(Bullets(tuple(warning_lines(comparison.warnings))))
    return Report("What changed between two plans", blocks)
