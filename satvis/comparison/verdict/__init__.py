"""The verdict: what the figures mean for someone about to plan on a formula."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from satvis.comparison.verdict import caveats, findings
from satvis.comparison.verdict.advice import Advised, advise, own_formula_sentence
from satvis.comparison.verdict.findings import Finding, Judged
from satvis.results.cases import grouped, orbit_of, present
from satvis.results.rows import Advice, BudgetRow, KindVerdict, ModelRow, ThresholdRow
from satvis.results.validation import FormulaScores, Verdict
from satvis.values.formula import QUANTITIES, QUANTITY_WORDS, Quantity

_QUANTITIES = {str(quantity): words for quantity, words in QUANTITY_WORDS.items()}
_WAYS = {
    "one-liner": "the one-liners",
    "estimate": "satvis estimate",
    "simulation": "the summary of satvis passes",
}


class _Answers(NamedTuple):
    """For some of the judged cases."""

    longest: Finding
    typical: Finding
    advised: dict[Quantity, Advised]


def verdict_on(
    thresholds: list[ThresholdRow],
    models: Iterable[ModelRow],
    budget: Iterable[BudgetRow],
    formulas: list[FormulaScores],
    tolerance_pct: float,
    on_decay: Sequence[str] = (),
) -> Verdict:
    cases = Judged(thresholds, tolerance_pct)
    opening = findings.in_its_own_world(thresholds)
    closing = [*caveats.not_judged(thresholds, cases.several), *caveats.own_minimums(thresholds)]
    if not cases.rows:
        nothing: list[Advice] = [
            {"quantity": quantity, "use": None, "expression": None, "worst_error_pct": None}
            for quantity in QUANTITIES
        ]
        summary = (*on_decay, *closing)
        return Verdict(tolerance_pct, (*opening, *summary), advice=tuple(nothing), summary=summary)

    pooled = _answers(cases, formulas)
    kinds = dict.fromkeys(row["orbit_kind"] for row in cases.rows)
    by_kind = dict.fromkeys(kinds, pooled)
    if len(kinds) > 1:
        by_kind = {k: _answers(Judged(thresholds, tolerance_pct, k), formulas) for k in kinds}
    step, costliest = findings.costliest(cases, budget)
    trust = (
        _finding_sentence(pooled.longest, {k: answer.longest for k, answer in by_kind.items()}),
        _finding_sentence(pooled.typical, {k: answer.typical for k, answer in by_kind.items()}),
        *on_decay,
    )
    own_formulas = [own_formula_sentence(cases, f) for f in formulas if not f.built_in]
    summary = (
        *trust,
        *own_formulas,
        *_in_its_place(pooled, cases),
        *caveats.long_run_in_brief(cases),
        *closing,
    )
    if on_decay and len({orbit_of(row) for row in thresholds}) > 1 and not cases.several:
        # Its last stages are too short to judge or to advise on, and the plan has its figures.
        briefs = pooled.longest.brief, pooled.typical.brief
        summary = *briefs, *on_decay, *own_formulas, *caveats.own_minimums(thresholds)
    sentences = (
        *opening,
        *trust,
        costliest,
        *own_formulas,
        *(_advice_sentence(quantity, pooled, by_kind) for quantity in QUANTITIES),
        *caveats.long_run(cases),
        *caveats.luck(cases),
        *closing,
    )
    return Verdict(
        tolerance_pct=tolerance_pct,
        sentences=sentences,
        holds_as_longest=pooled.longest.holds,
        holds_as_typical=pooled.typical.holds,
        costliest_step=step,
        simplest_model=findings.simplest_model(cases, models),
        advice=tuple(advised.advice for advised in pooled.advised.values()),
        by_kind=tuple(_kind_verdict(kind, answers) for kind, answers in by_kind.items()),
        summary=summary,
    )


def _in_its_place(answers: _Answers, cases: Judged) -> list[str]:
    """All the advice in one sentence."""
    advice = [
        advised.advice for advised in answers.advised.values() if advised.advice["use"] != "paper"
    ]
    parts = []
    for use, same in grouped(advice, lambda entry: entry["use"]).items():
        *others, last = (_QUANTITIES[entry["quantity"]] for entry in same)
        quantities = f"{', '.join(others)} and {last}" if others else last
        errors_pct = present(entry["worst_error_pct"] for entry in same)
        error = f" (within {cases.size(max(errors_pct))})" if errors_pct else ""
        parts.append(f"{_WAYS[str(use)]} for {quantities}{error}")
    return [f"In its place, use {'; '.join(parts)}."] if parts else []


def _answers(cases: Judged, formulas: list[FormulaScores]) -> _Answers:
    advised = {quantity: advise(cases, quantity, formulas) for quantity in QUANTITIES}
    return _Answers(findings.serves_as_longest(cases), findings.serves_as_typical(cases), advised)


def _kind_verdict(kind: str, answers: _Answers) -> KindVerdict:
    return {
        "orbit_kind": kind,
        "holds_as_longest": answers.longest.holds,
        "holds_as_typical": answers.typical.holds,
        "advice": [advised.advice for advised in answers.advised.values()],
    }


def _finding_sentence(pooled: Finding, by_kind: dict[str, Finding]) -> str:
    if all(finding.holds == pooled.holds for finding in by_kind.values()):
        return pooled.sentence
    return " ".join(
        f"In {kind} orbits, {finding.sentence[0].lower()}{finding.sentence[1:]}"
        for kind, finding in by_kind.items()
    )


def _advice_sentence(quantity: Quantity, pooled: _Answers, by_kind: dict[str, _Answers]) -> str:
    lead = f"For {QUANTITY_WORDS[quantity]}"
    advised = {kind: answers.advised[quantity] for kind, answers in by_kind.items()}
    if len({(entry.advice["use"], entry.advice["expression"]) for entry in advised.values()}) == 1:
        return f"{lead}, {pooled.advised[quantity].words}."
    parts = [f"in {kind} orbits, {entry.words}" for kind, entry in advised.items()]
    return f"{lead} {'; '.join(parts)}."
