"""Rises and sets in order of time, for many groups of passes at once, from a stream of them.

Method. A *group* is any set of passes whose contact is counted together, such as those of one
station. Each rise is an event that adds 1 to its group's number in view, and each set takes 1 off.
A `Timeline` puts the events in order, and a running sum then gives the number in view at any time.

Time in which there are no positions is neither contact nor gap. So a group's sum starts far below
zero, at -UNKNOWN, and each span with positions is entered as a pass that adds UNKNOWN. The sum is
then negative exactly while nothing is known.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from satvis.base.arrays import Bools, Floats, Ints
from satvis.values.passes import Spans

Number = TypeVar("Number", bound=np.number[Any])

# More than can ever be in view.
UNKNOWN = 1 << 40
# The station of an event that is the start or the end of the positions.
NO_STATION = -1


class Events(NamedTuple):
    """In order of group, then time."""

    group: Ints
    time_s: Floats
    change: Ints
    station: Ints

    def only(self, rows: Ints | Bools) -> "Events":
        return Events(self.group[rows], self.time_s[rows], self.change[rows], self.station[rows])


def opens_group(group: Ints) -> Bools:
    """Whether each entry is the first of its group."""
    return np.asarray(np.diff(group, prepend=-1) != 0)


def closes_group(group: Ints) -> Bools:
    """Whether each entry is the last of its group."""
    return np.roll(opens_group(group), -1)


def at_group_start(values: NDArray[Number], group: Ints) -> NDArray[Number]:
    """For each entry, the value of its group's first entry."""
    first = opens_group(group)
    return values[first].take(np.cumsum(first) - 1)


def previous(values: Floats | Ints, group: Ints, carried: Floats | Ints) -> Floats:
    """For each entry, the value before it in its group.

    `carried` holds each group's last value from one call to the next, and is updated.
    """
    first = opens_group(group)
    before = np.where(first, carried[group], np.roll(values, 1))
    last = np.roll(first, -1)
    carried[group[last]] = values[last]
    return before


def running_sum(values: NDArray[Number], group: Ints, carried: NDArray[Number]) -> NDArray[Number]:
    """Within each group. It starts from `carried`, which is updated."""
    # One sum serves all groups: each takes off what the groups before it added.
    total = np.cumsum(values)
    running: NDArray[Number] = total + at_group_start(carried[group] - total + values, group)
    last = closes_group(group)
    carried[group[last]] = running[last]
    return running


def running_least(values: Floats, group: Ints) -> Floats:
    """Within each group."""
    # numpy orders complex numbers by their real part first, so each new group starts afresh.
    return np.minimum.accumulate(-group + 1j * values).imag


class Timeline:
    """Holds each event until no earlier one can come."""

    def __init__(self, valid_intervals_s: Sequence[Spans]) -> None:
        """For each group, the spans in which it has positions."""
        spans = [(k, *span_s) for k, spans_s in enumerate(valid_intervals_s) for span_s in spans_s]
        group, start_s, end_s = np.reshape(spans, (-1, 3)).T
        self._held: list[Events] = []
        self.add(group.astype(int), start_s, end_s, np.full(len(group), NO_STATION), UNKNOWN)

    def add(self, group: Ints, rise_s: Floats, set_s: Floats, station: Ints, size: int = 1) -> None:
        change = np.full(len(group), size)
        self._held.append(Events(group, rise_s, change, station))
        self._held.append(Events(group, set_s, -change, station))

    def add_events(self, events: Events) -> None:
        self._held.append(events)

    def take(self, until_s: float) -> Events:
        """The events before a time. No pass that is added later may rise before it."""
        events = Events(*map(np.concatenate, zip(*self._held, strict=True)))
        ready = events.time_s < until_s
        self._held = [events.only(~ready)]

        # Sorted by time, and then by group in a way that keeps that order.
        rows = np.flatnonzero(ready)
        rows = rows[np.argsort(events.time_s[rows], kind="stable")]
        group = events.group[rows]
        # numpy sorts short integers in linear time.
        short_group = group.astype(np.min_scalar_type(group.max(initial=0)))
        return events.only(rows[np.argsort(short_group, kind="stable")])
