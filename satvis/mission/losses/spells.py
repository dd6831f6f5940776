"""The worst spells of a list of contacts, for each count of lost passes. All are exact.

Each routine gives a list with an entry for 0 lost passes, for 1, and so on.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints
from satvis.base.constants import DAY_S
from satvis.mission.losses.segments import KEPT, NO_PASS, Clusters, Segments, long_passes
from satvis.values.contact_list import ContactSteps

NO_STATION = -1
# Windows x clusters at a time, which keeps the arrays in the processor's cache.
_CELLS_AT_ONCE = 100_000
# Times are rounded to the millisecond, so a span that lacks less than that is a whole day.
ROUNDING_S = 0.001


class Spells(NamedTuple):
    """Spans of time that may be the worst, each with its figure and the outage that it needs."""

    value: Floats
    from_s: Floats
    until_s: Floats
    down_station: Ints
    down_s: Floats

    @classmethod
    def of(cls, value: Floats, from_s: Floats, until_s: Floats) -> Self:
        return cls(value, from_s, until_s, np.full(len(value), NO_STATION), np.zeros(len(value)))

    @classmethod
    def joined(cls, parts: "list[Spells]") -> Self:
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def only(self, rows: Ints | Bools) -> Self:
        return type(self)._make(column[rows] for column in self)


def span_of(time_s: Floats, spans_s: Floats) -> Floats:
    """Give the row of the span in which each time lies."""
    return spans_s.take(spans_s[1:, 0].searchsorted(time_s, "right"), axis=0)


class _NextContact:
    """Finds a station's first contact that ends after a time."""

    def __init__(self, steps: ContactSteps, stations: int) -> None:
        owner = np.unique(steps.pass_index, return_inverse=True)[1]
        pass_end_s = np.full(len(owner), -np.inf)
        np.maximum.at(pass_end_s, owner, steps.end_s)
        columns = steps.start_s, steps.end_s, pass_end_s[owner]
        self._by_station = [
            [np.append(column[steps.station == station], np.inf) for column in columns]
            for station in range(stations)
        ]

    def after(self, station: int, time_s: Floats) -> tuple[Floats, Floats]:
        """Give when it is next in contact, and when that pass ends."""
        start_s, end_s, pass_end_s = self._by_station[station]
        row = np.minimum(end_s.searchsorted(time_s, "right"), len(end_s) - 1)
        return np.maximum(start_s[row], time_s), pass_end_s[row]

    def skip(self, station: Ints, until_s: Floats, next_s: Floats, pass_end_s: Floats) -> None:
        """In each column, move one station's row of `next_s` and `pass_end_s` on past a time."""
        for k in range(len(next_s)):
            columns = np.flatnonzero(station == k)
            next_s[k, columns], pass_end_s[k, columns] = self.after(k, until_s[columns])


def gaps(
    steps: ContactSteps, spans_s: Floats, most: int, outage_s: Floats, from_launch: bool = False
) -> list[Spells]:
    """Find the gaps. `outage_s` has the time for which each station may be down.

    Method. A gap ends at the next contact, unless that pass is lost or its station goes down just
    then. So from each moment at which a gap can begin, the next contacts are removed one by one,
    and the outage is tried at each turn.
    """
    from_s = spans_s[:, 0]
    if not from_launch:
        # A gap can also begin inside a pass, with an outage that just covers a later one.
        early_s = (steps.end_s - outage_s[steps.station] + ROUNDING_S)[outage_s[steps.station] > 0]
        early_s = early_s[early_s > spans_s[0, 0]]
        from_s = np.concatenate([from_s, steps.end_s, early_s])
    end_s = np.maximum(span_of(from_s, spans_s)[:, 1], from_s)
    finder = _NextContact(steps, len(outage_s))
    each = np.arange(len(from_s))
    first = np.stack([finder.after(k, from_s) for k in range(len(outage_s))], axis=1)

    found: list[list[Spells]] = [[] for _ in range(most + 1)]
    # The outage comes after this many lost passes.
    for outage_turn in range(most + 1 if outage_s.any() else 1):
        next_s, pass_end_s = first.copy()
        for turn in range(most + 1):
            if turn == outage_turn:
                down_station = next_s.argmin(axis=0)
                down_s = next_s[down_station, each]
                finder.skip(down_station, down_s + outage_s[down_station], next_s, pass_end_s)
            if turn >= outage_turn:
                until_s = np.minimum(next_s.min(axis=0), end_s)
                found[turn].append(Spells(until_s - from_s, from_s, until_s, down_station, down_s))
            if turn < most:
                station = next_s.argmin(axis=0)
                finder.skip(station, pass_end_s[station, each], next_s, pass_end_s)
    return list(map(Spells.joined, found))


def _with_kept(steps: ContactSteps, passes: Ints) -> ContactSteps:
    is_kept = np.isin(steps.pass_index, passes)
    return steps._replace(pass_index=np.where(is_kept, KEPT, steps.pass_index))


def _with_lost(steps: ContactSteps, passes: Ints) -> ContactSteps:
    """The steps stay, at no rate, so that the segments are the same."""
    return steps._replace(rate=np.where(np.isin(steps.pass_index, passes), 0.0, steps.rate))


