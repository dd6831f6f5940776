"""The numbers behind the figures. Reporting only draws them."""

from dataclasses import dataclass
from typing import NamedTuple

from satvis.arrays import Floats
from satvis.results.rows import BudgetRow, FitRow, ThresholdRow
from satvis.station import Station


class Track(NamedTuple):
    time_s: Floats
    azimuth_deg: Floats
    elevation_deg: Floats


@dataclass(frozen=True, slots=True)
class Curve:
    """Duration against θ at one altitude: the formula, and its fit where there can be one."""

    altitude_km: float
    theta_deg: Floats
    duration_s: Floats
    marked_deg: Floats
    marked_s: Floats
    fit: FitRow | None
    fitted_s: Floats | None


class ModelPoints(NamedTuple):
    peak_elevation_deg: Floats
    duration_s: Floats
    # Whether the points are single passes, and not a curve.
    scattered: bool


@dataclass(frozen=True, slots=True)
class Closeup:
    """One case in detail."""

    name: str
    station: Station
    threshold: ThresholdRow
    analytic_s: float
    budget: list[BudgetRow]
    simulated: ModelPoints
    models: dict[str, ModelPoints]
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
    thresholds: list[ThresholdRow]
    curve: Curve | None
    # By station: θ, then the shortest, quartile, median and longest pass at each.
    spreads: dict[str, tuple[Floats, Floats]]
    closeup: Closeup | None
    # Of all orbits: the judged cases that are furthest off as the longest pass.
    worst: list[ThresholdRow]
    # A sentence on each model.
    model_notes: list[str]
