"""The numbers behind a report's figures, so that reporting only has to draw them."""

from dataclasses import replace

import numpy as np

from satvis.analytic import paper
from satvis.analytic.long_run import long_run
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, Model, PassModel
from satvis.comparison.verdict import can_judge
from satvis.passes import Passes
from satvis.planning.cases import mean_orbit, orbit_scenarios
from satvis.planning.estimates import views
from satvis.planning.formula_tables import duration_curve
from satvis.results.cases import case_name, case_of, grouped
from satvis.results.figures import Closeup, FigureData, ModelPoints, Track
from satvis.results.rows import ThresholdRow
from satvis.results.validation import Validation
from satvis.scenario import Scenario
from satvis.simulation.engines.sites import Sites
from satvis.simulation.engines.tracks import sky_track
from satvis.simulation.propagation.worlds import WORLD_BY_NAME

_WORST_ROWS = 8
_MOST_POINTS = 1500
_MOST_TRACKS = 40
_BINS = 14
_SPREAD = 0, 25, 50, 75, 100


def figure_data(validation: Validation) -> FigureData:
    scenario, rows, cases = _busiest_orbit(validation)
    seen = grouped((k for k, row in enumerate(rows) if row["passes"]), lambda k: rows[k]["station"])
    stations = sorted(
        (s for s in scenario.stations if s.name in seen), key=lambda s: abs(s.latitude_deg)
    )
    if len(stations) > 3:
        stations = [stations[0], stations[len(stations) // 2], stations[-1]]
    spreads = {
        station.name: (
            np.array([rows[k]["limit_deg"] for k in seen[station.name]]),
            np.transpose([np.percentile(cases[k].duration_s, _SPREAD) for k in seen[station.name]]),
        )
        for station in stations
    }
    curve = closeup = None
    if rows[0]["analytic_s"] is not None:
        curve = duration_curve(rows[0]["altitude_km"], scenario.min_elevation_deg)
    if curve and stations:
        station = stations[(len(stations) - 1) // 2]
        k = min(seen[station.name], key=lambda k: rows[k]["min_elevation_deg"])
        view = replace(
            scenario, stations=(station,), min_elevation_deg=(rows[k]["min_elevation_deg"],)
        )
        closeup = _closeup(validation, view, cases[k], rows[k])
    judged = filter(can_judge, validation.thresholds)
    worst = sorted(judged, key=lambda row: -abs(row["longest_error_pct"] or 0))[:_WORST_ROWS]
    notes = [_note(model) for model in MODELS]
    return FigureData(rows[0]["satellite"], rows, curve, spreads, closeup, worst, notes)


def _note(model: Model) -> str:
    needs = f", and needs {model.needs}" if model.needs else ""
    return f"'{model.name}' {model.description}{needs}."


def _busiest_orbit(validation: Validation) -> tuple[Scenario, list[ThresholdRow], list[Passes]]:
    """The orbit with the most passes: its scenario, and each case's row and complete passes."""
    whole, passes = validation.scenario, validation.pass_table
    views = len(whole.views())
    counts = np.reshape([row["passes"] for row in validation.thresholds], (-1, views))
    index = int(counts.sum(axis=1).argmax())
    members = whole.orbits()[index]
    passes = passes[passes.complete & np.isin(passes.satellite, members)]
    passes = replace(passes, satellite=passes.satellite - members.start)
    return (
        orbit_scenarios(whole)[index],
        validation.thresholds[index * views : (index + 1) * views],
        passes.by_view(whole),
    )


def _closeup(validation: Validation, view: Scenario, passes: Passes, row: ThresholdRow) -> Closeup:
    """`view` has one orbit, one station and one θ."""
    orbit, theta_deg = mean_orbit(view.satellites[0], view), row["limit_deg"]
    sample = passes[:: len(passes) // _MOST_POINTS + 1]
    longest_s = max(passes.duration_s.max(), row["estimated_longest_s"] or 0)
    edges_s = np.linspace(0, 1.001 * longest_s, _BINS + 1)
    (sight,) = views(view)
    estimate, estimated_pct = long_run(sight) if sight else None, None
    if estimate and estimate.percentile_s(100):
        below_pct = np.interp(edges_s, np.array(estimate.percentiles_s, float), np.arange(101))
        estimated_pct = np.diff(below_pct)
    longest = _track(view, passes, int(passes.duration_s.argmax()), 301)
    elevation_deg = np.linspace(theta_deg, 90, 150)
    half_s = paper.duration_s(orbit.altitude_km, elevation_deg) / 2
    return Closeup(
        name=case_name(row, len(validation.scenario.orbits()) > 1),
        station=view.stations[0],
        threshold=row,
        analytic_s=row["analytic_s"] or 0.0,
        budget=[step for step in validation.budget if case_of(step) == case_of(row)],
        simulated=ModelPoints(sample.peak_elevation_deg, sample.duration_s, scattered=True),
        models={
            m.name: _model_points(m, view, orbit) for m in MODELS if not m.range.why_not(orbit)
        },
        bin_edges_s=edges_s,
        simulated_share_pct=100 * np.histogram(passes.duration_s, edges_s)[0] / len(passes),
        estimated_share_pct=estimated_pct,
        tracks=[_track(view, passes, k, 80) for k in range(min(len(passes), _MOST_TRACKS))],
        longest=longest._replace(time_s=longest.time_s - longest.time_s.mean()),
        ideal=(np.append(-half_s, half_s[::-1]), np.append(elevation_deg, elevation_deg[::-1])),
    )


def _model_points(
    model: DurationModel | PassModel, view: Scenario, orbit: MeanOrbit
) -> ModelPoints:
    theta_deg = view.stations[0].limit_deg(view.min_elevation_deg[0])
    if isinstance(model, DurationModel):
        # Crowded toward θ, where the curve is steepest.
        peak_deg = theta_deg + (90 - theta_deg) * np.linspace(0, 1, 150) ** 2
        return ModelPoints(peak_deg, model.duration_s(orbit, theta_deg, peak_deg), scattered=False)
    (passes,) = model.predict(orbit, view.stations, [theta_deg], view.start_s, view.end_s)
    whole = np.flatnonzero((passes.rise_s > view.start_s) & (passes.set_s < view.end_s))
    whole = whole[:: len(whole) // _MOST_POINTS + 1]
    duration_s = passes.set_s - passes.rise_s
    return ModelPoints(passes.peak_elevation_deg[whole], duration_s[whole], scattered=True)


def _track(view: Scenario, passes: Passes, index: int, points: int) -> Track:
    world = WORLD_BY_NAME[view.world]
    site = Sites.of(view.stations, view.min_elevation_deg, world, view.refraction)
    time_s = np.linspace(passes.rise_s[index], passes.set_s[index], points)
    return sky_track(view.satellites[passes.satellite[index]], site, world, time_s)
