"""Satellites that fly on one set of mean elements."""

import math
from dataclasses import dataclass

from satvis.base.constants import DAY_S, WGS84_MU_KM3_S2, WGS84_RADIUS_KM
from satvis.dynamics.sgp4_elements import as_designed, circularised, element_set
from satvis.simulation.propagation.kind import Kind
from satvis.simulation.propagation.lifetime import ENDLESS, Lifetime, sgp4_lifetime
from satvis.simulation.propagation.propagators import (
    KeplerPropagator,
    Propagator,
    Sgp4Propagator,
    step_s,
)
from satvis.simulation.propagation.worlds import World
from satvis.values.orbit import DesignedOrbit, ElementSet, MeanElements

# In Earth radii: a mean orbit below this is inside the atmosphere all the way round.
_LOWEST_AXIS = 1.01


@dataclass(frozen=True)
class Designed(Kind):
    orbit: DesignedOrbit
    real = False

    def propagator(self, world: World) -> Propagator:
        if world.sgp4 and not self.orbit.keeps_longitude:
            return Sgp4Propagator(element_set(self.orbit))
        return KeplerPropagator(self.orbit, world)

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        if world.sgp4:
            return sgp4_lifetime(element_set(self.orbit), start_s, end_s)
        return ENDLESS

    def mean_elements(self, time_s: float) -> MeanElements:
        return self.orbit

    def mean_motion_rad_s(self) -> float:
        return math.sqrt(WGS84_MU_KM3_S2 / (WGS84_RADIUS_KM + self.orbit.altitude_km) ** 3)

    def step_s(self) -> float:
        return step_s(self.mean_motion_rad_s(), self.orbit.eccentricity)


@dataclass(frozen=True)
class Catalogued(Kind):
    elements: ElementSet
    real = True

    def propagator(self, world: World) -> Propagator:
        if world.sgp4 and self.elements.keeps_longitude:
            return KeplerPropagator(as_designed(self.elements), world)
        if world.sgp4:
            return Sgp4Propagator(self.elements)
        return KeplerPropagator(circularised(self.elements), world)

    def lifetime(self, world: World, start_s: float, end_s: float) -> Lifetime:
        if world.sgp4:
            return sgp4_lifetime(self.elements, start_s, end_s)
        if Sgp4Propagator(self.elements).satrec.a <= _LOWEST_AXIS:
            cause = "its mean orbit does not clear the ground"
            epoch_s = self.elements.epoch_s
            return Lifetime(epoch_s, epoch_s, cause, cause)
        return ENDLESS

    def mean_elements(self, time_s: float) -> MeanElements:
        return self.elements

    def mean_motion_rad_s(self) -> float:
        return self.elements.mean_motion_rev_day * math.tau / DAY_S

    def step_s(self) -> float:
        return step_s(self.mean_motion_rad_s(), self.elements.eccentricity)

    def age_days(self, start_s: float, end_s: float) -> float:
        return max(end_s - self.elements.epoch_s, self.elements.epoch_s - start_s) / DAY_S
