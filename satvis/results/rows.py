"""The rows of every result list. docs/outputs.md says what each key means.

They are plain dictionaries, which go straight into JSON, CSV and pandas. A figure that does not
exist is None, never 0 or NaN. The order in which a row is built is the order of its CSV columns.
"""

from collections.abc import Mapping
from typing import Literal, TypedDict

# Any of the rows below, for code that needs no key by name.
Row = Mapping[str, object]
LongRunDrag = Literal["followed", "left out", "negligible"]
# The least and the greatest of a figure.
Extent = tuple[float, float] | None


class FormulaRow(TypedDict):
    altitude_km: float
    min_elevation_deg: float
    zenith_angle_deg: float
    period_s: float
    beta_rad: float
    beta_deg: float
    duration_s: float
    duration_min: float
    duration_h: float
    slant_range_km: float


class FitRow(TypedDict):
    altitude_km: float
    amplitude_s: float
    decay_per_deg: float
    max_error_pct: float


class ScenarioRow(TypedDict):
    name: str
    description: str


class ViewKeys(TypedDict):
    station: str
    min_elevation_deg: float


class CaseKeys(ViewKeys):
    satellite: str
    catalog_id: int | None


class RunKeys(CaseKeys):
    scenario: str


class SummaryRow(ViewKeys):
    passes: int
    passes_per_day: float
    mean_duration_s: float | None
    longest_duration_s: float | None
    contact_s_per_day: float
    summed_pass_s_per_day: float
    coverage_pct: float
    mean_gap_s: float | None
    longest_gap_s: float | None
    worst_day_s: float | None
    min_in_view: int
    mean_in_view: float
    max_in_view: int
    data_mbit_per_day: float | None
    antennas: int | None
    served_s_per_day: float | None
    busy_pct: float | None
    served_mbit_per_day: float | None


class DataFigures(TypedDict):
    data_mbit_per_day: float | None
    worst_day_mbit: float | None
    # None where the backlog grows without end.
    peak_storage_mbit: float | None
    max_latency_s: float | None
    backlog_mbit_per_day: float | None
    textbook_data_mbit_per_day: float | None
    textbook_storage_mbit: float | None


class NetworkRow(DataFigures):
    satellite: str
    catalog_id: int | None
    min_elevation_deg: float
    contact_s_per_day: float
    summed_contact_s_per_day: float
    worst_day_s: float | None
    longest_gap_s: float | None
    first_contact_s: float | None
    worst_24h_s: float | None
    worst_24h_mbit: float | None
    worst_24h_passes: int | None


class WorstCaseRow(TypedDict):
    satellite: str
    catalog_id: int | None
    min_elevation_deg: float
    contact_s_per_day: float | None
    data_mbit_per_day: float | None
    longest_gap_s: float | None
    worst_24h_s: float | None
    worst_24h_mbit: float | None
    peak_storage_mbit: float | None
    max_latency_s: float | None
    first_contact_s: float | None
    # None where no worst case is claimed, and the note then says why.
    method: Literal["analytic", "simulation"] | None
    mission_days: float
    backlog_mbit_per_day: float | None
    reentry: str | None
    note: str | None
    reentry_launch: str | None
    worst_24h_passes: int | None


class DecayRow(TypedDict):
    satellite: str
    catalog_id: int | None
    reentry: str | None
    final_altitude_km: float
    initial_altitude_km: float
    high_activity_reentry: str | None
    low_activity_reentry: str | None
    high_activity_altitude_km: float
    low_activity_altitude_km: float
    ballistic_coefficient_kg_m2: float
    solar_activity: str


class RankRow(ViewKeys):
    rank: int
    added_s_per_day: float
    contact_s_per_day: float
    share_pct: float


class CoverageFigures(TypedDict):
    min_elevation_deg: float
    coverage_pct: float
    min_in_view: int
    mean_in_view: float
    longest_gap_s: float | None


class PointRow(CoverageFigures):
    latitude_deg: float
    longitude_deg: float


class TotalRow(CoverageFigures):
    formula_in_view: float | None
    estimated_in_view: float | None


class LatitudeRow(TotalRow):
    latitude_deg: float


class CoverageVerdict(TypedDict):
    min_elevation_deg: float
    tolerance_pct: float
    formula_holds: bool | None
    estimate_holds: bool | None
    sentences: list[str]


class LongRunFigures(TypedDict):
    long_run_longest_s: float | None
    long_run_mean_s: float | None
    long_run_passes_per_day: float | None
    long_run_contact_s_per_day: float | None


class LongRunClaim(TypedDict):
    """The first two are None where no long run is claimed, and the note then says why."""

    long_run_days: float | None
    long_run_uncertainty_pct: float | None
    long_run_note: str | None
    long_run_drag: LongRunDrag


class EstimateRow(CaseKeys, LongRunFigures, LongRunClaim):
    passes_per_day: float | None
    mean_duration_s: float | None
    p10_duration_s: float | None
    p25_duration_s: float | None
    median_duration_s: float | None
    p75_duration_s: float | None
    p90_duration_s: float | None
    longest_duration_s: float | None
    contact_s_per_day: float | None
    data_mbit_per_day: float | None
    min_passes_per_day: float | None
    max_passes_per_day: float | None
    min_contact_s_per_day: float | None
    max_contact_s_per_day: float | None
    status: str
    limit_deg: float
    window_passes_per_day: float | None
    window_mean_duration_s: float | None
    window_longest_duration_s: float | None
    window_contact_s_per_day: float | None
    window_min_contact_s_per_day: float | None
    window_max_contact_s_per_day: float | None
    window_data_mbit_per_day: float | None
    long_run_data_mbit_per_day: float | None
    longest_gap_s: float | None


