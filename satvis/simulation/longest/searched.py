"""The longest pass that an orbit can give a station, found by the pass finder itself.

Moving the node is the same as moving the station the other way. So one short propagation is
watched from many copies of each station along its parallel, closing in on the best longitude.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.simulation.engines.fast_engine import Frames
from satvis.simulation.engines.interpolation import earth_fixed_km
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import World
from satvis.simulation.run.batch import Batch, run_batch
from satvis.values.orbit import Satellite
from satvis.values.passes import Passes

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
