"""Running a scenario's checks on its results."""

from collections.abc import Iterable

from satvis.analytic.one_liners import one_liners
from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.base.wording import counted
from satvis.comparison.scoring.models import model_names
from satvis.results.cases import case_of, present
from satvis.results.formula_scores import FormulaScores
from satvis.results.rows import CheckRow, FormulaScoreRow, ModelRow, Row, ThresholdRow
from satvis.results.validation import formula_rows
from satvis.values.checks import (
    CROSS_CHECK_QUANTITIES,
    DATA_QUANTITIES,
    FORMULA_QUANTITIES,
    GRID_QUANTITIES,
    IDEAL_QUANTITY,
    MODEL_QUANTITIES,
    SATELLITE_QUANTITIES,
    STORE_QUANTITIES,
    Check,
    checks_on,
)
from satvis.values.scenario import Scenario

# In its own world the formula is exact, up to the 1 ms of each simulated edge.
IDEAL_TOLERANCE_S = 0.002
_IDEAL_CHECK = Check(IDEAL_QUANTITY, IDEAL_TOLERANCE_S)
_EVERY_STATION = "*"
_NAMED_ROWS = 6
WHOLE_WINDOW = "over the whole window, with no contact after a decay or where there is no data"


def require_check(check: Check, scenario: Scenario) -> None:
    """Refuse a check that names what the run will not have."""
    models = model_names(scenario)
    stations = [station.name for station in scenario.stations]
    with located(check.where):
        if check.quantity in GRID_QUANTITIES and check.station is not None:
            raise InputError(f"station: {check.quantity} is of the whole grid; remove this key")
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
        _require_rates(check, scenario)
        _require_formula(check, scenario)
        if check.model is not None and check.model not in models:
            raise InputError(
                f"model: {quoted(check.model)} is unknown; allowed: {', '.join(models)}."
                + suggestion(check.model, models)
            )


def _require_rates(check: Check, scenario: Scenario) -> None:
    if check.quantity in DATA_QUANTITIES and not scenario.rates_mbit_s:
        raise InputError(f"{check.quantity} needs data_rate_mbit_s or rate_table, which is missing")
    if check.quantity in STORE_QUANTITIES and not scenario.generation_rate_mbit_s:
        raise InputError(f"{check.quantity} needs generation_rate_mbit_s, which is missing")
    if check.quantity in SATELLITE_QUANTITIES and check.station is not None:
        raise InputError(f"station: {check.quantity} is of the whole network; remove this key")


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
    checks: Iterable[Check],
    thresholds: list[ThresholdRow],
    models: Iterable[ModelRow],
    formulas: list[FormulaScores],
) -> list[CheckRow]:
    """Those of the cross-check itself."""
    own = checks_on(checks, CROSS_CHECK_QUANTITIES)
    has_ideal = any(check.quantity == _IDEAL_CHECK.quantity for check in own)
    if not has_ideal and any(row["ideal_s"] is not None for row in thresholds):
        own.insert(0, _IDEAL_CHECK)
    cases = {case_of(row): row for row in thresholds}

    def with_its_case(row: ModelRow | FormulaScoreRow) -> Row:
        return {**cases[case_of(row)], **row}

    def rows(check: Check) -> Iterable[Row]:
        if check.quantity not in FORMULA_QUANTITIES:
            return map(with_its_case, models) if check.model else thresholds
        named = [f for f in formulas if f.name == check.formula]
        wanted = named or [f for f in formulas if not f.built_in]
        return map(with_its_case, formula_rows(wanted, thresholds))

    return [outcome(check, rows(check)) for check in own]


def outcome(check: Check, rows: Iterable[Row], remark: str | None = None) -> CheckRow:
    """A check with nothing to measure fails: it has shown nothing.

    So does one on a formula or a model that has no value where there are passes, and one on a
    store that has no peak. Any other row with no value is skipped.
    `remark` says how the rows differ from those that the command prints.
    """
    values: list[float] = []
    skipped: list[Row] = []
    lacking: list[Row] = []
    endless: list[Row] = []
    of_the_window: list[Row] = []
    for row in (row for row in rows if _selects(check, row)):
        if isinstance(value := row[check.quantity], int | float):
            values.append(value)
            if check.quantity.startswith("long_run") and row["long_run_note"]:
                of_the_window.append(row)
        elif check.quantity in STORE_QUANTITIES:
            endless.append(row)
        else:
            (lacking if _owes_a_value(row) else skipped).append(row)
    worst = max(values, key=check.excess, default=None)
    notes = [
        remark,
        _about(lacking, "no value in {}, though there are passes"),
        _about(endless, "the backlog grows without end in {}"),
        _about(skipped, "skipped {} with nothing to measure"),
        _about(of_the_window, "judged on the window in {}, where no long run is claimed"),
    ]
    return {
        "quantity": check.quantity,
        "tolerance": check.tolerance,
        "expected": check.expected,
        "station": check.station,
        "min_elevation_deg": check.min_elevation_deg,
        "model": check.model,
        "rows": len(values),
        "worst": worst,
        "passed": worst is not None and check.excess(worst) <= 0 and not (lacking or endless),
        "formula": check.formula,
        "at_least": check.at_least,
        "at_most": check.at_most,
        "rows_without_value": len(lacking) + len(endless),
        "skipped_rows": len(skipped),
        "note": "; ".join(present(notes)) or None,
    }


def _owes_a_value(row: Row) -> bool:
    has_passes = bool(row.get("passes") or row.get("clipped_passes"))
    if "formula" in row:
        return has_passes and row["value"] is None
    if "model" in row:
        # It does not apply, or it matched none of the passes that it should have.
        return has_passes and (bool(row["note"]) or row["missed"] != row["grazing_missed"])
    return False


def _about(rows: list[Row], template: str) -> str | None:
    if not rows:
        return None
    names = [_row_name(row) for row in rows[:_NAMED_ROWS]]
    if len(rows) > _NAMED_ROWS:
        names.append(f"and {len(rows) - _NAMED_ROWS:,} more")
    return f"{template.format(counted(len(rows), 'row'))} ({'; '.join(names)})"


def _row_name(row: Row) -> str:
    parts = [row[key] for key in ("formula", "satellite", "station") if key in row]
    return ", ".join([*map(str, parts), f"θ = {row['min_elevation_deg']:g}°"])


def _selects(check: Check, row: Row) -> bool:
    return (
        check.station in (None, _EVERY_STATION, row.get("station"))
        and check.min_elevation_deg in (None, row["min_elevation_deg"])
        and check.model in (None, row.get("model"))
    )
