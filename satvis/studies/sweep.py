"""The validity map: the formula's and the estimate's errors over a grid of designed orbits."""

from dataclasses import replace
from itertools import product

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.base.errors import located
from satvis.comparison.provenance import versions
from satvis.comparison.scoring.formulas import Geometry, require_own_names, score_formulas
from satvis.comparison.scoring.thresholds import (
    estimated_figures,
    long_run_errors,
    pass_figures,
    status_of,
    window_figures,
)
from satvis.dynamics.designed import shaped
from satvis.execution.parallel import SERIAL, Executor
from satvis.inputs.formulas import formula_warnings
from satvis.planning.case_estimates import case_estimates, long_run_claim
from satvis.results.rows import SweepRow
from satvis.results.sweep import Grid, Sweep
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.values.orbit import DESIGN_EPOCH_S, DesignedOrbit
from satvis.values.scenario import Scenario
from satvis.values.station import Station


def sweep(grid: Grid, executor: Executor = SERIAL) -> Sweep:
    orbits = len(grid.altitude_km) * len(grid.inclination_deg) * len(grid.eccentricity)
    sights = len(grid.latitude_deg) * len(grid.min_elevation_deg)
    limits.require_at_most(
        orbits * sights, limits.SWEEP_CELLS, "the number of cells", "use shorter lists"
    )
    for count, limit, what in (
        (orbits * sights, limits.STREAMED_LINK_DAYS, "cells x days"),
        (sights, limits.STORED_LINK_DAYS, "latitudes x thresholds x days"),
    ):
        limits.require_at_most(count * grid.days, limit, what, "use fewer, or fewer --days")
    stations = tuple(Station(str(latitude), latitude, 0.0) for latitude in grid.latitude_deg)
    require_own_names(grid.formulas)
    shapes = product(grid.altitude_km, grid.inclination_deg, grid.eccentricity)
    with located("--altitude with --inclination and --eccentricity"):
        designs = [replace(shaped(*shape), perigee_deg=grid.perigee_deg) for shape in shapes]
    # A formula may be a Python function, which cannot always be sent to a worker.
    bare = replace(grid, formulas=())
    tasks = ((orbit, stations, bare) for orbit in designs)
    rows = [row for rows in executor.map(_cells, tasks, orbits) for row in rows]
    cells = product(map(MeanOrbit.of, designs), grid.latitude_deg, grid.min_elevation_deg)
    scores = score_formulas(grid.formulas, [Geometry(*cell) for cell in cells], rows)
    warnings = [*_warnings(rows), *formula_warnings(grid.formulas)]
    return Sweep(grid, rows, warnings, list(scores), versions())


def _warnings(rows: list[SweepRow]) -> list[str]:
    if repeating := sum(row["repeat_days"] is not None for row in rows):
        return [
            f"in {repeating:,} of {len(rows):,} cells the ground track repeats (see repeat_days), "
            "so the result there depends on the station's longitude"
        ]
    return []


def _cells(task: tuple[DesignedOrbit, tuple[Station, ...], Grid]) -> list[SweepRow]:
    orbit, stations, grid = task
    window_s = DESIGN_EPOCH_S, DESIGN_EPOCH_S + grid.days * DAY_S
    scenario = Scenario((orbit,), stations, grid.min_elevation_deg, *window_s)
    cases = all_passes(Plan(scenario)).by_view(scenario)
    rows: list[SweepRow] = []
    estimates = case_estimates(scenario, [window_s])
    for (station, theta_deg), passes, estimate in zip(
        scenario.views(), cases, estimates, strict=True
    ):
        analytic_s = float(paper.duration_s(orbit.altitude_km, theta_deg))
        figures = pass_figures(passes, grid.days, analytic_s)
        rows.append(
            {
                "altitude_km": orbit.altitude_km,
                "inclination_deg": orbit.inclination_deg,
                "latitude_deg": station.latitude_deg,
                "min_elevation_deg": theta_deg,
                **figures,
                **estimated_figures(figures, estimate.average),
                "status": status_of(scenario, passes),
                **window_figures(figures, grid.days, estimate),
                **long_run_errors(figures, estimate.long_run),
                "eccentricity": orbit.eccentricity,
                **long_run_claim(estimate.long_run, scenario),
            }
        )
    return rows
