"""One case's headline figures: the formula and the estimate against the simulated passes."""

from satvis.analytic.long_run import LongRun
from satvis.passes import Passes
from satvis.results.rows import Row, error_pct, grouped, present
from satvis.scenario import Scenario

OK = "ok"
NO_PASS = "no pass"
ALWAYS_IN_VIEW = "always in view"
NO_COMPLETE_PASS = "no complete pass"


def threshold_figures(
    scenario: Scenario, passes: Passes, analytic_s: float | None, estimate: LongRun | None
) -> Row:
    """Daily figures are for one satellite, as the estimate's are."""
    durations_s = passes.duration_s[passes.complete]
    longest_s = float(durations_s.max()) if len(durations_s) else None
    mean_s = float(durations_s.mean()) if len(durations_s) else None
    days = scenario.days * len(scenario.satellites)
    # A clipped pass counts by the edges seen, which keeps the rate free of bias.
    edges = 2 * len(passes) - int(passes.clipped_start.sum() + passes.clipped_end.sum())
    passes_per_day, contact_s_per_day = edges / 2 / days, float(passes.duration_s.sum()) / days
    row: Row = {
        "analytic_s": analytic_s,
        "passes": len(durations_s),
        "clipped_passes": len(passes) - len(durations_s),
        "longest_s": longest_s,
        "mean_s": mean_s,
        "longest_error_s": difference(analytic_s, longest_s),
        "mean_error_s": difference(analytic_s, mean_s),
        "longest_error_pct": error_pct(analytic_s, longest_s),
        "mean_error_pct": error_pct(analytic_s, mean_s),
        "passes_per_day": passes_per_day,
        "contact_s_per_day": contact_s_per_day,
        "estimated_passes_per_day": estimate and estimate.passes_per_day,
        "estimated_mean_s": estimate and estimate.mean_duration_s,
        "estimated_longest_s": estimate and estimate.percentile_s(100),
        "estimated_contact_s_per_day": estimate and estimate.contact_s_per_day,
    }
    for name, key in (
        ("passes", "passes_per_day"),
        ("mean", "mean_s"),
        ("contact", "contact_s_per_day"),
    ):
        row[f"estimated_{name}_error_pct"] = error_pct(row[f"estimated_{key}"], row[key])
    return row | {"status": _status(scenario, passes)}


def difference(model: float | None, simulated: float | None) -> float | None:
    return None if model is None or simulated is None else model - simulated


def _status(scenario: Scenario, passes: Passes) -> str:
    if passes.complete.any():
        return OK
    if not len(passes):
        return NO_PASS
    throughout = (passes.rise_s == scenario.start_s) & (passes.set_s == scenario.end_s)
    return ALWAYS_IN_VIEW if throughout.any() else NO_COMPLETE_PASS


def overview(thresholds: list[Row]) -> list[Row]:
    """For each θ, the least and greatest of each figure over all orbits and stations."""
    rows = []
    for theta_deg, cases in grouped(thresholds, "min_elevation_deg").items():
        row = {
            "min_elevation_deg": theta_deg,
            "cases": len(cases),
            "passes": sum(present(cases, "passes")),
        }
        for key in (
            "analytic_s",
            "longest_s",
            "mean_s",
            "longest_error_pct",
            "mean_error_pct",
            "estimated_mean_s",
        ):
            found = present(cases, key)
            row[key] = (min(found), max(found)) if found else None
        rows.append(row)
    return rows