def _by_long_passes(
    find: Callable[[Segments], list[Spells]],
    steps: ContactSteps,
    spans_s: Floats,
    most: int,
    more_is_worse: bool,
) -> list[Spells]:
    """Find the spells with each long pass kept and with it lost, and take the worse of each."""
    segments = Segments.of(steps, spans_s, most + 1)
    if not len(passes := long_passes(segments, spans_s)):
        return find(segments)

    def worse(one: Spells, other: Spells) -> Spells:
        is_worse = one.value >= other.value if more_is_worse else one.value <= other.value
        return Spells._make(map(partial(np.where, is_worse), one, other))

    kept = _by_long_passes(find, _with_kept(steps, passes), spans_s, most, more_is_worse)
    lost = _by_long_passes(find, _with_lost(steps, passes), spans_s, most - 1, more_is_worse)
    return [kept[0], *map(worse, kept[1:], lost)]


def peak_stores(
    steps: ContactSteps, spans_s: Floats, most: int, generation_mbit_s: float
) -> list[Spells]:
    """Find what a store holds, each time from the moment at which it was last empty.

    Method. The *balance* is all that was made less all that could be sent. The content is the
    balance plus a *lift*, which is minus the lowest balance so far (Lindley, 1952), and which lost
    passes raise. One greatest lift is carried along for each count of losses. Each lift is a
    complex number, whose imaginary part is when the store was empty: numpy orders them by their
    real part.
    """
    find = partial(_peak_stores, spans_s=spans_s, generation_mbit_s=generation_mbit_s)
    return _by_long_passes(find, steps, spans_s, most, more_is_worse=True)


def _peak_stores(segments: Segments, spans_s: Floats, generation_mbit_s: float) -> list[Spells]:
    edges_s, most = segments.edges_s, segments.most_lost
    balance = segments.balance(generation_mbit_s)
    # Each mission begins with an empty store.
    span = spans_s[:, 0].searchsorted(edges_s, "right") - 1
    balance -= span * generation_mbit_s * np.diff(spans_s).max()
    lifts = [np.maximum.accumulate(-balance + 1j * edges_s)]
    found = [Spells.of(balance + lifts[0].real, lifts[0].imag, edges_s)]
    clusters = Clusters.of(segments) if most else None
    if not (clusters and len(clusters.size)):
        return found * (most + 1)

    cluster, edge = clusters.cluster, clusters.segment + 1
    lost = clusters.lost[1:] - clusters.lost[clusters.first_cell][cluster]
    # The lift of a store that runs empty within the cluster. One running maximum serves all
    # clusters, as each is set above those before it.
    low = balance[clusters.first_edge][cluster] - balance[edge] - lost
    above = 2 * np.abs(low).max() * cluster
    emptied = np.maximum.accumulate(low + above + 1j * edges_s[edge]) - above
    emptied += lost - balance[clusters.first_edge][cluster]
    last_cell = clusters.first_cell + clusters.last_edge - clusters.first_edge - 1
    for count in range(1, most + 1):
        fits = clusters.size <= count
        entering = np.stack(lifts)[np.where(fits, count - clusters.size, 0), clusters.first_edge]
        inside = np.where(fits[cluster], np.maximum(entering[cluster] + lost, emptied), -np.inf)
        lift = lifts[-1].copy()
        np.maximum.at(lift, clusters.last_edge, inside[last_cell])
        lifts.append(np.maximum.accumulate(lift))
        highest = lifts[-1].copy()
        np.maximum.at(highest, edge, inside)
        found.append(Spells.of(balance + highest.real, highest.imag, edges_s))
    return found


def day_starts_s(steps: ContactSteps, spans_s: Floats, day_s: float = DAY_S) -> Floats:
    """List the starts of the 24 hours that may send least: those that begin as a step ends.

    With several rates, those that end as a step begins may too.
    """
    starts_s = [spans_s[:, 0], spans_s[:, 1] - DAY_S, steps.end_s]
    if len(steps.rate) and np.ptp(steps.rate):
        starts_s.append(steps.start_s - day_s)
    return _whole_days(np.concatenate(starts_s), spans_s)


def _whole_days(from_s: Floats, spans_s: Floats) -> Floats:
    first_s, last_s = span_of(from_s + ROUNDING_S, spans_s).T
    is_inside = (from_s >= first_s - ROUNDING_S) & (from_s + DAY_S <= last_s + ROUNDING_S)
    return np.asarray(from_s[is_inside])


def least_sent(
    steps: ContactSteps, spans_s: Floats, most: int, from_s: Floats, until_s: Floats
) -> list[Spells]:
    """Find what is sent in each of some windows."""
    find = partial(_least_sent, from_s=from_s, until_s=until_s)
    return _by_long_passes(find, steps, spans_s, most, more_is_worse=False)


