"""Rises and sets in order of time, for many groups of passes at once, from a stream of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints
from satvis.base.constants import DAY_S
from satvis.values.passes import Spans

# Taken off the number in view while there are no positions, which is neither contact nor gap.
_UNKNOWN = 1 << 40


class Events(NamedTuple):
    """In order of group, then time."""

    group: Ints
    time_s: Floats
    change: Ints
    station: Ints

    def first(self) -> Bools:
        return _first(self.group)

    def only(self, rows: Ints | Bools) -> "Events":
        return Events(self.group[rows], self.time_s[rows], self.change[rows], self.station[rows])


def _first(group: Ints) -> Bools:
    return np.asarray(np.diff(group, prepend=-1) != 0)


def since(values: Floats | Ints, group: Ints, carried: Floats | Ints) -> Floats:
    """The value before each in its group. `carried` has each group's last, and is updated."""
    first = _first(group)
    before = np.where(first, carried[group], np.roll(values, 1))
    last = np.roll(first, -1)
    carried[group[last]] = values[last]
    return before


class Timeline:
    """Holds each event until no earlier one can come."""

    def __init__(self, flown_s: Sequence[Spans]) -> None:
        """For each group, when it has positions."""
        spans = [(k, *span_s) for k, spans_s in enumerate(flown_s) for span_s in spans_s]
        group, start_s, end_s = np.reshape(spans, (-1, 3)).T
        self._held: list[Events] = []
        self.add(group.astype(int), start_s, end_s, np.full(len(group), -1), _UNKNOWN)

    def add(self, group: Ints, rise_s: Floats, set_s: Floats, station: Ints, size: int = 1) -> None:
        change = np.full(len(group), size)
        self._held += [
            Events(group, rise_s, change, station),
            Events(group, set_s, -change, station),
        ]

    def take(self, until_s: float) -> Events:
        events = Events(*map(np.concatenate, zip(*self._held, strict=True)))
        ready = events.time_s < until_s
        self._held = [events.only(~ready)]
        rows = np.flatnonzero(ready)
        rows = rows[np.argsort(events.time_s[rows], kind="stable")]
        # numpy sorts short integers in linear time.
        group = events.group[rows]
        rows = rows[
            np.argsort(group.astype(np.min_scalar_type(group.max(initial=0))), kind="stable")
        ]
        return events.only(rows)


class Tally:
    """For each group: its time with at least `fold` in view, its gaps, and the number in view."""

    def __init__(self, groups: int, fold: int = 1, window_s: tuple[float, float] | None = None):
        """With a window, also by UTC day."""
        self._fold, self._count = fold, np.full(groups, -_UNKNOWN)
        self._last_s, self._gap_edge_s = np.zeros((2, groups))
        self.known_s, self.gap_s, self.longest_gap_s, self.summed_s, self.gaps = np.zeros(
            (5, groups)
        )
        self.least, self.most = np.full(groups, _UNKNOWN), np.zeros(groups, int)
        self.first_day = int(window_s[0] // DAY_S) if window_s else 0
        days = int(window_s[1] // DAY_S) - self.first_day + 2 if window_s else 0
        # For contact and for having positions: second differences of the time in each day.
        self._by_day = np.zeros((2, groups, days))

    def add(self, events: Events) -> None:
        group, time_s, change, _ = events
        if not len(group):
            return
        first, total = events.first(), np.cumsum(change)
        count = total + (self._count[group] - total + change)[first][np.cumsum(first) - 1]
        # Of events at one moment, only the outcome counts.
        final = np.roll(first, -1) | (time_s != np.roll(time_s, -1))
        group, time_s, count = group[final], time_s[final], count[final]
        before, groups = since(count, group, self._count), len(self._count)
        spent_s = np.where(before >= 0, time_s - since(time_s, group, self._last_s), 0)
        self.known_s += np.bincount(group, spent_s, groups)
        self.summed_s += np.bincount(group, spent_s * before, groups)
        known = count >= 0
        np.minimum.at(self.least, group[known], count[known])
        np.maximum.at(self.most, group, count)

        was_gap = (before >= 0) & (before < self._fold)
        edge = was_gap != (known & (count < self._fold))
        lasted_s = time_s[edge] - since(time_s[edge], group[edge], self._gap_edge_s)
        owner, lasted_s = group[edge][was_gap[edge]], lasted_s[was_gap[edge]]
        self.gaps += np.bincount(owner, None, groups)
        self.gap_s += np.bincount(owner, lasted_s, groups)
        np.maximum.at(self.longest_gap_s, owner, lasted_s)

        for by_day, least in zip(self._by_day, (self._fold, 0), strict=True):
            sign = (count >= least).astype(int) - (before >= least)
            if by_day.size and (turns := sign != 0).any():
                day, into_s = np.divmod(time_s[turns], DAY_S)
                cell = group[turns] * by_day.shape[1] + day.astype(int) - self.first_day
                np.add.at(by_day.ravel(), cell, sign[turns] * (DAY_S - into_s))
                np.add.at(by_day.ravel(), cell + 1, sign[turns] * into_s)

    def share(self, time_s: Floats) -> Floats:
        """Of the time with positions; zero with none."""
        return time_s / np.where(self.known_s > 0, self.known_s, np.inf)

    def covered(self) -> Floats:
        return np.where(
            self.most >= self._fold, self.share(self.known_s - self.gap_s).clip(0, 1), 0
        )

    def fewest(self) -> Ints:
        return np.asarray(np.minimum(self.least, self.most))

    def longest_gaps_s(self) -> Floats:
        """NaN with no gap."""
        return np.where(self.gaps > 0, self.longest_gap_s, np.nan)

    def daily_s(self) -> Floats:
        """Shape (groups, days). NaN for a day that is not whole."""
        contact_s, known_s = np.cumsum(self._by_day, axis=2)
        return np.where(known_s > DAY_S - 0.001, np.maximum(contact_s, 0).round(6), np.nan)
