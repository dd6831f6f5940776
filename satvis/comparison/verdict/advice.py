"""For each quantity, the simplest way to get it within the tolerance."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.errors import quoted
from satvis.comparison.verdict.judged import Judged, floats
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import Advice, ThresholdRow
from satvis.values.formula import QUANTITY_WORDS, Quantity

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


def advise(cases: Judged, quantity: Quantity, formulas: list[FormulaScores]) -> tuple[Advice, str]:
    """The advice, and its sentence."""
    lead = f"For {QUANTITY_WORDS[quantity]}"
    for use, words, expression, errors_pct in _ways(cases, quantity, formulas):
        if cases.holds(errors_pct):
            worst_pct = float(np.abs(errors_pct).max())
            advice: Advice = {
                "quantity": quantity,
                "use": use,
                "expression": expression,
                "worst_error_pct": worst_pct,
            }
            return advice, f"{lead}, use {words}: at worst {cases.size(worst_pct)} off."
    advice = {
        "quantity": quantity,
        "use": "simulation",
        "expression": None,
        "worst_error_pct": None,
    }
    return advice, (
        f"{lead}, only a simulation is within {cases.tolerance_pct:g}%: "
        "use satvis passes --summary."
    )


def _ways(cases: Judged, quantity: Quantity, formulas: list[FormulaScores]) -> Iterator[_Way]:
    """Simplest first."""
    if quantity in _PAPER_ERRORS:
        errors_pct = floats(list(map(_PAPER_ERRORS[quantity], cases.rows)))
        yield _Way("paper", "the paper's figure", "overhead_s", errors_pct)
    for formula in formulas:
        if formula.built_in and formula.quantity == quantity:
            errors_pct = formula.long_run_error_pct[cases.index]
            yield _Way("one-liner", f"the one-liner {formula.name}", formula.expression, errors_pct)
    errors_pct = floats(list(map(_ESTIMATE_ERRORS[quantity], cases.rows)))
    yield _Way("estimate", "satvis estimate", None, errors_pct)


def own_formula_sentence(cases: Judged, formula: FormulaScores) -> str:
    errors_pct = formula.long_run_error_pct[cases.index]
    finding = "holds" if cases.holds(errors_pct) else "does not hold"
    return f"Your formula {quoted(formula.name)} {finding}: it {cases.tally(errors_pct)}."
