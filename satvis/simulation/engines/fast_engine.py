"""The fast engine: one propagation on a coarse grid, shared by all stations and thresholds."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.simulation.engines.interface import Motion, Samples, SightLines
from satvis.simulation.engines.interpolation import SampledPaths, earth_fixed_km
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Propagator, positions_km
from satvis.simulation.propagation.worlds import World


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->j", a, b))


@dataclass(frozen=True, slots=True)
class Frames:
    """Each station's Earth-fixed place and axes, shape (3, stations)."""

    place_km: Floats
    up: Floats
    east: Floats
    north: Floats

    @classmethod
    def of(cls, sites: Sites, world: World) -> Self:
        latitude, longitude = np.radians([sites.latitude_deg, sites.longitude_deg])
        sin, cos = np.sin(latitude), np.cos(latitude)
        outward = np.array([np.cos(longitude), np.sin(longitude)])
        up = np.array([*(cos * outward), sin])
        squash = (1 - 1 / world.inverse_flattening) ** 2
        normal_km = world.radius_km / np.sqrt(cos**2 + squash * sin**2)
        place_km = (normal_km * np.array([[1], [1], [squash]]) + sites.height_m / 1000) * up
        east = np.array([-outward[1], outward[0], np.zeros_like(sin)])
        return cls(place_km, up, east, np.array([*(-sin * outward), cos]))


def _motion(offset_km: Floats, velocity_km_s: Floats, up: Floats) -> Motion:
    range_km = np.sqrt(_dot(offset_km, offset_km))
    range_rate_km_s = _dot(offset_km, velocity_km_s) / range_km
    return Motion(_dot(offset_km, up), range_km, _dot(velocity_km_s, up), range_rate_km_s)


class _FrameSightLines(SightLines):
    def __init__(self, frames: Frames, station: Ints) -> None:
        self._frames = frames
        self._station = station
        self._place_km = frames.place_km.take(station, axis=1)
        self._up = frames.up.take(station, axis=1)

    @abstractmethod
    def _offset_km(self, time_s: Floats) -> Floats:
        """From station to satellite, Earth-fixed."""

    def height_and_range_km(self, time_s: Floats) -> tuple[Floats, Floats]:
        offset_km = self._offset_km(time_s)
        return _dot(offset_km, self._up), np.sqrt(_dot(offset_km, offset_km))

    def azimuth_and_range(self, time_s: Floats) -> tuple[Floats, Floats]:
        offset_km = self._offset_km(time_s)
        east_km = _dot(offset_km, self._frames.east.take(self._station, axis=1))
        north_km = _dot(offset_km, self._frames.north.take(self._station, axis=1))
        azimuth_deg = np.degrees(np.arctan2(-east_km, -north_km)) + 180
        return azimuth_deg, np.sqrt(_dot(offset_km, offset_km))


