"""How fast drag changes a mean orbit.

Method. The orbit is sampled once all the way round, each sample in another revolution of the time
in question, so that the samples also cover its days and the turn of the Earth. At each, SGP4 gives
the place and the velocity, and NRLMSISE-00 the density of air that turns with the Earth. Gauss's
equations give what the drag along the track does there, and the mean over the samples is the rate.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satvis.base import constants as c
from satvis.base.arrays import Floats
from satvis.dynamics.designed import node_over_deg
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.values.decay import Activity
from satvis.values.orbit import DesignedOrbit

# Enough for the few degrees around the perigee in which the longest ellipse meets its air.
_SAMPLES = 96
_ECCENTRIC_ANOMALY_RAD = math.tau * np.arange(_SAMPLES) / _SAMPLES
# Steps of an irrational share spread neighbours evenly over the time, and over the planes.
_TIME_SHARE = np.arange(_SAMPLES) * (math.sqrt(5) - 1) / 2 % 1
_PLANE_SHARE = np.arange(_SAMPLES) * math.sqrt(2) % 1
# From a position to the velocity of the air there, which turns with the Earth.
_SPIN_RAD_S = np.cross([0, 0, c.EARTH_RATE_RAD_S], np.eye(3))
# pymsis's name for NRLMSISE-00. Its later models are not free for commercial use.
_NRLMSISE_00 = 0
# The daily Ap, and six 3-hourly ones that the model reads only in its storm mode.
_AP_VALUES = 7
# About a hundred falls, in a few megabytes.
_REMEMBERED_STEPS = 10_000


class Rates(NamedTuple):
    altitude_km_s: float
    eccentricity_per_s: float


@dataclass(frozen=True)
class Drag:
    ballistic_coefficient_kg_m2: float
    activity: Activity
    # Of a constellation, each satellite's node less the first one's. Drag is their mean.
    nodes_deg: tuple[float, ...] = (0.0,)

    # Falls that begin alike share their steps, as those to two different dates do.
    @lru_cache(maxsize=_REMEMBERED_STEPS)  # noqa: B019
    def rates(self, orbit: DesignedOrbit, span_s: float) -> Rates:
        """The mean over a span of time that has the orbit's epoch in its middle."""
        e = orbit.eccentricity
        satrec = satrec_of(element_set(replace(orbit, phase_deg=orbit.perigee_deg)))
        period_s = 60 * math.tau / satrec.mdot
        mean_anomaly_rad = _ECCENTRIC_ANOMALY_RAD - e * np.sin(_ECCENTRIC_ANOMALY_RAD)
        revolution = np.floor((_TIME_SHARE - 0.5) * span_s / period_s)
        elapsed_s = (revolution + mean_anomaly_rad / math.tau) * period_s
        day = np.full(_SAMPLES, satrec.jdsatepoch)
        _, position_km, velocity_km_s = satrec.sgp4_array(
            day, satrec.jdsatepochF + elapsed_s / c.DAY_S
        )

        density_kg_m3 = self._density_kg_m3(position_km, orbit.epoch_s, elapsed_s)
        wind_km_s = velocity_km_s - position_km @ _SPIN_RAD_S
        speed_km_s = np.linalg.norm(velocity_km_s, axis=1)
        headwind_km_s = (wind_km_s * velocity_km_s).sum(axis=1) / speed_km_s
        per_km = 1000 * density_kg_m3 / self.ballistic_coefficient_kg_m2
        along_km_s2 = -per_km / 2 * np.linalg.norm(wind_km_s, axis=1) * headwind_km_s

        # The time that the satellite spends at a sample goes as its radius.
        dwell = 1 - e * np.cos(_ECCENTRIC_ANOMALY_RAD)
        e_plus_cos_anomaly = (1 - e * e) * np.cos(_ECCENTRIC_ANOMALY_RAD) / dwell
        axis_km = c.WGS84_RADIUS_KM + orbit.altitude_km
        axis_km_s = 2 * axis_km**2 / c.WGS84_MU_KM3_S2 * speed_km_s * along_km_s2
        eccentricity_per_s = 2 * e_plus_cos_anomaly * along_km_s2 / speed_km_s
        return Rates(
            altitude_km_s=float(np.mean(dwell * axis_km_s)),
            # The day side's thicker air can stretch a circle a little. That is left out.
            eccentricity_per_s=min(float(np.mean(dwell * eccentricity_per_s)), 0.0),
        )

    def _density_kg_m3(self, position_km: Floats, epoch_s: float, elapsed_s: Floats) -> Floats:
        x_km, y_km, z_km = position_km.T
        radius_km = np.linalg.norm(position_km, axis=1)
        sine = z_km / radius_km
        ground_km = c.WGS84_RADIUS_KM * (1 - sine**2 / c.WGS84_INVERSE_FLATTENING)
        plane_deg = np.take(self.nodes_deg, (_PLANE_SHARE * len(self.nodes_deg)).astype(int))
        greenwich_deg = node_over_deg(0, epoch_s) + np.degrees(c.EARTH_RATE_RAD_S * elapsed_s)
        longitude_deg = (np.degrees(np.arctan2(y_km, x_km)) + plane_deg - greenwich_deg) % 360
        return density_kg_m3(
            epoch_s + elapsed_s,
            longitude_deg,
            np.degrees(np.arcsin(sine)),
            radius_km - ground_km,
            self.activity,
        )


def density_kg_m3(
    time_s: Floats,
    longitude_deg: Floats,
    latitude_deg: Floats,
    height_km: Floats,
    activity: Activity,
) -> Floats:
    import pymsis  # Only a run with drag waits for it.

    indices = activity.at(time_s)
    # Given all three indices, pymsis downloads nothing.
    air = pymsis.calculate(
        time_s.astype("datetime64[s]"),
        longitude_deg,
        latitude_deg,
        height_km,
        f107s=indices.flux_sfu,
        f107as=indices.mean_flux_sfu,
        aps=np.repeat(indices.ap[:, None], _AP_VALUES, axis=1),
        version=_NRLMSISE_00,
    )
    return np.asarray(air[:, pymsis.Variable.MASS_DENSITY], float)
