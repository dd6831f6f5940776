"""The `refined` model: each pass predicted from mean elements alone.

Elevation is a closed expression in the argument of latitude and the longitude of the node. Both
advance at their secular rates, and the edges of a pass are roots of that expression.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.meridian import Meridian
from satvis.analytic.models.model import PassModel, Predicted
from satvis.analytic.ranges import ELLIPTIC_AND_MOVING
from satvis.arrays import Floats, Ints
from satvis.station import Station

_POINTS_PER_TURN = 40
_BLOCK_POINTS = 200_000
_BISECTIONS = 9

Sine = Callable[[Ints, Floats], Floats]


def predict_passes(
    orbit: MeanOrbit,
    stations: Sequence[Station],
    min_elevation_deg: Sequence[float],
    start_s: float,
    end_s: float,
) -> list[Predicted]:
    """The passes for each station and θ, θ varying fastest."""
    rates = orbit.rates()
    e = orbit.eccentricity
    at_perigee_rad_s = rates.argument_rad_s * math.sqrt((1 + e) / (1 - e) ** 3)
    step_s = math.tau / (at_perigee_rad_s - rates.node_longitude_rad_s) / _POINTS_PER_TURN
    grid_s = np.linspace(start_s, end_s, max(math.ceil((end_s - start_s) / step_s), 2) + 1)
    size = max(_BLOCK_POINTS // len(grid_s), 1)
    predicted = []
    for block in (stations[k : k + size] for k in range(0, len(stations), size)):
        sine = _sine_of_elevation(orbit, block)
        limits = np.sin(np.radians([[s.limit_deg(t) for s in block] for t in min_elevation_deg]))
        points = _turning_points(sine, grid_s, limits.min(axis=0))
        by_threshold = [_passes(sine, *points, limit) for limit in limits]
        predicted += [passes[k] for k in range(len(block)) for passes in by_threshold]
    return predicted


def _sine_of_elevation(orbit: MeanOrbit, stations: Sequence[Station]) -> Sine:
    rates = orbit.rates()
    latitude_deg, longitude_deg, height_m = np.transpose(
        [(s.latitude_deg, s.longitude_deg, s.height_m) for s in stations]
    )
    meridians = Meridian.of(latitude_deg, height_m)
    node_rad = orbit.node_longitude_rad - np.radians(longitude_deg)

    def sine(station: Ints, time_s: Floats) -> Floats:
        elapsed_s = time_s - orbit.epoch_s
        place = orbit.place(
            orbit.argument_rad + rates.argument_rad_s * elapsed_s,
            orbit.perigee_rad + rates.perigee_rad_s * elapsed_s,
        )
        hour_angle = node_rad[station] + (rates.node_longitude_rad_s * elapsed_s + place.angle_rad)
        return Meridian(*(m[station] for m in meridians)).sine_of_elevation(place, hour_angle)

    return sine


def _turning_points(sine: Sine, grid_s: Floats, floor: Floats) -> tuple[Ints, Floats, Floats]:
    """Station, time and sine at the grid points, each sampled turn moved onto the true one."""
    parts = np.array_split(grid_s, len(grid_s) // _BLOCK_POINTS + 1)
    value = np.hstack([sine(np.arange(len(floor))[:, None], part) for part in parts])
    rising = np.diff(value) > 0
    # A trough matters only where it could dip below a limit; a peak, where it could clear one.
    margin = np.where(rising[:, :-1], 0.5, 0.0)
    turns = (rising[:, :-1] != rising[:, 1:]) & (value[:, 1:-1] + margin > floor[:, None])
    station, point = np.nonzero(turns)
    step_s = grid_s[1] - grid_s[0]
    turn_s, sign = grid_s[point + 1], np.where(rising[station, point], 1, -1)
    reach_s = step_s / 2
    for _ in range(_BISECTIONS):
        slope = sine(station, turn_s + step_s / 1000) - sine(station, turn_s - step_s / 1000)
        turn_s = turn_s + sign * np.sign(slope) * reach_s
        reach_s /= 2
    time_s = np.tile(grid_s, (len(floor), 1))
    time_s[station, point + 1], value[station, point + 1] = turn_s, sine(station, turn_s)
    return np.repeat(np.arange(len(floor)), len(grid_s)), time_s.ravel(), value.ravel()


def _passes(
    sine: Sine, station: Ints, time_s: Floats, value: Floats, limit: Floats
) -> list[Predicted]:
    above = (value > limit[station]).reshape(len(limit), -1)
    beside = np.pad(above, ((0, 0), (1, 1)))
    first, last = np.flatnonzero(above & ~beside[:, :-2]), np.flatnonzero(above & ~beside[:, 2:])
    points = above.shape[1]
    inner = np.concatenate([first, last])
    # At an end of the window the bracket has no width, and the edge stays there.
    outer = np.concatenate([first - (first % points > 0), last + (last % points < points - 1)])
    owner = station[inner]
    in_s, out_s, in_value, out_value = time_s[inner], time_s[outer], value[inner], value[outer]
    for _ in range(_BISECTIONS):
        middle_s = (in_s + out_s) / 2
        middle = sine(owner, middle_s)
        seen = middle > limit[owner]
        in_s, in_value = np.where(seen, middle_s, in_s), np.where(seen, middle, in_value)
        out_s, out_value = np.where(seen, out_s, middle_s), np.where(seen, out_value, middle)
    share = (in_value - limit[owner]) / np.maximum(in_value - out_value, 1e-300)
    rise_s, set_s = np.split(in_s + share * (out_s - in_s), 2)
    peak = np.maximum.reduceat(np.where(above.ravel(), value, -1), first)
    columns = rise_s, set_s, np.degrees(np.arcsin(np.minimum(peak, 1)))
    cuts = np.searchsorted(station[first], np.arange(1, len(limit)))
    return [Predicted(*part) for part in zip(*(np.split(c, cuts) for c in columns), strict=True)]


REFINED = PassModel(
    name="refined",
    description="takes nothing from the simulation: it predicts its own passes from the mean "
    "elements, and they are matched by time",
    range=ELLIPTIC_AND_MOVING,
    predict=predict_passes,
)
