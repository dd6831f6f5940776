"""What the estimate says of each case of one orbit: in its window, and in the long run."""

from collections.abc import Iterator
from typing import NamedTuple

from satvis.analytic.estimate.long_run import LongRun, NoLongRun, long_run
from satvis.analytic.estimate.node_average import NodeAverage, node_average
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import Window, window
from satvis.analytic.ranges import ELLIPTIC
from satvis.contact.kept_altitude import is_low
from satvis.planning.cases import mean_orbit, orbit_pieces
from satvis.planning.decaying_run import decaying_runs
from satvis.results.rows import LongRunClaim, LongRunDrag, LongRunFigures
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario


class CaseEstimate(NamedTuple):
    """The first three are None where the orbit is out of range, or never flies in the window."""

    view: View | None
    average: NodeAverage | None
    window: Window | None
    long_run: LongRun | NoLongRun


def views(scenario: Scenario) -> Iterator[View | None]:
    """For each case of a one-orbit scenario; None where the orbit is out of the model's range."""
    orbit = mean_orbit(scenario.satellites[0], scenario)
    usable = not ELLIPTIC.why_not(orbit)
    for station, theta_deg in scenario.views():
        yield View(orbit, station, theta_deg, scenario.refraction) if usable else None


def case_estimates(
    scenario: Scenario, valid_intervals_s: Spans, no_long_run: str | None = None
) -> Iterator[CaseEstimate]:
    """Estimate each case for the times with positions. `no_long_run` is a reason to claim none."""
    pieces = orbit_pieces(scenario.satellites, valid_intervals_s)
    orbits = tuple(mean_orbit(satellite, scenario) for satellite in scenario.satellites)
    if not valid_intervals_s or valid_intervals_s[-1][1] < scenario.end_s:
        no_long_run = "the satellite does not fly to the end of the window"
    elif out_of_range := ELLIPTIC.why_not(orbits[0]):
        no_long_run = f"the orbit is {out_of_range}"
    decay = scenario.satellites[0].decay
    decaying = decaying_runs(scenario, decay) if decay and valid_intervals_s else []
    for case, view in enumerate(views(scenario)):
        if decaying:
            run = decaying[case]
        elif view and not no_long_run:
            run = long_run(view, orbits, scenario.start_s, scenario.long_run_end_s)
        else:
            run = NoLongRun(str(no_long_run))
        if view and pieces:
            yield CaseEstimate(view, node_average(view), window(view, pieces), run)
        else:
            yield CaseEstimate(None, None, None, run)


def long_run_figures(run: LongRun | NoLongRun) -> LongRunFigures:
    claimed = run if isinstance(run, LongRun) else None
    return {
        "long_run_longest_s": claimed.longest_duration_s if claimed else None,
        "long_run_mean_s": claimed.mean_duration_s if claimed else None,
        "long_run_passes_per_day": claimed.passes_per_day if claimed else None,
        "long_run_contact_s_per_day": claimed.contact_s_per_day if claimed else None,
    }


def long_run_claim(run: LongRun | NoLongRun, scenario: Scenario) -> LongRunClaim:
    """Of a case of a one-orbit scenario."""
    first = scenario.satellites[0]
    drag: LongRunDrag = "followed"
    if not first.decay:
        drag = "left out" if is_low(mean_orbit(first, scenario)) else "negligible"
    claimed = run if isinstance(run, LongRun) else None
    return {
        "long_run_days": claimed.days if claimed else None,
        "long_run_uncertainty_pct": claimed.uncertainty_pct if claimed else None,
        "long_run_note": run.reason if isinstance(run, NoLongRun) else None,
        "long_run_drag": drag,
    }
