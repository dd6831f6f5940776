"""All the passes that an orbit can make over one station, for one place of its perigee.

A *member* is one revolution, labelled by the longitude of its node relative to the station as it
begins. At each argument of latitude the members in view form an interval of labels, known in
closed form. A pass begins or ends wherever an end of that interval sweeps across a member.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit, Place
from satvis.analytic.meridian import Meridian
from satvis.analytic.refraction import unbent_deg
from satvis.analytic.sightings import Sightings
from satvis.arrays import Floats, Ints
from satvis.constants import WGS84_RADIUS_KM
from satvis.station import HorizonMask, Station

_EVEN_POINTS = 512
_BAND_POINTS = 256
_TIP_POINTS = 64
# Covers the ellipsoid and the changes of radius when choosing where to sample densely.
_BAND_MARGIN_RAD = math.radians(0.5)
_SAMPLED_PASSES = 2000
_MOST_MEMBERS = 100_000
# About one for each 1.5° of a pass across the sky.
_MASK_POINTS = 128


class Family:
    def __init__(
        self, orbit: MeanOrbit, station: Station, min_elevation_deg: float, refraction: bool = False
    ) -> None:
        """The perigee stays where `orbit` has it."""
        self._orbit, self._station, self._refraction = orbit, station, refraction
        self._meridian = Meridian.of(np.array(station.latitude_deg), np.array(station.height_m))
        limit_deg = station.limit_deg(min_elevation_deg)
        self._mask = station.horizon
        if self._mask:
            limit_deg = max(limit_deg, min(self._mask.elevation_deg))
            self._mask = self._mask if max(self._mask.elevation_deg) > limit_deg else None
        limit_deg = float(self._true_deg(np.array(limit_deg)))

        # One revolution from the ascending node, and the interval of members in view along it.
        argument_rad = _arguments_rad(orbit, station, limit_deg)
        cosine = self._meridian.cos_half_width(self._place(argument_rad), limit_deg)
        self._argument_rad = argument_rad = _with_tips(argument_rad, cosine)
        place, rates = self._place(argument_rad), orbit.rates()
        self._drift = rates.node_longitude_rad_s / rates.argument_rad_s
        self._centre_rad = -np.unwrap(place.angle_rad) - self._drift * argument_rad
        cosine = self._meridian.cos_half_width(place, limit_deg)
        self._half_width_rad = np.arccos(np.clip(cosine, -1, 1))
        if limit_deg >= 90:
            self._half_width_rad[:] = 0

    def share_in_view(self) -> float:
        if self._mask:
            return float(self.sample.in_view_rad().mean() / math.tau)
        return float(np.trapezoid(self._half_width_rad, self._argument_rad) / (math.pi * math.tau))

    def passes_per_rev(self) -> float:
        return float(self.sample.rises().mean()) if self._mask else self._clear_passes_per_rev()

    @cached_property
    def sample(self) -> Sightings:
        """Of enough members for the statistics of the passes."""
        busy = max(self._clear_passes_per_rev(), self._half_width_rad[0] / math.pi / 10, 1e-9)
        counts = min(math.ceil(_SAMPLED_PASSES / busy), _MOST_MEMBERS) + np.arange(200)
        # The count that best lets a revolution carry each member onto another.
        shifts = counts * self._drift
        return self.sightings(int(counts[np.abs(shifts - np.rint(shifts)).argmin()]))

    def sightings(self, members: int) -> Sightings:
        start_rad, end_rad, step, side = self._sweeps
        start, end = (label * members / math.tau - 0.5 for label in (start_rad, end_rad))
        low, high = np.ceil(np.sort([start, end], axis=0)).astype(np.int64)
        sweep = np.repeat(np.arange(len(step)), high - low)
        label = low[sweep] + np.arange(len(sweep)) - (np.cumsum(high - low) - (high - low))[sweep]
        share = (label - start[sweep]) / (end - start)[sweep]
        edge_rad = (
            self._argument_rad[step[sweep]] + share * np.diff(self._argument_rad)[step[sweep]]
        )
        rises = (side * (end - start) > 0)[sweep]

        # Those in view as the revolution begins rise at 0, and those at its end set at 2π.
        first, last = self._in_view(members, 0), self._in_view(members, -1)
        member = np.concatenate([first, label % members, last])
        edge_rad = np.concatenate([np.zeros(len(first)), edge_rad, np.full(len(last), math.tau)])
        rises = np.concatenate([np.ones(len(first), bool), rises, np.zeros(len(last), bool)])
        order = np.argsort(8 * member + edge_rad, kind="stable")
        member, edge_rad, rises = member[order], edge_rad[order], rises[order]
        rise = np.flatnonzero(rises[:-1] & ~rises[1:] & (member[:-1] == member[1:]))
        shift_rad = math.tau * self._drift
        clear = Sightings(members, shift_rad, member[rise], edge_rad[rise], edge_rad[rise + 1])
        return self._over_mask(clear, self._mask) if self._mask else clear

    def _place(self, argument_rad: Floats) -> Place:
        return self._orbit.place(argument_rad, self._orbit.perigee_rad)

    def _true_deg(self, apparent_deg: Floats) -> Floats:
        return (
            unbent_deg(apparent_deg, self._station.height_m) if self._refraction else apparent_deg
        )

    def _clear_passes_per_rev(self) -> float:
        """Half the labels swept by the interval's ends, as a share of all labels."""
        start, end, _, _ = self._sweeps
        return float(np.abs(end - start).sum() / (2 * math.tau))

    def _in_view(self, members: int, point: int) -> Ints:
        ends_rad = self._centre_rad[point] + np.array([-1, 1]) * self._half_width_rad[point]
        low, high = np.ceil(ends_rad * members / math.tau - 0.5).astype(np.int64)
        full = self._half_width_rad[point] == math.pi
        return np.arange(low, low + members if full else high) % members

    @cached_property
    def _sweeps(self) -> tuple[Floats, Floats, Ints, Ints]:
        """For each step and each end of the interval: from label, to label, step and side."""
        width = self._half_width_rad
        # An empty or full interval has no ends.
        step = np.flatnonzero((width[:-1] + width[1:] > 0) & (width[:-1] + width[1:] < math.tau))
        side, step = np.repeat([-1, 1], len(step)), np.tile(step, 2)
        start, end = (self._centre_rad[k] + side * width[k] for k in (step, step + 1))
        return start, end, step, side

    def _over_mask(self, clear: Sightings, mask: HorizonMask) -> Sightings:
        """The parts of each stretch that clear the skyline, from samples along it."""
        argument_rad = np.linspace(clear.start_rad, clear.end_rad, _MASK_POINTS, axis=1)
        place = self._place(argument_rad)
        label_rad = (clear.member[:, None] + 0.5) * math.tau / clear.members
        hour_angle_rad = label_rad + self._drift * argument_rad + place.angle_rad
        azimuth_deg = self._meridian.azimuth_deg(place, hour_angle_rad)
        top_deg = np.interp(azimuth_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
        if self._refraction:
            table_deg = np.append(-90, np.linspace(-1, 90, 1821))
            top_deg = np.interp(top_deg, table_deg, self._true_deg(table_deg))
        sine = self._meridian.sine_of_elevation(place, hour_angle_rad)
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
        member = clear.member[row[::2]]
        return replace(clear, member=member, start_rad=edge_rad[::2], end_rad=edge_rad[1::2])


def _arguments_rad(orbit: MeanOrbit, station: Station, limit_deg: float) -> Floats:
    """An even grid, and a dense one where the satellite is near the station's latitude."""
    limit_rad, apogee_km = math.radians(limit_deg), orbit.axis_km * (1 + orbit.eccentricity)
    reach_rad = math.acos(WGS84_RADIUS_KM / apogee_km * math.cos(limit_rad)) - limit_rad
    band_rad = math.radians(station.latitude_deg) + np.array([-1, 1]) * (
        reach_rad + _BAND_MARGIN_RAD
    )
    sines = np.sin(np.clip(band_rad, -math.pi / 2, math.pi / 2))
    low, high = np.arcsin(np.clip(sines / max(math.sin(orbit.inclination_rad), 1e-9), -1, 1))
    northbound = np.linspace(low, high, _BAND_POINTS)
    dense = np.concatenate([northbound, math.pi - northbound])
    even = np.linspace(0, math.tau, _EVEN_POINTS + 1)
    if orbit.eccentricity:
        # Those are true angles. An even grid of them keeps up with the rush through perigee.
        dense = orbit.mean_argument_rad(np.concatenate([dense, even]))
    return np.unique(np.concatenate([even, dense % math.tau]))


def _with_tips(argument_rad: Floats, cosine: Floats) -> Floats:
    """More points where the interval opens from nothing or fills up: it does so steeply."""
    step = np.flatnonzero(np.diff(np.abs(cosine) < 1))
    shares = np.arange(1, _TIP_POINTS)[:, None] / _TIP_POINTS
    return np.union1d(argument_rad, argument_rad[step] + shares * np.diff(argument_rad)[step])
