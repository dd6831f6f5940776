"""Contacts as segments of time with a ranking of their passes, and what losing some takes away.

Method. Between two neighbouring edges of any steps, the same passes are in contact at the same
rates. The best that is not lost serves. Lost passes that do not overlap in time act apart, so any
set of them falls into *clusters* that do. There are few such clusters of up to three passes, and
each is worked out once. Only a *long pass*, which outlasts a run of many others, would make too
many, so it is first decided whether that is lost or kept.
"""

from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Floats, Ints, counted_out
from satvis.base.constants import DAY_S
from satvis.contact.timeline import at_group_start
from satvis.values.contact_list import ContactSteps

NO_PASS = -1
# Stands for each pass that is not to be lost.
KEPT = -2
# A long pass outlasts this time and this share of its mission, so that there are few to decide on.
_LONG_PASS_S = 10 * DAY_S
_LONG_PASS_SHARE = 0.05
# More shorter passes than this begin in it. Its clusters would take memory as the cube of those.
_LONG_PASS_OVERLAPS = 8


class Segments(NamedTuple):
    edges_s: Floats
    # A row for each segment, the best rate first. The rows are filled with no pass and no rate.
    pass_index: Ints
    rate: Floats

    @classmethod
    def of(cls, steps: ContactSteps, spans_s: Floats, depth: int | None = None) -> Self:
        """Rank the `depth` best passes of each segment, or else all."""
        every_edge_s = np.concatenate([steps.start_s, steps.end_s, spans_s.ravel()])
        edges_s, place = np.unique(every_edge_s, return_inverse=True)
        first, last = place[: 2 * len(steps.rate)].reshape(2, -1)
        step, later = counted_out(last - first)
        segment = first[step] + later
        order = np.lexsort((-steps.rate[step], segment))
        step, segment = step[order], segment[order]
        rank = np.arange(len(step)) - at_group_start(np.arange(len(step)), segment)
        shape = len(edges_s) - 1, depth or rank.max(initial=0) + 1
        kept = rank < shape[1]
        pass_index, rate = np.full(shape, NO_PASS), np.zeros(shape)
        pass_index[segment[kept], rank[kept]] = steps.pass_index[step[kept]]
        rate[segment[kept], rank[kept]] = steps.rate[step[kept]]
        return cls(edges_s, pass_index, rate)

    @property
    def most_lost(self) -> int:
        """The passes that may be lost, which is one less than are ranked."""
        return int(self.rate.shape[1]) - 1

    def sent(self) -> Floats:
        """Give all that has been sent by each edge, with no pass lost."""
        return np.append(0, np.cumsum(self.rate[:, 0] * np.diff(self.edges_s)))

    def balance(self, generation_mbit_s: float) -> Floats:
        """Give all that was made by each edge, less all that could be sent."""
        return np.asarray(generation_mbit_s * (self.edges_s - self.edges_s[0]) - self.sent())


