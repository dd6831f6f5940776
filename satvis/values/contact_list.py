"""All contacts of one satellite, for work that needs more than running totals."""

from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints, counted_out

# Spans that are laid end to end lie this far apart.
SPAN_MARGIN_S = 1.0


class ContactSteps(NamedTuple):
    """Steps of constant rate, in order of their start. Those of one station do not overlap."""

    # Tells apart the passes that can be missed. Each is one satellite over one station, as it would
    # be with no mask: whoever misses a pass misses it on both sides of an obstacle.
    pass_index: Ints
    # Tells apart the parts into which masks split them.
    part_index: Ints
    station: Ints
    start_s: Floats
    end_s: Floats
    rate: Floats

    def only(self, rows: Ints | Bools) -> Self:
        return type(self)._make(column[rows] for column in self)

    def in_order(self) -> Self:
        """Sort the steps, and drop those that carry nothing."""
        kept = np.flatnonzero((self.end_s > self.start_s) & (self.rate > 0))
        return self.only(kept[self.start_s[kept].argsort(kind="stable")])

    def parts(self) -> Self:
        """Give one step for each part of a pass, from its first start to its last end."""
        _, first, part = np.unique(self.part_index, return_index=True, return_inverse=True)
        parts = self.only(first)
        np.maximum.at(parts.end_s, part, self.end_s)
        return parts.in_order()

    def outside(self, is_down: Bools, from_s: Floats | float, until_s: Floats | float) -> Self:
        """Take the time between two moments out of the steps that are marked."""
        before = self._replace(end_s=np.where(is_down, np.minimum(self.end_s, from_s), self.end_s))
        after = self._replace(start_s=np.where(is_down, np.maximum(self.start_s, until_s), np.inf))
        return type(self)._make(map(np.concatenate, zip(before, after, strict=True))).in_order()

    def slices(self, from_s: Floats, until_s: Floats, shift_s: Floats) -> tuple[Self, Ints]:
        """Cut out each span and shift it in time. Also give the span of each new step."""
        first = np.maximum.accumulate(self.end_s).searchsorted(from_s, "right")
        span, later = counted_out(np.maximum(self.start_s.searchsorted(until_s) - first, 0))
        steps = self.only(first[span] + later)
        steps = steps._replace(
            pass_index=steps.pass_index + span * (self.pass_index.max(initial=0) + 1),
            part_index=steps.part_index + span * (self.part_index.max(initial=0) + 1),
            start_s=np.maximum(steps.start_s, from_s[span]) + shift_s[span],
            end_s=np.minimum(steps.end_s, until_s[span]) + shift_s[span],
        )
        kept = steps.end_s > steps.start_s
        return steps.only(kept), span[kept]


class ContactList(NamedTuple):
    """The contacts of one mission, or of several that are laid end to end."""

    # Rows of start and end, one for each mission.
    spans_s: Floats
    # A step for each contact, with a rate of 1.
    contact: ContactSteps
    # The same passes in steps of their data rate. None with no rates.
    data: ContactSteps | None
