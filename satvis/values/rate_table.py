"""A link's rate in steps of elevation or of range."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class RateTable:
    """A row's rate holds from its elevation up, or out to its range. Elsewhere the rate is 0."""

    by: Literal["elevation_deg", "range_km"]
    # In the order in which a rising satellite meets them: elevations ascend, and ranges descend.
    limits: tuple[float, ...]
    rates_mbit_s: tuple[float, ...]
