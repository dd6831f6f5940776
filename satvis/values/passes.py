"""Passes, kept in columns."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from satvis.values.scenario import Scenario

# Spans of time, in order.
Spans = list[tuple[float, float]]


@dataclass(frozen=True, slots=True)
class Passes:
    """One entry per pass. `satellite`, `station` and `threshold` index the scenario's lists."""

    satellite: Ints
    station: Ints
    threshold: Ints
    rise_s: Floats
    peak_s: Floats
    set_s: Floats
    peak_elevation_deg: Floats
    rise_azimuth_deg: Floats
    set_azimuth_deg: Floats
    min_range_km: Floats
    clipped_start: Bools
    clipped_end: Bools
    peak_azimuth_deg: Floats

    @classmethod
    def empty(cls) -> Self:
        index = np.empty(0, np.int32)
        real = np.empty(0)
        flag = np.empty(0, np.bool_)
        return cls(index, index, index, real, real, real, real, real, real, real, flag, flag, real)

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        parts = parts or [cls.empty()]
        if len(parts) == 1:
            return parts[0]
        return cls(*map(np.concatenate, zip(*map(_columns, parts), strict=True)))

    def __len__(self) -> int:
        return len(self.rise_s)

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        if isinstance(rows, np.ndarray) and rows.dtype == bool:
            rows = np.flatnonzero(rows)
        return type(self)(*[column[rows] for column in _columns(self)])

    @property
    def duration_s(self) -> Floats:
        return self.set_s - self.rise_s

    @property
    def complete(self) -> Bools:
        """Passes whose rise and set were both seen; only these have a known duration."""
        return ~(self.clipped_start | self.clipped_end)

    def cut_to(self, from_s: Floats, until_s: Floats) -> Self:
        """Keep the part of each pass between two times, if any. Its angles stay the whole's."""
        cut = replace(
            self, rise_s=np.maximum(self.rise_s, from_s), set_s=np.minimum(self.set_s, until_s)
        )
        return cut[cut.duration_s > 0]

    def count_by_edges(self) -> float:
        """Half the rises and sets seen. A rate from this is free of the window's bias."""
        return len(self) - int(self.clipped_start.sum() + self.clipped_end.sum()) / 2

    def links(self, scenario: "Scenario") -> Ints:
        """One number for each satellite, station and θ, θ varying fastest."""
        shape = len(scenario.satellites), len(scenario.stations), len(scenario.min_elevation_deg)
        return np.ravel_multi_index((self.satellite, self.station, self.threshold), shape)

    def time_order(self) -> Ints:
        # Rounded as printed, so that ties do not hang on the last bits.
        rise_ms = np.rint(self.rise_s * 1000)
        return np.lexsort((self.threshold, self.station, self.satellite, rise_ms))

    def by_view(self, scenario: "Scenario") -> list[Self]:
        """One table for each of the scenario's `views`. Order within each is kept."""
        stations = len(scenario.stations)
        thresholds = len(scenario.min_elevation_deg)
        key = self.station * thresholds + self.threshold
        order = np.argsort(key, kind="stable")
        cuts = np.searchsorted(key[order], np.arange(stations * thresholds + 1))
        ordered = self[order]
        return [ordered[first:last] for first, last in pairwise(cuts.tolist())]


_columns = attrgetter(*(field.name for field in fields(Passes)))


class Schedule(NamedTuple):
    """Contacts in order of start. A station's antennas count from 1."""

    satellite: Ints
    station: Ints
    threshold: Ints
    antenna: Ints
    start_s: Floats
    end_s: Floats
    # NaN with no rate.
    data_mbit: Floats

    @classmethod
    def concatenate(cls, parts: Sequence["Schedule"]) -> Self:
        index = np.empty(0, int)
        real = np.empty(0)
        none = index, index, index, index, real, real, real
        return cls._make(map(np.concatenate, zip(none, *parts, strict=True)))

    @property
    def duration_s(self) -> Floats:
        return self.end_s - self.start_s

    def only(self, rows: Ints | Bools) -> Self:
        return type(self)._make(column[rows] for column in self)

    def as_passes(self, edges_s: Sequence[float] = ()) -> Passes:
        """Give the contacts to code that needs only their times. Those on an edge are clipped."""
        unknown = np.full(len(self.start_s), np.nan)
        edges_ms = np.rint(np.multiply(edges_s, 1000))
        return Passes(
            satellite=self.satellite,
            station=self.station,
            threshold=self.threshold,
            rise_s=self.start_s,
            peak_s=unknown,
            set_s=self.end_s,
            peak_elevation_deg=unknown,
            rise_azimuth_deg=unknown,
            set_azimuth_deg=unknown,
            min_range_km=unknown,
            clipped_start=np.isin(np.rint(self.start_s * 1000), edges_ms),
            clipped_end=np.isin(np.rint(self.end_s * 1000), edges_ms),
            peak_azimuth_deg=unknown,
        )


class Samples(NamedTuple):
    """Pass by pass. `satellite` and `station` index the scenario's lists."""

    satellite: Ints
    station: Ints
    time_s: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    range_rate_km_s: Floats
    # NaN with no frequency.
    doppler_hz: Floats


class Outage(NamedTuple):
    """A time in which a station serves nobody. `station` indexes the scenario's list."""

    station: int
    start_s: float
    end_s: float
