"""Stations, in the order of what each adds to those before it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from satvis.planning.timeline import Events, since
from satvis.results.rows import RankRow
from satvis.values.scenario import Scenario


class Ranking:
    """Keeps the time spent in view of each set of stations, which is all that a ranking needs."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._thresholds = scenario, len(scenario.min_elevation_deg)
        groups, words = (
            len(scenario.satellites) * self._thresholds,
            -(-len(scenario.stations) // 64),
        )
        self._in_view, self._last_s = np.zeros((words, groups), np.uint64), np.zeros(groups)
        # A column for each set: its θ, then a bit for each station.
        self._sets, self._time_s = np.zeros((1 + words, 0), np.uint64), np.zeros(0)

    def add(self, events: Events) -> None:
        """A group is a satellite and a θ."""
        events = events.only(events.station >= 0)
        group, first = events.group, events.first()
        bit = np.uint64(1) << (events.station % 64).astype(np.uint64)
        sets = [(group % self._thresholds).astype(np.uint64)]
        for word, carried in enumerate(self._in_view):
            own = np.where(events.station // 64 == word, bit, np.uint64(0))
            after: NDArray[np.uint64] = np.bitwise_xor.accumulate(own).astype(np.uint64)
            after ^= (carried[group] ^ after ^ own)[first][np.cumsum(first) - 1]
            last = np.roll(first, -1)
            carried[group[last]] = after[last]
            sets.append(after ^ own)
        spent_s = events.time_s - since(events.time_s, group, self._last_s)
        seen = np.any(sets[1:], axis=0)
        merged = np.hstack([self._sets, np.array(sets)[:, seen]])
        order = np.lexsort(merged)
        new = np.diff(merged[:, order], prepend=np.uint64(1 << 63)).any(axis=0)
        self._sets = merged[:, order[new]]
        times_s = np.append(self._time_s, spent_s[seen])[order]
        self._time_s = np.bincount(np.cumsum(new) - 1, times_s).astype(float)

    def rows(self, satellite_days: float) -> Iterator[RankRow]:
        """Times are for one satellite: the mean over them."""
        stations = self._scenario.stations
        index = np.arange(len(stations), dtype=np.uint64)
        for threshold, theta_deg in enumerate(self._scenario.min_elevation_deg):
            mine = self._sets[0] == threshold
            words, daily_s = self._sets[1:, mine], self._time_s[mine] / (satellite_days or 1)
            sees = np.array([words[k // 64] >> (k % 64) & 1 > 0 for k in index])
            gains_s, all_s, so_far_s = (
                np.array([daily_s[s].sum() for s in sees]),
                daily_s.sum(),
                0.0,
            )
            for rank in range(1, len(stations) + 1):
                best = int(gains_s.round(6).argmax())
                taken = np.flatnonzero(sees[best] & (daily_s > 0))
                so_far_s += (added_s := float(daily_s[taken].sum()))
                gains_s -= sees[:, taken] @ daily_s[taken]
                gains_s[best], daily_s[taken] = -np.inf, 0
                yield {
                    "min_elevation_deg": theta_deg,
                    "rank": rank,
                    "station": stations[best].name,
                    "added_s_per_day": added_s,
                    "contact_s_per_day": so_far_s,
                    "share_pct": min(float(100 * so_far_s / all_s), 100.0) if all_s else 0.0,
                }
