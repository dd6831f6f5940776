"""One case's estimate beside its simulated passes, and the paper's errors in the long run."""

from satvis.analytic.estimate.long_run import LongRun, NoLongRun
from satvis.analytic.estimate.node_average import NodeAverage, repeat_cycle
from satvis.planning.case_estimates import CaseEstimate, long_run_figures
from satvis.results.cases import error_pct
from satvis.results.rows import (
    EstimatedFigures,
    LongRunErrors,
    LongRunFigures,
    PassFigures,
    WindowFigures,
)

# One grazing pass more or fewer is luck. The thousandth allows for rounding.
_FORGIVEN_PASSES = 1.001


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
    own = estimate.window
    # Each is the estimate over the simulated figure.
    longest = mean = passes = contact = None
    if own:
        longest = _ratio(own.longest_duration_s, simulated["longest_s"])
        contact = _ratio(own.contact_s_per_day, simulated["contact_s_per_day"])
        passes = _ratio(own.passes_per_day, simulated["passes_per_day"])
        if (
            passes
            and abs(own.passes_per_day - simulated["passes_per_day"]) * days < _FORGIVEN_PASSES
        ):
            passes = 1.0
        mean = _ratio(contact, passes) if simulated["mean_s"] else None
    cycle = repeat_cycle(estimate.view.orbit) if estimate.view else None
    return {
        "repeat_days": cycle.days if cycle else None,
        "window_longest_s": own.longest_duration_s if own else None,
        "window_mean_s": own.mean_duration_s if own else None,
        "window_passes_per_day": own.passes_per_day if own else None,
        "window_contact_s_per_day": own.contact_s_per_day if own else None,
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
