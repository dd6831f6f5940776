"""What `validate` prints: one screen, or with --details all that has no picture."""

from collections.abc import Iterator

from satvis.reporting.blocks.document import Block, Bullets, Paragraph
from satvis.reporting.tables import summary
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.plan_table import lone_decay, plan_table
from satvis.results.decay import decay_sentences
from satvis.results.validation import Validation
from satvis.values.checks import IDEAL_QUANTITY

SCREEN_ROWS = 20
# It fills a line of 80 columns, so it is not broken there.
_FORMULA = "The paper's overhead pass lasts T = P·β/π, with β = acos(Re/(Re + h)·cos θ) − θ."
_MORE = "--details adds the window's own passes, the models and the error budget."
_ONE_LINERS = "--details prints those one-liners, the models and the error budget."


def screen_blocks(validation: Validation, details: bool) -> Iterator[Block]:
    scenario = validation.scenario
    yield Paragraph(f"{scenario.name}: {summary.describe(scenario)}")
    where = f" over {scenario.stations[0].name}" if len(scenario.stations) == 1 else ""
    if lone_decay(validation):
        where += f" at θ = {scenario.min_elevation_deg[0]:g}°"
    yield Paragraph(f"{_FORMULA} P is the period. Beside it stands what a satellite gets{where}:")
    yield plan_table(validation, SCREEN_ROWS)
    yield from summary.own_formula_blocks(validation, SCREEN_ROWS)
    if details:
        yield from _details(validation)
    else:
        has_one_liners = any("one-liners" in text for text in validation.verdict.summary)
        yield Bullets(short_verdict(validation), hints=(_ONE_LINERS if has_one_liners else _MORE,))


def short_verdict(validation: Validation) -> tuple[str, ...]:
    """Of the checks, it leaves out only the one that every run has, and only if that passed."""
    checks = [c for c in validation.checks if c["quantity"] != IDEAL_QUANTITY or not c["passed"]]
    decay = decay_sentences(validation.scenario)
    return *validation.verdict.summary, *decay, *map(check_line, checks)


def _details(validation: Validation) -> Iterator[Block]:
    yield Paragraph("The passes that were simulated in the window, and the paper's errors:")
    yield summary.durations_table(validation, SCREEN_ROWS, in_full=False)
    if any(row["matched"] for row in validation.model_totals):
        yield from summary.model_tables(validation)
    if len(validation.thresholds) <= SCREEN_ROWS and (rows := list(validation.budget_rows)):
        yield summary.budget_table(rows, summary.time_unit(validation))
    elif len(validation.thresholds) > SCREEN_ROWS:
        yield Paragraph("The error budget of each case is in the JSON format.")
    notes = (
        *decay_sentences(validation.scenario),
        *summary.inapplicable_lines(validation),
        *map(check_line, validation.checks),
    )
    yield Bullets((*validation.verdict.sentences, *notes))
    yield from summary.expressions(validation)
