"""The view of each kind of result: what its command prints, and what a notebook shows."""

from collections.abc import Iterable, Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import comparison_tables, contact_tables, coverage_tables, link_tables
from satvis.reporting.tables.check_lines import check_line, checks_blocks, noted_lines
from satvis.reporting.tables.estimate_tables import estimate_blocks, long_run_table
from satvis.reporting.tables.plan_table import SCREEN_ROWS, plan_table, screen_blocks, short_verdict
from satvis.reporting.tables.summary import warning_lines
from satvis.reporting.tables.sweep_tables import sweep_answer, sweep_blocks, sweep_table
from satvis.reporting.tables.trade_tables import design_table, trade_blocks, trade_sentences
from satvis.results.checked import Checks
from satvis.results.comparison import Comparison
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.estimates import EstimateRows, Estimates, long_run_sentence
from satvis.results.link import Links
from satvis.results.result import Result, Shown, as_html
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation, Validations

_NOTEBOOK_ROWS = 12
# The verdict goes on with "Its figure".
_COMPARED = "The paper's formula for an overhead pass is set against the simulated passes."


def printed_blocks(result: Result, details: bool = False) -> Iterator[Block]:
    """Give what a command prints for people."""
    match result:
        case Validation():
            yield from screen_blocks(result, details)
        case Validations():
            yield from (
                block for validation in result.each for block in printed_blocks(validation, details)
            )
        case Contacts():
            yield from contact_tables.contact_blocks(result)
        case Coverage():
            yield from coverage_tables.coverage_blocks(result)
        case Estimates():
            yield from estimate_blocks(result.scenario, result.rows)
        case Sweep():
            yield from sweep_blocks(result)
        case Trade():
            yield from trade_blocks(result)
        case Checks():
            yield from checks_blocks(result)
        case Links():
            yield from link_tables.link_blocks(result)
        case Comparison():
            yield from comparison_tables.comparison_blocks(result)


def stderr_lines(result: Result) -> Iterable[str]:
    """Say what must not be missed where stdout holds data: a failure, or a check's note."""
    if isinstance(result, Trade):
        return [] if result.passed else trade_sentences(result)[:1]
    if isinstance(result, Comparison):
        return map(comparison_tables.broken_line, result.broken)
    if isinstance(result, Checks):
        return noted_lines(result)
    return [check_line(check) for check in result.checks if not check["passed"] or check["note"]]


def _answer(result: Shown) -> tuple[Iterable[str], Table] | None:
    """Return a result's sentences and its main table."""
    match result:
        case Validation():
            return (_COMPARED, *short_verdict(result)), plan_table(result, SCREEN_ROWS)
        case Contacts():
            sentences = *contact_tables.contact_sentences(result), *map(check_line, result.checks)
            return sentences, contact_tables.station_table(result)
        case Coverage():
            sentences = *coverage_tables.coverage_sentences(result), *map(check_line, result.checks)
            return sentences, coverage_tables.latitude_table(result)
        case Sweep():
            return sweep_answer(result), sweep_table(result)
        case Trade():
            return trade_sentences(result), design_table(result)
        case Comparison():
            sentences = comparison_tables.comparison_sentences(result)
            return sentences, comparison_tables.figure_table(result.figures)
        case Links():
            sentences = *link_tables.link_sentences(result), *map(check_line, result.checks)
            return sentences, link_tables.greatest_table(result)
        case EstimateRows():
            return [long_run_sentence(result) or "No long run is claimed."], long_run_table(result)
    return None


def _notebook_html(result: Shown) -> str | None:
    from satvis.reporting.blocks.markup import html_fragment  # Loads Jinja.

    if not (answer := _answer(result)):
        return None
    sentences, table = answer
    warnings = warning_lines(result.warnings if isinstance(result, Result) else ())
    blocks: list[Block] = [
        Bullets((*sentences, *warnings)),
        table._replace(rows=table.rows[:_NOTEBOOK_ROWS]),
    ]
    if len(table.rows) > _NOTEBOOK_ROWS:
        blocks.append(Paragraph(f"The first {_NOTEBOOK_ROWS} of {len(table.rows):,} rows."))
    return html_fragment(blocks)


def register_with_notebooks() -> None:
    as_html.register(Shown, _notebook_html)
