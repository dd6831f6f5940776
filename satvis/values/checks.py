"""A check as a scenario gives it. `checks/` declares the quantities, and judges them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from satvis.base.errors import InputError, quoted, suggestion
from satvis.values.station import Station

# Every cross-check has a check on this.
IDEAL_QUANTITY = "ideal_error_s"
# In its own world the formula is exact, up to the 1 ms of each simulated edge.
IDEAL_TOLERANCE_S = 0.002
EVERY_STATION = "*"
DEFAULT_CONFIDENCE_PCT = 95.0


@dataclass(frozen=True, slots=True)
class Check:
    """In every selected row, `quantity` is within `tolerance` of `expected`, or within bounds."""

    quantity: str
    tolerance: float | None = None
    expected: float = 0.0
    station: str | None = None
    min_elevation_deg: float | None = None
    model: str | None = None
    formula: str | None = None
    at_least: float | None = None
    at_most: float | None = None
    # Its place in the input, for messages.
    where: str = "check"
    name: str | None = None
    confidence_pct: float | None = None

    def bounds(self) -> tuple[float, float]:
        """The least and the most that pass."""
        if self.tolerance is not None:
            return self.expected - self.tolerance, self.expected + self.tolerance
        least = -math.inf if self.at_least is None else self.at_least
        return least, math.inf if self.at_most is None else self.at_most

    def excess(self, value: float) -> float:
        """How far a value is beyond its bounds; negative within them."""
        if self.tolerance is not None:
            return abs(value - self.expected) - self.tolerance
        least, most = self.bounds()
        return max(least - value, value - most)

    def require_station(self, stations: Sequence[Station]) -> None:
        """Refuse a check that names a station which is not among these."""
        names = [station.name for station in stations]
        if self.station not in (None, EVERY_STATION, *names):
            raise InputError(
                f"{self.where}: station: {quoted(self.station)} is not a station of this run."
                + suggestion(str(self.station), names)
            )
