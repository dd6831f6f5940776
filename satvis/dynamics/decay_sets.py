"""A descent as element sets with no drag, each of which is exact at its own epoch."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from satvis.base.constants import WGS84_RADIUS_KM
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.values.decay import Descent
from satvis.values.orbit import DesignedOrbit, ElementSet

# A falling satellite gains on a set that keeps its altitude. The formulas use each set half way to
# the next, where it has gained a quarter of this.
_MOST_LEAD_S = 20.0


class _Turning(NamedTuple):
    """SGP4's secular rates, in degrees a second."""

    node: float
    perigee: float
    phase: float


@lru_cache(maxsize=8)
def _turning(altitude_km: float, inclination_deg: float, eccentricity: float) -> _Turning:
    orbit = DesignedOrbit(altitude_km, inclination_deg, eccentricity=eccentricity)
    satrec = satrec_of(element_set(orbit))
    return _Turning(
        node=math.degrees(satrec.nodedot) / 60,
        perigee=math.degrees(satrec.argpdot) / 60,
        phase=math.degrees(satrec.argpdot + satrec.mdot) / 60,
    )


def carried(earlier: DesignedOrbit, later: DesignedOrbit) -> DesignedOrbit:
    """`later`, with the angles to which those of `earlier` have turned, by the trapezoid rule."""
    first = _turning(earlier.altitude_km, earlier.inclination_deg, earlier.eccentricity)
    last = _turning(later.altitude_km, later.inclination_deg, later.eccentricity)
    half_s = (later.epoch_s - earlier.epoch_s) / 2
    return replace(
        later,
        node_deg=(earlier.node_deg + (first.node + last.node) * half_s) % 360,
        perigee_deg=(earlier.perigee_deg + (first.perigee + last.perigee) * half_s) % 360,
        phase_deg=(earlier.phase_deg + (first.phase + last.phase) * half_s) % 360,
    )


def sets_along(first: DesignedOrbit, descent: Descent, until_s: float) -> tuple[ElementSet, ...]:
    """Give sets from the start of the descent to its end, or to a time after `until_s`."""
    orbits = [first]
    for time_s in _epochs_s(descent):
        orbits.append(_lowered(orbits[-1], descent, time_s))
        if time_s > until_s:
            break
    return tuple(map(element_set, orbits))


def orbit_along(first: DesignedOrbit, descent: Descent, time_s: float) -> DesignedOrbit:
    """Give the mean orbit at one moment of the descent, as its sets have it."""
    orbit = first
    for epoch_s in takewhile(lambda epoch_s: epoch_s < time_s, _epochs_s(descent)):
        orbit = _lowered(orbit, descent, epoch_s)
    return _lowered(orbit, descent, time_s)


def _lowered(earlier: DesignedOrbit, descent: Descent, time_s: float) -> DesignedOrbit:
    lower = replace(
        earlier,
        epoch_s=time_s,
        altitude_km=descent.altitude_at_km(time_s),
        eccentricity=float(np.interp(time_s, descent.time_s, descent.eccentricity)),
    )
    return carried(earlier, lower)


def _epochs_s(descent: Descent) -> Iterator[float]:
    """After the first. Each step is cut into equal parts, in which the lead stays small."""
    points = zip(descent.time_s, descent.altitude_km, strict=True)
    for (start_s, high_km), (end_s, low_km) in pairwise(points):
        # By Kepler's third law the speed-up is 3/2 of the share of the axis lost, or half of that
        # on average. The lead grows as the square of the time.
        lead_s = 3 / 4 * (high_km - low_km) / (WGS84_RADIUS_KM + high_km) * (end_s - start_s)
        parts = max(math.ceil(math.sqrt(lead_s / _MOST_LEAD_S)), 1)
        yield from np.linspace(start_s, end_s, parts + 1)[1:].tolist()


def shifted(
    sets: tuple[ElementSet, ...], node_deg: float, phase_deg: float
) -> tuple[ElementSet, ...]:
    """For another satellite of the same constellation."""
    return tuple(
        replace(
            elements,
            node_deg=(elements.node_deg + node_deg) % 360,
            mean_anomaly_deg=(elements.mean_anomaly_deg + phase_deg) % 360,
        )
        for elements in sets
    )
