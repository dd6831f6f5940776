"""Planning figures for each case of a scenario, with no propagation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from satvis.analytic.estimate.node_average import (
    NodeAverage,
    RangeOverLongitudes,
    node_average,
    percentiles_s,
    range_over_longitudes,
    repeat_cycle,
)
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import Window, contact_over_nodes, window
from satvis.analytic.ranges import ELLIPTIC, OrbitRange
from satvis.base.wording import alike, counted
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import case_keys, mean_orbit, orbit_pieces, orbit_scenarios, staged
from satvis.results.cases import extent
from satvis.results.rows import CaseKeys, EstimateRow, Extent
from satvis.simulation.propagation.kind import FRESH_DAYS
from satvis.simulation.propagation.kinds import kind_of
from satvis.values.orbit import label
from satvis.values.scenario import Scenario

_CASES_A_TASK = 50


class Estimates(NamedTuple):
    rows: list[EstimateRow]
    warnings: list[str]


def estimate(scenario: Scenario, executor: Executor = SERIAL) -> Estimates:
    scenario = staged(scenario)
    scenario.require_cases()
    orbits = orbit_scenarios(scenario.for_workers())
    size = max(_CASES_A_TASK // len(scenario.min_elevation_deg), 1)
    tasks = [
        replace(orbit, stations=orbit.stations[first : first + size])
        for orbit in orbits
        for first in range(0, len(orbit.stations), size)
    ]
    parts = executor.map(_rows, tasks, len(tasks))
    return Estimates([row for rows in parts for row in rows], _warnings(scenario, orbits))


def views(scenario: Scenario) -> Iterator[View | None]:
    """For each case of a one-orbit scenario; None where the orbit is out of the model's range."""
    orbit = mean_orbit(scenario.satellites[0], scenario)
    for station, theta_deg in scenario.views():
        usable = not ELLIPTIC.why_not(orbit)
        yield View(orbit, station, theta_deg, scenario.refraction) if usable else None


def _rows(scenario: Scenario) -> list[EstimateRow]:
    data_rate_mbit_s = scenario.data_rate_mbit_s
    window_s = (scenario.start_s, scenario.end_s)
    rows = []
    pieces = orbit_pieces(scenario.satellites, [window_s])
    for keys, (station, theta_deg), view in zip(
        case_keys(scenario), scenario.views(), views(scenario), strict=True
    ):
        run = own = nodes_s = None
        spread_s: Sequence[float | None] = [None] * 101
        if view and pieces:
            run = node_average(view)
            own = window(view, pieces)
            spread_s = percentiles_s(view) if run.passes_per_day else spread_s
            # The scenario's own node is one of all, though not one of those sampled.
            nodes_s = extent([*contact_over_nodes(view, *window_s), own.contact_s_per_day])
        ends = range_over_longitudes(view) if view else None
        limit_deg = station.limit_deg(theta_deg)
        rows.append(_row(keys, limit_deg, run, spread_s, ends, own, nodes_s, data_rate_mbit_s))
    return rows


