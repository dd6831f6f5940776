"""The longest pass that an orbit can give a station, for many trials at once.

Moving the node is the same as moving the station the other way. With a clear horizon, a station at
longitude λ sees the satellite while x cos λ + y sin λ exceeds a *need* that does not depend on λ.
So one short propagation serves every longitude. What that leaves in doubt goes to the pass finder.

The pass finder watches one short propagation from many copies of each station along its parallel,
and closes in on the best longitude.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints
from satvis.base.constants import DAY_S, EARTH_RATE_RAD_S
from satvis.simulation.engines.fast_engine import Frames
from satvis.simulation.engines.interpolation import earth_fixed_km
from satvis.simulation.engines.sites import Sites
from satvis.simulation.longest.best_longitude import longest_steps, merged_steps
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import World
from satvis.simulation.run.batch import Batch, run_batch
from satvis.values.orbit import DesignedOrbit, Satellite
from satvis.values.passes import Passes

# A cubic through samples this close puts an edge within about 1 ms.
_STEPS_A_REV = 128
# At 8 revolutions a day or fewer, a pass can last most of one and have two peaks.
_HIGH_MOTION_RAD_S = 8 * EARTH_RATE_RAD_S
_FIRST_HIGH_REVS = 2.2
# On a longer path than this, the pass finder is as quick.
_LONGEST_REVS = 6.0
# Bounds the memory.
_SAMPLES_AT_ONCE = 100_000
# Over the weeks of a search, the Sun and the Moon move the edges of the view by less than this.
_MARGIN_RAD = math.radians(1)
# The first path has room for any pass of a low orbit, besides the spare revolution.
FIRST_REVS = 1.3
# A pass that is this much shorter than the path lies whole in it at some longitude.
SPARE_REVS = 1.05
# The next path has room for twice the longest pass so far, and this much more.
NEXT_SPARE_REVS = 1.1

_LONGITUDES = 36
# A mask makes the duration ragged in longitude.
_MASKED_LONGITUDES = 144
# Each zoom cuts the way from the best longitude to its neighbours into parts, and tries those. A
# search behind a mask costs much to set up, so it zooms less often and further: to 0.04°.
_ZOOMS = 4, 4, 4, 4
_MASKED_ZOOMS = 8, 8
LONGEST_SPAN_S = 32 * DAY_S
_BATCH_POINTS = 200_000


def outlasts(path_km: Floats, need_km: Floats, revolutions: float) -> Bools:
    """Whether some longitude sees the satellite for so long, for each row of `need_km`.

    `path_km` is one whole revolution, Earth-fixed. The longitude λ sees the satellite while
    x cos λ + y sin λ exceeds the need.
    """
    x_km, y_km, _ = path_km
    centre_rad = np.unwrap(np.arctan2(y_km, x_km))
    half_width_rad = np.arccos(np.clip(need_km / np.maximum(np.hypot(x_km, y_km), 1e-9), -1, 1))
    common_rad = (centre_rad + half_width_rad).min(axis=1) - (centre_rad - half_width_rad).max(
        axis=1
    )
    drift_rad = abs(centre_rad[-1] - centre_rad[0])
    return np.asarray(common_rad > _MARGIN_RAD + drift_rad * revolutions)


class Trial(NamedTuple):
    satellite: Satellite
    sites: Sites
    world: World


def longest_possible_s(trials: Sequence[Trial], start_s: float) -> list[Floats]:
    """For each, of shape (stations, thresholds). Zero if out of reach; NaN if a pass has no end.

    The orbits are taken as they are just after `start_s`.
    """
    alike = defaultdict(list)
    for index, trial in enumerate(trials):
        kind = kind_of(trial.satellite)
        period_s = math.tau / kind.mean_motion_rad_s()
        alike[max(math.ceil(period_s / kind.step_s()), _STEPS_A_REV)].append(index)
    found_s = [np.empty(0)] * len(trials)
    for steps, indices in alike.items():
        sampled_s = _sampled_s([trials[k] for k in indices], start_s, steps)
        for index, trial_s in zip(indices, sampled_s, strict=True):
            found_s[index] = trial_s
    for trial, trial_s in zip(trials, found_s, strict=True):
        # The samples know no mask, so they leave a pass in doubt where one stands above the limit.
        trial_s[_top_deg(trial.sites) > trial.sites.limit_deg] = np.nan
        if np.isnan(trial_s).any():
            _search_the_rest(trial, start_s, trial_s)
    return found_s


def _search_the_rest(trial: Trial, start_s: float, found_s: Floats) -> None:
    """Fill in what is NaN by the pass finder, but for passes that are known to have no end."""
    satellite, sites, world = trial
    wanted = np.isnan(found_s) & ~_endless(trial, start_s)
    if len(doubtful := np.flatnonzero(wanted.any(axis=1))):
        # At the zenith there is nothing to search for.
        limit_deg = np.where(wanted, sites.limit_deg, 90.0)[doubtful]
        some = sites.moved(doubtful, sites.longitude_deg[doubtful], limit_deg)
        found_s[wanted] = searched_s(satellite, some, world, start_s)[wanted[doubtful]]


def _top_deg(sites: Sites) -> Floats:
    """For each station, as a column: the highest point of its mask."""
    # The last entry is the one that NO_MASK picks.
    tops_deg = np.array([*(max(mask.elevation_deg) for mask in sites.masks), -90.0])
    return tops_deg[sites.mask_index, None]


def _endless(trial: Trial, start_s: float) -> Bools:
    """Of shape (stations, thresholds): whether a pass clearly outlasts any search."""
    sites = trial.sites
    motion_rad_s = kind_of(trial.satellite).mean_motion_rad_s()
    if motion_rad_s > _HIGH_MOTION_RAD_S:
        return np.zeros(sites.limit_deg.shape, bool)
    period_s = math.tau / motion_rad_s
    path_km = _path_km(trial, start_s, np.linspace(0, period_s, _STEPS_A_REV + 1))
    # What clears the top of a mask clears all of it.
    limit_deg = np.maximum(sites.limit_deg, _top_deg(sites))
    stations = _stations(replace(sites, limit_deg=limit_deg), trial.world)
    need_km = _need_km(path_km[:, None], np.zeros(limit_deg.size, int), stations[..., None])
    return outlasts(path_km, need_km, 2 * LONGEST_SPAN_S / period_s).reshape(limit_deg.shape)


def _sampled_s(trials: list[Trial], start_s: float, steps_a_rev: int) -> Floats:
    """Of shape (trials, stations, thresholds). NaN where the samples cannot tell.

    There is a row of work for each entry. Rows whose pass may not fit the path are tried again on a
    longer one.
    """
    shape = len(trials), *trials[0].sites.limit_deg.shape
    trial = np.repeat(np.arange(len(trials)), trials[0].sites.limit_deg.size)
    stations = np.hstack([_stations(t.sites, t.world) for t in trials])
    mirrored = np.array([_is_circle(t.satellite) and not t.world.sgp4 for t in trials])
    motions_rad_s = np.array([kind_of(t.satellite).mean_motion_rad_s() for t in trials])
    step_s = math.tau / motions_rad_s / steps_a_rev
    high = motions_rad_s.min() <= _HIGH_MOTION_RAD_S

    steps = np.full(len(trial), np.nan)
    rows = np.arange(len(trial))
    revs = _FIRST_HIGH_REVS if high else FIRST_REVS
    while len(rows) and revs <= _LONGEST_REVS:
        count = math.ceil(revs * steps_a_rev) + 1
        paths_km = np.zeros((3, len(trials), count))
        for k in np.unique(trial[rows]):
            paths_km[:, k] = _path_km(trials[k], start_s, np.arange(count) * step_s[k])
        for part in np.array_split(rows, len(rows) * count // _SAMPLES_AT_ONCE + 1):
            need_km = _need_km(paths_km, trial[part], stations[:, part, None])
            steps[part] = longest_steps(paths_km, trial[part], need_km, mirrored[trial[part]])
            if high:
                steps[part] = np.maximum(steps[part], merged_steps(paths_km, trial[part], need_km))
        rows = rows[steps[rows] >= (revs - SPARE_REVS) * steps_a_rev]
        revs = NEXT_SPARE_REVS + 2 * steps[rows].max(initial=0) / steps_a_rev
        steps[rows] = np.nan
    return np.reshape(steps * step_s[trial], shape)


def _is_circle(satellite: Satellite) -> bool:
    return isinstance(satellite, DesignedOrbit) and not satellite.eccentricity


def _path_km(trial: Trial, start_s: float, time_s: Floats) -> Floats:
    """Earth-fixed, but for a constant turn. NaN if the satellite does not fly throughout."""
    kind = kind_of(trial.satellite)
    span_s = start_s, start_s + float(time_s[-1])
    if kind.lifetime(trial.world, *span_s).valid_intervals_s(*span_s) != [span_s]:
        return np.full((3, len(time_s)), np.nan)
    world = trial.world if trial.world.turns else replace(trial.world, turns=True)
    teme_km = kind.propagator(world).position_km(Clock(*span_s), time_s)
    return earth_fixed_km(teme_km, EARTH_RATE_RAD_S * time_s) if trial.world.turns else teme_km


@lru_cache(maxsize=16)
def _stations(sites: Sites, world: World) -> Floats:
    """For each station and θ: place and vertical, outward and northward, and the limit's sine."""
    frames = Frames.of(replace(sites, longitude_deg=np.zeros(len(sites))), world)
    in_meridian = np.vstack([frames.place_km[::2], frames.up[::2]])
    sine = sites.limit_sine()
    return np.vstack([np.repeat(in_meridian, sine.shape[1], axis=1), sine.ravel()])


