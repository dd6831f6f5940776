"""The long run of an orbit that decays: from the start of a case to the re-entry, at the latest.

Method. The flight is cut into stages, each stage is estimated as a window of its own, and the
stages are added up. The element sets carry the phase, so a track that repeats needs no rule.
"""

from dataclasses import replace
from functools import lru_cache
from statistics import fmean

from satvis.analytic.estimate.long_run import LongRun, NoLongRun
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import OrbitsPiece, Window, window
from satvis.analytic.ranges import ELLIPTIC
from satvis.base.constants import DAY_S
from satvis.planning.cases import orbit_pieces, stage_spans_s
from satvis.values.decay import Decay
from satvis.values.scenario import Scenario

# A stage is seen at its middle altitude, which is up to 1.5% from that flown.
_UNCERTAINTY_PCT = 2.0
# With fewer, one pass more or less is much of that uncertainty.
_FEWEST_PASSES = 150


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
    passes = sum(stage.passes_per_day * own for stage, own in zip(stages, days, strict=True))
    contact_s = sum(stage.contact_s_per_day * own for stage, own in zip(stages, days, strict=True))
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
