"""The numbers behind a report's pictures, so that reporting only has to draw them."""

from dataclasses import replace
from statistics import fmean

import numpy as np

from satvis.analytic import paper
from satvis.analytic.estimate.node_average import node_average, percentiles_s
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, Model, PassModel
from satvis.base.arrays import Floats
from satvis.comparison.scoring.models import predicted_passes
from satvis.comparison.scoring.scores import SGP4_NOTE
from satvis.contact.plot_data import decay_plot_data
from satvis.planning.case_estimates import views
from satvis.planning.cases import mean_orbit, orbit_pieces, orbit_scenarios
from satvis.planning.formula_tables import duration_curve
from satvis.results.cases import can_judge, case_name, case_of, grouped, orbit_of, present
from satvis.results.pictures import (
    Closeup,
    ErrorBand,
    Histogram,
    ModelPoints,
    PictureData,
    SkyView,
    Stages,
    Track,
)
from satvis.results.rows import ThresholdRow
from satvis.results.validation import Validation
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.pointing import sky_track
from satvis.values.orbit import Satellite, numbered, whole_name
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_WORST_ROWS = 8
_BINS = 24
_SPREAD = 0, 25, 50, 75, 100
_MOST_SKIES = 3
_MOST_OWN_BANDS = 4
_MOST_ESTIMATED_CASES = 100
# Orbits this close in altitude (as a share), inclination (rad) and eccentricity pool their passes.
_ALIKE = 0.01
_MOST_POINTS = 1500
_MOST_TRACKS = 40


def picture_data(validation: Validation) -> PictureData:
    whole = validation.staged
    orbits = orbit_scenarios(validation.staged)
    several = len(orbits) > 1
    count = len(whole.views())
    by_orbit = [validation.thresholds[k * count : (k + 1) * count] for k in range(len(orbits))]
    index = _typical(by_orbit)
    rows = by_orbit[index]
    alike = _orbits_like(orbits, index)
    passes = validation.pass_table[validation.pass_table.complete]
    indices = whole.orbits()
    pooled = passes[np.isin(passes.satellite, [s for k in alike for s in indices[k]])].by_view(
        whole
    )
    by_view = passes[np.isin(passes.satellite, indices[index])].by_view(whole)

    def view(case: int) -> Scenario:
        station, theta_deg = whole.views()[case]
        return replace(whole, stations=(station,), min_elevation_deg=(theta_deg,))

    seen = [k for k, row in enumerate(rows) if row["passes"] and row["analytic_s"]]
    shown = None
    skies: list[SkyView] = []
    if seen:
        case = _cited(rows, seen, several)
        shown = closeup(
            validation, view(case), indices[index], by_view[case], pooled[case], rows[case]
        )
        for name, cases in grouped(seen, lambda k: rows[k]["station"]).items():
            k = min(cases, key=lambda k: rows[k]["min_elevation_deg"])
            if (
                view(k).stations[0].horizon
                and name != rows[case]["station"]
                and len(skies) < _MOST_SKIES
            ):
                skies.append(sky_view(case_name(rows[k], several), view(k), by_view[k]))
    judged = filter(can_judge, validation.thresholds)
    return PictureData(
        satellite=numbered(*orbit_of(rows[0])),
        thresholds=rows,
        pooled_orbits=len(alike),
        curve=duration_curve(rows[0]["altitude_km"], sorted({r["limit_deg"] for r in rows}))
        if rows[0]["analytic_s"] is not None
        else None,
        spreads=_spreads(whole, rows, seen, pooled),
        closeup=shown,
        masked_skies=skies,
        error_bands=_error_bands(validation),
        histogram=_histogram(validation, orbits, passes),
        worst=sorted(judged, key=lambda r: -abs(r["long_run_longest_error_pct"] or 0))[
            :_WORST_ROWS
        ],
        model_notes=[*map(_note, MODELS), *([SGP4_NOTE] if validation.ageing else [])],
        stages=_stages(orbits, by_orbit),
        life=decay_plot_data(validation.scenario),
    )


def _stages(orbits: list[Scenario], by_orbit: list[list[ThresholdRow]]) -> Stages | None:
    """Of the satellite with the most stages, in the view that has the most passes."""
    names = [whole_name(orbit.satellites[0]) for orbit in orbits]
    groups = grouped((k for k, name in enumerate(names) if name), lambda k: names[k])
    if not groups:
        return None
    indices = max(groups.values(), key=len)
    cases = zip(*(by_orbit[k] for k in indices), strict=True)
    rows = max(cases, key=lambda rows: sum(row["passes"] for row in rows))
    figures = [(r["altitude_km"], r["analytic_s"], r["longest_s"], r["mean_s"]) for r in rows]
    name = f"{names[indices[0]]} over {rows[0]['station']}, θ = {rows[0]['min_elevation_deg']:g}°"
    return Stages(name, *np.array(figures, float).T)


