"""The grid of a sweep, and what comes of it."""

from dataclasses import dataclass

from satvis.results.rows import SweepRow
from satvis.scenario import DEFAULT_TOLERANCE_PCT


@dataclass(frozen=True, slots=True)
class Grid:
    """Each cell is one satellite over one sea-level station on the Greenwich meridian."""

    altitude_km: tuple[float, ...]
    inclination_deg: tuple[float, ...]
    latitude_deg: tuple[float, ...]
    min_elevation_deg: tuple[float, ...]
    days: float = 30.0
    tolerance_pct: float = DEFAULT_TOLERANCE_PCT


@dataclass(frozen=True, slots=True)
class Sweep:
    grid: Grid
    # One for each cell, altitude varying slowest and θ fastest.
    rows: list[SweepRow]
    warnings: list[str]
