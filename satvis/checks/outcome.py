"""The outcome of one check on the rows of a table."""

from collections.abc import Iterable

from satvis.base.wording import counted
from satvis.results.cases import present
from satvis.results.rows import CheckRow, Row
from satvis.values.checks import EVERY_STATION, Check
from satvis.values.quantities import QUANTITIES

_NAMED_ROWS = 6
_UNBOUNDED: dict[str | None, str] = {"generation rate": "the backlog grows without end in {}"}


def outcome(check: Check, rows: Iterable[Row], remark: str | None = None) -> CheckRow:
    """Judge the rows that a check selects. With nothing to measure it fails, having shown nothing.

    The quantity says what a row with no value means.
    `remark` says how the rows differ from those that the command prints.
    """
    values: list[float] = []
    skipped: list[Row] = []
    lacking: list[Row] = []
    endless: list[Row] = []
    reentered: list[Row] = []
    of_the_window: list[Row] = []
    quantity = QUANTITIES[check.quantity]
    for row in (row for row in rows if _selects(check, row)):
        if isinstance(value := row[quantity.column or quantity.name], int | float):
            values.append(value)
            if quantity.of_long_run and row["long_run_note"]:
                of_the_window.append(row)
        elif quantity.missing == "zero":
            values.append(0.0)
        elif quantity.missing == "unbounded":
            (reentered if row.get("reentry") and quantity.needs else endless).append(row)
        elif quantity.missing == "owed" and _owes_a_value(row):
            lacking.append(row)
        else:
            skipped.append(row)
    worst = max(values, key=check.excess, default=None)
    margin = margin_pct = None
    if worst is not None and not (lacking or endless or reentered):
        margin = 0.0 - check.excess(worst)
        bound = min(check.bounds(), key=lambda bound: abs(bound - worst))
        margin_pct = 100 * margin / abs(bound) if bound else None
    notes = [
        remark,
        _about(lacking, "no value in {}, though there are passes"),
        _about(endless, _UNBOUNDED.get(quantity.needs, "there is no contact in {}")),
        _about(reentered, "no store is left after the re-entry in {}"),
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
        "passed": margin is not None and margin >= 0,
        "formula": check.formula,
        "at_least": check.at_least,
        "at_most": check.at_most,
        "rows_without_value": len(lacking) + len(endless) + len(reentered),
        "skipped_rows": len(skipped),
        "note": "; ".join(present(notes)) or None,
        "margin": margin,
        "margin_pct": margin_pct,
        "unit": quantity.unit,
        "judged_on": "window",
        "counterexample": None,
        "name": check.name,
        "missed_passes_survived": None,
        "failure_risk_pct": None,
        "confidence_pct": None,
        "confident_value": None,
    }


def _owes_a_value(row: Row) -> bool:
    has_passes = bool(row.get("passes") or row.get("clipped_passes"))
    if "formula" in row:
        return has_passes and row["value"] is None
    # The model does not apply, or it matched none of the passes that it should have.
    return has_passes and (bool(row["note"]) or row["missed"] != row["grazing_missed"])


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
        check.station in (None, EVERY_STATION, row.get("station"))
        and check.min_elevation_deg in (None, row["min_elevation_deg"])
        and check.model in (None, row.get("model"))
        # A check that names no formula is on all of the planner's own.
        and (check.formula == row.get("formula") if check.formula else not row.get("built_in"))
    )
