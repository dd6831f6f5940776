"""Contact time, gaps and the number in view, summed up from a timeline's events.

Method. Between two events of a group its number in view is constant. So each total grows by that
number and the time since the group's last event, and only that last event has to be remembered:
memory does not grow with the number of passes.
"""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.planning.timeline import UNKNOWN, Events, at_group_start, closes_group, previous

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


class _DailyTime:
    """For each group and UTC day, the time with at least some number in view.

    Reaching that number at a moment adds the rest of its day, and a whole day to each later one;
    falling under it takes the same away. So only the step from each day's time to the next is kept.
    """

    def __init__(self, groups: int, first_day: int, days: int, least: int) -> None:
        self._steps_s = np.zeros((groups, days))
        self._first_day = first_day
        self._least = least

    def add(self, changes: _Changes) -> None:
        sign = (changes.after >= self._least).astype(int) - (changes.before >= self._least)
        turns = sign != 0
        day, into_day_s = np.divmod(changes.time_s[turns], DAY_S)
        cell = changes.group[turns] * self._steps_s.shape[1] + day.astype(int) - self._first_day
        np.add.at(self._steps_s.ravel(), cell, sign[turns] * (DAY_S - into_day_s))
        np.add.at(self._steps_s.ravel(), cell + 1, sign[turns] * into_day_s)

    def by_day_s(self) -> Floats:
        return np.cumsum(self._steps_s, axis=1)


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

        # In days from 1970.
        self.first_day = int(window_s[0] // DAY_S) if window_s else 0
        self._daily: list[_DailyTime] = []
        if window_s:
            # With one after the window's last, for the steps out of that day.
            days = int(window_s[1] // DAY_S) - self.first_day + 2
            self._daily = [_DailyTime(groups, self.first_day, days, least) for least in (fold, 0)]

    def add(self, events: Events) -> None:
        if not len(events.group):
            return
        changes = self._changes(events)
        self._add_time(changes)
        self._add_gaps(changes)
        for daily in self._daily:
            daily.add(changes)

    def _changes(self, events: Events) -> _Changes:
        # One running sum serves all groups: each takes off what the groups before it added.
        total = np.cumsum(events.change)
        total_before = total - events.change
        offset = at_group_start(self._in_view[events.group] - total_before, events.group)
        in_view = total + offset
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
        contact_s, known_s = (daily.by_day_s() for daily in self._daily)
        return np.where(known_s > _WHOLE_DAY_S, np.maximum(contact_s, 0).round(_DECIMALS), np.nan)