def _row(
    keys: CaseKeys,
    limit_deg: float,
    run: NodeAverage | None,
    spread_s: Sequence[float | None],
    ends: RangeOverLongitudes | None,
    own: Window | None,
    nodes_s: Extent,
    data_rate_mbit_s: float | None,
) -> EstimateRow:
    passes, contact_s = ends or (None, None)
    data_mbit = None
    if run and run.contact_s_per_day is not None and data_rate_mbit_s:
        data_mbit = run.contact_s_per_day * data_rate_mbit_s
    return {
        **keys,
        "passes_per_day": run.passes_per_day if run else None,
        "mean_duration_s": run.mean_duration_s if run else None,
        "p10_duration_s": spread_s[10],
        "p25_duration_s": spread_s[25],
        "median_duration_s": spread_s[50],
        "p75_duration_s": spread_s[75],
        "p90_duration_s": spread_s[90],
        "longest_duration_s": spread_s[100],
        "contact_s_per_day": run.contact_s_per_day if run else None,
        "data_mbit_per_day": data_mbit,
        "min_passes_per_day": passes[0] if passes else None,
        "max_passes_per_day": passes[1] if passes else None,
        "min_contact_s_per_day": contact_s[0] if contact_s else None,
        "max_contact_s_per_day": contact_s[1] if contact_s else None,
        "status": _status(run),
        "limit_deg": limit_deg,
        "window_passes_per_day": own.passes_per_day if own else None,
        "window_mean_duration_s": own.mean_duration_s if own else None,
        "window_longest_duration_s": own.longest_duration_s if own else None,
        "window_contact_s_per_day": own.contact_s_per_day if own else None,
        "window_min_contact_s_per_day": nodes_s[0] if nodes_s else None,
        "window_max_contact_s_per_day": nodes_s[1] if nodes_s else None,
        "window_data_mbit_per_day": (
            own.contact_s_per_day * data_rate_mbit_s if own and data_rate_mbit_s else None
        ),
    }


def _status(run: NodeAverage | None) -> str:
    if run is None:
        return "not applicable"
    if run.contact_s_per_day == 0:
        return "out of reach"
    if run.mean_duration_s is None:
        return "always in view" if run.passes_per_day == 0 else "stays in view or out of view"
    return "ok"


def orbit_warnings(orbits: Sequence[Scenario], allowed: OrbitRange) -> list[str]:
    """About orbits that lie outside a range, or that the long-run average does not fit."""
    outside = []
    repeating = []
    for scenario in orbits:
        satellite = scenario.satellites[0]
        name = satellite.constellation or label(satellite)
        orbit = mean_orbit(satellite, scenario)
        if reason := ELLIPTIC.why_not(orbit) or allowed.why_not(orbit):
            outside.append(f"{name}, at eccentricity {orbit.eccentricity:.3f}, is {reason}")
        if not ELLIPTIC.why_not(orbit) and (cycle := repeat_cycle(orbit)):
            revolutions = counted(cycle.revolutions, "revolution")
            days = counted(cycle.days, "day")
            repeating.append(f"{name}, after {revolutions} in {days}")
    return alike(outside, "orbits are out of range") + alike(
        repeating,
        "orbits",
        "the ground track repeats ({}), so the long-run estimate is only an average over nodes; "
        "plan on the window's figures, or on their range, from satvis estimate",
        unfolded=1,
    )


def _warnings(scenario: Scenario, orbits: Sequence[Scenario]) -> list[str]:
    warnings = [*scenario.warnings, *orbit_warnings(orbits, ELLIPTIC)]
    warnings += scenario.unused_filters("the estimate")
    if (members := max(len(orbit.satellites) for orbit in orbits)) > 1:
        warnings.append(
            f"the figures are for each one of the {members:,} satellites; "
            "satvis passes --summary and satvis coverage give the constellation's"
        )
    if scenario.world != "sgp4":
        warnings.append(f"the estimate is of the sgp4 world, not the {scenario.world} world")
    beyond = [
        label(satellite)
        for satellite in scenario.satellites
        if (table_s := satellite.table_span_s)
        and (table_s[0] > scenario.start_s + 1 or table_s[1] < scenario.end_s - 1)
    ]
    template = "the window's figures cover only the span of the ephemeris ({})"
    warnings += alike(beyond, "satellites", template, unfolded=1)
    stale = [
        f"{label(satellite)} by {days:,.0f} days"
        for orbit in orbits
        for satellite in orbit.satellites
        if (days := kind_of(satellite).age_days(orbit.start_s, orbit.end_s)) > FRESH_DAYS
    ]
    return warnings + alike(
        stale,
        "satellites",
        "the window reaches more than two weeks from the element epoch ({}); the estimate knows "
        "no drag or decay, so plan on the range over nodes",
        unfolded=1,
    )