def _typical(by_orbit: list[list[ThresholdRow]]) -> int:
    """The orbit with the median error on the mean pass, of those with the most to judge."""
    counts = [(sum(map(can_judge, rows)), any(row["passes"] for row in rows)) for rows in by_orbit]
    enough = sorted(counts)[len(counts) // 2]
    errors_pct = {
        k: fmean(present(row["long_run_mean_error_pct"] for row in rows) or [0])
        for k, rows in enumerate(by_orbit)
        if counts[k] >= enough and (counts[k][1] or not max(counts)[1])
    }
    return sorted(errors_pct, key=lambda k: errors_pct[k])[len(errors_pct) // 2]


def _cited(rows: list[ThresholdRow], seen: list[int], several: bool) -> int:
    """The case that the verdict cites for the typical pass; among many orbits, a middling one."""
    cases = [k for k in seen if can_judge(rows[k])] or seen
    ranked = sorted(cases, key=lambda k: -abs(rows[k]["long_run_mean_error_pct"] or 0))
    return ranked[len(ranked) // 2 if several else 0]


def _orbits_like(orbits: list[Scenario], index: int) -> list[int]:
    means = [mean_orbit(orbit.satellites[0], orbit) for orbit in orbits]
    scale_km = max(abs(means[index].altitude_km), 1)
    shapes = np.array(
        [(m.altitude_km / scale_km, m.inclination_rad, m.eccentricity) for m in means]
    )
    # On an ellipse the passes also hang on where the perigee is.
    if means[index].eccentricity > 5 * _ALIKE:
        return [index]
    return list(np.flatnonzero(np.abs(shapes - shapes[index]).max(axis=1) < _ALIKE).tolist())


def _spreads(
    scenario: Scenario, rows: list[ThresholdRow], seen: list[int], passes: list[Passes]
) -> dict[str, tuple[Floats, Floats]]:
    by_station = grouped(seen, lambda k: rows[k]["station"])
    ordered = sorted(scenario.stations, key=lambda station: abs(station.latitude_deg))
    names = [station.name for station in ordered if station.name in by_station]
    if len(names) > 3:
        names = [names[0], names[len(names) // 2], names[-1]]
    return {
        name: (
            np.array([rows[k]["limit_deg"] for k in by_station[name]]),
            np.transpose([np.percentile(passes[k].duration_s, _SPREAD) for k in by_station[name]]),
        )
        for name in names
    }


def _error_bands(validation: Validation) -> list[ErrorBand]:
    rows = validation.thresholds
    errors_pct = {
        "paper, as the longest": np.array([r["long_run_longest_error_pct"] for r in rows], float),
        "paper, as the mean": np.array([r["long_run_mean_error_pct"] for r in rows], float),
    }
    given_formulas = [formula for formula in validation.formula_scores if not formula.built_in]
    errors_pct |= {
        formula.name: formula.long_run_error_pct for formula in given_formulas[:_MOST_OWN_BANDS]
    }
    judged = np.array([can_judge(row) for row in rows])
    theta_deg = np.array([row["min_elevation_deg"] for row in rows])
    bands = []
    for name, error_pct in errors_pct.items():
        known = judged & ~np.isnan(error_pct)
        if len(thetas_deg := np.unique(theta_deg[known])):
            spread = [
                np.percentile(error_pct[known & (theta_deg == t)], (0, 50, 100)) for t in thetas_deg
            ]
            bands.append(ErrorBand(name, thetas_deg, np.transpose(spread)))
    return bands


def _histogram(validation: Validation, orbits: list[Scenario], passes: Passes) -> Histogram | None:
    whole = validation.staged
    rows = validation.thresholds
    orbit = np.repeat(np.arange(len(orbits)), [len(o.satellites) for o in orbits])
    case = replace(passes, satellite=orbit[passes.satellite]).links(whole)
    paper_s = np.array([row["analytic_s"] or None for row in rows], float)
    share_pct = 100 * passes.duration_s / paper_s[case]
    if not len(share_pct := share_pct[~np.isnan(share_pct)]):
        return None
    edges_pct = np.linspace(0, 1.02 * max(share_pct.max(), 100), _BINS + 1)
    simulated_pct = 100 * np.histogram(share_pct, edges_pct)[0] / len(share_pct)
    estimated = (
        _estimated_pct(orbits, paper_s, edges_pct) if len(rows) <= _MOST_ESTIMATED_CASES else None
    )
    return Histogram(len(share_pct), edges_pct, simulated_pct, estimated)


def _estimated_pct(orbits: list[Scenario], paper_s: Floats, edges_pct: Floats) -> Floats | None:
    rates = np.zeros(_BINS)
    total = 0.0
    cases = ((len(orbit.satellites), view) for orbit in orbits for view in views(orbit))
    for (satellites, view), analytic_s in zip(cases, paper_s, strict=True):
        if view is None:
            return None
        run = node_average(view)
        if run.longest_duration_s and run.passes_per_day and analytic_s > 0:
            percentiles_pct = 100 * np.array(percentiles_s(view), float) / analytic_s
            below_pct = np.interp(edges_pct, percentiles_pct, np.arange(101))
            rates += satellites * run.passes_per_day * np.diff(below_pct)
            total += satellites * run.passes_per_day
    return rates / total if total else None


def _note(model: Model) -> str:
    needs = f", and needs {model.needs}" if model.needs else ""
    return f"'{model.name}' {model.description}{needs}."


def closeup(
    validation: Validation,
    view: Scenario,
    indices: range,
    case_passes: Passes,
    pooled: Passes,
    row: ThresholdRow,
) -> Closeup:
    """`own` are the complete passes of the orbit's `indices`; `pooled` adds like orbits'."""
    name = case_name(row, len(view.orbits()) > 1)
    orbit = mean_orbit(view.satellites[indices.start], view)
    # Whole satellites, so that a model's own passes can be drawn for the same ones.
    satellites = np.unique(pooled.satellite)[:: len(pooled) // _MOST_POINTS + 1]
    sample = pooled[np.isin(pooled.satellite, satellites)]
    sample = sample[:: len(sample) // (2 * _MOST_POINTS) + 1]
    elevation_deg = np.linspace(row["limit_deg"], 90, 150)
    half_s = paper.duration_s(orbit.altitude_km, elevation_deg) / 2
    return Closeup(
        name=name,
        threshold=row,
        analytic_s=row["analytic_s"] or 0.0,
        budget=[step for step in validation.budget_rows if case_of(step) == case_of(row)],
        simulated=ModelPoints(sample.peak_elevation_deg, sample.duration_s, scattered=True),
        models={
            model.name: _curve(model, orbit, row["limit_deg"])
            if isinstance(model, DurationModel)
            else _predicted(model, [view.satellites[k] for k in satellites], view)
            for model in MODELS
            if not model.range.why_not(orbit)
        },
        sky=sky_view(name, view, case_passes),
        ideal=(np.append(-half_s, half_s[::-1]), np.append(elevation_deg, elevation_deg[::-1])),
    )


def sky_view(name: str, view: Scenario, passes: Passes) -> SkyView:
    longest = _track(view, passes, int(passes.duration_s.argmax()), 301)
    return SkyView(
        name,
        view.stations[0],
        view.min_elevation_deg[0],
        [_track(view, passes, k, 80) for k in range(min(len(passes), _MOST_TRACKS))],
        longest._replace(time_s=longest.time_s - longest.time_s.mean()),
    )


def _curve(model: DurationModel, orbit: MeanOrbit, limit_deg: float) -> ModelPoints:
    # Crowded toward the limit, where the curve is steepest.
    peak_deg = limit_deg + (90 - limit_deg) * np.linspace(0, 1, 150) ** 2
    return ModelPoints(peak_deg, model.duration_s(orbit, limit_deg, peak_deg), scattered=False)


def _predicted(model: PassModel, satellites: list[Satellite], view: Scenario) -> ModelPoints:
    found = []
    for satellite in satellites:
        start_s, end_s = kind_of(satellite).span_s(view.start_s, view.end_s)
        period_s = float(paper.period_s(mean_orbit(satellite, view).altitude_km))
        pieces = orbit_pieces([satellite], [(start_s, end_s)])
        predicted_s = np.array(predicted_passes(model, view, pieces, period_s)[0])
        found.append(predicted_s[:, (predicted_s[0] > start_s) & (predicted_s[1] < end_s)])
    rise_s, set_s, peak_deg = np.hstack(found)
    whole = np.arange(len(rise_s))
    whole = whole[:: len(whole) // (2 * _MOST_POINTS) + 1]
    return ModelPoints(peak_deg[whole], (set_s - rise_s)[whole], scattered=True)


def _track(view: Scenario, passes: Passes, index: int, points: int) -> Track:
    world = WORLD_BY_NAME[view.world]
    site = Sites.of(view.stations, view.min_elevation_deg, world, view.refraction)
    time_s = np.linspace(passes.rise_s[index], passes.set_s[index], points)
    return sky_track(view.satellites[passes.satellite[index]], site, world, time_s)
