"""What every propagator offers: positions in the TEME frame."""

from typing import Protocol

import numpy as np

from satvis.arrays import Floats, Ints
from satvis.simulation.propagation.clock import Clock


class Propagator(Protocol):
    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        """TEME positions, shape (3, times)."""


def positions_km(
    propagators: list[Propagator], satellite: Ints, clock: Clock, time_s: Floats
) -> Floats:
    """The position of `propagators[satellite[k]]` at `time_s[k]`, for each k."""
    position_km = np.empty((3, len(time_s)))
    for index in np.unique(satellite):
        mine = satellite == index
        position_km[:, mine] = propagators[index].position_km(clock, time_s[mine])
    return position_km
