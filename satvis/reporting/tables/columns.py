"""Which columns each table shows, under which headers, and to how many digits."""

from satvis.reporting.tables.tables import HOURS, Column, Columns, TimeUnit
from satvis.results import rows as r

PCT = "+z.1f"
_LONGEST = "longest pass"
_MEAN = "mean pass"

FORMULA: Columns[r.FormulaRow] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g", role="key"),
    Column("period s", lambda row: row["period_s"], ".1f"),
    Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
    Column("φ°", lambda row: row["zenith_angle_deg"], "g"),
    Column("β rad", lambda row: row["beta_rad"], ".6f"),
    Column("β°", lambda row: row["beta_deg"], ".2f"),
    Column("duration s", lambda row: row["duration_s"], ".2f"),
    Column("min", lambda row: row["duration_min"], ".2f"),
    Column("hours", lambda row: row["duration_h"], ".2f", role="detail"),
    Column("range km", lambda row: row["slant_range_km"], ",.0f"),
)
FITS: Columns[r.FitRow] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g", role="key"),
    Column("amplitude s", lambda row: row["amplitude_s"], ".2f"),
    Column("decay per °", lambda row: row["decay_per_deg"], ".6f"),
    Column("worst error %", lambda row: row["max_error_pct"], ".2f"),
)


def _claimed(row: r.LongRunClaim, figure: float | None) -> float | None:
    """The window's figure is not shown again as the long run's."""
    return None if row["long_run_note"] else figure


def thresholds(unit: TimeUnit, in_full: bool) -> Columns[r.ThresholdRow]:
    """In full, also the ideal world and each error as a time."""
    u = unit.name
    of = unit.of
    one = unit.spec(1)
    signed = unit.spec(1, "+")
    columns: Columns[r.ThresholdRow] = (
        Column(f"paper {u}", lambda row: of(row["analytic_s"]), ".2f"),
        Column(f"ideal {u}", lambda row: of(row["ideal_s"]), ".2f", role="detail"),
        Column("passes", lambda row: row["passes"], ",d", role="detail"),
        Column(
            u, lambda row: of(row["longest_s"]), one, _LONGEST, "detail" if in_full else "figure"
        ),
        Column(f"error {u}", lambda row: of(row["longest_error_s"]), signed, _LONGEST, "detail"),
        Column("error %", lambda row: row["longest_error_pct"], PCT, _LONGEST),
        Column(
            "long run %",
            lambda row: _claimed(row, row["long_run_longest_error_pct"]),
            PCT,
            _LONGEST,
        ),
        Column(u, lambda row: of(row["mean_s"]), one, _MEAN, "detail" if in_full else "figure"),
        Column(f"error {u}", lambda row: of(row["mean_error_s"]), signed, _MEAN, "detail"),
        Column("error %", lambda row: row["mean_error_pct"], PCT, _MEAN),
        Column("long run %", lambda row: _claimed(row, row["long_run_mean_error_pct"]), PCT, _MEAN),
    )
    return [c for c in columns if in_full or c.header not in (f"ideal {u}", f"error {u}")]


def overview(unit: TimeUnit) -> Columns[r.OverviewRow]:
    u = unit.name
    of = unit.of
    spec = unit.spec(0)
    return (
        Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
        Column("passes", lambda row: row["passes"], ",d", role="detail"),
        Column(f"paper {u}", lambda row: of(row["analytic_s"]), spec, role="detail"),
        Column(u, lambda row: of(row["longest_s"]), spec, _LONGEST, "detail"),
        Column("error %", lambda row: row["longest_error_pct"], PCT, _LONGEST),
        Column("long run %", lambda row: row["long_run_longest_error_pct"], PCT, _LONGEST),
        Column(u, lambda row: of(row["mean_s"]), spec, _MEAN, "detail"),
        Column("error %", lambda row: row["mean_error_pct"], PCT, _MEAN),
        Column("long run %", lambda row: row["long_run_mean_error_pct"], PCT, _MEAN),
    )


