"""The least that a stepped rate adds up to in any 24 hours, from a stream of its changes.

Method. The sum over the last 24 hours grows by the rate now, less the rate 24 hours ago. So each
change of the rate comes a second time, a day later and the other way. Between two such events the
sum is linear, so its least is at one of them. Only a day of changes is held at a time.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.contact.timeline import NO_STATION, Events, Timeline, previous, running_sum
from satvis.values.passes import Spans

# Windows are rounded to the millisecond, so a span that lacks less than that is a whole day.
_ROUNDING_S = 0.001
# A sum is exact to about this many decimals, after the rounding of many steps.
_DECIMALS = 4
# A power of two, so that it is added to a time with no rounding.
_PULSE_S = 2**-10


class RollingDay:
    """For each group. A day counts only if the group has positions all through it."""

    def __init__(self, valid_intervals_s: Sequence[Spans]) -> None:
        groups = len(valid_intervals_s)
        day_s = DAY_S - _ROUNDING_S
        # The moments at which a whole day can end.
        ends_s = [
            [(a + day_s, b) for a, b in spans_s if b - a >= day_s] for spans_s in valid_intervals_s
        ]
        self._last_end_s = max((b for spans_s in ends_s for _, b in spans_s), default=-np.inf)
        self._timeline = Timeline(ends_s)
        self._delayed: deque[Events] = deque()
        # Carried from one batch of events to the next.
        self._slope = np.zeros(groups)
        self._last_slope = np.zeros(groups)
        self._last_event_s = np.zeros(groups)
        self._sum = np.zeros(groups)
        self._counts = np.zeros(groups, int)
        self._least = np.full(groups, np.inf)

    def add(self, group: Ints, time_s: Floats, change: Floats | Ints, until_s: float) -> None:
        """Take changes. No later call may bring one before `until_s`."""
        if self._last_end_s < 0:
            return
        now = Events(group, time_s, change, np.zeros_like(group)).only(change != 0)  # type: ignore[arg-type]
        self._timeline.add_events(now)
        later = now._replace(time_s=now.time_s + DAY_S, change=-now.change)
        if len((later := later.only(later.time_s <= self._last_end_s)).group):
            self._delayed.append(later)
        while self._delayed and self._delayed[0].time_s.min() < until_s:
            self._timeline.add_events(self._delayed.popleft())

        events = self._timeline.take(until_s)
        group = events.group
        is_edge = events.station == NO_STATION
        slope = running_sum(np.where(is_edge, 0.0, events.change), group, self._slope)
        elapsed_s = events.time_s - previous(events.time_s, group, self._last_event_s)
        total = running_sum(previous(slope, group, self._last_slope) * elapsed_s, group, self._sum)
        edge = np.where(is_edge, np.sign(events.change), 0).astype(int)
        counts = is_edge | (running_sum(edge, group, self._counts) > 0)
        np.minimum.at(self._least, group[counts], total[counts])

    def add_counts(self, group: Ints, time_s: Floats, until_s: float) -> None:
        """Count one at each time, as a very short step that adds up to that."""
        change = np.repeat([1 / _PULSE_S, -1 / _PULSE_S], len(group))
        self.add(np.tile(group, 2), np.append(time_s, time_s + _PULSE_S), change, until_s)

    def least(self) -> Floats:
        """NaN stands for a group with no whole day."""
        return np.where(self._least < np.inf, self._least.clip(0).round(_DECIMALS), np.nan)
