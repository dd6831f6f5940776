"""Running a scenario's checks on its results."""

import math
from collections.abc import Iterable

from satvis.analytic.one_liners import one_liners
from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.comparison.scoring.models import model_names
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import CheckRow, ModelRow, Row, ThresholdRow
from satvis.results.validation import formula_rows
from satvis.values.scenario import (
    CONTACT_QUANTITIES,
    FORMULA_QUANTITIES,
    MODEL_QUANTITIES,
    Check,
    Scenario,
)

# In its own world the formula is exact, up to the 1 ms of each simulated edge.
IDEAL_TOLERANCE_S = 0.002
_IDEAL_CHECK = Check("ideal_error_s", IDEAL_TOLERANCE_S)
_EVERY_STATION = "*"


def contact_checks(scenario: Scenario) -> list[Check]:
    return [check for check in scenario.checks if check.quantity in CONTACT_QUANTITIES]


def require_check(check: Check, scenario: Scenario) -> None:
    """Refuse a check that names what the run will not have."""
    models = model_names(scenario)
    stations = [station.name for station in scenario.stations]
    with located(check.where):
        if check.station not in (None, _EVERY_STATION, *stations):
            raise InputError(
                f"station: {quoted(check.station)} is not a station of this run."
                + suggestion(str(check.station), stations)
            )
        if check.min_elevation_deg not in (None, *scenario.min_elevation_deg):
            raise InputError(
                f"min_elevation_deg: {quoted(check.min_elevation_deg)} is not a threshold "
                f"of this run; allowed: {quoted(list(scenario.min_elevation_deg))}"
            )
        if (check.quantity in MODEL_QUANTITIES) != (check.model is not None):
            raise InputError(
                f"model: give one for {', '.join(MODEL_QUANTITIES)}, and for nothing else"
            )
        if check.quantity == "data_mbit_per_day" and not scenario.data_rate_mbit_s:
            raise InputError("data_mbit_per_day needs data_rate_mbit_s, which is missing")
        _require_formula(check, scenario)
        if check.model is not None and check.model not in models:
            raise InputError(
                f"model: {quoted(check.model)} is unknown; allowed: {', '.join(models)}."
                + suggestion(check.model, models)
            )


def _require_formula(check: Check, scenario: Scenario) -> None:
    names = [formula.name for formula in (*scenario.formulas, *one_liners())]
    if check.quantity not in FORMULA_QUANTITIES:
        if check.formula is not None:
            raise InputError(f"formula: give one only for {', '.join(FORMULA_QUANTITIES)}")
    elif check.formula is None and not scenario.formulas:
        raise InputError(f"{check.quantity} is a formula's; add one to the scenario, or name one")
    elif check.formula is not None and check.formula not in names:
        raise InputError(
            f"formula: {quoted(check.formula)} is not a formula of this run; allowed: "
            f"{', '.join(map(quoted, names))}.{suggestion(check.formula, names)}"
        )


def run_checks(
    checks: tuple[Check, ...],
    thresholds: list[ThresholdRow],
    models: Iterable[ModelRow],
    formulas: list[FormulaScores],
) -> list[CheckRow]:
    """All but those on contacts."""
    checks = tuple(check for check in checks if check.quantity not in CONTACT_QUANTITIES)
    has_own = any(check.quantity == _IDEAL_CHECK.quantity for check in checks)
    if not has_own and any(row["ideal_s"] is not None for row in thresholds):
        checks = (_IDEAL_CHECK, *checks)

    def rows(check: Check) -> Iterable[Row]:
        if check.quantity not in FORMULA_QUANTITIES:
            return models if check.model else thresholds
        if check.formula is None:
            return formula_rows((f for f in formulas if not f.built_in), thresholds)
        return formula_rows((f for f in formulas if f.name == check.formula), thresholds)

    return [outcome(check, rows(check)) for check in checks]


def _excess(check: Check, value: float) -> float:
    """How far a value is beyond its bounds; negative within them."""
    if check.tolerance is not None:
        return abs(value - check.expected) - check.tolerance
    under = -math.inf if check.at_least is None else check.at_least - value
    return max(under, -math.inf if check.at_most is None else value - check.at_most)


def outcome(check: Check, rows: Iterable[Row]) -> CheckRow:
    """A check with nothing to measure fails: it has shown nothing."""
    found = (row[check.quantity] for row in rows if _selects(check, row))
    values = [value for value in found if isinstance(value, int | float)]
    worst = max(values, key=lambda value: _excess(check, value), default=None)
    return {
        "quantity": check.quantity,
        "tolerance": check.tolerance,
        "expected": check.expected,
        "station": check.station,
        "min_elevation_deg": check.min_elevation_deg,
        "model": check.model,
        "rows": len(values),
        "worst": worst,
        "passed": worst is not None and _excess(check, worst) <= 0,
        "formula": check.formula,
        "at_least": check.at_least,
        "at_most": check.at_most,
    }


def _selects(check: Check, row: Row) -> bool:
    return (
        check.station in (None, _EVERY_STATION, row.get("station"))
        and check.min_elevation_deg in (None, row["min_elevation_deg"])
        and check.model in (None, row.get("model"))
    )
