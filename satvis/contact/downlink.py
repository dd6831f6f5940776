"""The data that a link can carry, and the store that it drains, from a stream of passes.

Method. A `Timeline` orders the moments at which a rate begins or ends, and between two of them the
best rate is constant. A store's *balance* is all that was made less all that could have been sent.
It cannot send what it does not hold, so its content is the balance less the lowest balance so far
(Lindley, 1952). Only the last content is carried from one batch to the next.

Data is made at a steady rate and leaves oldest first. So the oldest data's age is the content over
that rate, and the longest latency comes with the peak.
"""

from collections.abc import Sequence

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.contact.rolling import RollingDay
from satvis.contact.tally import DailySum
from satvis.contact.timeline import (
    NO_STATION,
    Events,
    Timeline,
    closes_group,
    previous,
    running_least,
    running_sum,
)
from satvis.results.contacts import Store
from satvis.simulation.run.rate_intervals import RateIntervals
from satvis.values.passes import Spans
from satvis.values.scenario import Scenario


class Downlink:
    """For each group of passes. Time with no positions makes no data, and sends none."""

    def __init__(
        self,
        scenario: Scenario,
        valid_intervals_s: Sequence[Spans],
        rolling: RollingDay | None = None,
    ) -> None:
        """`rolling` is told of each change of the rate."""
        self._rolling = rolling
        groups = len(valid_intervals_s)
        self._timeline = Timeline(valid_intervals_s)
        self._generation_mbit_s = scenario.link.generation_mbit_s
        # Carried from one batch to the next. The owner of an open interval is its group.
        self._open = RateIntervals.joined([])
        self._flying = np.zeros(groups, int)
        self._last_event_s = np.zeros(groups)
        self._last_rate_mbit_s = np.zeros(groups)
        self._last_flying = np.zeros(groups)
        self._stored_mbit = np.zeros(groups)

        self._days = np.array(
            [sum(b - a for a, b in spans_s) / DAY_S for spans_s in valid_intervals_s]
        )
        self._carried_mbit = np.zeros(groups)
        self.daily_mbit = DailySum(groups, (scenario.start_s, scenario.end_s))
        self.peak_mbit = np.zeros(groups)

    def add(self, group: Ints, spans: RateIntervals, until_s: float) -> Store:
        """`group` is that of each pass. No span that is added later starts before `until_s`."""
        spans = spans._replace(owner=group[spans.owner])
        self._timeline.add(spans.owner, spans.start_s, spans.end_s, np.zeros_like(spans.owner))
        spans = RateIntervals.joined([self._open, spans])
        self._open = spans.only(spans.end_s >= until_s)
        events = self._timeline.take(until_s)
        group = events.group
        rate_mbit_s = _best_rate_mbit_s(events, spans)
        rate_before_mbit_s = previous(rate_mbit_s, group, self._last_rate_mbit_s)
        self.daily_mbit.add(group, events.time_s, rate_mbit_s - rate_before_mbit_s)
        if self._rolling:
            self._rolling.add(group, events.time_s, rate_mbit_s - rate_before_mbit_s, until_s)

        edge = np.where(events.station == NO_STATION, np.sign(events.change), 0)
        was_flying = previous(running_sum(edge, group, self._flying), group, self._last_flying)
        elapsed_s = events.time_s - previous(events.time_s, group, self._last_event_s)
        carried_mbit = rate_before_mbit_s * elapsed_s
        self._carried_mbit += np.bincount(group, carried_mbit, len(self._days))

        made_mbit = self._generation_mbit_s * elapsed_s * was_flying
        balance_mbit = running_sum(made_mbit - carried_mbit, group, self._stored_mbit)
        stored_mbit = balance_mbit - np.minimum(running_least(balance_mbit, group), 0)
        last = closes_group(group)
        self._stored_mbit[group[last]] = stored_mbit[last]
        np.maximum.at(self.peak_mbit, group, stored_mbit)
        return Store(events.time_s, stored_mbit)

    def mbit_per_day(self) -> Floats:
        return self._carried_mbit / np.where(self._days > 0, self._days, np.inf)


def _best_rate_mbit_s(events: Events, spans: RateIntervals) -> Floats:
    """Find the best rate just after each event. The owner of a span is its group.

    Method. A span covers a run of events, which is two overlapping blocks whose length is a power
    of two. Rates are entered on the blocks, and each block hands its best down to its two halves
    (a sparse table, run backwards). So the cost does not depend on how many rates there are.
    """
    # numpy orders complex numbers by their real part first.
    keys = events.group + 1j * events.time_s
    first = keys.searchsorted(spans.owner + 1j * spans.start_s)
    last = keys.searchsorted(spans.owner + 1j * spans.end_s)
    level = np.frexp(last - first)[1] - 1
    best_mbit_s = np.zeros(len(keys))
    for power in range(level.max(initial=-1), -1, -1):
        size = 1 << power
        best_mbit_s[size:] = np.maximum(best_mbit_s[size:], best_mbit_s[:-size])
        at_level = np.flatnonzero(level == power)
        for starts in (first[at_level], last[at_level] - size):
            np.maximum.at(best_mbit_s, starts, spans.rate_mbit_s[at_level])
    return best_mbit_s