def _need_km(paths_km: Floats, trial: Ints, stations: Floats) -> Floats:
    """Height and squared range are both linear in the outward part, so this solves a quadratic."""
    outward_km, north_km, cos, sin, sine = stations
    z_km = paths_km[2, trial]
    square_km2 = (paths_km**2).sum(axis=0)[trial]
    cos = np.maximum(cos, 1e-12)
    # The height over the horizon plane is cos · part + level.
    level_km = z_km * sin - (outward_km * cos + north_km * sin)
    normal_km = outward_km / cos
    range_km2 = (
        square_km2 + (outward_km**2 + north_km**2) - 2 * north_km * z_km + 2 * normal_km * level_km
    )
    # NaN where no part gives the limit: the satellite is lower than the station.
    with np.errstate(invalid="ignore"):
        range_km = np.sqrt((normal_km * sine) ** 2 + range_km2) - normal_km * sine
    return np.asarray((range_km * sine - level_km) / cos)


def searched_s(satellite: Satellite, sites: Sites, world: World, start_s: float) -> Floats:
    """Shape (stations, thresholds). Zero if out of reach; NaN if no end to a pass was found.

    The orbit is taken as it is just after `start_s`.
    """
    period_s = math.tau / kind_of(satellite).mean_motion_rad_s()
    most_s = max(LONGEST_SPAN_S, 3 * period_s)
    result_s = np.full(sites.limit_deg.shape, np.nan)
    span_s = FIRST_REVS * period_s
    while True:
        life = kind_of(satellite).lifetime(world, start_s, start_s + span_s)
        if life.valid_intervals_s(start_s, start_s + span_s) != [(start_s, start_s + span_s)]:
            break
        found_s = _Trial(satellite, sites, world, start_s, span_s).search()
        settled = found_s < span_s - SPARE_REVS * period_s
        result_s = np.where(settled, found_s, result_s)
        if settled.all() or span_s == most_s:
            break
        span_s = min(NEXT_SPARE_REVS * period_s + 2 * float(found_s.max()), most_s)
    return result_s


