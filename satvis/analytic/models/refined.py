"""The `refined` model: each pass predicted from mean elements alone.

Elevation is a closed expression in the argument of latitude and the longitude of the node. Both
advance at their secular rates, and the edges of a pass are roots of that expression.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.meridian import Meridian
from satvis.analytic.models.model import PassModel, Predicted
from satvis.analytic.ranges import ELLIPTIC_AND_MOVING
from satvis.base.arrays import Floats, Ints
from satvis.values.station import Station

_POINTS_PER_TURN = 32
_BLOCK_POINTS = 200_000

_PEAK_ROUNDS = 3
_MOST_EDGE_ROUNDS = 20
# Once it converges, what is left after a step this short is under 1 ms.
_LAST_STEP_S = 0.05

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
        predicted += _passes(sine, *points, limits.T)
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


def _turning_points(sine: Sine, grid_s: Floats, floor: Floats) -> tuple[Floats, Floats]:
    """For each station, times and sines: of the grid, with each turn moved onto the true one."""
    parts = np.array_split(grid_s, len(grid_s) // _BLOCK_POINTS + 1)
    value = np.hstack([sine(np.arange(len(floor))[:, None], part) for part in parts])
    rising = np.diff(value) > 0
    # A trough matters only where it could dip below a limit; a peak, where it could clear one.
    margin = rising[:, :-1] * np.where(value[:, 1:-1] > -0.1, 1.0, 0.15)
    turns = (rising[:, :-1] != rising[:, 1:]) & (value[:, 1:-1] + margin > floor[:, None])
    station, point = np.nonzero(turns)
    step_s = grid_s[1] - grid_s[0]
    turn_s = grid_s[point + 1]
    reach_s = step_s
    around = value[station, point + np.arange(3)[:, None]]
    for left in range(_PEAK_ROUNDS, 0, -1):
        # Through the zenith the sine is a sharp bell, whose inverse square is a parabola.
        early, here, late = np.where(
            around.min(axis=0) > 0.05, np.maximum(around, 0.05) ** -2, around
        )
        bend = early - 2 * here + late
        shift = np.divide(early - late, 2 * bend, out=np.zeros_like(bend), where=bend != 0)
        turn_s = turn_s + np.clip(shift, -1, 1) * reach_s
        reach_s = reach_s / 4
        if left > 1:
            around = sine(station, turn_s + np.array([[-1], [0], [1]]) * reach_s)

    time_s = np.tile(grid_s, (len(floor), 1))
    time_s[station, point + 1] = turn_s
    value[station, point + 1] = sine(station, turn_s)
    return time_s, value


def _passes(sine: Sine, time_s: Floats, value: Floats, limits: Floats) -> list[Predicted]:
    """`limits` has a row for each station."""
    (thresholds,) = limits.shape[1:]
    points = value.shape[1]
    above = np.zeros((limits.size, points + 2), bool)
    above[:, 1:-1] = (value[:, None] > limits[..., None]).reshape(-1, points)
    view, after = np.divmod(np.flatnonzero(above[:, 1:] != above[:, :-1]), points + 1)
    station = view // thresholds
    limit = limits.ravel()[view]
    # At an end of the window the bracket has no width, and the edge stays there.
    ends = station * points + np.clip([after - 1, after], 0, points - 1)
    edge_s = _roots(
        lambda rows, at_s: sine(station[rows], at_s) - limit[rows],
        time_s.take(ends),
        value.take(ends) - limit,
    )
    runs = np.ravel([ends[1, ::2], ends[0, 1::2] + 1], "F")
    peak = np.maximum.reduceat(np.append(value, 0), runs)[::2] if len(runs) else edge_s
    columns = np.array([edge_s[::2], edge_s[1::2], np.degrees(np.arcsin(np.minimum(peak, 1)))])
    cuts = np.searchsorted(view[::2], np.arange(limits.size + 1)).tolist()
    return [Predicted(*columns[:, first:last]) for first, last in pairwise(cuts)]


def _roots(excess: Sine, bracket_s: Floats, values: Floats) -> Floats:
    """By false position, with Anderson and Björck's scaling of the end that stays."""
    roots_s = bracket_s[0].copy()
    rows = np.flatnonzero(bracket_s[0] != bracket_s[1])
    a_s, b_s = bracket_s[:, rows]
    fa, fb = values[:, rows]
    gains = np.zeros(len(rows), int)
    for _ in range(_MOST_EDGE_ROUNDS):
        x_s = b_s - fb * (b_s - a_s) / (fb - fa)
        roots_s[rows] = x_s
        # A small step alone may be a stall beside a grazing peak.
        step_s = np.abs(x_s - b_s)
        going = (step_s > _LAST_STEP_S) | ((step_s > 0) & (gains < 2))
        if not going.any():
            break
        if not going.all():
            rows = rows[going]
            gains = gains[going]
            a_s, b_s, x_s, fa, fb = (v[going] for v in (a_s, b_s, x_s, fa, fb))
        fx = excess(rows, x_s)
        same = (fx > 0) == (fb > 0)
        scale = 1 - fx / fb
        a_s = np.where(same, a_s, b_s)
        fa = np.where(same, fa * np.where(scale > 0, scale, 0.5), fb)
        b_s, fb, gains = x_s, fx, (gains + 1) * (np.abs(fx) < 0.2 * np.abs(fb))
    return np.asarray(roots_s)


REFINED = PassModel(
    name="refined",
    description="takes nothing from the simulation: it predicts its own passes from the mean "
    "elements, and they are matched by time",
    range=ELLIPTIC_AND_MOVING,
    predict=predict_passes,
)
