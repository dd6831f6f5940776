"""Stations, in the order of what each adds to those before it.

Method. At any moment a satellite is seen by some *set* of the stations. What a station adds to
others is the time of the sets that hold it and none of them. So the time of each set that occurs is
all that has to be kept, however long the window. The ranking is greedy: it takes the station that
adds most, strikes out the sets that hold it, and goes on with the rest. Stations that are kept
come first, whatever they add.

A set is stored as one bit for each station, in 64-bit words.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from satvis.base.arrays import Bools, Floats
from satvis.contact.timeline import NO_STATION, Events, at_group_start, closes_group, previous
from satvis.results.rows import RankRow
from satvis.values.scenario import Scenario

Words = NDArray[np.uint64]

_BITS = 64
# Gains that agree to a microsecond are a tie, which the station that is listed first wins.
_TIE_DECIMALS = 6


class Ranking:
    """Takes the events of a timeline whose groups are a satellite and a θ, θ varying fastest."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._thresholds = len(scenario.min_elevation_deg)
        groups = len(scenario.satellites) * self._thresholds
        words = (len(scenario.stations) + _BITS - 1) // _BITS
        # For each group, carried from one batch of events to the next.
        self._in_view = np.zeros((words, groups), np.uint64)
        self._last_event_s = np.zeros(groups)
        # A column for each set that has occurred: the index of its θ, and then its words.
        self._sets: Words = np.zeros((1 + words, 0), np.uint64)
        self._time_s = np.zeros(0)

    def add(self, events: Events) -> None:
        events = events.only(events.station != NO_STATION)
        # Each event ends the time of the set that held before it.
        words = np.array([self._word_before(events, word) for word in range(len(self._in_view))])
        spent_s = events.time_s - previous(events.time_s, events.group, self._last_event_s)
        threshold = (events.group % self._thresholds).astype(np.uint64)
        in_contact = words.any(axis=0)
        self._merge(np.vstack([threshold, words])[:, in_contact], spent_s[in_contact])

    def _word_before(self, events: Events, word: int) -> Words:
        """One word of the set that held just before each event."""
        bit = np.uint64(1) << (events.station % _BITS).astype(np.uint64)
        flip = np.where(events.station // _BITS == word, bit, np.uint64(0))
        # A rise and a set both flip their station's bit, so the set is a running exclusive or.
        # One run serves all groups: each undoes the flips of the groups before it.
        flipped = np.bitwise_xor.accumulate(flip)
        carried = self._in_view[word]
        offset = at_group_start(carried[events.group] ^ flipped ^ flip, events.group)
        after = flipped ^ offset
        last = closes_group(events.group)
        carried[events.group[last]] = after[last]
        return np.asarray(after ^ flip)

    def _merge(self, sets: Words, time_s: Floats) -> None:
        """Add these times to those that are kept, with one column for each different set."""
        sets = np.hstack([self._sets, sets])
        order = np.lexsort(sets)
        sets = sets[:, order]
        is_new = np.ones(len(order), bool)
        is_new[1:] = (sets[:, 1:] != sets[:, :-1]).any(axis=0)
        self._sets = sets[:, is_new]
        time_s = np.append(self._time_s, time_s)[order]
        self._time_s = np.bincount(np.cumsum(is_new) - 1, time_s).astype(float)

    def rows(self, satellite_days: float) -> Iterator[RankRow]:
        """Times are for one satellite: the mean over them."""
        stations = np.arange(len(self._scenario.stations), dtype=np.uint64)
        for threshold, theta_deg in enumerate(self._scenario.min_elevation_deg):
            mine = self._sets[0] == threshold
            words = self._sets[1:, mine]
            holds = np.array([(words[k // _BITS] >> (k % _BITS)) & 1 == 1 for k in stations])
            yield from self._ranked(theta_deg, holds, self._time_s[mine] / (satellite_days or 1))

    def _ranked(self, theta_deg: float, holds: Bools, left_s: Floats) -> Iterator[RankRow]:
        """`holds` says for each station which sets hold it, and `left_s` is each set's time."""
        all_s = left_s.sum()
        gains_s = np.array([left_s[is_held].sum() for is_held in holds])
        so_far_s = 0.0
        names = [station.name for station in self._scenario.stations]
        kept = [names.index(name) for name in self._scenario.keep_stations]
        for rank in range(1, len(holds) + 1):
            best = kept.pop(0) if kept else int(gains_s.round(_TIE_DECIMALS).argmax())
            taken = np.flatnonzero(holds[best] & (left_s > 0))
            added_s = float(left_s[taken].sum())
            so_far_s += added_s
            # The other stations of those sets can no longer add their time.
            gains_s -= holds[:, taken] @ left_s[taken]
            gains_s[best] = -np.inf
            left_s[taken] = 0
            yield {
                "min_elevation_deg": theta_deg,
                "rank": rank,
                "station": names[best],
                "added_s_per_day": added_s,
                "contact_s_per_day": so_far_s,
                "share_pct": min(float(100 * so_far_s / all_s), 100.0) if all_s else 0.0,
            }
