"""Stepping a mean orbit down.

Method. The midpoint rule, with the middle of each step foreseen from the rates of the step before,
so that a step costs one look at the air. The steps depend on the orbit alone, and not on the
window: a longer window begins with the same passes.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, product, takewhile
from typing import NamedTuple

import numpy as np

from satvis.base.constants import DAY_S, WGS84_RADIUS_KM
from satvis.dynamics.drag import Drag, Rates
from satvis.dynamics.sgp4_elements import element_set, satrec_of
from satvis.values.decay import REENTRY_KM, Descent
from satvis.values.orbit import DesignedOrbit, ElementSet

# Of the altitude. Over such a step the density grows by about a tenth.
_LOSS_A_STEP = 0.01
# The seasons and the orbit's angle to the Sun change little in this time.
_LONGEST_STEP_S = 30 * DAY_S
# Five values of an angle give two harmonics, which are then searched in steps of 5°.
_ANGLES = 5
_FINE_ANGLES = 72
_MOMENTS = 6
# A perigee this little under the mean altitude has about the same air as the rest of the orbit.
_ROUND_KM = 2.0
# A falling satellite gains on a set that keeps its altitude. The formulas use each set half way to
# the next, where it has gained a quarter of this.
_MOST_LEAD_S = 20.0


def perigee_km(orbit: DesignedOrbit) -> float:
    return orbit.altitude_km - orbit.eccentricity * (WGS84_RADIUS_KM + orbit.altitude_km)


def descent(orbit: DesignedOrbit, drag: Drag, until_s: float) -> Descent:
    """From the orbit's epoch to its re-entry, or else to a time after `until_s`."""
    orbits = [orbit]
    rates = drag.rates(orbit, DAY_S)
    reentry_s = None
    while reentry_s is None and (orbit.epoch_s <= until_s or len(orbits) == 1):
        step_s = _step_s(orbit, rates)
        rates = drag.rates(_later(orbit, rates, step_s / 2), step_s)
        # A storm can make the air several times as thick as was foreseen.
        step_s = min(step_s, 2 * _step_s(orbit, rates))
        lower = _later(orbit, rates, step_s)
        if perigee_km(lower) <= REENTRY_KM:
            share = (perigee_km(orbit) - REENTRY_KM) / (perigee_km(orbit) - perigee_km(lower))
            lower = _later(orbit, rates, share * step_s)
            reentry_s = lower.epoch_s
        orbit = lower
        orbits.append(orbit)
    return Descent(
        time_s=np.array([orbit.epoch_s for orbit in orbits]),
        altitude_km=np.array([orbit.altitude_km for orbit in orbits]),
        eccentricity=np.array([orbit.eccentricity for orbit in orbits]),
        reentry_s=reentry_s,
    )


def turned_to_most_drag(orbit: DesignedOrbit, drag: Drag, like: Descent) -> DesignedOrbit:
    """Turn an orbit's node and perigee to where the air brings it down soonest.

    Method. The air is thickest in the afternoon. So the rate of the fall is worked out for a few
    nodes and perigees, at some moments of a descent `like` the orbit's own. Its mean is a smooth
    function of both angles, whose first two harmonics give its highest point.
    """
    is_round = orbit.altitude_km - perigee_km(orbit) < _ROUND_KM
    shape = _ANGLES, 1 if is_round else _ANGLES
    edges_s = np.linspace(like.time_s[0], like.time_s[-1], _MOMENTS + 1)
    fall = np.zeros(shape)
    for time_s in (edges_s[:-1] + edges_s[1:]) / 2:
        then = orbit_along(orbit, like, time_s)
        rates_km_s = np.reshape(
            [
                drag.rates(_turned(then, *turns), edges_s[1] - edges_s[0]).altitude_km_s
                for turns in product(*(np.arange(count) / count for count in shape))
            ],
            shape,
        )
        fall += rates_km_s / rates_km_s.mean()
    fine = np.arange(_FINE_ANGLES) / _FINE_ANGLES
    by_node, by_perigee = (
        np.exp(1j * math.tau * np.outer(fine, np.fft.fftfreq(count, 1 / count))) for count in shape
    )
    smooth = (by_node @ np.fft.fft2(fall) @ by_perigee.T).real
    node, perigee = divmod(int(smooth.argmax()), _FINE_ANGLES)
    return _turned(orbit, fine[node], fine[perigee])


def _turned(orbit: DesignedOrbit, node_turns: float, perigee_turns: float) -> DesignedOrbit:
    return replace(
        orbit,
        node_deg=float(orbit.node_deg + 360 * node_turns) % 360,
        perigee_deg=float(orbit.perigee_deg + 360 * perigee_turns) % 360,
    )


def _step_s(orbit: DesignedOrbit, rates: Rates) -> float:
    fall_km_s = -rates.altitude_km_s
    losing_s = _LOSS_A_STEP * orbit.altitude_km / fall_km_s if fall_km_s > 0 else math.inf
    return min(losing_s, _LONGEST_STEP_S)


def _later(orbit: DesignedOrbit, rates: Rates, step_s: float) -> DesignedOrbit:
    lower = replace(
        orbit,
        epoch_s=orbit.epoch_s + step_s,
        altitude_km=orbit.altitude_km + rates.altitude_km_s * step_s,
        eccentricity=max(orbit.eccentricity + rates.eccentricity_per_s * step_s, 0.0),
    )
    return carried(orbit, lower)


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
