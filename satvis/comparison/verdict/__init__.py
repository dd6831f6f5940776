"""The verdict: what the figures mean for someone about to plan on a formula."""

from collections.abc import Iterable

from satvis.comparison.verdict import caveats, findings
from satvis.comparison.verdict.advice import advise, own_formula_sentence
from satvis.comparison.verdict.judged import Judged
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import Advice, BudgetRow, ModelRow, ThresholdRow
from satvis.results.validation import Verdict
from satvis.values.formula import QUANTITIES


def verdict_on(
    thresholds: list[ThresholdRow],
    models: Iterable[ModelRow],
    budget: Iterable[BudgetRow],
    formulas: list[FormulaScores],
    tolerance_pct: float,
) -> Verdict:
    cases = Judged(thresholds, tolerance_pct)
    opening = findings.in_its_own_world(thresholds)
    closing = [*caveats.not_judged(thresholds, cases.several), *caveats.own_minimums(thresholds)]
    if not cases.rows:
        nothing: list[Advice] = [
            {"quantity": quantity, "use": None, "expression": None, "worst_error_pct": None}
            for quantity in QUANTITIES
        ]
        return Verdict(tolerance_pct, (*opening, *closing), advice=tuple(nothing))
    longest, as_longest = findings.serves_as_longest(cases)
    typical, as_typical = findings.serves_as_typical(cases)
    step, costliest = findings.costliest(cases, budget)
    advice = [advise(cases, quantity, formulas) for quantity in QUANTITIES]
    sentences = (
        *opening,
        as_longest,
        as_typical,
        costliest,
        *(own_formula_sentence(cases, formula) for formula in formulas if not formula.built_in),
        *(sentence for _, sentence in advice),
        *caveats.luck(cases),
        *closing,
    )
    model = findings.simplest_model(cases, models)
    return Verdict(
        tolerance_pct, sentences, longest, typical, step, model, tuple(a for a, _ in advice)
    )
