"""The greatest range and rates of simulated passes, and how the range goes with the elevation.

Method. Each pass is sampled at its ends, at its peak and evenly between them. Around the few best
samples of each figure, the time is then sampled ever more finely. Rates of change are differences
over a short step.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints, counted_out
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.pointing import pointing
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

_FEWEST_STEPS = 4
_DIFFERENCE_S = 0.1
# Each of this many samples is looked at again at so many times, and that twice over.
_BEST_SAMPLES = 12
_ZOOM = np.linspace(-1, 1, 9)
_ZOOMS = 2
# The elevations of a `Sky`, the most passes that it is taken from, and the steps along each.
ELEVATIONS_DEG = np.arange(-10.0, 91.0)
_SKY_PASSES = 2500
_SKY_STEPS = 16


class Greatest(NamedTuple):
    range_km: float
    range_rate_km_s: float
    range_acceleration_km_s2: float
    angular_rate_deg_s: float


class Sky(NamedTuple):
    """For each of `ELEVATIONS_DEG`: the longest range at it or above, and the contact above it."""

    range_km: Floats
    time_s: Floats


def seen(scenario: Scenario, passes: Passes, row: Ints, time_s: Floats) -> Floats:
    """Give rows of azimuth, true elevation, range and range rate, at a time in each pass."""
    world = WORLD_BY_NAME[scenario.world]
    sites = Sites.of(scenario.stations, [0], world, False)
    found = np.empty((4, len(row)))
    for satellite in np.unique(passes.satellite[row]):
        mine = np.flatnonzero(passes.satellite[row] == satellite)
        station = passes.station[row[mine]]
        found[:, mine] = pointing(
            scenario.satellites[satellite], sites, world, station, time_s[mine]
        )
    return found


def _figures(scenario: Scenario, passes: Passes, row: Ints, time_s: Floats) -> Floats:
    """Give a row for each field of `Greatest`. The step goes toward the middle of the pass."""
    is_late = time_s - passes.rise_s[row] > passes.duration_s[row] / 2
    next_s = time_s + np.where(is_late, -_DIFFERENCE_S, _DIFFERENCE_S)
    both = seen(scenario, passes, np.tile(row, 2), np.append(time_s, next_s)).reshape(4, 2, -1)
    azimuth, elevation = np.radians(both[:2])
    level = np.cos(elevation)
    direction = np.array([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)])
    turn_deg = np.degrees(np.linalg.norm(direction[:, 1] - direction[:, 0], axis=0))
    range_km, rate_km_s = both[2:]
    change_km_s = np.abs(rate_km_s[1] - rate_km_s[0])
    rates = change_km_s / _DIFFERENCE_S, turn_deg / _DIFFERENCE_S
    return np.nan_to_num([range_km[0], np.abs(rate_km_s[0]), *rates])


def _even_samples(scenario: Scenario, passes: Passes, fewest: int) -> tuple[Ints, Floats, Floats]:
    """Give the pass and the time of each sample, and the step of each pass."""
    longest_s = min(kind_of(scenario.satellites[k]).step_s() for k in np.unique(passes.satellite))
    steps = np.maximum(np.ceil(passes.duration_s / longest_s), fewest).astype(int)
    row, number = counted_out(steps + 1)
    step_s = passes.duration_s / steps
    return row, passes.rise_s[row] + number * step_s[row], step_s


def greatest_of(scenario: Scenario, passes: Passes) -> Greatest:
    """Take the greatest of each figure over some passes. There must be one at least."""
    row, time_s, step_s = _even_samples(scenario, passes, _FEWEST_STEPS)
    row, time_s = np.append(row, np.arange(len(passes))), np.append(time_s, passes.peak_s)
    figures = _figures(scenario, passes, row, time_s)
    greatest = figures.max(axis=1)
    for zoom in range(_ZOOMS):
        best = np.unique(figures.argsort(axis=1)[:, -_BEST_SAMPLES:])
        reach_s = step_s[row[best]] / (len(_ZOOM) // 2) ** zoom
        row = row[best].repeat(len(_ZOOM))
        time_s = (time_s[best, None] + reach_s[:, None] * _ZOOM).ravel()
        time_s = time_s.clip(passes.rise_s[row], passes.set_s[row])
        figures = _figures(scenario, passes, row, time_s)
        greatest = np.maximum(greatest, figures.max(axis=1))
    return Greatest(*greatest.tolist())


def sky_of(scenario: Scenario, passes: Passes) -> Sky:
    """Between two samples the elevation is taken to change evenly, and the radius to stay."""
    some = passes[np.unique(np.linspace(0, len(passes) - 1, _SKY_PASSES).astype(int))]
    row, time_s, _ = _even_samples(scenario, some, _SKY_STEPS)
    row, time_s = np.append(row, np.arange(len(some))), np.append(time_s, some.peak_s)
    order = np.lexsort((time_s, row))
    row, time_s = row[order], time_s[order]
    _, elevation_deg, range_km, _ = np.nan_to_num(seen(scenario, some, row, time_s))
    sine = np.sin(np.radians(elevation_deg))
    radius_km = np.sqrt(WGS84_RADIUS_KM**2 + range_km**2 + 2 * WGS84_RADIUS_KM * range_km * sine)
    step = np.flatnonzero(np.diff(row) == 0)
    ends = np.array([step, step + 1])
    link = scenario.link
    ranges_km, times_s = [], []
    for longest_km, share in _by_elevation(elevation_deg[ends], radius_km[ends]):
        pass_s = np.bincount(row[step], share * np.diff(time_s)[step])
        contact_s = np.maximum(pass_s - (link.stations[0].acquisition_s or 0), 0)
        ranges_km.append(longest_km)
        times_s.append(contact_s[pass_s >= link.min_duration_s].sum())
    at_or_above_km = np.maximum.accumulate(ranges_km[::-1])[::-1]
    return Sky(at_or_above_km, np.array(times_s) * len(passes) / len(some))


def _by_elevation(elevation_deg: Floats, radius_km: Floats) -> Iterator[tuple[float, Floats]]:
    """Give for each elevation its longest range, and the share of each step that lies above it."""
    low_deg, high_deg = np.sort(elevation_deg, axis=0)
    outer_km = radius_km.max(axis=0)
    for limit_deg in ELEVATIONS_DEG:
        share = np.clip((high_deg - limit_deg) / np.maximum(high_deg - low_deg, 1e-9), 0, 1)
        # A step is taken at the limit where it crosses it, and else at its lower end.
        near = np.flatnonzero((share > 0) & (low_deg < limit_deg + 1))
        angle_rad = np.radians(np.maximum(low_deg[near], limit_deg))
        level_km, up_km = WGS84_RADIUS_KM * np.cos(angle_rad), WGS84_RADIUS_KM * np.sin(angle_rad)
        ranges_km = np.sqrt(outer_km[near] ** 2 - level_km**2) - up_km
        yield ranges_km.max(initial=0), share
