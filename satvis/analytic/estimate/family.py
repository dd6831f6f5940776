"""All the passes that an orbit can make over one station, for one place of its perigee.

A *member* is one revolution, labelled by the longitude of its node relative to the station as it
begins. At each argument of latitude the members in view form an interval of labels, known in
closed form. A pass begins or ends wherever an end of that interval sweeps across a member.
"""

import math
from functools import cached_property

import numpy as np

from satvis.analytic.estimate.revolution import intervals_rad, meridian_of
from satvis.analytic.estimate.sightings import Sightings
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.refraction import unbent_deg
from satvis.base.arrays import Floats, Ints
from satvis.values.station import HorizonMask, Station

SAMPLED_PASSES = 2000
_MOST_MEMBERS = 100_000
# About one for each 1.5° of a pass across the sky.
_MASK_POINTS = 128


class Family:
    def __init__(
        self, orbit: MeanOrbit, station: Station, min_elevation_deg: float, refraction: bool = False
    ) -> None:
        """The perigee stays where `orbit` has it."""
        self._orbit, self._station, self._refraction = orbit, station, refraction
        limit_deg = station.limit_deg(min_elevation_deg)
        self._mask = station.horizon
        if self._mask:
            limit_deg = max(limit_deg, min(self._mask.elevation_deg))
            self._mask = self._mask if max(self._mask.elevation_deg) > limit_deg else None
        limit_deg = float(self._true_deg(np.array(limit_deg)))
        self._drift = orbit.drift()
        self._argument_rad, centre_rad, width_rad = intervals_rad(orbit, station, limit_deg)
        self._half_width_rad = width_rad
        # The lower end of the interval along the revolution, then the upper end, in turns.
        self._ends = np.array([centre_rad - width_rad, centre_rad + width_rad]) / math.tau
        # An empty or full interval has no ends.
        both_rad = width_rad[:-1] + width_rad[1:]
        self._open = (both_rad > 0) & (both_rad < math.tau)
        # Half the labels swept by the ends, as a share of all labels.
        swept = np.abs(self._ends[:, 1:] - self._ends[:, :-1])
        self._clear_passes_per_rev = float((swept @ self._open).sum() / 2)

    def share_in_view(self) -> float:
        if self._mask:
            return float(self.sample.in_view_rad().mean() / math.tau)
        width_rad, argument_rad = self._half_width_rad, self._argument_rad
        area = (width_rad[1:] + width_rad[:-1]) @ (argument_rad[1:] - argument_rad[:-1])
        return float(area / math.tau**2)

    def passes_per_rev(self) -> float:
        return float(self.sample.rises().mean()) if self._mask else self._clear_passes_per_rev

    @cached_property
    def sample(self) -> Sightings:
        """Of enough members for the statistics of the passes."""
        return self.sightings(self.members_for(SAMPLED_PASSES))

    def members_for(self, passes: int) -> int:
        busy = max(self._clear_passes_per_rev, self._half_width_rad[0] / math.pi / 10, 1e-9)
        counts = min(math.ceil(passes / busy), _MOST_MEMBERS) + np.arange(200)
        # The count that best lets a revolution carry each member onto another.
        shifts = counts * self._drift
        return int(counts[np.abs(shifts - np.rint(shifts)).argmin()])

    def sightings(self, members: int) -> Sightings:
        """Of an even sample."""
        turns = (np.arange(members) + 0.5) / members
        rank = np.ceil(self._ends * members - 0.5).astype(np.int64)
        return Sightings(members, math.tau * self._drift, *self._arcs(turns, rank))

    def arcs(self, label_rad: Floats) -> tuple[Ints, Floats, Floats]:
        """For each arc in view of these members: its place among them, its start and end."""
        if len(label_rad) > SAMPLED_PASSES:
            owner, arc = self.sample.of_members(self.sample.member_at(label_rad))
            return owner, self.sample.start_rad[arc], self.sample.end_rad[arc]
        turns = label_rad / math.tau % 1
        order, whole = turns.argsort(), np.floor(self._ends)
        rank = whole.astype(np.int64) * len(turns) + turns[order].searchsorted(self._ends - whole)
        member, start_rad, end_rad = self._arcs(turns[order], rank)
        return order[member], start_rad, end_rad

    def _arcs(self, turns: Floats, rank: Ints) -> tuple[Ints, Floats, Floats]:
        """`turns` are ascending labels. `rank` counts those below each end, round after round."""
        members, points = len(turns), rank.shape[1]
        crossed = np.zeros(rank.shape, np.int64)
        crossed[:, :-1] = (rank[:, 1:] - rank[:, :-1]) * self._open
        count = np.abs(crossed.ravel())
        sweep = np.arange(2 * points).repeat(count)
        rank, ends, crossed = rank.ravel(), self._ends.ravel(), crossed.ravel()[sweep]
        label = (
            rank[sweep]
            + np.minimum(crossed, 0)
            + np.arange(len(sweep))
            - (count.cumsum() - count)[sweep]
        )
        rounds, upper = label // members, sweep >= points
        member, step, start = label - rounds * members, sweep - points * upper, ends[sweep]
        share = (rounds + turns[member] - start) / (ends[sweep + 1] - start)
        from_rad = self._argument_rad[step]
        edge_rad = from_rad + share * (self._argument_rad[step + 1] - from_rad)
        rises = (crossed > 0) == upper

        if self._half_width_rad[0] or self._half_width_rad[-1]:
            # Those in view as the revolution begins rise at 0, and those at its end set at 2π.
            first, last = (self._in_view(rank[k::points], members, k) for k in (0, points - 1))
            member = np.concatenate([first, member, last])
            edge_rad = np.concatenate(
                [np.zeros(len(first)), edge_rad, np.full(len(last), math.tau)]
            )
            rises = np.concatenate([np.ones(len(first), bool), rises, np.zeros(len(last), bool)])
        order = (8 * member + edge_rad).argsort(kind="stable")
        member, edge_rad, rises = member[order], edge_rad[order], rises[order]
        (rise,) = (rises[:-1] & ~rises[1:] & (member[:-1] == member[1:])).nonzero()
        clear = member[rise], edge_rad[rise], edge_rad[rise + 1]
        return self._over_mask(turns, *clear, self._mask) if self._mask else clear

    def _in_view(self, rank: Ints, members: int, point: int) -> Ints:
        full = self._half_width_rad[point] == math.pi
        return np.arange(rank[0], rank[0] + members if full else rank[1]) % members

    def _true_deg(self, apparent_deg: Floats) -> Floats:
        return (
            unbent_deg(apparent_deg, self._station.height_m) if self._refraction else apparent_deg
        )

    def _over_mask(
        self, turns: Floats, member: Ints, start_rad: Floats, end_rad: Floats, mask: HorizonMask
    ) -> tuple[Ints, Floats, Floats]:
        """The parts of each arc that clear the skyline, from samples along it."""
        argument_rad = np.linspace(start_rad, end_rad, _MASK_POINTS, axis=1)
        place = self._orbit.place(argument_rad, self._orbit.perigee_rad)
        meridian = meridian_of(self._station.latitude_deg, self._station.height_m)
        hour_angle_rad = (
            math.tau * turns[member, None] + self._drift * argument_rad + place.angle_rad
        )
        azimuth_deg = meridian.azimuth_deg(place, hour_angle_rad)
        top_deg = np.interp(azimuth_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
        if self._refraction:
            table_deg = np.append(-90, np.linspace(-1, 90, 1821))
            top_deg = np.interp(top_deg, table_deg, self._true_deg(table_deg))
        sine = meridian.sine_of_elevation(place, hour_angle_rad)
        # The ends lie on the limit, and must not fall under a mask that is level with it.
        clearance_deg = np.degrees(np.arcsin(np.clip(sine, -1, 1))) - top_deg
        clearance_deg[:, [0, -1]] += 0.01

        seen = np.pad(clearance_deg > 0, ((0, 0), (1, 1)))
        row, point = np.nonzero(seen[:, 1:] != seen[:, :-1])
        before, after = np.maximum(point - 1, 0), np.minimum(point, _MASK_POINTS - 1)
        fall_deg = clearance_deg[row, before] - clearance_deg[row, after]
        share = clearance_deg[row, before] / np.where(before == after, np.inf, fall_deg)
        from_rad, to_rad = argument_rad[row, before], argument_rad[row, after]
        edge_rad = from_rad + share * (to_rad - from_rad)
        return member[row[::2]], edge_rad[::2], edge_rad[1::2]
