"""From an ephemeris's frame to TEME, through Skyfield."""

import numpy as np
from skyfield.framelib import ICRS_to_J2000, true_equator_and_equinox_of_date
from skyfield.sgp4lib import TEME, theta_GMST1982

from satvis.base.arrays import Floats
from satvis.base.constants import EARTH_RATE_RAD_S
from satvis.base.timescale import skyfield_time
from satvis.values.orbit import Frame

# Precession and nutation are a straight line over this long, to a millimetre in LEO.
_TURN_STEP_S = 3600.0
_STATES_AT_ONCE = 20_000
_TURNS_AT_ONCE = 500


def turn_to_teme(frame: Frame, tai_s: Floats, states: Floats) -> None:
    """In place. `states` has the shape (position and perhaps velocity, 3, times)."""
    for first in range(0, 0 if frame == "TEME" else len(tai_s), _STATES_AT_ONCE):
        rows = slice(first, first + _STATES_AT_ONCE)
        if frame == "ITRF":
            _unturn_earth(tai_s[rows], states[..., rows])
        else:
            turns = _turns(frame, tai_s[rows])
            states[..., rows] = np.einsum("ijn,kjn->kin", turns, states[..., rows])


def _unturn_earth(tai_s: Floats, states: Floats) -> None:
    if len(states) == 2:
        states[1] += np.cross([0, 0, EARTH_RATE_RAD_S], states[0], axisb=0, axisc=0)
    time = skyfield_time(tai_s)
    angle_rad = theta_GMST1982(time.whole, time.ut1_fraction)[0]
    turned = (states[:, 0] + 1j * states[:, 1]) * np.exp(1j * angle_rad)
    states[:, 0] = turned.real
    states[:, 1] = turned.imag


def _turns(frame: Frame, tai_s: Floats) -> Floats:
    hours = np.unique(tai_s // _TURN_STEP_S)
    grid_s = np.union1d(hours, hours + 1) * _TURN_STEP_S
    parts = np.array_split(grid_s, len(grid_s) // _TURNS_AT_ONCE + 1)
    turns = np.concatenate([_exact_turns(frame, part) for part in parts], axis=2)
    return np.array([[np.interp(tai_s, grid_s, entry) for entry in row] for row in turns])


def _exact_turns(frame: Frame, tai_s: Floats) -> Floats:
    time = skyfield_time(tai_s)
    from_gcrf: Floats = TEME.rotation_at(time)
    if frame == "GCRF":
        return from_gcrf
    to_frame = (
        true_equator_and_equinox_of_date.rotation_at(time) if frame == "TOD" else ICRS_to_J2000
    )
    return np.asarray(np.einsum("ij...,kj...->ik...", from_gcrf, to_frame))
