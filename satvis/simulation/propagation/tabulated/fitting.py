"""SGP4's mean elements, fitted to positions by least squares."""

import math
from collections.abc import Callable

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.dynamics.equinoctial import element_set_of, equinoctial
from satvis.simulation.propagation.sgp4_orbit import Sgp4Propagator
from satvis.values.orbit import ElementSet

_POINTS = 200
_NUDGE = 1e-7


def fitted(
    positions_km: Callable[[Floats], Floats],
    epoch_s: float,
    state: tuple[Floats, Floats],
    reach_s: tuple[float, float],
) -> tuple[ElementSet, float] | None:
    """Elements free of drag, and their root-mean-square miss in km; None if no ellipse fits.

    `positions_km` and `reach_s` count from the epoch, at which the satellite has the `state`.
    """
    values = equinoctial(*state)
    if not values[0] > 0 or math.hypot(*values[1:3]) > 0.97:
        return None
    # The span grows by stages, so that the fit is never a whole turn off.
    half_s = DAY_S / values[0] / 2
    most_s = max(np.abs(reach_s))
    while True:
        time_s = np.linspace(max(reach_s[0], -half_s), min(reach_s[1], half_s), _POINTS)
        wanted_km = positions_km(time_s)
        known = np.isfinite(wanted_km[0])
        values, miss_km = _refined(values, epoch_s, time_s[known], wanted_km[:, known])
        if half_s >= most_s:
            return (element_set_of(values, epoch_s), miss_km) if math.isfinite(miss_km) else None
        half_s *= 5


def _refined(
    values: Floats, epoch_s: float, time_s: Floats, wanted_km: Floats
) -> tuple[Floats, float]:
    def miss_km(values: Floats) -> Floats:
        flown_km = Sgp4Propagator(element_set_of(values, epoch_s)).run(time_s)[1]
        return (flown_km - wanted_km).ravel()

    now_km = miss_km(values)
    for _ in range(8):
        slopes = np.transpose([miss_km(values + nudge) - now_km for nudge in _NUDGE * np.eye(6)])
        if not np.isfinite(slopes).all():
            break
        tried = values - _NUDGE * np.linalg.lstsq(slopes, now_km, rcond=1e-9)[0]
        tried_km = miss_km(tried)
        if not tried_km @ tried_km < 0.999 * now_km @ now_km:
            break
        values = tried
        now_km = tried_km
    return values, math.sqrt(now_km @ now_km / max(len(time_s), 1))