class Clusters(NamedTuple):
    """Every set of a few passes that overlap one after the other, in order of their end."""

    # A row for each, filled with no pass.
    pass_index: Ints
    size: Ints
    first_edge: Ints
    last_edge: Ints
    # A *cell* is one segment of one cluster. The cells of a cluster follow each other.
    first_cell: Ints
    cluster: Ints
    segment: Ints
    # What all cells before each have lost, and then what all cells have.
    lost: Floats

    @classmethod
    def of(cls, segments: Segments) -> Self:
        """Take as many passes as the segments rank, less one."""
        members, first_edge, last_edge = _overlapping(segments)
        order = last_edge.argsort(kind="stable")
        members, first_edge, last_edge = members[order], first_edge[order], last_edge[order]
        cells = last_edge - first_edge
        cluster, later = counted_out(cells)
        segment = first_edge[cluster] + later
        left = segments.rate[segment, -1]
        for rank in reversed(range(members.shape[1])):
            is_lost = (members[cluster] == segments.pass_index[segment, rank, None]).any(axis=1)
            left = np.where(is_lost, left, segments.rate[segment, rank])
        lost = (segments.rate[segment, 0] - left) * np.diff(segments.edges_s)[segment]
        return cls(
            pass_index=members,
            size=(members != NO_PASS).sum(axis=1),
            first_edge=first_edge,
            last_edge=last_edge,
            first_cell=np.cumsum(cells) - cells,
            cluster=cluster,
            segment=segment,
            lost=np.append(0, np.cumsum(lost)),
        )

    def lost_between(self, cluster: Ints, from_edge: Floats, to_edge: Floats) -> Floats:
        """Give what clusters lose in windows. Each window is a column, and lies between edges."""
        begin, end = self.first_edge.take(cluster), self.last_edge.take(cluster)
        is_inside = (begin >= from_edge) & (end <= to_edge)
        lost = np.diff(self.lost[np.append(self.first_cell, -1)]).take(cluster) * is_inside
        # Few are cut by an end of their window, and only those need a closer look.
        is_cut = (begin < to_edge) & ~is_inside
        cut, window = cluster[is_cut], is_cut.nonzero()[1]
        lost[is_cut] = self._lost_by(cut, to_edge[window]) - self._lost_by(cut, from_edge[window])
        return np.asarray(lost)

    def _lost_by(self, cluster: Ints, edge: Floats) -> Floats:
        """Read the running loss of each cluster at an edge, or between two."""
        inside = np.clip(edge, self.first_edge[cluster], self.last_edge[cluster])
        cell = self.first_cell[cluster] + inside - self.first_edge[cluster]
        whole = np.minimum(cell.astype(int), len(self.lost) - 2)
        before = self.lost[whole]
        return np.asarray(before + (cell - whole) * (self.lost[whole + 1] - before))

    def ended_before(self) -> Ints:
        """Count for each cluster those that end before it begins."""
        return self.last_edge.searchsorted(self.first_edge, "right")


class _Losable(NamedTuple):
    """The passes whose loss may tell, in order of their first edge."""

    pass_index: Ints
    first_edge: Ints
    last_edge: Ints


def long_passes(segments: Segments, spans_s: Floats) -> Ints:
    """Name the first long pass of each span that has one."""
    passes, first, last = _losable(segments)
    start_s, end_s = segments.edges_s[first], segments.edges_s[last]
    span = spans_s[1:, 0].searchsorted((start_s + end_s) / 2)
    least_s = np.maximum(_LONG_PASS_SHARE * np.diff(spans_s)[span, 0], _LONG_PASS_S)
    lasts = end_s - start_s > least_s
    shorter = first[~lasts]
    overlaps = shorter.searchsorted(last) - shorter.searchsorted(first)
    is_long = lasts & (overlaps > _LONG_PASS_OVERLAPS)
    return np.asarray(passes[is_long][np.unique(span[is_long], return_index=True)[1]])


def _losable(segments: Segments) -> _Losable:
    most = segments.most_lost
    # Where more passes than can be lost have the best rate, no loss tells.
    tells = (segments.rate[:, :1] > segments.rate[:, most:]) & (segments.rate[:, :most] > 0)
    segment, rank = np.nonzero(tells & (segments.pass_index[:, :most] != KEPT))
    passes, owner = np.unique(segments.pass_index[segment, rank], return_inverse=True)
    first, last = np.full(len(passes), len(segments.edges_s)), np.zeros(len(passes), int)
    np.minimum.at(first, owner, segment)
    np.maximum.at(last, owner, segment + 1)
    order = first.argsort(kind="stable")
    return _Losable(passes[order], first[order], last[order])


def _overlapping(segments: Segments) -> tuple[Ints, Ints, Ints]:
    """Give the passes of each cluster, and its first and its last edge."""
    most = segments.most_lost
    passes, first, last = _losable(segments)
    members = np.full((len(passes), most), NO_PASS)
    members[:, :1] = passes[:, None]
    newest = np.arange(len(passes))
    found = [(members, first, last)]
    for size in range(1, most):
        # Each cluster grows by any later pass that begins before it ends.
        members, begin, end = found[-1]
        parent, later = counted_out(np.maximum(first.searchsorted(end) - newest - 1, 0))
        newest = newest[parent] + 1 + later
        members = members[parent]
        members[:, size] = passes[newest]
        found.append((members, begin[parent], np.maximum(end[parent], last[newest])))
    members, first, last = map(np.concatenate, zip(*found, strict=True))
    return members, first, last