class PassFigures(TypedDict):
    """The simulated passes of one case, and the paper's errors on them."""

    analytic_s: float | None
    passes: int
    clipped_passes: int
    longest_s: float | None
    mean_s: float | None
    longest_error_s: float | None
    mean_error_s: float | None
    longest_error_pct: float | None
    mean_error_pct: float | None
    passes_per_day: float
    contact_s_per_day: float


class EstimatedFigures(TypedDict):
    estimated_passes_per_day: float | None
    estimated_mean_s: float | None
    estimated_longest_s: float | None
    estimated_contact_s_per_day: float | None
    estimated_passes_error_pct: float | None
    estimated_mean_error_pct: float | None
    estimated_contact_error_pct: float | None


class CaseFigures(PassFigures, EstimatedFigures):
    status: str


class WindowFigures(TypedDict):
    """The estimate for the run's own window."""

    repeat_days: int | None
    window_longest_s: float | None
    window_mean_s: float | None
    window_passes_per_day: float | None
    window_contact_s_per_day: float | None
    window_longest_error_pct: float | None
    window_mean_error_pct: float | None
    window_passes_error_pct: float | None
    window_contact_error_pct: float | None


class LongRunErrors(LongRunFigures):
    long_run_longest_error_pct: float | None
    long_run_mean_error_pct: float | None


class ComparedFigures(CaseFigures, WindowFigures, LongRunErrors, LongRunClaim):
    pass


class ThresholdRow(RunKeys, ComparedFigures):
    altitude_km: float
    limit_deg: float
    ideal_s: float | None
    ideal_error_s: float | None
    orbit_kind: str


class CellKeys(TypedDict):
    altitude_km: float
    inclination_deg: float
    latitude_deg: float
    min_elevation_deg: float
    eccentricity: float


class SweepRow(CellKeys, ComparedFigures):
    pass


class FormulaFigures(TypedDict):
    formula: str
    quantity: str
    value: float | None
    simulated: float | None
    error_pct: float | None
    long_run: float | None
    long_run_error_pct: float | None


class FormulaScoreRow(RunKeys, FormulaFigures):
    pass


class SweepFormulaRow(CellKeys, FormulaFigures):
    pass


class FormulaTotal(TypedDict):
    """Over the judged cases in which the formula has a value."""

    formula: str
    built_in: bool
    cases: int
    least_error_pct: float
    median_error_pct: float
    most_error_pct: float


class Advice(TypedDict):
    quantity: str
    use: str | None
    expression: str | None
    worst_error_pct: float | None


class KindVerdict(TypedDict):
    orbit_kind: str
    holds_as_longest: bool
    holds_as_typical: bool
    advice: list[Advice]


class ModelFigures(TypedDict):
    model: str
    matched: int | None
    missed: int | None
    extra: int | None
    median_abs_error_pct: float | None
    p95_abs_error_pct: float | None
    max_abs_error_pct: float | None
    grazing_matched: int | None
    grazing_missed: int | None
    grazing_extra: int | None
    grazing_median_abs_error_s: float | None
    grazing_max_abs_error_s: float | None
    note: str | None
    median_abs_rise_error_s: float | None
    p95_abs_rise_error_s: float | None
    max_abs_rise_error_s: float | None


class ModelRow(RunKeys, ModelFigures):
    pass


class BudgetRow(RunKeys):
    step: str
    delta_s: float | None
    duration_s: float | None


class CheckRow(TypedDict):
    quantity: str
    tolerance: float | None
    expected: float
    station: str | None
    min_elevation_deg: float | None
    model: str | None
    rows: int
    worst: float | None
    passed: bool
    formula: str | None
    at_least: float | None
    at_most: float | None
    rows_without_value: int
    skipped_rows: int
    note: str | None
    # How far the worst value is inside the nearer bound; negative outside it.
    margin: float | None
    margin_pct: float | None
    unit: str
    judged_on: Literal["window", "mission"]
    counterexample: str | None
    name: str | None
    missed_passes_survived: int | None
    failure_risk_pct: float | None
    confidence_pct: float | None
    # The figure that holds with that confidence.
    confident_value: float | None


class DesignCheckRow(CheckRow):
    # The key of its quantity in a design's row.
    column: str


class FileCheckRow(CheckRow):
    scenario: str
    path: str


class FileRow(TypedDict):
    path: str
    message: str


class OverviewRow(TypedDict):
    min_elevation_deg: float
    passes: int
    analytic_s: Extent
    longest_s: Extent
    mean_s: Extent
    longest_error_pct: Extent
    mean_error_pct: Extent
    long_run_longest_error_pct: Extent
    long_run_mean_error_pct: Extent


class InputRow(TypedDict):
    name: str
    sha256: str


class RunRow(TypedDict):
    scenario: str
    settings: dict[str, object]
    constants: dict[str, float]
    inputs: list[InputRow]
    versions: dict[str, str]
