"""Each result as a notebook shows it: its answer, and the top of its main table."""

from collections.abc import Iterable, Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import contact_tables, coverage_tables, screen
from satvis.reporting.tables.estimate_tables import long_run_table
from satvis.reporting.tables.summary import check_line, warning_lines
from satvis.reporting.tables.sweep_tables import sweep_answer, sweep_table
from satvis.reporting.tables.trade_tables import design_table, trade_sentences
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.estimates import EstimateRows
from satvis.results.long_run import long_run_sentence
from satvis.results.result import as_html
from satvis.results.sweep import Sweep
from satvis.results.trade import Trade
from satvis.results.validation import Validation

_MOST_ROWS = 12
# The verdict goes on with "Its figure".
_COMPARED = "The paper's formula for an overhead pass is set against the simulated passes."


def _html(sentences: Iterable[str], table: Table, warnings: Iterable[str] = ()) -> str:
    from satvis.reporting.blocks.markup import html_fragment  # Loads Jinja.

    def blocks() -> Iterator[Block]:
        yield Bullets((*sentences, *warning_lines(warnings)))
        yield table._replace(rows=table.rows[:_MOST_ROWS])
        if len(table.rows) > _MOST_ROWS:
            yield Paragraph(f"The first {_MOST_ROWS} of {len(table.rows):,} rows.")

    return html_fragment(blocks())


def _validation(result: Validation) -> str:
    sentences = _COMPARED, *screen.short_verdict(result)
    return _html(sentences, screen.durations(result), result.warnings)


def _contacts(result: Contacts) -> str:
    sentences = *contact_tables.contact_sentences(result), *map(check_line, result.checks)
    return _html(sentences, contact_tables.station_table(result), result.warnings)


def _coverage(result: Coverage) -> str:
    sentences = *coverage_tables.coverage_sentences(result), *map(check_line, result.checks)
    return _html(sentences, coverage_tables.latitude_table(result), result.warnings)


def _sweep(result: Sweep) -> str:
    return _html(sweep_answer(result), sweep_table(result), result.warnings)


def _trade(result: Trade) -> str:
    return _html(trade_sentences(result), design_table(result), result.warnings)


def _estimates(rows: EstimateRows) -> str:
    return _html([long_run_sentence(rows) or "No long run is claimed."], long_run_table(rows))


def register() -> None:
    for show in (_validation, _contacts, _coverage, _sweep, _trade, _estimates):
        as_html.register(show)
