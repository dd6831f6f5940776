"""Coverage of a grid of points: simulated, and by the cap formula and the estimate."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from satvis.analytic.in_view import cap_share, share_by_latitude
from satvis.analytic.meridian import unbent_deg
from satvis.analytic.ranges import ELLIPTIC
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.errors import InputError
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.contact.search import gathered
from satvis.contact.tally import Tally
from satvis.contact.timeline import Timeline
from satvis.contact.totals import union
from satvis.execution.parallel import Executor
from satvis.planning.cases import orbit_pieces
from satvis.results.cases import nan_to_none
from satvis.results.rows import TotalRow
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.link import DATA_RULES, Refraction, Rules
from satvis.values.orbit import Satellite
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario, unused_settings
from satvis.values.station import Station

# The points are no stations: each has a clear horizon, and sees any number of satellites.
_HONOURED: Rules = Refraction, *DATA_RULES
_DEFAULT_GRID_DEG = 5.0
# Each task propagates the satellites anew, so it takes enough points to pay for that.
_POINTS_A_TASK = 144
_SATELLITES_A_TASK = 100


class PointFigures(NamedTuple):
    """Each has the shape (latitudes, longitudes, thresholds). A gap is NaN where there is none."""

    coverage_pct: Floats
    min_in_view: Floats
    mean_in_view: Floats
    longest_gap_s: Floats


class GridAnalysis(NamedTuple):
    # With its grid and fold filled in.
    scenario: Scenario
    latitude_deg: Floats
    longitude_deg: Floats
    # Tables count only the time with positions. A check judges all that was asked for.
    with_positions: PointFigures
    whole_window: PointFigures
    # Shape (latitudes, thresholds); NaN if an orbit is out of range.
    formula_in_view: Floats
    estimated_in_view: Floats
    warnings: list[str]
    # Whether some satellite has a position at every moment.
    flies_throughout: bool

    def totals(self, points: PointFigures, rows: slice = slice(None)) -> list[TotalRow]:
        """Pool some latitudes by area, for each θ."""
        weights = np.cos(np.radians(self.latitude_deg[rows]))

        def by_area(values: Floats) -> float:
            return float(np.average(values, weights=weights))

        totals: list[TotalRow] = []
        for k, theta_deg in enumerate(self.scenario.min_elevation_deg):
            at_theta = PointFigures(*(figure[rows, :, k] for figure in points))
            # By what is missing, so that a grid with no gap has exactly 100.
            missing_pct = min(by_area(100 - at_theta.coverage_pct.mean(axis=1)), 100.0)
            totals.append(
                {
                    "min_elevation_deg": theta_deg,
                    "coverage_pct": 100 - missing_pct,
                    "mean_in_view": by_area(at_theta.mean_in_view.mean(axis=1)),
                    "formula_in_view": nan_to_none(by_area(self.formula_in_view[rows, k])),
                    "estimated_in_view": nan_to_none(by_area(self.estimated_in_view[rows, k])),
                    "min_in_view": int(at_theta.min_in_view.min()),
                    "longest_gap_s": nan_to_none(np.fmax.reduce(at_theta.longest_gap_s, axis=None)),
                }
            )
        return totals


def grid_link_days(scenario: Scenario) -> float:
    points = math.prod(map(len, _cell_centres_deg(scenario)))
    return points * len(scenario.min_elevation_deg) * len(scenario.satellites) * scenario.days


def analyse_grid(given: Scenario, executor: Executor, for_checks: bool = False) -> GridAnalysis:
    """Simulate the grid. A run `for_checks` leaves out the formula and the estimate."""
    grid_deg = given.grid_deg or _DEFAULT_GRID_DEG
    scenario = replace(given, stations=(), grid_deg=grid_deg, fold=given.fold or 1)
    latitude_deg, longitude_deg = _cell_centres_deg(scenario)
    points = [
        Station("", lat, lon) for lat in latitude_deg.tolist() for lon in longitude_deg.tolist()
    ]
    thresholds = len(scenario.min_elevation_deg)
    limits.require_at_most(
        len(points) * thresholds, limits.POINTS, "points x thresholds", "use fewer"
    )
    limits.require_at_most(
        grid_link_days(scenario),
        limits.STREAMED_LINK_DAYS,
        "satellites x points x thresholds x days",
        "use a coarser grid, or a shorter window",
    )
    bare = scenario.for_workers()
    plan = Plan(replace(bare, stations=tuple(points[:1])), executor)
    warnings = simulation_warnings(scenario, plan.lifetimes)
    window_s = [(scenario.start_s, scenario.end_s)]
    flying_s = union(plan.valid_intervals_s)
    if not (for_checks or flying_s):
        raise InputError(f"no satellite has a position in the window: {warnings[0]}")

    counted_s = [window_s] if for_checks or flying_s == window_s else [flying_s, window_s]
    starts = range(0, len(points), _POINTS_A_TASK)
    tasks = (replace(bare, stations=tuple(points[k : k + _POINTS_A_TASK])) for k in starts)
    parts = executor.map(partial(_simulated, plan.lifetimes, counted_s), tasks, len(starts))
    shape = len(latitude_deg), len(longitude_deg), thresholds
    simulated = np.concatenate(list(parts), axis=-1).reshape(len(counted_s), -1, *shape)

    formula = estimated = np.full((len(latitude_deg), thresholds), np.nan)
    if not for_checks:
        known_s = sum(end_s - start_s for start_s, end_s in flying_s)
        in_view_s = _in_view_s(bare, plan.valid_intervals_s, latitude_deg, executor)
        formula, estimated = in_view_s / known_s
        if np.isnan(estimated).any():
            warnings.append("an orbit is too low or too eccentric for the formula and the estimate")
    unused = unused_settings(given, "coverage", _HONOURED)
    return GridAnalysis(
        scenario=scenario,
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        with_positions=PointFigures(*simulated[0]),
        whole_window=PointFigures(*simulated[-1]),
        formula_in_view=formula,
        estimated_in_view=estimated,
        warnings=[*given.warnings, *warnings, *unused, *kept_altitude_warnings(given)],
        flies_throughout=flying_s == window_s,
    )


def _cell_centres_deg(scenario: Scenario) -> tuple[Floats, Floats]:
    """A band that holds no centre is stood for by its middle."""
    rows = round(180 / (scenario.grid_deg or _DEFAULT_GRID_DEG))
    latitude_deg, longitude_deg = (
        ((np.arange(count) + 0.5 - count / 2) * 180 / rows).round(9) for count in (rows, 2 * rows)
    )
    south_deg, north_deg = scenario.latitude_deg or (-90, 90)
    inside_deg = latitude_deg[(latitude_deg >= south_deg) & (latitude_deg <= north_deg)]
    return inside_deg if len(inside_deg) else np.array([(south_deg + north_deg) / 2]), longitude_deg


def _simulated(lifetimes: list[Lifetime], counted_s: list[Spans], scenario: Scenario) -> Floats:
    """Give the `PointFigures` of some points, once for each way to count the time."""
    thresholds = len(scenario.min_elevation_deg)
    views = len(scenario.stations) * thresholds
    timelines = [Timeline([spans_s] * views) for spans_s in counted_s]
    tallies = [Tally(views, scenario.fold or 1) for _ in counted_s]
    for passes, until_s in gathered(stream_passes(Plan(scenario, lifetimes=lifetimes))):
        view = passes.station * thresholds + passes.threshold
        for timeline, tally in zip(timelines, tallies, strict=True):
            timeline.add(view, passes.rise_s, passes.set_s, passes.station)
            tally.add(timeline.take(until_s))
    return np.array(
        [[100 * t.covered(), t.fewest(), t.share(t.summed_s), t.longest_gaps_s()] for t in tallies]
    )


def _in_view_s(
    scenario: Scenario, valid_intervals_s: list[Spans], latitude_deg: Floats, executor: Executor
) -> Floats:
    """`_analytic_s` of all satellites, shared out as tasks."""
    flights = list(zip(scenario.satellites, valid_intervals_s, strict=True))
    parts = [
        flights[k : k + _SATELLITES_A_TASK] for k in range(0, len(flights), _SATELLITES_A_TASK)
    ]
    # Among many satellites the errors of sampling cancel.
    samples = 2000 + int(50_000 / math.sqrt(len(flights)))
    work = partial(_analytic_s, replace(scenario, satellites=()), latitude_deg, samples)
    return np.asarray(np.sum(list(executor.map(work, parts, len(parts))), axis=0))


def _analytic_s(
    scenario: Scenario, latitude_deg: Floats, samples: int, flights: list[tuple[Satellite, Spans]]
) -> Floats:
    """Seconds in view, summed over the satellites, by the formula and by the estimate."""
    total_s = np.zeros((2, len(latitude_deg), len(scenario.min_elevation_deg)))
    for satellite, valid_intervals_s in flights:
        for start_s, end_s, (orbit,) in orbit_pieces([satellite], valid_intervals_s):
            if ELLIPTIC.why_not(orbit):
                return total_s * np.nan
            for k, theta_deg in enumerate(scenario.min_elevation_deg):
                true_deg = (
                    float(unbent_deg(np.array(theta_deg), 0)) if scenario.refraction else theta_deg
                )
                share = share_by_latitude(orbit, latitude_deg, true_deg, (start_s, end_s), samples)
                total_s[0, :, k] += (end_s - start_s) * cap_share(orbit.altitude_km, theta_deg)
                total_s[1, :, k] += (end_s - start_s) * share
    return total_s
