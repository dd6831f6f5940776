"""Coverage of a grid of points: simulated, and by the cap formula and the estimate."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from satvis.analytic.in_view import cap_share, share_by_latitude
from satvis.analytic.ranges import ELLIPTIC
from satvis.analytic.refraction import unbent_deg
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.base.errors import InputError
from satvis.execution.parallel import Executor
from satvis.planning.cases import orbit_pieces
from satvis.planning.contacts import batches, union
from satvis.planning.tally import Tally
from satvis.planning.timeline import Timeline
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.orbit import Satellite
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario
from satvis.values.station import Station

_DEFAULT_GRID_DEG = 5.0
# Each task propagates the satellites anew, so it takes enough points to pay for that.
_POINTS_A_TASK = 144
_SATELLITES_A_TASK = 100


class GridFigures(NamedTuple):
    latitude_deg: Floats
    longitude_deg: Floats
    # Shape (latitudes, longitudes, thresholds). The gap is NaN where there is none.
    coverage_pct: Floats
    min_in_view: Floats
    mean_in_view: Floats
    longest_gap_s: Floats
    # Shape (latitudes, thresholds); NaN if an orbit is out of range.
    formula_in_view: Floats
    estimated_in_view: Floats
    warnings: list[str]
    # Whether some satellite has a position at every moment.
    flies_throughout: bool


def with_defaults(scenario: Scenario) -> Scenario:
    grid_deg = scenario.grid_deg or _DEFAULT_GRID_DEG
    return replace(scenario, stations=(), grid_deg=grid_deg, fold=scenario.fold or 1)


def grid_link_days(scenario: Scenario) -> float:
    points = math.prod(map(len, _cell_centres_deg(scenario)))
    return points * len(scenario.min_elevation_deg) * len(scenario.satellites) * scenario.days


def grid_figures(scenario: Scenario, executor: Executor, for_checks: bool = False) -> GridFigures:
    """Only the time in which a satellite has positions counts.

    Figures `for_checks` count the whole window, and leave out the formula and the estimate.
    """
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
    if not (for_checks or union(plan.valid_intervals_s)):
        raise InputError(f"no satellite has a position in the window: {warnings[0]}")

    window_s = [(scenario.start_s, scenario.end_s)]
    counted_s = window_s if for_checks else union(plan.valid_intervals_s)
    starts = range(0, len(points), _POINTS_A_TASK)
    tasks = (replace(bare, stations=tuple(points[k : k + _POINTS_A_TASK])) for k in starts)
    simulated = np.hstack(
        list(executor.map(partial(_simulated, plan.lifetimes, counted_s), tasks, len(starts)))
    )
    pct, fewest, mean, gap_s = simulated.reshape(4, len(latitude_deg), len(longitude_deg), -1)

    formula = estimated = np.full((len(latitude_deg), thresholds), np.nan)
    if not for_checks:
        known_s = sum(end_s - start_s for start_s, end_s in counted_s)
        formula, estimated = (
            _in_view_s(bare, plan.valid_intervals_s, latitude_deg, executor) / known_s
        )
        if np.isnan(estimated).any():
            warnings.append("an orbit is too low or too eccentric for the formula and the estimate")
    return GridFigures(
        latitude_deg=latitude_deg,
        longitude_deg=longitude_deg,
        coverage_pct=pct,
        min_in_view=fewest,
        mean_in_view=mean,
        longest_gap_s=gap_s,
        formula_in_view=formula,
        estimated_in_view=estimated,
        warnings=warnings,
        flies_throughout=union(plan.valid_intervals_s) == window_s,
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


def _simulated(lifetimes: list[Lifetime], counted_s: Spans, scenario: Scenario) -> Floats:
    plan = Plan(scenario, lifetimes=lifetimes)
    thresholds = len(scenario.min_elevation_deg)
    views = len(scenario.stations) * thresholds
    timeline = Timeline([counted_s] * views)
    tally = Tally(views, scenario.fold or 1)
    for passes, until_s in batches(stream_passes(plan)):
        view = passes.station * thresholds + passes.threshold
        timeline.add(view, passes.rise_s, passes.set_s, passes.station)
        tally.add(timeline.take(until_s))
    mean = tally.share(tally.summed_s)
    return np.array([100 * tally.covered(), tally.fewest(), mean, tally.longest_gaps_s()])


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
