"""SGP4 as a propagator."""

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.dynamics.sgp4_elements import satrec_of
from satvis.simulation.propagation.clock import Clock
from satvis.values.orbit import ElementSet

# From this period on, SGP4 adds the Sun and the Moon.
DEEP_SPACE_PERIOD_S = 225 * 60.0


class Sgp4Propagator:
    """The sgp4 package. Built where it is used, as a Satrec cannot be pickled."""

    def __init__(self, elements: ElementSet) -> None:
        self.epoch_s = elements.epoch_s
        self.satrec = satrec_of(elements)

    def run(self, elapsed_s: Floats) -> tuple[Ints, Floats]:
        """Error codes and positions at times from the epoch."""
        codes, position_km, _ = self._states(elapsed_s)
        return codes, position_km.T

    def _states(self, elapsed_s: Floats) -> tuple[Ints, Floats, Floats]:
        day = np.full(elapsed_s.shape, self.satrec.jdsatepoch)
        codes, position_km, velocity_km_s = self.satrec.sgp4_array(
            day, self.satrec.jdsatepochF + elapsed_s / DAY_S
        )
        return codes, position_km, velocity_km_s

    def state(self, clock: Clock, time_s: Floats) -> tuple[Floats, Floats]:
        """Position and velocity."""
        _, position_km, velocity_km_s = self._states(time_s + (clock.start_s - self.epoch_s))
        return position_km.T, velocity_km_s.T

    def position_km(self, clock: Clock, time_s: Floats) -> Floats:
        return self.run(time_s + (clock.start_s - self.epoch_s))[1]