@dataclass(frozen=True, slots=True)
class _Trial:
    satellite: Satellite
    sites: Sites
    world: World
    start_s: float
    span_s: float

    def search(self) -> Floats:
        """The longest span in view at any longitude, cut by the trial's ends or not."""
        sites = self.sites
        count = _MASKED_LONGITUDES if sites.masks else _LONGITUDES
        even_deg = np.tile(np.arange(count) * 360 / count, (len(sites), 1))
        tried_deg = np.hstack([self._under_track_deg(), even_deg])
        station = np.repeat(np.arange(len(sites)), tried_deg.shape[1])
        found_s = self._longest_s(station, tried_deg.ravel(), sites.limit_deg[station])
        found_s = found_s.reshape(*tried_deg.shape, -1)
        best_s: Floats = found_s.max(axis=1).ravel()
        best_deg = np.take_along_axis(tried_deg, found_s.argmax(axis=1), axis=1).ravel()

        case = np.flatnonzero(best_s > 0)
        spacing_deg = 360 / count
        for parts in (_MASKED_ZOOMS if sites.masks else _ZOOMS) if len(case) else ():
            spacing_deg /= parts
            offsets = np.delete(np.arange(1 - parts, parts), parts - 1)
            copies = np.repeat(case, len(offsets))
            station = copies // sites.limit_deg.shape[1]
            limit_deg = sites.limit_deg.reshape(-1, 1)[copies]
            tried_deg = best_deg[case, None] + offsets * spacing_deg
            found_s = self._longest_s(station, tried_deg.ravel(), limit_deg).reshape(
                tried_deg.shape
            )
            better = found_s.max(axis=1) > best_s[case]
            best_deg[case[better]] = tried_deg[better, found_s.argmax(axis=1)[better]]
            best_s[case[better]] = found_s.max(axis=1)[better]
        return best_s.reshape(sites.limit_deg.shape)

    def _under_track_deg(self) -> Floats:
        """Where the satellite is most nearly overhead, northbound and southbound.

        With a high θ, the passes would slip between evenly spread longitudes.
        """
        clock = Clock(self.start_s, self.start_s + self.span_s)
        period_s = math.tau / kind_of(self.satellite).mean_motion_rad_s()
        time_s = self.span_s / 2 + np.linspace(-0.5, 0.5, 1441) * period_s
        teme_km = kind_of(self.satellite).propagator(self.world).position_km(clock, time_s)
        x, y, z = np.nan_to_num(earth_fixed_km(teme_km, clock.sidereal_angle_rad(time_s)))
        frames = Frames.of(replace(self.sites, longitude_deg=np.zeros(len(self.sites))), self.world)
        off_km = np.abs(
            frames.north[::2].T @ [np.hypot(x, y), z]
            - (frames.north * frames.place_km).sum(0)[:, None]
        )
        northbound = np.gradient(z) > 0
        nearest = [
            np.where(way, off_km, np.inf).argmin(axis=1) for way in (northbound, ~northbound)
        ]
        return np.asarray(np.degrees(np.arctan2(y, x))[np.transpose(nearest)])

    def _longest_s(self, station: Ints, longitude_deg: Floats, limit_deg: Floats) -> Floats:
        step = kind_of(self.satellite).step_s()
        longest_s = np.zeros(limit_deg.shape)
        size = max(int(_BATCH_POINTS * step / self.span_s / limit_deg.shape[1]), 1)
        for rows in (slice(k, k + size) for k in range(0, len(station), size)):
            passes = self._passes(
                self.sites.moved(station[rows], longitude_deg[rows], limit_deg[rows])
            )
            np.maximum.at(longest_s[rows], (passes.station, passes.threshold), passes.duration_s)
        return longest_s

    def _passes(self, sites: Sites) -> Passes:
        window_s = self.start_s, self.start_s + self.span_s
        step = kind_of(self.satellite).step_s()
        return run_batch(
            Batch((kind_of(self.satellite),), (0,), sites, self.world, "fast", *window_s, step)
        )
