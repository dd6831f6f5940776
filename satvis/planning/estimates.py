"""Planning figures for each case of a scenario, with no propagation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from satvis.analytic.estimate.node_average import (
    NodeAverage,
    percentiles_s,
    range_over_longitudes,
    repeat_cycle,
)
from satvis.analytic.estimate.window import Window, contact_over_nodes
from satvis.analytic.ranges import ELLIPTIC, OrbitRange
from satvis.base.wording import counted, warning_group
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.analytic import station_gap_s
from satvis.planning.case_estimates import (
    CaseEstimate,
    case_estimates,
    long_run_claim,
    long_run_figures,
)
from satvis.planning.cases import case_keys, mean_orbit, orbit_scenarios, staged
from satvis.results.cases import extent
from satvis.results.estimates import Estimates
from satvis.results.rows import CaseKeys, EstimateRow
from satvis.simulation.propagation.kind import FRESH_DAYS
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.run.plan import lifetimes_of
from satvis.simulation.run.warnings import lifetime_warnings
from satvis.values.link import VIEW_RULES
from satvis.values.orbit import label, orbit_label
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario, unused_settings
from satvis.values.station import NO_RATE

_CASES_A_TASK = 50
# Of a satellite that has fallen, or has no data in the window.
_NO_AVERAGE = NodeAverage(0.0, 0.0, mean_duration_s=None, longest_duration_s=None)
_NO_WINDOW = Window(0.0, 0.0, mean_duration_s=None, longest_duration_s=None)


class _Task(NamedTuple):
    # Of one orbit, and some of the stations.
    scenario: Scenario
    valid_intervals_s: Spans


def estimate(given: Scenario, executor: Executor = SERIAL) -> Estimates:
    scenario = staged(given)
    scenario.require_cases()
    orbits = orbit_scenarios(scenario.for_workers())
    lifetimes = lifetimes_of(scenario, executor)
    size = max(_CASES_A_TASK // len(scenario.min_elevation_deg), 1)
    tasks = [
        _Task(
            replace(orbit, stations=orbit.stations[first : first + size]),
            lifetimes[indices.start].valid_intervals_s(orbit.start_s, orbit.end_s),
        )
        for orbit, indices in zip(orbits, scenario.orbits(), strict=True)
        for first in range(0, len(orbit.stations), size)
    ]
    rows = [row for rows in executor.map(_rows, tasks, len(tasks)) for row in rows]
    if len(scenario.satellites) > len(given.satellites):
        lifetimes = lifetimes_of(given, executor)
    warnings = [
        *given.warnings,
        *lifetime_warnings(given, lifetimes),
        *kept_altitude_warnings(given),
        *_warnings(scenario, orbits),
    ]
    return Estimates(given, rows, warnings)


def _rows(task: _Task) -> list[EstimateRow]:
    scenario = task.scenario
    estimates = case_estimates(scenario, task.valid_intervals_s)
    rows = []
    for keys, limit_deg, case in zip(
        case_keys(scenario), scenario.limits_deg(), estimates, strict=True
    ):
        if not task.valid_intervals_s:
            case = case._replace(average=_NO_AVERAGE, window=_NO_WINDOW)
        rows.append(_row(keys, limit_deg, case, task))
    return rows


def _row(keys: CaseKeys, limit_deg: float, case: CaseEstimate, task: _Task) -> EstimateRow:
    view, average, in_window, run = case
    spread_s: Sequence[float | None] = [None] * 101
    passes = contact_s = nodes_s = None
    if view and average and in_window:
        spread_s = percentiles_s(view) if average.passes_per_day else spread_s
        passes, contact_s = range_over_longitudes(view) or (None, None)
        # The scenario's own node is one of all, though not one of those sampled.
        valid_intervals_s = task.valid_intervals_s[0][0], task.valid_intervals_s[-1][1]
        nodes_s = extent(
            [*contact_over_nodes(view, *valid_intervals_s), in_window.contact_s_per_day]
        )
    figures = long_run_figures(run)

    def data_mbit(contact_s: float | None) -> float | None:
        rates = view.station.rates if view else None
        rate_mbit_s = task.scenario.data_rate_mbit_s
        if rates and rates != NO_RATE:
            rate_mbit_s = rates.rates_mbit_s[0] if rates.is_constant else None
        return contact_s * rate_mbit_s if rate_mbit_s and contact_s is not None else None

    return {
        **keys,
        "passes_per_day": average.passes_per_day if average else None,
        "mean_duration_s": average.mean_duration_s if average else None,
        "p10_duration_s": spread_s[10],
        "p25_duration_s": spread_s[25],
        "median_duration_s": spread_s[50],
        "p75_duration_s": spread_s[75],
        "p90_duration_s": spread_s[90],
        "longest_duration_s": spread_s[100],
        "contact_s_per_day": average.contact_s_per_day if average else None,
        "data_mbit_per_day": data_mbit(average.contact_s_per_day if average else None),
        "min_passes_per_day": passes[0] if passes else None,
        "max_passes_per_day": passes[1] if passes else None,
        "min_contact_s_per_day": contact_s[0] if contact_s else None,
        "max_contact_s_per_day": contact_s[1] if contact_s else None,
        "status": _status(average) if task.valid_intervals_s else "not flying",
        "limit_deg": limit_deg,
        "window_passes_per_day": in_window.passes_per_day if in_window else None,
        "window_mean_duration_s": in_window.mean_duration_s if in_window else None,
        "window_longest_duration_s": in_window.longest_duration_s if in_window else None,
        "window_contact_s_per_day": in_window.contact_s_per_day if in_window else None,
        "window_min_contact_s_per_day": nodes_s[0] if nodes_s else None,
        "window_max_contact_s_per_day": nodes_s[1] if nodes_s else None,
        "window_data_mbit_per_day": data_mbit(in_window.contact_s_per_day if in_window else None),
        **figures,
        "long_run_data_mbit_per_day": data_mbit(figures["long_run_contact_s_per_day"]),
        **long_run_claim(run, task.scenario),
        "longest_gap_s": station_gap_s(view, task.scenario)
        if view and task.valid_intervals_s
        else None,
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
    """About orbits that lie outside a range, or that the average over nodes does not fit."""
    outside = []
    repeating = []
    for scenario in orbits:
        satellite = scenario.satellites[0]
        name = orbit_label(satellite)
        orbit = mean_orbit(satellite, scenario)
        if reason := ELLIPTIC.why_not(orbit) or allowed.why_not(orbit):
            outside.append(f"{name}, at eccentricity {orbit.eccentricity:.3f}, is {reason}")
        # A decaying orbit only passes through a cycle.
        steady = not (satellite.decay or ELLIPTIC.why_not(orbit))
        if steady and (cycle := repeat_cycle(orbit)):
            revolutions = counted(cycle.revolutions, "revolution")
            days = counted(cycle.days, "day")
            repeating.append(f"{name}, after {revolutions} in {days}")
    return warning_group(outside, "orbits are out of range") + warning_group(
        repeating,
        "orbits",
        "the ground track repeats ({}), so the figures hold only for this node and these "
        "stations; while the node is open, plan on the range over nodes from satvis estimate",
        most_listed=1,
    )


def _warnings(scenario: Scenario, orbits: Sequence[Scenario]) -> list[str]:
    warnings = orbit_warnings(orbits, ELLIPTIC)
    warnings += unused_settings(scenario, "the estimate", VIEW_RULES)
    if (most := max(len(orbit.satellites) for orbit in orbits)) > 1:
        warnings.append(
            f"the figures are for each one of the {most:,} satellites; "
            "satvis passes --summary and satvis coverage give the constellation's"
        )
    if scenario.world != "sgp4":
        warnings.append(f"the estimate is of the sgp4 world, not the {scenario.world} world")
    stale = [
        f"{label(satellite)} by {days:,.0f} days"
        for orbit in orbits
        for satellite in orbit.satellites
        if not satellite.decay
        and (days := kind_of(satellite).age_days(orbit.start_s, orbit.end_s)) > FRESH_DAYS
    ]
    return warnings + warning_group(
        stale,
        "satellites",
        "the window reaches more than two weeks from the element epoch ({}); the estimate knows "
        "no drag, so plan on the range over nodes",
        most_listed=1,
    )
