"""Ground stations and the rates of their links, as plain values."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, Self

if TYPE_CHECKING:
    from satvis.values.radio import Radio

_NADIR_DEG = -90.0


@dataclass(frozen=True, slots=True)
class HorizonMask:
    """A skyline, linear between its points and across north. Azimuths ascend in [0, 360)."""

    azimuth_deg: tuple[float, ...]
    elevation_deg: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class RateTable:
    """A row's rate holds from its elevation up, or out to its range. Elsewhere the rate is 0."""

    by: Literal["elevation_deg", "range_km"]
    # In the order in which a rising satellite meets them: elevations ascend, and ranges descend.
    limits: tuple[float, ...]
    rates_mbit_s: tuple[float, ...]

    @classmethod
    def constant(cls, rate_mbit_s: float) -> Self:
        return cls("elevation_deg", (_NADIR_DEG,), (rate_mbit_s,))

    @property
    def is_constant(self) -> bool:
        return self.limits == (_NADIR_DEG,)


NO_RATE = RateTable.constant(0.0)


@dataclass(frozen=True, slots=True)
class Station:
    """A geodetic position. Its own minimum elevation acts as a level horizon mask."""

    name: str
    latitude_deg: float
    longitude_deg: float
    height_m: float = 0.0
    min_elevation_deg: float | None = None
    horizon: HorizonMask | None = None
    # What its file calls it besides, such as an id beside a facility.
    other_names: tuple[str, ...] = field(default=(), compare=False, repr=False)
    # With no count, it serves any number of satellites at once.
    antennas: int | None = None
    setup_s: float | None = None
    # Its own link, as it was given: a rate, or the path of a table.
    data_rate_mbit_s: float | None = None
    rate_table: str | None = field(default=None, compare=False)
    # What that comes to. With None, the scenario's link serves.
    rates: RateTable | None = None
    # From the moment at which an antenna joins a pass to the start of the contact.
    acquisition_s: float | None = None
    # The starts and ends of the known times in which it serves nobody.
    outages_s: tuple[tuple[float, float], ...] = ()
    # The chance that a pass over it is flown.
    availability_pct: float | None = None
    # Its own part of a radio, as it was given, and the whole radio that its rates come from.
    gt_db_k: float | None = None
    losses_db: float | None = None
    radio: "Radio | None" = None

    def limit_deg(self, min_elevation_deg: float) -> float:
        """The higher of θ and the station's own minimum elevation."""
        minimum_deg = self.min_elevation_deg
        return min_elevation_deg if minimum_deg is None else max(min_elevation_deg, minimum_deg)
