"""Telling a window's luck from a formula's error.

The estimate gives the same figure for the window and for the long run. Their ratio is the luck,
and the simulated figure is scaled by it, as a control variate is used in statistics.
"""

from typing import NamedTuple

from satvis.analytic.estimate.node_average import NodeAverage, node_average, repeat_cycle
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import OrbitsPiece, Window, window
from satvis.base.constants import DAY_S
from satvis.comparison.errors import error_pct
from satvis.results.rows import PassFigures, WindowFigures

# A repeating track keeps its node, so its long run is a long window at that node.
_LONG_WINDOW_CYCLES = 60


class CaseEstimate(NamedTuple):
    run: NodeAverage
    window: Window
    # What the window's figures tend to as it grows.
    settled: Window | None
    repeat_days: int | None


def case_estimate(view: View, pieces: list[OrbitsPiece]) -> CaseEstimate:
    run = node_average(view)
    cycle = repeat_cycle(view.orbit)
    settled = None
    if cycle:
        start_s, end_s = pieces[0].start_s, pieces[-1].end_s
        long_s = max(end_s - start_s, _LONG_WINDOW_CYCLES * cycle.days * DAY_S)
        settled = window(view, [OrbitsPiece(start_s, start_s + long_s, pieces[0].orbits)])
    elif run.passes_per_day is not None and run.contact_s_per_day is not None:
        settled = Window(
            run.passes_per_day, run.contact_s_per_day, run.mean_duration_s, run.longest_duration_s
        )
    own = window(view, pieces)
    return CaseEstimate(run, own, settled, cycle.days if cycle else None)


def window_figures(
    simulated: PassFigures, days: float, estimate: CaseEstimate | None, possible_s: float | None
) -> WindowFigures:
    """`possible_s` is the longest pass that any node gives, where that was simulated."""
    own, settled = (estimate.window, estimate.settled) if estimate else (None, None)
    longest = mean = passes = contact = None
    if own:
        longest = _ratio(own.longest_duration_s, simulated["longest_s"])
        contact = _ratio(own.contact_s_per_day, simulated["contact_s_per_day"])
        passes = _ratio(own.passes_per_day, simulated["passes_per_day"])
        # One grazing pass more or fewer is luck too.
        if passes and abs(own.passes_per_day - simulated["passes_per_day"]) * days < 1.001:
            passes = 1.0
        mean = _ratio(contact, passes) if simulated["mean_s"] else None

    longest_s = simulated["longest_s"]
    mean_s = simulated["mean_s"]
    passes_per_day = simulated["passes_per_day"]
    contact_s = simulated["contact_s_per_day"]
    if settled:
        longest_s = _ratio(settled.longest_duration_s, longest) or longest_s
        mean_s = _ratio(settled.mean_duration_s, mean) or mean_s
        passes_per_day = _ratio(settled.passes_per_day, passes) or passes_per_day
        contact_s = _ratio(settled.contact_s_per_day, contact) or contact_s
    repeat_days = estimate.repeat_days if estimate else None
    if longest_s and possible_s and not repeat_days:
        longest_s = possible_s
    if longest_s and simulated["longest_s"]:
        # The long run includes this window.
        longest_s = max(longest_s, simulated["longest_s"])
    return {
        "repeat_days": repeat_days,
        "window_longest_s": own.longest_duration_s if own else None,
        "window_mean_s": own.mean_duration_s if own else None,
        "window_passes_per_day": own.passes_per_day if own else None,
        "window_contact_s_per_day": own.contact_s_per_day if own else None,
        "window_longest_error_pct": error_pct(longest, 1),
        "window_mean_error_pct": error_pct(mean, 1),
        "window_passes_error_pct": error_pct(passes, 1),
        "window_contact_error_pct": error_pct(contact, 1),
        "long_run_longest_s": longest_s,
        "long_run_mean_s": mean_s,
        "long_run_passes_per_day": passes_per_day,
        "long_run_contact_s_per_day": contact_s,
        "long_run_longest_error_pct": error_pct(simulated["analytic_s"], longest_s),
        "long_run_mean_error_pct": error_pct(simulated["analytic_s"], mean_s),
    }


def _ratio(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None
