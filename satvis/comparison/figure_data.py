"""The numbers behind a report's figures, so that reporting only has to draw them."""

from dataclasses import dataclass, replace

import numpy as np

from satvis.analytic import paper
from satvis.analytic.applicability import why_not_applicable
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.refined import predict_passes
from satvis.arrays import Floats
from satvis.comparison.harness import Validation
from satvis.comparison.scores import model_duration_s
from satvis.passes import Passes
from satvis.planning.cases import case_name, case_of, orbit_scenarios
from satvis.planning.estimates import long_runs
from satvis.planning.formula_tables import Curve, duration_curve
from satvis.results.rows import Row, grouped
from satvis.scenario import MODELS, ModelName, Scenario
from satvis.simulation.engines.sites import Sites
from satvis.simulation.engines.tracks import Track, sky_track
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.station import Station

_MOST_POINTS = 1500
_MOST_TRACKS = 40
_BINS = 14
_SPREAD = 0, 25, 50, 75, 100


@dataclass(frozen=True, slots=True)
class Closeup:
    """One case in detail."""

    name: str
    station: Station
    threshold: Row
    budget: list[Row]
    # Pairs of peak elevation and duration.
    simulated: tuple[Floats, Floats]
    models: dict[ModelName, tuple[Floats, Floats]]
    bin_edges_s: Floats
    simulated_share_pct: Floats
    estimated_share_pct: Floats | None
    tracks: list[Track]
    # Time runs from the middle of the pass in these two.
    longest: Track
    ideal: tuple[Floats, Floats]


@dataclass(frozen=True, slots=True)
class FigureData:
    """For the orbit with the most passes, from up to three stations spread in latitude."""

    satellite: str
    thresholds: list[Row]
    curve: Curve | None
    # By station: θ, then the shortest, quartile, median and longest pass at each.
    spreads: dict[str, tuple[Floats, Floats]]
    closeup: Closeup | None


def figure_data(validation: Validation) -> FigureData:
    scenario, rows, cases = _busiest_orbit(validation)
    seen = grouped((row | {"case": k} for k, row in enumerate(rows) if row["passes"]), "station")
    stations = sorted(
        (s for s in scenario.stations if s.name in seen), key=lambda s: abs(s.latitude_deg)
    )
    if len(stations) > 3:
        stations = [stations[0], stations[len(stations) // 2], stations[-1]]
    spreads = {
        station.name: (
            np.array([row["min_elevation_deg"] for row in seen[station.name]]),
            np.transpose(
                [
                    np.percentile(cases[row["case"]].duration_s, _SPREAD)
                    for row in seen[station.name]
                ]
            ),
        )
        for station in stations
    }
    curve = closeup = None
    if rows[0]["analytic_s"] is not None:
        curve = duration_curve(rows[0]["altitude_km"], scenario.min_elevation_deg)
    if curve and stations:
        station = stations[(len(stations) - 1) // 2]
        row = min(seen[station.name], key=lambda row: row["min_elevation_deg"])
        view = replace(scenario, stations=(station,), min_elevation_deg=(row["min_elevation_deg"],))
        steps = [step for step in validation.budget if case_of(step) == case_of(row)]
        closeup = _closeup(
            view, cases[row["case"]], row, steps, len(validation.scenario.orbits()) > 1
        )
    return FigureData(rows[0]["satellite"], rows, curve, spreads, closeup)


def _busiest_orbit(validation: Validation) -> tuple[Scenario, list[Row], list[Passes]]:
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


def _closeup(view: Scenario, passes: Passes, row: Row, budget: list[Row], several: bool) -> Closeup:
    """`view` has one orbit, one station and one θ."""
    orbit, theta_deg = MeanOrbit.of(view.satellites[0]), view.min_elevation_deg[0]
    sample = passes[:: len(passes) // _MOST_POINTS + 1]
    edges_s = np.linspace(
        0, 1.001 * max(row["longest_s"], row["estimated_longest_s"] or 0), _BINS + 1
    )
    estimate, estimated_pct = long_runs(view)[0], None
    if estimate and estimate.percentile_s(100):
        below_pct = np.interp(edges_s, np.array(estimate.percentiles_s, float), np.arange(101))
        estimated_pct = np.diff(below_pct)
    longest = _track(view, passes, int(passes.duration_s.argmax()), 301)
    elevation_deg = np.linspace(theta_deg, 90, 150)
    half_s = paper.duration_s(orbit.altitude_km, elevation_deg) / 2
    return Closeup(
        name=case_name(row, several),
        station=view.stations[0],
        threshold=row,
        budget=budget,
        simulated=(sample.peak_elevation_deg, sample.duration_s),
        models={
            m: _model_points(m, view, orbit) for m in MODELS if not why_not_applicable(m, orbit)
        },
        bin_edges_s=edges_s,
        simulated_share_pct=100 * np.histogram(passes.duration_s, edges_s)[0] / len(passes),
        estimated_share_pct=estimated_pct,
        tracks=[_track(view, passes, k, 80) for k in range(min(len(passes), _MOST_TRACKS))],
        longest=longest._replace(time_s=longest.time_s - longest.time_s.mean()),
        ideal=(np.append(-half_s, half_s[::-1]), np.append(elevation_deg, elevation_deg[::-1])),
    )


def _model_points(model: ModelName, view: Scenario, orbit: MeanOrbit) -> tuple[Floats, Floats]:
    theta_deg = view.min_elevation_deg[0]
    if model != "refined":
        # Crowded toward θ, where the curve is steepest.
        peak_deg = theta_deg + (90 - theta_deg) * np.linspace(0, 1, 150) ** 2
        return peak_deg, model_duration_s(model, orbit, theta_deg, peak_deg)
    (passes,) = predict_passes(orbit, view.stations, [theta_deg], view.start_s, view.end_s)
    whole = np.flatnonzero((passes.rise_s > view.start_s) & (passes.set_s < view.end_s))
    whole = whole[:: len(whole) // _MOST_POINTS + 1]
    return passes.peak_elevation_deg[whole], (passes.set_s - passes.rise_s)[whole]


def _track(view: Scenario, passes: Passes, index: int, points: int) -> Track:
    world = WORLD_BY_NAME[view.world]
    site = Sites.of(view.stations, view.min_elevation_deg, world, view.refraction)
    time_s = np.linspace(passes.rise_s[index], passes.set_s[index], points)
    return sky_track(view.satellites[passes.satellite[index]], site, world, time_s)
