"""When each of an even sample of nodes is in view."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints, counted_out

# A pass that lasts longer than this many revolutions is taken to have no end.
_LONGEST_PASS_REVS = 200


class Arcs(NamedTuple):
    """The parts of their revolutions in which nodes are in view, as arguments of latitude."""

    node: Ints
    start_rad: Floats
    end_rad: Floats


@dataclass(frozen=True, slots=True)
class Sightings:
    """Arcs in view within one revolution, in order of node, then argument.

    Node m has the label (m + 1/2) · 2π / nodes. An arc that starts at 0 or ends at 2π is
    part of a pass that spans revolutions.
    """

    node_count: int
    # What one revolution adds to the label.
    shift_rad: float
    node: Ints
    start_rad: Floats
    end_rad: Floats

    def node_at(self, label_rad: Floats) -> Ints:
        return np.floor(label_rad / math.tau * self.node_count).astype(np.int64) % self.node_count

    def arcs_of(self, wanted: Ints) -> Arcs:
        """Of these nodes, which are numbered by their place in `wanted`."""
        first, last = np.searchsorted(self.node, [wanted, wanted + 1])
        owner, place_in_node = counted_out(last - first)
        arc = first[owner] + place_in_node
        return Arcs(owner, self.start_rad[arc], self.end_rad[arc])

    def in_view_rad(self, from_rad: float = 0.0, to_rad: float = math.tau) -> Floats:
        """For each node, how long it is in view between two arguments."""
        start_rad, end_rad = np.clip([self.start_rad, self.end_rad], from_rad, to_rad)
        return np.bincount(self.node, end_rad - start_rad, self.node_count).astype(
            float, copy=False
        )

    def rises(self) -> Ints:
        """For each node, the passes that begin in its revolution."""
        return np.bincount(self.node[self.start_rad > 0], minlength=self.node_count)

    def lengths_rad(self) -> Floats:
        """Of every pass that begins in the revolution; infinite if it outlasts all reach."""
        rise = np.flatnonzero(self.start_rad > 0)
        set_rad = self.end_rad[rise]
        # A pass that outlasts its revolution goes on as another node.
        going = np.flatnonzero(set_rad == math.tau)
        for rev in range(1, _LONGEST_PASS_REVS):
            if not len(going):
                break
            steps = round(rev * self.shift_rad / math.tau * self.node_count)
            now = (self.node[rise[going]] + steps) % self.node_count
            first = np.minimum(np.searchsorted(self.node, now), len(self.node) - 1)
            seen = (self.node[first] == now) & (self.start_rad[first] == 0)
            set_rad[going] = rev * math.tau + np.where(seen, self.end_rad[first], 0)
            going = going[seen & (self.end_rad[first] == math.tau)]
        set_rad[going] = np.inf
        return set_rad - self.start_rad[rise]
