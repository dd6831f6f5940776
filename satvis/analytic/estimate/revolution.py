"""One revolution from the ascending node, sampled where a station needs it."""

import math
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit, Place
from satvis.analytic.meridian import Meridian
from satvis.base.arrays import Floats
from satvis.base.constants import WGS84_RADIUS_KM
from satvis.values.station import Station

_EVEN_POINTS = 2048
# A view with fewer of those in it gets a band of its own points.
_FEWEST_POINTS = 256
_BAND_POINTS = 256
# Over a pole the longitude swings by half a turn in no time. Steps that turn more than this are
# split, or a straight line across them would make passes that do not exist.
_LARGEST_TURN_RAD = 0.06
_SPLIT_PARTS = 4
_SPLIT_ROUNDS = 12
_TIP_SHARES = [(k / 10) ** 2 for k in range(10)] + [1.0]
# Covers the ellipsoid and the changes of radius when choosing where to sample densely.
_BAND_MARGIN_RAD = math.radians(0.5)


class _Revolution(NamedTuple):
    argument_rad: Floats
    place: Place
    # The label of the node that is on the station's meridian.
    centre_rad: Floats

    @classmethod
    def of(cls, orbit: MeanOrbit, argument_rad: Floats) -> Self:
        place = orbit.place(argument_rad, orbit.perigee_rad)
        centre_rad = -place.angle_rad - orbit.drift() * argument_rad
        centre_rad[1:] += math.tau * np.rint(np.diff(place.angle_rad) / math.tau).cumsum()
        return cls(argument_rad, place, centre_rad)


def intervals_rad(
    orbit: MeanOrbit, station: Station, limit_deg: float
) -> tuple[Floats, Floats, Floats]:
    """Mean arguments, and at each the centre and the half width of the labels in view."""
    meridian = meridian_of(station.latitude_deg, station.height_m)
    revolution = _even(orbit)
    cosine = meridian.cos_half_width(revolution.place, limit_deg)
    far = cosine.min() > 1.01 and abs(station.latitude_deg) < 80
    if np.count_nonzero(cosine < 1) < _FEWEST_POINTS and not far:
        argument_rad = np.union1d(revolution.argument_rad, _band_rad(orbit, station, limit_deg))
        revolution = _Revolution.of(orbit, argument_rad)
        cosine = meridian.cos_half_width(revolution.place, limit_deg)

    seen = cosine < 1
    partly = np.abs(cosine) < 1
    wanted = seen.copy()
    wanted[1:] |= seen[:-1]
    wanted[:-1] |= seen[1:]
    wanted[0] = wanted[-1] = True
    # More points where the interval opens from nothing or fills up: it does so steeply.
    (step,) = ((partly[1:] != partly[:-1]) | (seen[1:] != seen[:-1])).nonzero()
    tips = np.array([_tips(k, *cosine[k : k + 2].tolist()) for k in step.tolist()])
    index = np.concatenate([wanted.nonzero()[0], tips.ravel()], dtype=float)
    index.sort(kind="stable")
    below = np.minimum(index.astype(int), len(cosine) - 2)

    above = below + 1
    share = index - below

    def at_index(values: Floats) -> Floats:
        low = values.take(below)
        return np.asarray(low + share * (values.take(above) - low))

    half_width_rad = np.arccos(np.minimum(np.maximum(at_index(cosine), -1), 1))
    argument_rad = at_index(revolution.argument_rad)
    argument_rad[-1] = math.tau
    return argument_rad, at_index(revolution.centre_rad), half_width_rad * (limit_deg < 90)


def _tips(step: int, early: float, late: float) -> list[float]:
    """Places within a step, crowded toward where the cosine passes 1 or -1."""
    # Just beyond each, so that the interval is quite empty or quite full there.
    ends = [min(max((level - early) / (late - early), 0), 1) for level in (1 + 1e-12, -1 - 1e-12)]
    start, end = ends if max(early, late) >= 1 else ends[::-1]
    return [step + start + (end - start) * share for share in _TIP_SHARES]


@lru_cache(maxsize=64)
def meridian_of(latitude_deg: float, height_m: float) -> Meridian:
    return Meridian.of(np.array(latitude_deg), np.array(height_m))


@lru_cache(maxsize=256)
def _even(orbit: MeanOrbit) -> _Revolution:
    """Shared by all stations."""
    argument_rad = np.linspace(0, math.tau, _EVEN_POINTS + 1)
    if orbit.eccentricity > 0.05:
        # An even grid of true angles keeps up with the rush through perigee.
        true_rad = orbit.mean_argument_rad(argument_rad[::2]) % math.tau
        argument_rad = np.union1d(argument_rad[::2], true_rad)
    revolution = _Revolution.of(orbit, argument_rad)
    for _ in range(_SPLIT_ROUNDS):
        (step,) = (np.abs(np.diff(revolution.centre_rad)) > _LARGEST_TURN_RAD).nonzero()
        if not len(step):
            break
        parts_rad = np.linspace(argument_rad[step], argument_rad[step + 1], _SPLIT_PARTS + 1)
        argument_rad = np.union1d(argument_rad, parts_rad)
        revolution = _Revolution.of(orbit, argument_rad)
    return revolution


def _band_rad(orbit: MeanOrbit, station: Station, limit_deg: float) -> Floats:
    """A dense grid where the satellite is near the station's latitude."""
    limit_rad = math.radians(limit_deg)
    apogee_km = orbit.axis_km * (1 + orbit.eccentricity)
    reach_rad = math.acos(WGS84_RADIUS_KM / apogee_km * math.cos(limit_rad)) - limit_rad
    band_rad = math.radians(station.latitude_deg) + np.array([-1, 1]) * (
        reach_rad + _BAND_MARGIN_RAD
    )
    sines = np.sin(np.clip(band_rad, -math.pi / 2, math.pi / 2))
    low, high = np.arcsin(np.clip(sines / max(math.sin(orbit.inclination_rad), 1e-9), -1, 1))
    northbound = np.linspace(low, high, _BAND_POINTS)
    return orbit.mean_argument_rad(np.concatenate([northbound, math.pi - northbound])) % math.tau
