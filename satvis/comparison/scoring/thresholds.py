"""One case's headline figures: the paper's figure and the estimate against the simulation."""

from satvis.analytic.estimate.long_run import LongRun, NoLongRun
from satvis.analytic.estimate.node_average import NodeAverage, repeat_cycle
from satvis.planning.case_estimates import CaseEstimate, long_run_figures
from satvis.results.cases import can_judge, difference, error_pct, extent, grouped
from satvis.results.rows import (
    EstimatedFigures,
    LongRunErrors,
    LongRunFigures,
    OverviewRow,
    PassFigures,
    ThresholdRow,
    WindowFigures,
)
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

OK = "ok"
NO_PASS = "no pass"
ALWAYS_IN_VIEW = "always in view"
NO_COMPLETE_PASS = "no complete pass"
# One grazing pass more or fewer is luck. The thousandth allows for rounding.
_FORGIVEN_PASSES = 1.001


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


def estimated_figures(simulated: PassFigures, estimate: NodeAverage | None) -> EstimatedFigures:
    passes_per_day = estimate.passes_per_day if estimate else None
    mean_s = estimate.mean_duration_s if estimate else None
    contact_s = estimate.contact_s_per_day if estimate else None
    return {
        "estimated_passes_per_day": passes_per_day,
        "estimated_mean_s": mean_s,
        "estimated_longest_s": estimate.longest_duration_s if estimate else None,
        "estimated_contact_s_per_day": contact_s,
        "estimated_passes_error_pct": error_pct(passes_per_day, simulated["passes_per_day"]),
        "estimated_mean_error_pct": error_pct(mean_s, simulated["mean_s"]),
        "estimated_contact_error_pct": error_pct(contact_s, simulated["contact_s_per_day"]),
    }


def window_figures(simulated: PassFigures, days: float, estimate: CaseEstimate) -> WindowFigures:
    in_window = estimate.window
    # Each is the estimate over the simulated figure.
    longest = mean = passes = contact = None
    if in_window:
        longest = _ratio(in_window.longest_duration_s, simulated["longest_s"])
        contact = _ratio(in_window.contact_s_per_day, simulated["contact_s_per_day"])
        passes = _ratio(in_window.passes_per_day, simulated["passes_per_day"])
        if (
            passes
            and abs(in_window.passes_per_day - simulated["passes_per_day"]) * days
            < _FORGIVEN_PASSES
        ):
            passes = 1.0
        mean = _ratio(contact, passes) if simulated["mean_s"] else None
    cycle = repeat_cycle(estimate.view.orbit) if estimate.view else None
    return {
        "repeat_days": cycle.days if cycle else None,
        "window_longest_s": in_window.longest_duration_s if in_window else None,
        "window_mean_s": in_window.mean_duration_s if in_window else None,
        "window_passes_per_day": in_window.passes_per_day if in_window else None,
        "window_contact_s_per_day": in_window.contact_s_per_day if in_window else None,
        "window_longest_error_pct": error_pct(longest, 1),
        "window_mean_error_pct": error_pct(mean, 1),
        "window_passes_error_pct": error_pct(passes, 1),
        "window_contact_error_pct": error_pct(contact, 1),
    }


def long_run_errors(simulated: PassFigures, run: LongRun | NoLongRun) -> LongRunErrors:
    """Where no long run is claimed, the window's figures stand."""
    figures: LongRunFigures = {
        "long_run_longest_s": simulated["longest_s"],
        "long_run_mean_s": simulated["mean_s"],
        "long_run_passes_per_day": simulated["passes_per_day"],
        "long_run_contact_s_per_day": simulated["contact_s_per_day"],
    }
    if isinstance(run, LongRun):
        figures = long_run_figures(run)
        if run.longest_duration_s and simulated["longest_s"]:
            # The long run includes this window.
            figures["long_run_longest_s"] = max(run.longest_duration_s, simulated["longest_s"])
    analytic_s = simulated["analytic_s"]
    return {
        **figures,
        "long_run_longest_error_pct": error_pct(analytic_s, figures["long_run_longest_s"]),
        "long_run_mean_error_pct": error_pct(analytic_s, figures["long_run_mean_s"]),
    }


def _ratio(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None
