"""The five worlds. Each drops one assumption of the one before."""

from dataclasses import dataclass

from satvis.base import constants as c
from satvis.values.scenario import WorldName


@dataclass(frozen=True, slots=True)
class World:
    radius_km: float = c.WGS84_RADIUS_KM
    mu_km3_s2: float = c.WGS84_MU_KM3_S2
    turns: bool = True
    # On a sphere, stations also stand at height zero.
    sphere: bool = False
    j2: float = 0.0
    sgp4: bool = False

    @property
    def inverse_flattening(self) -> float:
        # Skyfield returns NaN for an infinite value.
        return 1e30 if self.sphere else c.WGS84_INVERSE_FLATTENING


WORLD_BY_NAME: dict[WorldName, World] = {
    "ideal": World(c.PAPER_RADIUS_KM, c.PAPER_MU_KM3_S2, turns=False, sphere=True),
    "rotating": World(c.PAPER_RADIUS_KM, c.PAPER_MU_KM3_S2, sphere=True),
    "oblate": World(),
    "j2": World(j2=c.WGS84_J2),
    "sgp4": World(sgp4=True),
}
