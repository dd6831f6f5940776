"""Planning figures for each case of a scenario, with no propagation."""

from collections.abc import Sequence

from satvis.analytic.applicability import why_not_circular
from satvis.analytic.long_run import LongRun, long_run, repeat_cycle
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.orbit import Satellite, label
from satvis.planning.cases import case_keys, orbit_scenarios
from satvis.results.rows import Row
from satvis.scenario import Scenario
from satvis.text import counted, folded

_PERCENTILES = {"p10": 10, "p25": 25, "median": 50, "p75": 75, "p90": 90, "longest": 100}
_NO_RANGE = None, None


def long_runs(scenario: Scenario) -> list[LongRun | None]:
    """For each case of a one-orbit scenario; None where the orbit is out of the model's range."""
    orbit = MeanOrbit.of(scenario.satellites[0])
    usable = not why_not_circular(orbit)
    return [long_run(orbit, *view) if usable else None for view in scenario.views()]


def estimate_rows(scenario: Scenario, data_rate_mbit_s: float | None = None) -> list[Row]:
    scenario.require_cases()
    return [
        keys | _figures(run, data_rate_mbit_s)
        for orbit in orbit_scenarios(scenario)
        for keys, run in zip(case_keys(orbit), long_runs(orbit), strict=True)
    ]


def _figures(run: LongRun | None, data_rate_mbit_s: float | None) -> Row:
    row: Row = {
        "passes_per_day": run and run.passes_per_day,
        "mean_duration_s": run and run.mean_duration_s,
        **{f"{k}_duration_s": run and run.percentile_s(p) for k, p in _PERCENTILES.items()},
        "contact_s_per_day": run and run.contact_s_per_day,
        "data_mbit_per_day": run and data_rate_mbit_s and run.contact_s_per_day * data_rate_mbit_s,
    }
    passes = (run and run.passes_per_day_range) or _NO_RANGE
    contact_s = (run and run.contact_s_per_day_range) or _NO_RANGE
    row["min_passes_per_day"], row["max_passes_per_day"] = passes
    row["min_contact_s_per_day"], row["max_contact_s_per_day"] = contact_s
    row["status"] = _status(run)
    return row


def _status(run: LongRun | None) -> str:
    if run is None:
        return "not applicable"
    if run.contact_s_per_day == 0:
        return "out of reach"
    if run.mean_duration_s is None:
        return "always in view" if run.passes_per_day == 0 else "stays in view or out of view"
    return "ok"


def orbit_warnings(satellites: Sequence[Satellite]) -> list[str]:
    """About orbits that circular models, or the long-run average, do not fit."""
    eccentric, repeating = [], []
    for satellite in satellites:
        orbit = MeanOrbit.of(satellite)
        if reason := why_not_circular(orbit):
            eccentric.append(
                f"{label(satellite)}, at eccentricity {orbit.eccentricity:.3f}, is {reason}"
            )
        elif cycle := repeat_cycle(orbit):
            revolutions, days = counted(cycle.revolutions, "revolution"), counted(cycle.days, "day")
            repeating.append(f"{label(satellite)}, after {revolutions} in {days}")
    warnings = folded(eccentric, "orbits fit no circular model")
    if repeating:
        (which,) = folded(repeating, "orbits", unfolded=1)
        warnings.append(
            f"the ground track repeats ({which}), so the long-run estimate is only an average "
            "over station longitudes; plan on the range that `satvis estimate` gives"
        )
    return warnings


def estimate_warnings(scenario: Scenario) -> list[str]:
    orbits = scenario.orbits()
    warnings = [*scenario.warnings, *orbit_warnings([scenario.satellites[o.start] for o in orbits])]
    if len(orbits[0]) > 1:
        warnings.append(
            f"the figures are for each one of the {len(orbits[0]):,} satellites; "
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