MODEL_ERRORS: Columns[r.ModelFigures] = (
    Column("model", lambda row: row["model"], role="key"),
    Column("matched", lambda row: row["matched"], ",d", "passes", "detail"),
    Column("missed", lambda row: row["missed"], ",d", "passes"),
    Column("extra", lambda row: row["extra"], ",d", "passes"),
    Column("median", lambda row: row["median_abs_error_pct"], ".3f", "error in duration, %"),
    Column("p95", lambda row: row["p95_abs_error_pct"], ".3f", "error in duration, %"),
    Column("worst", lambda row: row["max_abs_error_pct"], ".3f", "error in duration, %"),
)
RISE_ERRORS: Columns[r.ModelFigures] = (
    Column("model", lambda row: row["model"], role="key"),
    Column("median", lambda row: row["median_abs_rise_error_s"], ".2f", "error in rise, s"),
    Column("p95", lambda row: row["p95_abs_rise_error_s"], ".2f", "error in rise, s"),
    Column("worst", lambda row: row["max_abs_rise_error_s"], ".2f", "error in rise, s"),
)
GRAZING: Columns[r.ModelFigures] = (
    Column("model", lambda row: row["model"], role="key"),
    Column("matched", lambda row: row["grazing_matched"], ",d", "grazing passes"),
    Column("missed", lambda row: row["grazing_missed"], ",d", "grazing passes"),
    Column("extra", lambda row: row["grazing_extra"], ",d", "grazing passes"),
    Column("median", lambda row: row["grazing_median_abs_error_s"], ".2f", "error, s"),
    Column("worst", lambda row: row["grazing_max_abs_error_s"], ".2f", "error, s"),
)
FORMULA_TOTALS: Columns[r.FormulaTotal] = (
    Column("formula", lambda row: row["formula"], role="key"),
    Column("cases", lambda row: row["cases"], ",d", role="detail"),
    Column("least", lambda row: row["least_error_pct"], PCT, "long-run error, %"),
    Column("median", lambda row: row["median_error_pct"], PCT, "long-run error, %"),
    Column("most", lambda row: row["most_error_pct"], PCT, "long-run error, %"),
)


def against_estimate(unit: TimeUnit, day: TimeUnit) -> Columns[r.ThresholdRow]:
    passes = "passes a day"
    mean = f"mean pass, {unit.name}"
    contact = f"contact, {day.name} a day"
    of = unit.of
    spec = unit.spec(1)
    return (
        Column("window", lambda row: row["passes_per_day"], ".2f", passes, "detail"),
        Column("window", lambda row: row["window_passes_per_day"], ".2f", passes, "detail"),
        Column(
            "long run",
            lambda row: _claimed(row, row["long_run_passes_per_day"]),
            ".2f",
            passes,
            "detail",
        ),
        Column("window", lambda row: of(row["mean_s"]), spec, mean, "detail"),
        Column("window", lambda row: of(row["window_mean_s"]), spec, mean, "detail"),
        Column(
            "long run", lambda row: of(_claimed(row, row["long_run_mean_s"])), spec, mean, "detail"
        ),
        Column("window", lambda row: day.of(row["contact_s_per_day"]), day.spec(0), contact),
        Column("window", lambda row: day.of(row["window_contact_s_per_day"]), day.spec(0), contact),
        Column(
            "long run",
            lambda row: day.of(_claimed(row, row["long_run_contact_s_per_day"])),
            day.spec(0),
            contact,
        ),
    )


def long_run(unit: TimeUnit, day: TimeUnit) -> Columns[r.EstimateRow]:
    group = f"pass duration, {unit.name}"
    return (
        Column("passes a day", lambda row: row["long_run_passes_per_day"], ".2f"),
        Column("mean", lambda row: unit.of(row["long_run_mean_s"]), unit.spec(1), group),
        Column("longest", lambda row: unit.of(row["long_run_longest_s"]), unit.spec(1), group),
        Column(
            f"contact {day.name} a day",
            lambda row: day.of(row["long_run_contact_s_per_day"]),
            day.spec(0),
        ),
        Column("longest gap h", lambda row: HOURS.of(row["longest_gap_s"]), HOURS.spec(1)),
    )


