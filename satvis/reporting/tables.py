"""Which columns each table shows, under which headers, and to how many digits."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from satvis.reporting.document import Link, Table
from satvis.results.rows import Row

MISSING = "n/a"
TEXT = ""


class Column(NamedTuple):
    header: str
    key: str
    spec: str = TEXT


def table(rows: Iterable[Row], columns: Sequence[Column]) -> Table:
    return Table(
        tuple(column.header for column in columns),
        tuple(column.spec != TEXT for column in columns),
        [[_cell(row[column.key], column.spec) for column in columns] for row in rows],
    )


def _cell(value: object, spec: str) -> str | Link:
    if isinstance(value, Link | str):
        return value
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(format(end, spec) for end in value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return MISSING if value is None else format(value, spec)


def case_table(rows: list[Row], columns: Sequence[Column], named: bool = False) -> Table:
    """Led by station and θ; also by the satellite, and closed by the status, where they vary."""
    several = named or len({(row.get("satellite"), row.get("catalog_id")) for row in rows}) > 1
    lead = [Column("satellite", "satellite")] * several + [Column("station", "station"), THETA]
    return table(rows, [*lead, *columns, *status_column(rows)])


def status_column(rows: list[Row]) -> list[Column]:
    return [Column("status", "status")] * any(row.get("status", "ok") != "ok" for row in rows)


THETA = Column("θ°", "min_elevation_deg", "g")
ALTITUDE = Column("altitude km", "altitude_km", ".10g")

FORMULA = (
    ALTITUDE,
    Column("period s", "period_s", ".1f"),
    THETA,
    Column("φ°", "zenith_angle_deg", "g"),
    Column("β rad", "beta_rad", ".6f"),
    Column("β°", "beta_deg", ".2f"),
    Column("duration s", "duration_s", ".2f"),
    Column("min", "duration_min", ".2f"),
    Column("hours", "duration_h", ".2f"),
)
FITS = (
    ALTITUDE,
    Column("amplitude s", "amplitude_s", ".2f"),
    Column("decay per °", "decay_per_deg", ".6f"),
    Column("worst error %", "max_error_pct", ".2f"),
)
THRESHOLDS = (
    Column("formula s", "analytic_s", ".2f"),
    Column("ideal s", "ideal_s", ".2f"),
    Column("passes", "passes", "d"),
    Column("longest s", "longest_s", ".1f"),
    Column("error s", "longest_error_s", "+z.1f"),
    Column("%", "longest_error_pct", "+z.1f"),
    Column("mean s", "mean_s", ".1f"),
    Column("error s", "mean_error_s", "+z.1f"),
    Column("%", "mean_error_pct", "+z.1f"),
)
ESTIMATED_MEAN = Column("est. mean s", "estimated_mean_s", ".1f")
OVERVIEW = (
    THETA,
    Column("passes", "passes", ",d"),
    Column("formula s", "analytic_s", ".0f"),
    Column("longest s", "longest_s", ".0f"),
    Column("error %", "longest_error_pct", "+z.1f"),
    Column("mean s", "mean_s", ".0f"),
    Column("error %", "mean_error_pct", "+z.1f"),
    ESTIMATED_MEAN._replace(spec=".0f"),
)
MODEL_ERRORS = (
    Column("model", "model"),
    Column("matched", "matched", ",d"),
    Column("missed", "missed", ",d"),
    Column("extra", "extra", ",d"),
    Column("median %", "median_abs_error_pct", ".3f"),
    Column("p95 %", "p95_abs_error_pct", ".3f"),
    Column("worst %", "max_abs_error_pct", ".3f"),
)
GRAZING = (
    Column("grazing", "grazing_matched", ",d"),
    Column("worst s", "grazing_max_abs_error_s", ".1f"),
)
GRAZING_IN_FULL = (
    Column("model", "model"),
    Column("grazing passes", "grazing_matched", ",d"),
    Column("missed", "grazing_missed", ",d"),
    Column("extra", "grazing_extra", ",d"),
    Column("median s", "grazing_median_abs_error_s", ".2f"),
    Column("worst s", "grazing_max_abs_error_s", ".2f"),
)
PER_DAY = Column("passes/day", "passes_per_day", ".2f")
CONTACT = Column("contact s/day", "contact_s_per_day", ".0f")
AGAINST_ESTIMATE = (
    PER_DAY,
    Column("est.", "estimated_passes_per_day", ".2f"),
    Column("mean s", "mean_s", ".1f"),
    Column("est.", "estimated_mean_s", ".1f"),
    Column("longest s", "longest_s", ".1f"),
    Column("est.", "estimated_longest_s", ".1f"),
    CONTACT,
    Column("est.", "estimated_contact_s_per_day", ".0f"),
)
ESTIMATE = (
    PER_DAY,
    *(
        Column(f"{k} s", f"{k}_duration_s", ".1f")
        for k in ("mean", "p10", "median", "p90", "longest")
    ),
    CONTACT,
)
DATA = Column("Mbit/day", "data_mbit_per_day", ",.0f")
REPEAT_RANGE = (
    Column("passes/day from", "min_passes_per_day", ".2f"),
    Column("to", "max_passes_per_day", ".2f"),
    Column("contact s/day from", "min_contact_s_per_day", ".0f"),
    Column("to", "max_contact_s_per_day", ".0f"),
)
COVERAGE = (
    PER_DAY,
    Column("mean pass s", "mean_duration_s", ".1f"),
    CONTACT,
    Column("in view %", "coverage_pct", ".2f"),
    Column("mean gap s", "mean_gap_s", ".0f"),
    Column("longest gap s", "longest_gap_s", ".0f"),
)
SWEEP = (
    ALTITUDE,
    Column("incl.°", "inclination_deg", "g"),
    Column("lat.°", "latitude_deg", "g"),
    THETA,
    Column("passes", "passes", "d"),
    Column("formula s", "analytic_s", ".1f"),
    Column("vs longest %", "longest_error_pct", "+z.1f"),
    Column("vs mean %", "mean_error_pct", "+z.1f"),
    Column("est. mean %", "estimated_mean_error_pct", "+z.1f"),
    Column("est. contact %", "estimated_contact_error_pct", "+z.1f"),
)
