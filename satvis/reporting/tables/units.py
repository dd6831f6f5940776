"""Seconds, minutes or hours: whichever suits the passes at hand."""

from collections.abc import Iterable
from typing import NamedTuple

from satvis.base.wording import everyday_unit
from satvis.results.rows import Extent


class TimeUnit(NamedTuple):
    name: str
    seconds: float

    @classmethod
    def suiting(cls, durations_s: Iterable[float | None]) -> "TimeUnit":
        longest_s = max((s for s in durations_s if s is not None), default=0)
        if longest_s < 3600:
            return cls("s", 1)
        return cls("min", 60) if longest_s < 8 * 3600 else cls("h", 3600)

    @classmethod
    def everyday(cls, times_s: Iterable[float | None]) -> "TimeUnit":
        """For contact times and gaps. Passes keep to seconds for longer, as the paper's do."""
        return cls(*everyday_unit(max((s for s in times_s if s is not None), default=0)))

    def spec(self, digits: int, sign: str = "") -> str:
        """`digits` is for seconds; a larger unit gets more."""
        return f"{sign}z.{max(digits, {'s': 0, 'min': 1, 'h': 2, 'days': 2}[self.name])}f"

    def of(self, seconds: float | Extent) -> float | Extent:
        if isinstance(seconds, tuple):
            return seconds[0] / self.seconds, seconds[1] / self.seconds
        return None if seconds is None else seconds / self.seconds
