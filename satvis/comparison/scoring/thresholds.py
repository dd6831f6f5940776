"""One case's headline figures: the paper's figure against the simulated passes."""

from satvis.results.cases import can_judge, difference, error_pct, extent, grouped
from satvis.results.rows import OverviewRow, PassFigures, ThresholdRow
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

OK = "ok"
NO_PASS = "no pass"
ALWAYS_IN_VIEW = "always in view"
NO_COMPLETE_PASS = "no complete pass"


def pass_figures(passes: Passes, days: float, analytic_s: float | None) -> PassFigures:
    """`days` adds up those flown by each satellite, so that daily figures are for one."""
    durations_s = passes.duration_s[passes.complete]
    longest_s = float(durations_s.max()) if len(durations_s) else None
    mean_s = float(durations_s.mean()) if len(durations_s) else None
    return {
        "analytic_s": analytic_s,
        "passes": len(durations_s),
        "clipped_passes": len(passes) - len(durations_s),
        "longest_s": longest_s,
        "mean_s": mean_s,
        "longest_error_s": difference(analytic_s, longest_s),
        "mean_error_s": difference(analytic_s, mean_s),
        "longest_error_pct": error_pct(analytic_s, longest_s),
        "mean_error_pct": error_pct(analytic_s, mean_s),
        "passes_per_day": passes.count_by_edges() / days if days else 0.0,
        "contact_s_per_day": float(passes.duration_s.sum()) / days if days else 0.0,
    }


def status_of(scenario: Scenario, passes: Passes) -> str:
    if passes.complete.any():
        return OK
    if not len(passes):
        return NO_PASS
    throughout = (passes.rise_s == scenario.start_s) & (passes.set_s == scenario.end_s)
    return ALWAYS_IN_VIEW if throughout.any() else NO_COMPLETE_PASS


def overview(thresholds: list[ThresholdRow]) -> list[OverviewRow]:
    """For each θ, the least and greatest of each figure over the cases that are judged."""
    shown = list(filter(can_judge, thresholds)) or thresholds
    return [
        {
            "min_elevation_deg": theta_deg,
            "passes": sum(row["passes"] for row in rows),
            "analytic_s": extent(row["analytic_s"] for row in rows),
            "longest_s": extent(row["longest_s"] for row in rows),
            "mean_s": extent(row["mean_s"] for row in rows),
            "longest_error_pct": extent(row["longest_error_pct"] for row in rows),
            "mean_error_pct": extent(row["mean_error_pct"] for row in rows),
            "long_run_longest_error_pct": extent(row["long_run_longest_error_pct"] for row in rows),
            "long_run_mean_error_pct": extent(row["long_run_mean_error_pct"] for row in rows),
        }
        for theta_deg, rows in grouped(shown, lambda row: row["min_elevation_deg"]).items()
    ]