def node_average(unit: TimeUnit, day: TimeUnit) -> Columns[r.EstimateRow]:
    group = f"pass duration, {unit.name}"
    of = unit.of
    spec = unit.spec(1)
    return (
        Column("passes a day", lambda row: row["passes_per_day"], ".2f"),
        Column("mean", lambda row: of(row["mean_duration_s"]), spec, group),
        Column("p10", lambda row: of(row["p10_duration_s"]), spec, group),
        Column("median", lambda row: of(row["median_duration_s"]), spec, group),
        Column("p90", lambda row: of(row["p90_duration_s"]), spec, group),
        Column("longest", lambda row: of(row["longest_duration_s"]), spec, group),
        Column(
            f"contact {day.name} a day", lambda row: day.of(row["contact_s_per_day"]), day.spec(0)
        ),
    )


def window(unit: TimeUnit, day: TimeUnit) -> Columns[r.EstimateRow]:
    group = f"contact, {day.name} a day"
    spec = unit.spec(1)
    return (
        Column("passes a day", lambda row: row["window_passes_per_day"], ".2f"),
        Column(f"mean pass {unit.name}", lambda row: unit.of(row["window_mean_duration_s"]), spec),
        Column(
            "this node", lambda row: day.of(row["window_contact_s_per_day"]), day.spec(0), group
        ),
        Column(
            "worst node",
            lambda row: day.of(row["window_min_contact_s_per_day"]),
            day.spec(0),
            group,
        ),
        Column(
            "best node", lambda row: day.of(row["window_max_contact_s_per_day"]), day.spec(0), group
        ),
    )


LONG_RUN_DATA: Column[r.EstimateRow] = Column(
    "Mbit a day", lambda row: row["long_run_data_mbit_per_day"], ",.0f"
)
DATA: Column[r.EstimateRow] = Column("Mbit a day", lambda row: row["data_mbit_per_day"], ",.0f")
WINDOW_DATA: Column[r.EstimateRow] = Column(
    "Mbit a day", lambda row: row["window_data_mbit_per_day"], ",.0f"
)
CELL: Columns[r.CellKeys] = (
    Column("altitude km", lambda row: row["altitude_km"], ".10g", role="key"),
    Column("i°", lambda row: row["inclination_deg"], ".5g", role="key"),
    Column("latitude°", lambda row: row["latitude_deg"], "g", role="key"),
    Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
)
ECCENTRICITY: Column[r.CellKeys] = Column("e", lambda row: row["eccentricity"], "g", role="key")
SWEEP: Columns[r.SweepRow] = (
    Column("passes", lambda row: row["passes"], "d"),
    Column("paper s", lambda row: row["analytic_s"], ".1f"),
    Column("longest", lambda row: row["longest_error_pct"], PCT, "paper, error %"),
    Column("mean", lambda row: row["mean_error_pct"], PCT, "paper, error %"),
    Column("mean", lambda row: row["window_mean_error_pct"], PCT, "estimate, error %"),
    Column("contact", lambda row: row["window_contact_error_pct"], PCT, "estimate, error %"),
)
FORMULA_SCORES: Columns[r.FormulaFigures] = (
    Column("value", lambda row: row["value"], ".6g"),
    Column("window", lambda row: row["simulated"], ".6g"),
    Column("error %", lambda row: row["error_pct"], PCT),
    Column("long run %", lambda row: row["long_run_error_pct"], PCT),
)
INPUTS: Columns[r.InputRow] = (
    Column("input", lambda row: row["name"], role="key"),
    Column("SHA-256", lambda row: row["sha256"]),
)
SCENARIOS: Columns[r.ScenarioRow] = (
    Column("name", lambda row: row["name"], role="key"),
    Column("description", lambda row: row["description"]),
)
