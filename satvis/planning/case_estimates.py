"""What the estimate says of each case of one orbit: in its window, and in the long run.

With drag, the long run ends at the re-entry at the latest. The fall is cut into stages, each stage
is estimated as a window of its own, and the stages are added up. The element sets carry the phase,
so a track that repeats needs no rule.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

from satvis.analytic.estimate.long_run import LongRun, NoLongRun, long_run
from satvis.analytic.estimate.node_average import NodeAverage, node_average
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import OrbitsPiece, Window, window
from satvis.analytic.ranges import ELLIPTIC
from satvis.base.constants import DAY_S
from satvis.contact.kept_altitude import is_low
from satvis.planning.cases import mean_orbit, orbit_pieces, stage_spans_s
from satvis.results.rows import LongRunClaim, LongRunDrag, LongRunFigures
from satvis.values.decay import Decay
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario

# A stage is seen at its middle altitude, which is up to 1.5% from that flown.
_UNCERTAINTY_PCT = 2.0
# With fewer, one pass more or less is much of that uncertainty.
_FEWEST_PASSES = 150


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


def decaying_runs(scenario: Scenario, decay: Decay) -> list[LongRun | NoLongRun]:
    """For each case of a one-orbit scenario."""
    if scenario.start_s >= decay.long_run_end_s:
        return [NoLongRun("the mission has ended by then")] * len(scenario.views())
    spans_s = stage_spans_s(scenario.satellites[0], scenario.start_s, decay.long_run_end_s)
    # Without all that differs from one case's scenario to the next, for the sake of the cache.
    views = Scenario((), scenario.stations, scenario.min_elevation_deg, 0, 0)
    views = replace(views, refraction=scenario.refraction)
    days = []
    stages = []
    for start_s, end_s in spans_s:
        pieces = tuple(orbit_pieces(scenario.satellites, [(start_s, end_s)]))
        if windows := _windows(views, pieces):
            days.append((end_s - start_s) / DAY_S)
            stages.append(windows)
    satellites = len(scenario.satellites)
    cases = range(len(scenario.views()))
    return [_summed([stage[case] for stage in stages], days, satellites) for case in cases]


# Each stage is a part of the long run of all that come before it.
@lru_cache(maxsize=512)
def _windows(views: Scenario, pieces: tuple[OrbitsPiece, ...]) -> list[Window]:
    """None at all for the last hours, in which the orbit is below the estimate's range."""
    middle_s = fmean([pieces[0].start_s, pieces[-1].end_s])
    orbit = next(piece for piece in pieces if piece.end_s >= middle_s).orbits[0]
    if ELLIPTIC.why_not(orbit):
        return []
    return [
        window(View(orbit, station, theta_deg, views.refraction), pieces)
        for station, theta_deg in views.views()
    ]


def _summed(stages: list[Window], days: list[float], satellites: int) -> LongRun | NoLongRun:
    passes = sum(
        stage.passes_per_day * stage_days for stage, stage_days in zip(stages, days, strict=True)
    )
    contact_s = sum(
        stage.contact_s_per_day * stage_days for stage, stage_days in zip(stages, days, strict=True)
    )
    if passes * satellites < _FEWEST_PASSES:
        return NoLongRun(f"the decaying orbit has under {_FEWEST_PASSES} passes left")
    return LongRun(
        days=sum(days),
        passes_per_day=passes / sum(days),
        contact_s_per_day=contact_s / sum(days),
        mean_duration_s=contact_s / passes,
        longest_duration_s=max(stage.longest_duration_s or 0 for stage in stages),
        uncertainty_pct=_UNCERTAINTY_PCT,
    )
