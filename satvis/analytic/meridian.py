"""Elevation from a WGS84 station, worked out in its meridian plane, and bent by the air."""

import math
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.mean_orbit import Place
from satvis.base.arrays import Floats
from satvis.base.constants import WGS84_INVERSE_FLATTENING, WGS84_RADIUS_KM

_ECCENTRICITY2 = (2 - 1 / WGS84_INVERSE_FLATTENING) / WGS84_INVERSE_FLATTENING
# As in the simulation, nothing lower than this is bent.
_LOWEST_DEG = -1.0
_SCALE_HEIGHT_M = 9100.0


class Meridian(NamedTuple):
    """Stations, by the point where their vertical meets the Earth's axis."""

    sin_latitude: Floats
    cos_latitude: Floats
    # From that point to the station, and from the Earth's centre to that point.
    vertical_km: Floats
    foot_km: Floats

    @classmethod
    def of(cls, latitude_deg: Floats, height_m: Floats) -> Self:
        sin, cos = np.sin(np.radians(latitude_deg)), np.cos(np.radians(latitude_deg))
        prime_km = WGS84_RADIUS_KM / np.sqrt(1 - _ECCENTRICITY2 * sin * sin)
        return cls(sin, cos, prime_km + height_m / 1000, -_ECCENTRICITY2 * prime_km * sin)

    def sine_of_elevation(self, place: Place, hour_angle_rad: Floats) -> Floats:
        """`hour_angle_rad` is the satellite's longitude less the station's."""
        polar_km = place.polar_km - self.foot_km
        along_km = place.axial_km * np.cos(hour_angle_rad) * self.cos_latitude
        along_km += polar_km * self.sin_latitude
        range2 = (
            place.axial_km**2 + polar_km**2 + self.vertical_km * (self.vertical_km - 2 * along_km)
        )
        return (along_km - self.vertical_km) / np.sqrt(range2)

    def sight_line_km(self, place: Place, hour_angle_rad: Floats) -> Floats:
        """From the station to the satellite: east, north and up, along the first axis."""
        polar_km = place.polar_km - self.foot_km
        outward_km = place.axial_km * np.cos(hour_angle_rad)
        east_km = place.axial_km * np.sin(hour_angle_rad)
        north_km = polar_km * self.cos_latitude - outward_km * self.sin_latitude
        up_km = outward_km * self.cos_latitude + polar_km * self.sin_latitude - self.vertical_km
        return np.array([east_km, north_km, up_km])

    def cos_half_width(self, place: Place, min_elevation_deg: float) -> Floats:
        """The cosine of the largest hour angle in view: over 1 for never, under -1 for always.

        Seen from the foot of the vertical the geometry is that of a sphere, so the limit of
        view is a cone about the vertical.
        """
        polar_km = place.polar_km - self.foot_km
        sin, cos = (turn(math.radians(min_elevation_deg)) for turn in (math.sin, math.cos))
        # D cos(acos(V/D · cos θ) − θ), with the angles multiplied out.
        level_km = self.vertical_km * cos
        slant_km = np.sqrt(np.maximum(place.axial_km**2 + polar_km**2 - level_km**2, 0))
        needed_km = level_km * cos + slant_km * sin - polar_km * self.sin_latitude
        most_km = np.maximum(place.axial_km * self.cos_latitude, 1e-9)
        return np.asarray(needed_km / most_km)


def unbent_deg(apparent_deg: Floats, height_m: float) -> Floats:
    """The true elevation of what appears at this one, from a station at this height.

    Standard refraction, by Sæmundsson's formula (Sky and Telescope 72, 1986).
    """
    true_deg = np.maximum(apparent_deg, _LOWEST_DEG)
    for _ in range(6):  # The formula goes the other way; each round gains a digit.
        bend_arcmin = 1.02 / np.tan(np.radians(true_deg + 10.3 / (true_deg + 5.11)))
        bend_deg = np.maximum(bend_arcmin, 0) / 60 * np.exp(-height_m / _SCALE_HEIGHT_M)
        true_deg = np.maximum(apparent_deg - bend_deg, _LOWEST_DEG)
    return np.minimum(true_deg, apparent_deg)
