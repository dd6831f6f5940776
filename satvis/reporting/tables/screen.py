"""What `validate` prints: one screen, or with --details all that has no picture."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import summary
from satvis.reporting.tables.check_lines import check_line
from satvis.results.decay import decay_sentences
from satvis.results.validation import Validation
from satvis.values.checks import IDEAL_QUANTITY

_SCREEN_ROWS = 20
# It fills a line of 80 columns, so it is not broken there.
_FORMULA = "The paper's overhead pass lasts T = P·β/π, with β = acos(Re/(Re + h)·cos θ) − θ."
_MORE = "--details adds the models, the error budget and the formulas to paste."


def screen_blocks(validation: Validation, details: bool) -> Iterator[Block]:
    scenario = validation.staged
    yield Paragraph(f"{scenario.name}: {summary.describe(scenario)}")
    where = f" over {scenario.stations[0].name}" if len(scenario.stations) == 1 else ""
    yield Paragraph(f"{_FORMULA} P is the period. Against the simulated passes{where}:")
    yield durations(validation)
    yield from summary.own_formula_blocks(validation, _SCREEN_ROWS)
    if details:
        yield from _details(validation)
    else:
        yield Bullets((*short_verdict(validation), _MORE))


def durations(validation: Validation) -> Table:
    table = summary.durations_table(validation, _SCREEN_ROWS, in_full=False)
    if len(validation.staged.stations) > 1:
        return table
    kept = [k for k, header in enumerate(table.headers) if header.text != "station"]
    headers = tuple(table.headers[k] for k in kept)
    return Table(headers, [[row[k] for k in kept] for row in table.rows])


def short_verdict(validation: Validation) -> tuple[str, ...]:
    """Of the checks, it leaves out only the one that every run has, and only if that passed."""
    checks = [c for c in validation.checks if c["quantity"] != IDEAL_QUANTITY or not c["passed"]]
    decay = decay_sentences(validation.scenario)
    return *validation.verdict.summary, *decay, *map(check_line, checks)


def _details(validation: Validation) -> Iterator[Block]:
    if any(row["matched"] for row in validation.model_totals):
        yield from summary.model_tables(validation)
    if len(validation.thresholds) <= _SCREEN_ROWS and (rows := list(validation.budget_rows)):
        yield summary.budget_table(rows, summary.time_unit(validation))
    elif len(validation.thresholds) > _SCREEN_ROWS:
        yield Paragraph("The error budget of each case is in --format json.")
    notes = (
        *decay_sentences(validation.scenario),
        *summary.inapplicable_lines(validation),
        *map(check_line, validation.checks),
    )
    yield Bullets((*validation.verdict.sentences, *notes))
    yield from summary.expressions(validation)
