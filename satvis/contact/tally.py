"""Contact time, gaps and the number in view, summed up from a timeline's events.

Method. Between two events of a group its number in view is constant. So each total grows by that
number and the time since the group's last event, and only that last event has to be remembered:
memory does not grow with the number of passes.
"""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.contact.timeline import UNKNOWN, Events, closes_group, previous, running_sum

# Windows are rounded to the millisecond, so a day that lacks less than that is whole.
_WHOLE_DAY_S = DAY_S - 0.001
# A microsecond, below which a sum over days holds only rounding errors.
_DECIMALS = 6


class _Changes(NamedTuple):
    """The moments at which a group's number in view changes. It is negative while unknown."""

    group: Ints
    time_s: Floats
    before: Floats
    after: Ints


class DailySum:
    """For each group and UTC day, the sum over time of a rate that changes in steps.

    A change at a moment holds for the rest of its day, and for the whole of each later one. So
    only the step from each day's sum to the next is kept.
    """

    def __init__(self, groups: int, window_s: tuple[float, float]) -> None:
        # In days from 1970.
        self.first_day = int(window_s[0] // DAY_S)
        # With one after the window's last, for the steps out of that day.
        days = int(window_s[1] // DAY_S) - self.first_day + 2
        self._steps = np.zeros((groups, days))

    def add(self, group: Ints, time_s: Floats, change: Floats | Ints) -> None:
        turns = change != 0
        day, into_day_s = np.divmod(time_s[turns], DAY_S)
        cell = group[turns] * self._steps.shape[1] + day.astype(int) - self.first_day
        np.add.at(self._steps.ravel(), cell, change[turns] * (DAY_S - into_day_s))
        np.add.at(self._steps.ravel(), cell + 1, change[turns] * into_day_s)

    def by_day(self) -> Floats:
        return np.cumsum(self._steps, axis=1)


class Tally:
    """For each group: its time with at least `fold` in view, its gaps, and the number in view."""

    def __init__(self, groups: int, fold: int = 1, window_s: tuple[float, float] | None = None):
        """With a window, also by UTC day."""
        self._groups = groups
        self._fold = fold
        # Carried from one batch of events to the next.
        self._in_view = np.full(groups, -UNKNOWN)
        self._last_change_s = np.zeros(groups)
        self._last_gap_edge_s = np.zeros(groups)

        # The time with positions, and the time in view summed over the satellites.
        self.known_s = np.zeros(groups)
        self.summed_s = np.zeros(groups)
        self.gaps = np.zeros(groups)
        self.gap_s = np.zeros(groups)
        self._longest_gap_s = np.zeros(groups)
        self._least = np.full(groups, UNKNOWN)
        self.most = np.zeros(groups, int)

        # The time with at least `fold` in view, and that with positions.
        self._daily = {least: DailySum(groups, window_s) for least in (fold, 0) if window_s}

    @property
    def first_day(self) -> int:
        return self._daily[0].first_day

    def add(self, events: Events) -> Events:
        """Take a batch of events, and return those at which contact begins or ends."""
        if not len(events.group):
            return events
        changes = self._changes(events)
        self._add_time(changes)
        self._add_gaps(changes)
        for least, daily in self._daily.items():
            change = (changes.after >= least).astype(int) - (changes.before >= least)
            daily.add(changes.group, changes.time_s, change)
        change = (changes.after >= self._fold).astype(int) - (changes.before >= self._fold)
        return Events(changes.group, changes.time_s, change, np.zeros_like(change))

    def _changes(self, events: Events) -> _Changes:
        in_view = running_sum(events.change, events.group, self._in_view.copy())
        # Of events at one moment, only the outcome counts.
        final = closes_group(events.group) | (events.time_s != np.roll(events.time_s, -1))
        group = events.group[final]
        after = in_view[final]
        return _Changes(group, events.time_s[final], previous(after, group, self._in_view), after)

    def _add_time(self, changes: _Changes) -> None:
        group, time_s, before, after = changes
        elapsed_s = time_s - previous(time_s, group, self._last_change_s)
        known_s = np.where(before >= 0, elapsed_s, 0)
        self.known_s += np.bincount(group, known_s, self._groups)
        self.summed_s += np.bincount(group, known_s * before, self._groups)
        known = after >= 0
        np.minimum.at(self._least, group[known], after[known])
        np.maximum.at(self.most, group, after)

    def _add_gaps(self, changes: _Changes) -> None:
        was_gap = (changes.before >= 0) & (changes.before < self._fold)
        is_gap = (changes.after >= 0) & (changes.after < self._fold)
        # A group's edges alternate between the start of a gap and its end.
        edge = was_gap != is_gap
        group = changes.group[edge]
        time_s = changes.time_s[edge]
        since_edge_s = time_s - previous(time_s, group, self._last_gap_edge_s)
        ends_gap = was_gap[edge]
        owner = group[ends_gap]
        length_s = since_edge_s[ends_gap]
        self.gaps += np.bincount(owner, None, self._groups)
        self.gap_s += np.bincount(owner, length_s, self._groups)
        np.maximum.at(self._longest_gap_s, owner, length_s)

    def share(self, time_s: Floats) -> Floats:
        """Of the time with positions; zero with none."""
        return time_s / np.where(self.known_s > 0, self.known_s, np.inf)

    def covered(self) -> Floats:
        """The share with at least `fold` in view; exactly zero where that never happens."""
        share = self.share(self.known_s - self.gap_s).clip(0, 1)
        return np.where(self.most >= self._fold, share, 0)

    def fewest(self) -> Ints:
        """Zero for a group that never has positions."""
        return np.asarray(np.minimum(self._least, self.most))

    def longest_gaps_s(self) -> Floats:
        """NaN with no gap."""
        return np.where(self.gaps > 0, self._longest_gap_s, np.nan)

    def daily_s(self) -> Floats:
        """Contact time, of shape (groups, days). NaN for a day that is not whole."""
        contact_s, known_s = (daily.by_day() for daily in self._daily.values())
        return np.where(known_s > _WHOLE_DAY_S, np.maximum(contact_s, 0).round(_DECIMALS), np.nan)
