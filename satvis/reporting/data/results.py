"""The lists in each result JSON."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict

from satvis.reporting.data.serialize import Singles, json_texts
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import LongRunClaim, Row
from satvis.results.trade import Trade
from satvis.results.validation import Validation, formula_rows

# In CSV a released column keeps its place, so these later ones follow those of the formulas.
_AFTER_THE_FORMULAS = {*LongRunClaim.__annotations__, "orbit_kind"}


def all_warnings(
    validations: Sequence[Validation], shown: Callable[[list[str]], list[str]] = list
) -> list[str]:
    if len(validations) == 1:
        return shown(validations[0].warnings)
    return [f"{v.scenario.name}: {text}" for v in validations for text in shown(v.warnings)]


def result_json(validations: Sequence[Validation]) -> Iterator[str]:
    """Several scenarios share each list; every row names its own."""
    lists: dict[str, Iterable[Row]] = {
        "verdicts": [{"scenario": v.scenario.name} | asdict(v.verdict) for v in validations],
        "thresholds": [row for v in validations for row in v.thresholds],
        "models": (row for v in validations for row in v.model_rows),
        "budget": (row for v in validations for row in v.budget_rows),
        "formulas": (r for v in validations for r in formula_rows(v.formula_scores, v.thresholds)),
        "checks": [{"scenario": v.scenario.name, **row} for v in validations for row in v.checks],
        "decay": ({"scenario": v.scenario.name, **row} for v in validations for row in v.decay),
        "runs": [v.run for v in validations],
    }
    return json_texts(all_warnings(validations), lists)


def contact_lists(contacts: Contacts) -> dict[str, Iterable[Row]]:
    return {
        "summary": contacts.summary,
        "network": contacts.network,
        "ranking": contacts.ranking,
        "checks": contacts.checks,
        "decay": contacts.decay,
        "runs": [contacts.run],
    }


def coverage_lists(coverage: Coverage) -> dict[str, Iterable[Row]]:
    return {
        "points": coverage.points,
        "latitudes": coverage.latitudes,
        "totals": coverage.totals,
        "verdicts": coverage.verdicts,
        "checks": coverage.checks,
        "runs": [coverage.run],
    }


def trade_lists(trade: Trade) -> dict[str, Iterable[Row]]:
    return {"designs": trade.designs, "checks": trade.checks, "runs": [trade.run]}


def trade_answer(trade: Trade) -> Singles:
    return {"best": trade.best, "nearest_miss": trade.nearest_miss}


def with_own_formulas(
    rows: Sequence[Row], formulas: Sequence[FormulaScores], columns_for: int = 0
) -> Iterator[Row]:
    """For CSV, which holds one list: two more columns for each of the planner's own formulas."""
    own = [list(formula.figures()) for formula in formulas if not formula.built_in]
    for case, row in enumerate(rows):
        more: dict[str, object] = {}
        for k in range(max(len(own), columns_for)):
            figures = own[k][case] if k < len(own) else None
            more[f"formula_{k + 1}_value"] = figures["value"] if figures else None
            more[f"formula_{k + 1}_error_pct"] = figures["error_pct"] if figures else None
        released = {key: value for key, value in row.items() if key not in _AFTER_THE_FORMULAS}
        yield {**released, **more, **row}
