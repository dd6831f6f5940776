"""Scoring a planner's formulas and the built-in one-liners against the simulation."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from satvis.analytic.formula_values import formula_values, variables
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.one_liners import ONE_LINER_RANGE, one_liners
from satvis.base.errors import InputError, quoted
from satvis.results.cases import can_judge
from satvis.results.rows import ComparedFigures, FormulaTotal
from satvis.results.validation import FormulaScores
from satvis.values.formula import Formula, Quantity

_LongRunKey = Literal[
    "long_run_longest_s", "long_run_mean_s", "long_run_passes_per_day", "long_run_contact_s_per_day"
]
LONG_RUN_KEYS: dict[Quantity, _LongRunKey] = {
    "longest_s": "long_run_longest_s",
    "mean_s": "long_run_mean_s",
    "passes_per_day": "long_run_passes_per_day",
    "contact_s_per_day": "long_run_contact_s_per_day",
}


class Geometry(NamedTuple):
    """What formulas are given of one case."""

    orbit: MeanOrbit
    latitude_deg: float
    limit_deg: float


def formula_totals(
    formulas: Sequence[FormulaScores], rows: Sequence[ComparedFigures]
) -> Iterator[FormulaTotal]:
    judged = np.array([can_judge(row) for row in rows])
    for formula in formulas:
        errors_pct = formula.long_run_error_pct[judged]
        if len(errors_pct := errors_pct[~np.isnan(errors_pct)]):
            yield {
                "formula": formula.name,
                "built_in": formula.built_in,
                "cases": len(errors_pct),
                "least_error_pct": float(errors_pct.min()),
                "median_error_pct": float(np.median(errors_pct)),
                "most_error_pct": float(errors_pct.max()),
            }


def require_own_names(formulas: Sequence[Formula]) -> None:
    for name in {f.name for f in formulas} & {f.name for f in one_liners()}:
        raise InputError(
            f"formulas: {quoted(name)} names a built-in formula; allowed: another name"
        )


def score_formulas(
    user_formulas: Sequence[Formula], cases: Sequence[Geometry], rows: Sequence[ComparedFigures]
) -> Iterator[FormulaScores]:
    """The planner's own first, and then the one-liners."""
    given = variables(
        np.array([case.orbit.altitude_km for case in cases], float),
        np.array([case.orbit.eccentricity for case in cases]),
        np.array([case.orbit.inclination_deg for case in cases], float),
        np.array([case.latitude_deg for case in cases], float),
        np.array([case.limit_deg for case in cases], float),
    )
    in_range = np.array([not ONE_LINER_RANGE.why_not(case.orbit) for case in cases])
    for formula in (*user_formulas, *one_liners()):
        values = formula_values(formula, given)
        built_in = formula not in user_formulas
        yield FormulaScores(
            formula.name,
            formula.quantity,
            formula.expression,
            built_in,
            np.where(in_range, values, np.nan) if built_in else values,
            np.array([row[formula.quantity] for row in rows], float),
            np.array([row[LONG_RUN_KEYS[formula.quantity]] for row in rows], float),
            formula.cells,
        )
