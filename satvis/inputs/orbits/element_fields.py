"""What the TLE and OMM readers share: the ranges of the elements, and a damaged record."""

from typing import NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.values.orbit import ElementSet

SGP4_XP = "these are SGP4-XP elements, which SGP4 cannot propagate; supply SGP4 elements"

_OTHER_THEORIES = {
    4: SGP4_XP,
    6: "ephemeris type 6 is not SGP4's, so SGP4 cannot propagate it; supply SGP4 elements",
}

RANGES = {
    "mean_motion_rev_day": Range(0.01, 20, "revolutions a day"),
    "eccentricity": Range(0, 0.9999999),
    "inclination_deg": limits.INCLINATION_DEG,
    "node_deg": limits.ANGLE_DEG,
    "perigee_deg": limits.ANGLE_DEG,
    "mean_anomaly_deg": limits.ANGLE_DEG,
    "bstar_per_radius": Range(-100, 100, "per Earth radius"),
}


class InvalidRecord(NamedTuple):
    """A record that must not be propagated."""

    where: str
    name: str
    cause: str

    def __str__(self) -> str:
        name = f" ({printable(self.name)[:40]})" if self.name else ""
        return f"{self.where}{name}: {self.cause}"


def require_sgp4(ephemeris_type: int) -> int:
    if ephemeris_type in _OTHER_THEORIES:
        raise InputError(_OTHER_THEORIES[ephemeris_type])
    return ephemeris_type


def checked(elements: ElementSet) -> ElementSet:
    for key, allowed in RANGES.items():
        try:
            allowed.check(getattr(elements, key))
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    return elements
