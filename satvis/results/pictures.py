"""The numbers behind the pictures. Reporting only draws them."""

from dataclasses import dataclass
from typing import NamedTuple

from satvis.base.arrays import Floats
from satvis.results.contacts import ContactPlotData
from satvis.results.rows import BudgetRow, FitRow, ThresholdRow
from satvis.values.station import Station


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


class Ageing(NamedTuple):
    """SGP4 against an ephemeris, for each pass that does not graze."""

    age_days: Floats
    rise_error_s: Floats
    error_pct: Floats


class Stages(NamedTuple):
    """One station and θ, as a satellite's altitude changes."""

    name: str
    altitude_km: Floats
    analytic_s: Floats
    longest_s: Floats
    mean_s: Floats


class ModelPoints(NamedTuple):
    peak_elevation_deg: Floats
    duration_s: Floats
    # Whether the points are single passes, and not a curve.
    scattered: bool


@dataclass(frozen=True, slots=True)
class SkyView:
    """Some passes of one case as its station sees them."""

    name: str
    station: Station
    min_elevation_deg: float
    tracks: list[Track]
    # Its time runs from the middle of the pass.
    longest: Track


@dataclass(frozen=True, slots=True)
class Closeup:
    """One case in detail."""

    name: str
    threshold: ThresholdRow
    analytic_s: float
    budget: list[BudgetRow]
    simulated: ModelPoints
    models: dict[str, ModelPoints]
    sky: SkyView
    # The overhead pass of the ideal world: time from its middle, and elevation.
    ideal: tuple[Floats, Floats]


@dataclass(frozen=True, slots=True)
class Histogram:
    """Every complete pass of the run, by its duration as a percentage of the paper's figure."""

    passes: int
    edges_pct: Floats
    simulated_share_pct: Floats
    estimated_share_pct: Floats | None


class ErrorBand(NamedTuple):
    """The least, median and greatest long-run error over the judged cases, at each θ."""

    name: str
    theta_deg: Floats
    error_pct: Floats


@dataclass(frozen=True, slots=True)
class PictureData:
    # A typical orbit and its cases, and how many orbits like it lend their passes.
    satellite: str
    thresholds: list[ThresholdRow]
    pooled_orbits: int
    curve: Curve | None
    # For up to three stations: θ, then the shortest, quartile, median and longest pass at each.
    spreads: dict[str, tuple[Floats, Floats]]
    closeup: Closeup | None
    # Of stations with a mask, other than that of the closeup.
    masked_skies: list[SkyView]
    # The rest is of all orbits.
    error_bands: list[ErrorBand]
    histogram: Histogram | None
    # The judged cases that are furthest off as the longest pass.
    worst: list[ThresholdRow]
    # A sentence on each model.
    model_notes: list[str]
    stages: Stages | None
    # Of a satellite with drag.
    life: ContactPlotData | None
