"""The numbers behind the pictures of one case. A `view` is the scenario with one station and θ."""

import numpy as np

from satvis.analytic import paper
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models import MODELS
from satvis.analytic.models.model import DurationModel, PassModel
from satvis.comparison.scoring.models import predicted_passes
from satvis.planning.cases import mean_orbit, orbit_pieces
from satvis.results.cases import case_name, case_of
from satvis.results.pictures import Closeup, ModelPoints, SkyView, Track
from satvis.results.rows import ThresholdRow
from satvis.results.validation import Validation
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.pointing import sky_track
from satvis.values.orbit import Satellite
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_MOST_POINTS = 1500
_MOST_TRACKS = 40


def closeup(
    validation: Validation,
    view: Scenario,
    members: range,
    own: Passes,
    pooled: Passes,
    row: ThresholdRow,
) -> Closeup:
    """`own` are the complete passes of the orbit's `members`; `pooled` adds like orbits'."""
    name = case_name(row, len(view.orbits()) > 1)
    orbit = mean_orbit(view.satellites[members.start], view)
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
        sky=sky_view(name, view, own),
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
        own = np.array(predicted_passes(model, view, pieces, period_s)[0])
        found.append(own[:, (own[0] > start_s) & (own[1] < end_s)])
    rise_s, set_s, peak_deg = np.hstack(found)
    whole = np.arange(len(rise_s))
    whole = whole[:: len(whole) // (2 * _MOST_POINTS) + 1]
    return ModelPoints(peak_deg[whole], (set_s - rise_s)[whole], scattered=True)


def _track(view: Scenario, passes: Passes, index: int, points: int) -> Track:
    world = WORLD_BY_NAME[view.world]
    site = Sites.of(view.stations, view.min_elevation_deg, world, view.refraction)
    time_s = np.linspace(passes.rise_s[index], passes.set_s[index], points)
    return sky_track(view.satellites[passes.satellite[index]], site, world, time_s)
