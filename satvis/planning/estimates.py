"""Planning figures for each case of a scenario, with no propagation."""

from collections.abc import Sequence
from typing import NamedTuple

from satvis.analytic.long_run import LongRun, long_run, repeat_cycle
from satvis.analytic.ranges import CIRCULAR
from satvis.orbit import label
from satvis.planning.cases import case_keys, mean_orbit, orbit_scenarios
from satvis.results.rows import CaseKeys, EstimateRow
from satvis.scenario import Scenario
from satvis.text import alike, counted


class Estimates(NamedTuple):
    rows: list[EstimateRow]
    warnings: list[str]


def estimate(scenario: Scenario, data_rate_mbit_s: float | None = None) -> Estimates:
    scenario.require_cases()
    orbits = orbit_scenarios(scenario)
    rows = [
        _row(keys, station.limit_deg(theta_deg), run, data_rate_mbit_s)
        for orbit in orbits
        for keys, (station, theta_deg), run in zip(
            case_keys(orbit), orbit.views(), long_runs(orbit), strict=True
        )
    ]
    return Estimates(rows, _warnings(scenario, orbits))


def long_runs(scenario: Scenario) -> list[LongRun | None]:
    """For each case of a one-orbit scenario; None where the orbit is out of the model's range."""
    orbit = mean_orbit(scenario.satellites[0], scenario)
    usable = not CIRCULAR.why_not(orbit)
    return [long_run(orbit, *view) if usable else None for view in scenario.views()]


def _row(
    keys: CaseKeys, limit_deg: float, run: LongRun | None, data_rate_mbit_s: float | None
) -> EstimateRow:
    passes = run.passes_per_day_range if run else None
    contact_s = run.contact_s_per_day_range if run else None
    data_mbit = None
    if run and run.contact_s_per_day is not None and data_rate_mbit_s:
        data_mbit = run.contact_s_per_day * data_rate_mbit_s
    return {
        **keys,
        "passes_per_day": run.passes_per_day if run else None,
        "mean_duration_s": run.mean_duration_s if run else None,
        "p10_duration_s": run.percentile_s(10) if run else None,
        "p25_duration_s": run.percentile_s(25) if run else None,
        "median_duration_s": run.percentile_s(50) if run else None,
        "p75_duration_s": run.percentile_s(75) if run else None,
        "p90_duration_s": run.percentile_s(90) if run else None,
        "longest_duration_s": run.percentile_s(100) if run else None,
        "contact_s_per_day": run.contact_s_per_day if run else None,
        "data_mbit_per_day": data_mbit,
        "min_passes_per_day": passes[0] if passes else None,
        "max_passes_per_day": passes[1] if passes else None,
        "min_contact_s_per_day": contact_s[0] if contact_s else None,
        "max_contact_s_per_day": contact_s[1] if contact_s else None,
        "status": _status(run),
        "limit_deg": limit_deg,
    }


def _status(run: LongRun | None) -> str:
    if run is None:
        return "not applicable"
    if run.contact_s_per_day == 0:
        return "out of reach"
    if run.mean_duration_s is None:
        return "always in view" if run.passes_per_day == 0 else "stays in view or out of view"
    return "ok"


def orbit_warnings(orbits: Sequence[Scenario]) -> list[str]:
    """About orbits that circular models, or the long-run average, do not fit."""
    eccentric, repeating = [], []
    for scenario in orbits:
        satellite = scenario.satellites[0]
        orbit = mean_orbit(satellite, scenario)
        if reason := CIRCULAR.why_not(orbit):
            eccentric.append(
                f"{label(satellite)}, at eccentricity {orbit.eccentricity:.3f}, is {reason}"
            )
        elif cycle := repeat_cycle(orbit):
            revolutions, days = counted(cycle.revolutions, "revolution"), counted(cycle.days, "day")
            repeating.append(f"{label(satellite)}, after {revolutions} in {days}")
    return alike(eccentric, "orbits fit no circular model") + alike(
        repeating,
        "orbits",
        "the ground track repeats ({}), so the long-run estimate is only an average over station "
        "longitudes; plan on the range that `satvis estimate` gives",
        unfolded=1,
    )


def _warnings(scenario: Scenario, orbits: Sequence[Scenario]) -> list[str]:
    warnings = [*scenario.warnings, *orbit_warnings(orbits)]
    if (members := max(len(orbit.satellites) for orbit in orbits)) > 1:
        warnings.append(
            f"the figures are for each one of the {members:,} satellites; "
            "`satvis passes --summary` gives the constellation's coverage"
        )
    if unmodelled := unmodelled_effects(scenario):
        warnings.append(f"the estimate leaves out {unmodelled}; `satvis passes --summary` does not")
    return warnings


def unmodelled_effects(scenario: Scenario) -> str:
    """What the scenario simulates that no formula knows of."""
    effects = {
        "the horizon mask": any(station.horizon for station in scenario.stations),
        "refraction": scenario.refraction,
        f"the choice of the {scenario.world} world": scenario.world != "sgp4",
    }
    return " and ".join(name for name, present in effects.items() if present)
