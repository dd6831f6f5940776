"""Calling SGP4 at every other sample of a round, low orbit, and filtering for the rest.

Such a path is a few harmonics of one frequency, which a filter made for them fills in far better
than a polynomial can.
"""

from functools import lru_cache

import numpy as np

from satvis.base.arrays import Floats
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Propagator
from satvis.simulation.propagation.sgp4_orbit import Sgp4Propagator

# At this share of the usual step, every other sample still resolves the fifth harmonic.
STEP_SHARE = 0.8
_SIDE = 10
# Of each harmonic from the 0th, roughly.
_SIZES_KM = 20, 7000, 20, 2, 0.005, 0.0002
_SPREAD = 0.006
_ROUNDEST = 0.01
_CHECKS = 8
_GOOD_KM = 5e-5


def can_thin(propagator: Propagator) -> bool:
    if not isinstance(propagator, Sgp4Propagator):
        return False
    return bool(propagator.satrec.method == "n" and propagator.satrec.ecco < _ROUNDEST)


def sampled_km(propagator: Propagator, clock: Clock, time_s: Floats) -> Floats:
    """At even times. The filter is checked against SGP4 itself, which serves where it misses."""
    if not (can_thin(propagator) and isinstance(propagator, Sgp4Propagator)):
        return propagator.position_km(clock, time_s)
    step_s = time_s[1] - time_s[0]
    count = len(time_s)
    satrec = propagator.satrec
    coarse_s = time_s[0] + 2 * step_s * np.arange(1 - _SIDE, count // 2 + _SIDE)
    checked = 2 * (np.arange(_CHECKS) * (count // 2 - 1) // (_CHECKS - 1)) + 1
    known_km = propagator.position_km(clock, np.concatenate([coarse_s, time_s[checked]]))
    weights = _weights(round((satrec.mdot + satrec.argpdot) / 60 * 2 * step_s, 3))

    position_km = np.empty((3, count))
    position_km[:, ::2] = known_km[:, _SIDE - 1 : _SIDE - 1 + (count + 1) // 2]
    for axis in range(3):
        position_km[axis, 1::2] = np.correlate(known_km[axis, :-_CHECKS], weights)
    miss_km = np.abs(position_km[:, checked] - known_km[:, -_CHECKS:]).max()
    if not (miss_km < _GOOD_KM and np.isfinite(known_km.sum())):
        position_km[:, 1::2] = propagator.position_km(clock, time_s[1::2])
    return position_km


@lru_cache(maxsize=512)
def _weights(turn_rad: float) -> Floats:
    """By least squares, for an orbit that turns this far between two known samples."""
    harmonic = np.arange(len(_SIZES_KM))[:, None]
    frequency = turn_rad * (harmonic + _SPREAD * np.linspace(-1, 1, 7) * np.maximum(harmonic, 1))
    size_km = np.repeat(_SIZES_KM, 7)
    response = 2 * np.cos(np.outer(frequency, np.arange(_SIDE) + 0.5))
    half = np.linalg.lstsq(response * size_km[:, None], size_km, rcond=1e-13)[0]
    return np.concatenate([half[::-1], half])
