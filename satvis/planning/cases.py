"""Cutting a scenario into its orbits and cases."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import fmean

from satvis.analytic.estimate.window import OrbitsPiece
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base.wording import iso_date, iso_time
from satvis.results.rows import CaseKeys
from satvis.simulation.propagation.kinds import kind_of
from satvis.values.orbit import Satellite
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario

# Within a stage the altitude keeps to this share, and the paper's figure to about 1% either way.
_STAGE_SHARE = 0.03
# Stages are named to the minute, and the last hour before a re-entry would make dozens.
_SHORTEST_STAGE_S = 3600


def orbit_scenarios(scenario: Scenario) -> list[Scenario]:
    """The scenario once for each orbit, with only its satellites and its part of the window."""
    orbits = []
    for orbit in scenario.orbits():
        satellites = scenario.satellites[orbit.start : orbit.stop]
        start_s, end_s = kind_of(satellites[0]).span_s(scenario.start_s, scenario.end_s)
        part = {"start_s": start_s, "end_s": end_s} if start_s < end_s else {}
        orbits.append(replace(scenario, satellites=satellites, **part))  # type: ignore[arg-type]
    return orbits


def staged(scenario: Scenario) -> Scenario:
    """With each satellite whose altitude changes cut into stages, which are orbits of their own."""
    satellites: list[Satellite] = []
    for orbit in scenario.orbits():
        satellites += _stages(scenario.satellites[orbit.start : orbit.stop], scenario)
    return replace(scenario, satellites=tuple(satellites))


def _stages(satellites: Sequence[Satellite], scenario: Scenario) -> Sequence[Satellite]:
    """Of the satellites of one orbit, stage by stage."""
    first = satellites[0]
    if not first.evolves:
        return satellites
    spans_s = stage_spans_s(first, *kind_of(first).span_s(scenario.start_s, scenario.end_s))
    if len(spans_s) == 1:
        return satellites
    starts = [iso_date(start_s) for start_s, _ in spans_s]
    if len(set(starts)) < len(starts):
        starts = [iso_time(start_s)[: len("2026-01-01T00:00")] for start_s, _ in spans_s]
    return [
        satellite.stage(f"{satellite.name} from {start}", span_s)
        for start, span_s in zip(starts, spans_s, strict=True)
        for satellite in satellites
    ]


def stage_spans_s(satellite: Satellite, start_s: float, end_s: float) -> Spans:
    edges_s = [start_s]
    low_km = math.inf
    high_km = -math.inf
    for piece in kind_of(satellite).element_pieces(start_s, end_s):
        altitude_km = MeanOrbit.of(piece.elements).altitude_km
        low_km, high_km = min(low_km, altitude_km), max(high_km, altitude_km)
        long_enough = piece.start_s - edges_s[-1] >= _SHORTEST_STAGE_S
        if high_km - low_km > _STAGE_SHARE * high_km and long_enough:
            edges_s.append(piece.start_s)
            low_km = high_km = altitude_km
    return list(pairwise([*edges_s, end_s]))


def middle_s(satellite: Satellite, scenario: Scenario) -> float:
    return fmean(kind_of(satellite).span_s(scenario.start_s, scenario.end_s))


def mean_orbit(satellite: Satellite, scenario: Scenario) -> MeanOrbit:
    """What the formulas are given of a satellite: its orbit in the middle of the window."""
    time_s = middle_s(satellite, scenario)
    return MeanOrbit.of(kind_of(satellite).mean_elements(time_s), time_s)


def orbit_pieces(satellites: Sequence[Satellite], valid_intervals_s: Spans) -> list[OrbitsPiece]:
    """The mean orbits of one orbit's satellites, for as long as each serves."""
    by_satellite = [
        [
            piece
            for span_s in valid_intervals_s
            for piece in kind_of(satellite).element_pieces(*span_s)
        ]
        for satellite in satellites
    ]
    return [
        OrbitsPiece(
            same[0].start_s,
            same[0].end_s,
            tuple(MeanOrbit.of(s.elements, fmean(s[:2])) for s in same),
        )
        for same in zip(*by_satellite, strict=True)
    ]


def case_keys(scenario: Scenario) -> list[CaseKeys]:
    """The leading keys of each case of a one-orbit scenario, θ varying fastest."""
    first = scenario.satellites[0]
    return [
        {
            "satellite": first.constellation or first.name,
            "catalog_id": first.catalog_id,
            "station": station.name,
            "min_elevation_deg": theta_deg,
        }
        for station, theta_deg in scenario.views()
    ]
