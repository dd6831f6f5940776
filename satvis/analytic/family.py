"""All the passes that a circular orbit can make over one station.

A *member* is one revolution, labelled by the longitude of its node relative to the station as it
begins. At each argument of latitude the members in view form an interval of labels, known in
closed form. A pass begins or ends wherever an end of that interval sweeps across a member.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.meridian import Meridian
from satvis.analytic.paper import beta_rad
from satvis.arrays import Bools, Floats, Ints
from satvis.station import Station

_EVEN_POINTS = 512
_BAND_POINTS = 256
_TIP_POINTS = 64
# Covers the ellipsoid and the changes of radius when choosing where to sample densely.
_BAND_MARGIN_RAD = math.radians(0.5)
_SAMPLED_PASSES = 2000
_LONGEST_PASS_REVS = 200
_PHASES = 240


class _Edges(NamedTuple):
    """Rises and sets within one revolution, in order of member, then argument."""

    member: Ints
    argument_rad: Floats
    rises: Bools


@dataclass(frozen=True, slots=True)
class Family:
    # One revolution from the ascending node, and the interval of members in view along it.
    argument_rad: Floats
    centre_rad: Floats
    half_width_rad: Floats
    # What one revolution adds to the label.
    shift_rad: float

    @classmethod
    def of(cls, orbit: MeanOrbit, station: Station, min_elevation_deg: float) -> Self:
        # Over the long run the perigee goes round, and a small eccentricity averages out.
        orbit = replace(orbit, eccentricity=0.0)
        limit_deg = station.limit_deg(min_elevation_deg)
        meridian = Meridian.of(np.array(station.latitude_deg), np.array(station.height_m))
        argument_rad = _arguments_rad(orbit, station, limit_deg)
        cosine = meridian.cos_half_width(orbit.place(argument_rad, 0.0), limit_deg)
        argument_rad = _with_tips(argument_rad, cosine)
        place = orbit.place(argument_rad, 0.0)
        rates = orbit.rates()
        drift = rates.node_longitude_rad_s / rates.argument_rad_s
        centre_rad = -np.unwrap(place.angle_rad) - drift * argument_rad
        width_rad = np.arccos(np.clip(meridian.cos_half_width(place, limit_deg), -1, 1))
        if limit_deg >= 90:
            width_rad[:] = 0
        return cls(argument_rad, centre_rad, width_rad, math.tau * drift)

    def share_in_view(self) -> float:
        return float(np.trapezoid(self.half_width_rad, self.argument_rad) / (math.pi * math.tau))

    def passes_per_rev(self) -> float:
        """Half the labels swept by the interval's ends, as a share of all labels."""
        start, end, _, _ = self._sweeps()
        return float(np.abs(end - start).sum() / (2 * math.tau))

    def lengths_rad(self) -> Floats:
        """The lengths of an even sample of all passes, ascending; infinite if beyond reach."""
        counts = math.ceil(_SAMPLED_PASSES / max(self.passes_per_rev(), 1e-6)) + np.arange(200)
        # The count that best lets a revolution carry each member onto another.
        shifts = counts * self.shift_rad / math.tau
        members = int(counts[np.abs(shifts - np.rint(shifts)).argmin()])
        member, argument_rad, rises = self._edges(members)
        rise = np.flatnonzero(rises)
        closed = np.append(member[1:] == member[:-1], False)[rise]
        set_rad = np.append(argument_rad, 0)[rise + 1]
        set_rad[~closed] = np.inf
        # A pass that outlasts its revolution goes on as another member.
        going = np.flatnonzero(~closed)
        label = member[rise[going]]
        listed = np.append(member, -1)
        for rev in range(1, _LONGEST_PASS_REVS):
            if not len(going):
                break
            now = (label + round(rev * self.shift_rad / math.tau * members)) % members
            first = np.searchsorted(member, now)
            gone, sets = ~self._in_view(now, members, 0), listed[first] == now
            set_rad[going[sets]] = rev * math.tau + argument_rad[first[sets]]
            set_rad[going[gone]] = rev * math.tau
            going, label = going[~(sets | gone)], label[~(sets | gone)]
        return np.sort(set_rad - argument_rad[rise])

    def by_longitude(self, tracks: int) -> tuple[Floats, Floats]:
        """Passes per revolution and share in view, for stations spread between two tracks."""
        members = tracks * _PHASES
        member, argument_rad, rises = self._edges(members)
        passes = np.bincount(member[rises], minlength=members)
        in_view_rad = np.bincount(member, np.where(rises, -argument_rad, argument_rad), members)
        in_view_rad = in_view_rad + math.tau * self._in_view(np.arange(members), members, -1)
        shape = tracks, _PHASES
        return passes.reshape(shape).mean(0), in_view_rad.reshape(shape).mean(0) / math.tau

    def _in_view(self, member: Ints, members: int, point: int) -> Bools:
        off_rad = (member + 0.5) * math.tau / members - self.centre_rad[point]
        return np.asarray(
            np.abs((off_rad + math.pi) % math.tau - math.pi) < self.half_width_rad[point]
        )

    def _sweeps(self) -> tuple[Floats, Floats, Ints, Ints]:
        """For each step and each end of the interval: from label, to label, step and side."""
        width = self.half_width_rad
        # An empty or full interval has no ends.
        step = np.flatnonzero((width[:-1] + width[1:] > 0) & (width[:-1] + width[1:] < math.tau))
        side, step = np.repeat([-1, 1], len(step)), np.tile(step, 2)
        start, end = (self.centre_rad[k] + side * width[k] for k in (step, step + 1))
        return start, end, step, side

    def _edges(self, members: int) -> _Edges:
        start_rad, end_rad, step, side = self._sweeps()
        start, end = (label * members / math.tau - 0.5 for label in (start_rad, end_rad))
        low, high = np.ceil(np.sort([start, end], axis=0)).astype(np.int64)
        sweep = np.repeat(np.arange(len(step)), high - low)
        label = low[sweep] + np.arange(len(sweep)) - np.searchsorted(sweep, sweep)
        share = (label - start[sweep]) / (end - start)[sweep]
        argument_rad = (
            self.argument_rad[step[sweep]] + share * np.diff(self.argument_rad)[step[sweep]]
        )
        rises = (side * (end - start) > 0)[sweep]
        order = np.lexsort((argument_rad, label % members))
        return _Edges(label[order] % members, argument_rad[order], rises[order])


def _arguments_rad(orbit: MeanOrbit, station: Station, limit_deg: float) -> Floats:
    """An even grid, and a dense one where the satellite is near the station's latitude."""
    reach_rad = float(beta_rad(orbit.altitude_km, limit_deg)) + _BAND_MARGIN_RAD
    band_rad = math.radians(station.latitude_deg) + np.array([-reach_rad, reach_rad])
    sines = np.sin(np.clip(band_rad, -math.pi / 2, math.pi / 2))
    low, high = np.arcsin(np.clip(sines / max(math.sin(orbit.inclination_rad), 1e-9), -1, 1))
    northbound = np.linspace(low, high, _BAND_POINTS)
    even = np.linspace(0, math.tau, _EVEN_POINTS + 1)
    return np.unique(np.concatenate([even, northbound % math.tau, math.pi - northbound]))


def _with_tips(argument_rad: Floats, cosine: Floats) -> Floats:
    """More points where the interval opens from nothing or fills up: it does so steeply."""
    step = np.flatnonzero(np.diff(np.abs(cosine) < 1))
    shares = np.arange(1, _TIP_POINTS)[:, None] / _TIP_POINTS
    return np.union1d(argument_rad, argument_rad[step] + shares * np.diff(argument_rad)[step])
