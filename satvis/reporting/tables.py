"""Which columns each table shows, under which headers, and to how many digits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from satvis.orbit import table_names
from satvis.reporting.document import Link, Table
from satvis.results import rows as r

MISSING = "n/a"
TEXT = ""

Item = TypeVar("Item")
Item_contra = TypeVar("Item_contra", contravariant=True)
View = TypeVar("View", bound=r.ViewKeys)


@dataclass(frozen=True, slots=True)
class Column(Generic[Item_contra]):
    header: str
    # A function and not a key, so that mypy checks it.
    value: Callable[[Item_contra], object]
    spec: str = TEXT


Columns = Sequence[Column[Item]]


def table(rows: Iterable[Item], columns: Columns[Item]) -> Table:
    return Table(
        tuple(column.header for column in columns),
        tuple(column.spec != TEXT for column in columns),
        [[_cell(column.value(row), column.spec) for column in columns] for row in rows],
    )


def _cell(value: object, spec: str) -> str | Link:
    if isinstance(value, Link | str):
        return value
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(format(end, spec) for end in value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return MISSING if value is None else format(value, spec)


def case_table(rows: Sequence[View], columns: Columns[View], named: bool = False) -> Table:
    """Led by station and θ; also by the satellite, and closed by the status, where they vary."""
    lead: list[Column[View]] = [
        Column("station", lambda row: row["station"]),
        Column("θ°", lambda row: row["min_elevation_deg"], "g"),
    ]
    if any(row.get("limit_deg") not in (None, row["min_elevation_deg"]) for row in rows):
        lead.append(Column("limit°", lambda row: row.get("limit_deg"), "g"))
    orbits = list(dict.fromkeys(map(_orbit, rows)))
    if named or len(orbits) > 1:
        names = dict(zip(orbits, table_names(orbits), strict=True))
        lead.insert(0, Column("satellite", lambda row: names[_orbit(row)]))
    return table(rows, [*lead, *columns, *status_column(rows)])


def _orbit(row: r.Row) -> tuple[str, object]:
    return str(row.get("satellite")), row.get("catalog_id")


def status_column(rows: Sequence[r.Row]) -> Columns[r.Row]:
    if all(row.get("status", "ok") == "ok" for row in rows):
        return []
    return [Column("status", lambda row: row["status"])]


FORMULA: Columns[r.FormulaRow] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g"),
    Column("period s", lambda row: row["period_s"], ".1f"),
    Column("θ°", lambda row: row["min_elevation_deg"], "g"),
    Column("φ°", lambda row: row["zenith_angle_deg"], "g"),
    Column("β rad", lambda row: row["beta_rad"], ".6f"),
    Column("β°", lambda row: row["beta_deg"], ".2f"),
    Column("duration s", lambda row: row["duration_s"], ".2f"),
    Column("min", lambda row: row["duration_min"], ".2f"),
    Column("hours", lambda row: row["duration_h"], ".2f"),
)
FITS: Columns[r.FitRow] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g"),
    Column("amplitude s", lambda row: row["amplitude_s"], ".2f"),
    Column("decay per °", lambda row: row["decay_per_deg"], ".6f"),
    Column("worst error %", lambda row: row["max_error_pct"], ".2f"),
)
THRESHOLDS: Columns[r.ThresholdRow] = (
    Column("formula s", lambda row: row["analytic_s"], ".2f"),
    Column("ideal s", lambda row: row["ideal_s"], ".2f"),
    Column("passes", lambda row: row["passes"], "d"),
    Column("longest s", lambda row: row["longest_s"], ".1f"),
    Column("error s", lambda row: row["longest_error_s"], "+z.1f"),
    Column("%", lambda row: row["longest_error_pct"], "+z.1f"),
    Column("mean s", lambda row: row["mean_s"], ".1f"),
    Column("error s", lambda row: row["mean_error_s"], "+z.1f"),
    Column("%", lambda row: row["mean_error_pct"], "+z.1f"),
)
ESTIMATED_MEAN: Column[r.ThresholdRow] = Column(
    "est. mean s", lambda row: row["estimated_mean_s"], ".1f"
)
OVERVIEW: Columns[r.OverviewRow] = (
    Column("θ°", lambda row: row["min_elevation_deg"], "g"),
    Column("passes", lambda row: row["passes"], ",d"),
    Column("formula s", lambda row: row["analytic_s"], ".0f"),
    Column("longest s", lambda row: row["longest_s"], ".0f"),
    Column("error %", lambda row: row["longest_error_pct"], "+z.1f"),
    Column("mean s", lambda row: row["mean_s"], ".0f"),
    Column("error %", lambda row: row["mean_error_pct"], "+z.1f"),
    Column("est. mean s", lambda row: row["estimated_mean_s"], ".0f"),
)
MODEL_ERRORS: Columns[r.ModelFigures] = (
    Column("model", lambda row: row["model"]),
    Column("matched", lambda row: row["matched"], ",d"),
    Column("missed", lambda row: row["missed"], ",d"),
    Column("extra", lambda row: row["extra"], ",d"),
    Column("median %", lambda row: row["median_abs_error_pct"], ".3f"),
    Column("p95 %", lambda row: row["p95_abs_error_pct"], ".3f"),
    Column("worst %", lambda row: row["max_abs_error_pct"], ".3f"),
)
GRAZING: Columns[r.ModelFigures] = (
    Column("grazing", lambda row: row["grazing_matched"], ",d"),
    Column("worst s", lambda row: row["grazing_max_abs_error_s"], ".1f"),
)
GRAZING_IN_FULL: Columns[r.ModelFigures] = (
    Column("model", lambda row: row["model"]),
    Column("grazing passes", lambda row: row["grazing_matched"], ",d"),
    Column("missed", lambda row: row["grazing_missed"], ",d"),
    Column("extra", lambda row: row["grazing_extra"], ",d"),
    Column("median s", lambda row: row["grazing_median_abs_error_s"], ".2f"),
    Column("worst s", lambda row: row["grazing_max_abs_error_s"], ".2f"),
)
AGAINST_ESTIMATE: Columns[r.ThresholdRow] = (
    Column("passes/day", lambda row: row["passes_per_day"], ".2f"),
    Column("est.", lambda row: row["estimated_passes_per_day"], ".2f"),
    Column("mean s", lambda row: row["mean_s"], ".1f"),
    Column("est.", lambda row: row["estimated_mean_s"], ".1f"),
    Column("longest s", lambda row: row["longest_s"], ".1f"),
    Column("est.", lambda row: row["estimated_longest_s"], ".1f"),
    Column("contact s/day", lambda row: row["contact_s_per_day"], ".0f"),
    Column("est.", lambda row: row["estimated_contact_s_per_day"], ".0f"),
)
ESTIMATE: Columns[r.EstimateRow] = (
    Column("passes/day", lambda row: row["passes_per_day"], ".2f"),
    Column("mean s", lambda row: row["mean_duration_s"], ".1f"),
    Column("p10 s", lambda row: row["p10_duration_s"], ".1f"),
    Column("median s", lambda row: row["median_duration_s"], ".1f"),
    Column("p90 s", lambda row: row["p90_duration_s"], ".1f"),
    Column("longest s", lambda row: row["longest_duration_s"], ".1f"),
    Column("contact s/day", lambda row: row["contact_s_per_day"], ".0f"),
)
DATA: Column[r.EstimateRow] = Column("Mbit/day", lambda row: row["data_mbit_per_day"], ",.0f")
WINDOW: Columns[r.EstimateRow] = (
    Column("passes/day", lambda row: row["window_passes_per_day"], ".2f"),
    Column("mean s", lambda row: row["window_mean_duration_s"], ".1f"),
    Column("contact s/day", lambda row: row["window_contact_s_per_day"], ".0f"),
    Column("least", lambda row: row["window_min_contact_s_per_day"], ".0f"),
    Column("most", lambda row: row["window_max_contact_s_per_day"], ".0f"),
)
WINDOW_DATA: Column[r.EstimateRow] = Column(
    "Mbit/day", lambda row: row["window_data_mbit_per_day"], ",.0f"
)
COVERAGE: Columns[r.SummaryRow] = (
    Column("passes/day", lambda row: row["passes_per_day"], ".2f"),
    Column("mean pass s", lambda row: row["mean_duration_s"], ".1f"),
    Column("contact s/day", lambda row: row["contact_s_per_day"], ".0f"),
    Column("in view %", lambda row: row["coverage_pct"], ".2f"),
    Column("mean gap s", lambda row: row["mean_gap_s"], ".0f"),
    Column("longest gap s", lambda row: row["longest_gap_s"], ".0f"),
)
SWEEP: Columns[r.SweepRow] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g"),
    Column("incl.°", lambda row: row["inclination_deg"], "g"),
    Column("lat.°", lambda row: row["latitude_deg"], "g"),
    Column("θ°", lambda row: row["min_elevation_deg"], "g"),
    Column("passes", lambda row: row["passes"], "d"),
    Column("formula s", lambda row: row["analytic_s"], ".1f"),
    Column("vs longest %", lambda row: row["longest_error_pct"], "+z.1f"),
    Column("vs mean %", lambda row: row["mean_error_pct"], "+z.1f"),
    Column("est. mean %", lambda row: row["estimated_mean_error_pct"], "+z.1f"),
    Column("est. contact %", lambda row: row["estimated_contact_error_pct"], "+z.1f"),
)
INPUTS: Columns[r.InputRow] = (
    Column("input", lambda row: row["name"]),
    Column("SHA-256", lambda row: row["sha256"]),
)
SCENARIOS: Columns[r.ScenarioRow] = (
    Column("name", lambda row: row["name"]),
    Column("description", lambda row: row["description"]),
)