@dataclass
class InterpolatingEngine:
    """Looks between grid points through polynomials, and only where a pass may be."""

    paths: SampledPaths
    frames: Frames
    floor_sine: Floats

    def samples(self) -> Samples:
        position_km = self.paths.position_km
        frames = self.frames
        points = position_km.shape[-1]
        stations = len(self.floor_sine)
        near = frames.up.T @ position_km.swapaxes(0, 1) > self._least_reach_km()[..., None]
        # Flat, with a pair's last point never live, so that neighbours are one apart.
        live = near.copy()
        live[..., :-1] |= near[..., 1:]
        live[..., -1] = False
        needed = live.copy()
        needed[..., 1:] |= live[..., :-1]
        flat = np.flatnonzero(needed)
        pair, point = np.divmod(flat, points)
        satellite, station = np.divmod(pair, stations)
        sample = satellite * points + point
        motion = _motion(
            position_km.reshape(3, -1).take(sample, 1) - frames.place_km.take(station, 1),
            self.paths.velocity_km_s().reshape(3, -1).take(sample, 1),
            frames.up.take(station, 1),
        )
        return Samples(pair, self.paths.grid_s[point], motion, live.ravel()[flat])

    def _least_reach_km(self) -> Floats:
        """How far along a station's zenith one end of a step must be, if the step holds a pass.

        At a given radius, a satellite in view is no lower over the horizon plane than one seen
        at the limit. That turns the screen into one matrix product.
        """
        position_km = self.paths.position_km
        frames = self.frames
        sine = self.floor_sine
        radius_km = np.sqrt(np.einsum("ijk,ijk->jk", position_km, position_km))
        sag_km = self.paths.sag_km()[:, None]
        # On the ellipsoid a station's vertical passes beside the Earth's centre.
        slack_km = sag_km + np.abs(_dot(frames.place_km, frames.north))
        lowest_km = radius_km.min(axis=1)[:, None] - slack_km
        highest_km = radius_km.max(axis=1)[:, None] + slack_km
        plane_km = _dot(frames.place_km, frames.up)
        worst_km = np.maximum(np.where(sine > 0, lowest_km, highest_km), plane_km)
        slant_km = np.sqrt(worst_km**2 - plane_km**2 * (1 - sine**2)) - plane_km * sine
        return np.asarray(plane_km + slant_km * sine - sag_km)

    def sight_lines(self, pair: Ints, inside_s: Floats) -> SightLines:
        return _PolynomialSightLines(self, *np.divmod(pair, len(self.floor_sine)), inside_s)


class _PolynomialSightLines(_FrameSightLines):
    def __init__(
        self, engine: InterpolatingEngine, satellite: Ints, station: Ints, inside_s: Floats
    ) -> None:
        super().__init__(engine.frames, station)
        self._step_s = engine.paths.step_s
        self._start_s, self._terms_km = engine.paths.polynomials(satellite, inside_s)
        self._terms_km[:, 0] -= self._place_km

    def _powers(self, time_s: Floats) -> Floats:
        powers = np.empty(self._terms_km.shape[1:])
        powers[0] = 1
        powers[1] = (time_s - self._start_s) / self._step_s
        for k in range(2, len(powers)):
            np.multiply(powers[k - 1], powers[1], out=powers[k])
        return powers

    def _offset_km(self, time_s: Floats) -> Floats:
        return np.asarray(np.einsum("ikn,kn->in", self._terms_km, self._powers(time_s)))

    def motion(self, time_s: Floats) -> Motion:
        powers = self._powers(time_s)
        slopes = powers[:-1] * (np.arange(1, len(powers))[:, None] / self._step_s)
        offset_km = np.einsum("ikn,kn->in", self._terms_km, powers)
        return _motion(offset_km, np.einsum("ikn,kn->in", self._terms_km[:, 1:], slopes), self._up)


@dataclass
class DirectEngine:
    """Asks the propagator every time: for a satellite whose path no polynomial follows."""

    propagators: list[Propagator]
    frames: Frames
    clock: Clock
    step_s: float

    def samples(self) -> Samples:
        grid_s = self.clock.grid_s(self.step_s)
        pairs = len(self.propagators) * self.frames.up.shape[1]
        pair = np.repeat(np.arange(pairs), len(grid_s))
        time_s = np.tile(grid_s, pairs)
        return Samples(
            pair, time_s, self.sight_lines(pair, time_s).motion(time_s), time_s < grid_s[-1]
        )

    def sight_lines(self, pair: Ints, inside_s: Floats) -> SightLines:
        return _DirectSightLines(self, *np.divmod(pair, self.frames.up.shape[1]))


class _DirectSightLines(_FrameSightLines):
    def __init__(self, engine: DirectEngine, satellite: Ints, station: Ints) -> None:
        super().__init__(engine.frames, station)
        self._engine = engine
        self._satellite = satellite
        self.span_s = engine.clock.span_s

    def _offset_km(self, time_s: Floats) -> Floats:
        clock = self._engine.clock
        teme_km = positions_km(self._engine.propagators, self._satellite, clock, time_s)
        return earth_fixed_km(teme_km, clock.sidereal_angle_rad(time_s)) - self._place_km