def _least_sent(segments: Segments, from_s: Floats, until_s: Floats) -> list[Spells]:
    most = segments.most_lost
    edges = np.interp([from_s, until_s], segments.edges_s, np.arange(len(segments.edges_s)))
    before, after = np.interp([from_s, until_s], segments.edges_s, segments.sent())
    lost = np.zeros((most + 1, len(from_s)))
    clusters = Clusters.of(segments) if most else None
    if clusters and len(clusters.size) and len(from_s):
        first = clusters.last_edge.searchsorted(edges[0], "right")
        earliest = np.minimum.accumulate(clusters.first_edge[::-1])[::-1]
        width = max(int((earliest.searchsorted(edges[1]) - first).max()), 1)
        size = max(_CELLS_AT_ONCE // width, 1)
        for rows in (slice(k, k + size) for k in range(0, len(from_s), size)):
            lost[:, rows] = _most_lost(clusters, first[rows], width, edges[:, rows])[:, -1]
    return [Spells.of(np.maximum(after - before - each, 0), from_s, until_s) for each in lost]


def _most_lost(clusters: Clusters, first: Ints, width: int, edges: Floats) -> Floats:
    """Give the most that each count of losses takes from the first k clusters of each window.

    Method. This is weighted interval scheduling: a cluster either is not lost, or adds its loss to
    the best of the clusters that end before it begins.
    """
    most = clusters.pass_index.shape[1]
    cluster = np.minimum(first + np.arange(width)[:, None], len(clusters.size) - 1)
    lost = clusters.lost_between(cluster, edges[0], edges[1])
    earlier = np.maximum(clusters.ended_before().take(cluster) - first, 0)
    size = clusters.size.take(cluster)
    best = np.zeros((most + 1, width + 1, len(first)))
    # A flat index is several times as quick as one with three parts.
    place = earlier * len(first) + np.arange(len(first)) - size * best[0].size
    for count in range(1, most + 1):
        before = best.take(place + count * best[0].size, mode="clip")
        np.maximum.accumulate((size <= count) * (lost + before), out=best[count, 1:])
    return best


def costliest_passes(steps: ContactSteps, count: int, from_s: float, until_s: float) -> list[int]:
    """Name the passes whose loss takes the most from one window."""
    window_s = np.array([[from_s, until_s]])
    inside, _ = steps.slices(window_s[:, 0], window_s[:, 1], np.zeros(1))
    return _costliest_inside(inside, count, window_s)


def _costliest_inside(steps: ContactSteps, count: int, window_s: Floats) -> list[int]:
    def sent_without(passes: list[int]) -> float:
        return float(Segments.of(_with_lost(steps, np.array(passes)), window_s, 1).sent()[-1])

    segments = Segments.of(steps, window_s, count + 1)
    if len(long := long_passes(segments, window_s)):
        kept = _costliest_inside(_with_kept(steps, long), count, window_s)
        lost = _costliest_inside(_with_lost(steps, long), count - 1, window_s)
        return min(kept, [*long.tolist(), *lost], key=sent_without)
    clusters = Clusters.of(segments) if count else None
    if not (clusters and (width := len(clusters.size))):
        return []
    best = _most_lost(clusters, np.zeros(1, int), width, np.array([[0], [np.inf]]))[..., 0]
    passes: list[int] = []
    while count and best[count, width] > 0:
        cluster = int(best[count, 1 : width + 1].argmax())
        passes += clusters.pass_index[cluster].tolist()
        count, width = count - clusters.size[cluster], clusters.ended_before()[cluster]
    return [index for index in passes if index != NO_PASS]


def fewest_passes(
    steps: ContactSteps, spans_s: Floats, most: int, day_s: float = DAY_S
) -> list[Spells]:
    """Count the contacts that begin in 24 hours. They are fewest just after one has begun.

    Each part of a pass counts, and the passes with the most parts are the ones to lose.
    """
    parts = steps.parts()
    from_s = _whole_days(np.append(spans_s[:, 0], parts.start_s) + ROUNDING_S / 2, spans_s)
    with_as_many = _passes_by_parts(parts, from_s, day_s)
    return [
        Spells.of(np.maximum(with_as_many - lost, 0.0).sum(axis=0), from_s, from_s + day_s)
        for lost in range(most + 1)
    ]


def _passes_by_parts(parts: ContactSteps, from_s: Floats, day_s: float) -> Ints:
    """Count for each day the passes that begin at least 1 part in it, at least 2, and so on.

    Method. A pass with n parts in the day has n - k + 1 runs of k parts there. So the passes with
    at least k parts are the runs of k, less the runs of k + 1.
    """
    parts = parts.only(parts.pass_index.argsort(kind="stable"))
    first = np.arange(len(parts.start_s))
    runs: list[Ints] = []
    while len(first):
        last = first + len(runs)
        ended = np.sort(parts.start_s[last]).searchsorted(from_s + day_s)
        runs.append(ended - np.sort(parts.start_s[first]).searchsorted(from_s))
        first = first[last + 1 < len(parts.start_s)]
        last = first + len(runs)
        is_one_pass = parts.pass_index[first] == parts.pass_index[last]
        first = first[is_one_pass & (parts.start_s[last] - parts.start_s[first] < day_s)]
    return -np.diff([*runs, np.zeros(len(from_s), int)], axis=0)
