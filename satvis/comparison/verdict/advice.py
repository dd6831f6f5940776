"""For each quantity, the simplest way to get it within the tolerance."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.errors import quoted
from satvis.comparison.verdict.findings import Judged, floats
from satvis.results.rows import Advice, ThresholdRow
from satvis.results.validation import FormulaScores
from satvis.values.formula import Quantity

_Error = Callable[[ThresholdRow], float | None]
_PAPER_ERRORS: dict[Quantity, _Error] = {
    "longest_s": lambda row: row["long_run_longest_error_pct"],
    "mean_s": lambda row: row["long_run_mean_error_pct"],
}
_ESTIMATE_ERRORS: dict[Quantity, _Error] = {
    "longest_s": lambda row: row["window_longest_error_pct"],
    "mean_s": lambda row: row["window_mean_error_pct"],
    "passes_per_day": lambda row: row["window_passes_error_pct"],
    "contact_s_per_day": lambda row: row["window_contact_error_pct"],
}


class _Way(NamedTuple):
    use: str
    words: str
    expression: str | None
    errors_pct: Floats
    holds: bool


class Advised(NamedTuple):
    advice: Advice
    # Follows "For the mean pass, ".
    words: str


def advise(cases: Judged, quantity: Quantity, formulas: list[FormulaScores]) -> Advised:
    simulate: Advice = {
        "quantity": quantity,
        "use": "simulation",
        "expression": None,
        "worst_error_pct": None,
    }
    if all(row["long_run_note"] for row in cases.rows):
        return Advised(simulate, "simulate the whole mission: use the summary of satvis passes")
    in_window_pct = np.abs(floats(list(map(_ESTIMATE_ERRORS[quantity], cases.rows))))
    # Where even this window parts from the mean orbit, as with drag, its long run is no guide.
    strays = bool((in_window_pct > cases.tolerance_pct).any())
    ways = [] if strays else _ways(cases, quantity, formulas, in_window_pct)
    for way in (way for way in ways if way.holds):
        worst_pct = float(np.abs(way.errors_pct).max())
        advice: Advice = {
            "quantity": quantity,
            "use": way.use,
            "expression": way.expression,
            "worst_error_pct": worst_pct,
        }
        return Advised(advice, f"use {way.words}: at worst {cases.size(worst_pct)} off")
    return Advised(
        simulate,
        f"only a simulation is within {cases.tolerance_pct:g}%: use the summary of satvis passes",
    )


def _ways(
    cases: Judged, quantity: Quantity, formulas: list[FormulaScores], in_window_pct: Floats
) -> Iterator[_Way]:
    """Simplest first."""
    if quantity in _PAPER_ERRORS:
        errors_pct = floats(list(map(_PAPER_ERRORS[quantity], cases.rows)))
        yield _Way("paper", "the paper's figure", "overhead_s", errors_pct, cases.holds(errors_pct))
    for formula in formulas:
        if formula.built_in and formula.quantity == quantity:
            errors_pct = formula.long_run_error_pct[cases.index]
            words = f"the one-liner {formula.name}"
            yield _Way("one-liner", words, formula.expression, errors_pct, cases.holds(errors_pct))
    # The estimate's long run is the yardstick itself, so its error is its uncertainty. Where this
    # window shows it to be further off than that, the window counts.
    errors_pct = np.maximum(in_window_pct, cases.uncertainty_pct)
    holds = bool((errors_pct <= cases.tolerance_pct).all())
    yield _Way("estimate", "the long run of satvis estimate", None, errors_pct, holds)


def own_formula_sentence(cases: Judged, formula: FormulaScores) -> str:
    errors_pct = formula.long_run_error_pct[cases.index]
    finding = "holds" if cases.holds(errors_pct) else "does not hold"
    return f"Your formula {quoted(formula.name)} {finding}: it {cases.tally(errors_pct)}."
