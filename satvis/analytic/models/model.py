"""What a model declares: its words, its range and its function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.ranges import OrbitRange
from satvis.base.arrays import Floats
from satvis.values.station import Station


class Predicted(NamedTuple):
    """Passes in time order. One that reaches an end of the window is cut there."""

    rise_s: Floats
    set_s: Floats
    peak_elevation_deg: Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    name: str
    # Follows the name in a sentence of the report.
    description: str
    range: OrbitRange
    # What it takes from the simulation, if anything.
    needs: str | None = None


@dataclass(frozen=True, kw_only=True)
class DurationModel(Model):
    """Gives the durations of simulated passes, from the orbit, θ and their peak elevations."""

    duration_s: Callable[[MeanOrbit, Floats | float, Floats], Floats]


@dataclass(frozen=True, kw_only=True)
class PassModel(Model):
    """Predicts its own passes between two times, for each station and θ, θ varying fastest."""

    predict: Callable[
        [MeanOrbit, Sequence[Station], Sequence[float], float, float], list[Predicted]
    ]
