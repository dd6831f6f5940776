"""Whole passes in time order, from batches that each saw one chunk of the window."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import IO

import numpy as np

from satvis.arrays import Ints
from satvis.parallel import SERIAL, Executor
from satvis.passes import Passes
from satvis.simulation.batch import run_batch
from satvis.simulation.knots import EDGE_TOLERANCE_S
from satvis.simulation.plan import Plan

_SHELF_MEMORY_BYTES = 4 << 20


def stream_passes(plan: Plan, executor: Executor = SERIAL) -> Iterator[Passes]:
    """Blocks of passes in order of rise. Memory does not grow with the window."""
    results = executor.map(run_batch, plan, len(plan))
    unfinished = Passes.empty()
    with tempfile.SpooledTemporaryFile(_SHELF_MEMORY_BYTES) as file:
        shelf = _Shelf(file, plan.edges_s)
        for start_s, end_s in pairwise(plan.edges_s):
            passes = Passes.concatenate(list(islice(results, len(plan.groups))))
            if start_s > plan.edges_s[0]:
                passes = _joined(unfinished, passes, start_s, plan)
            goes_on = passes.clipped_end & (passes.set_s == end_s) & (end_s < plan.edges_s[-1])
            unfinished = passes[goes_on]
            shelf.put(passes[~goes_on & (passes.duration_s >= EDGE_TOLERANCE_S)])
            del passes
            yield from shelf.take_until(float(unfinished.rise_s.min(initial=end_s)))


def all_passes(plan: Plan, executor: Executor = SERIAL) -> Passes:
    return Passes.concatenate(list(stream_passes(plan, executor)))


def _joined(early: Passes, passes: Passes, boundary_s: float, plan: Plan) -> Passes:
    """`passes`, with those under way at the boundary joined to their `early` parts."""
    continues = passes.clipped_start & (passes.rise_s == boundary_s)
    late = passes[continues]
    _, left, right = np.intersect1d(_links(early, plan), _links(late, plan), return_indices=True)
    head, tail = early[left], late[right]
    later_peak = tail.peak_elevation_deg > head.peak_elevation_deg
    whole = replace(
        head,
        peak_s=np.where(later_peak, tail.peak_s, head.peak_s),
        peak_elevation_deg=np.maximum(head.peak_elevation_deg, tail.peak_elevation_deg),
        set_s=tail.set_s,
        set_azimuth_deg=tail.set_azimuth_deg,
        min_range_km=np.minimum(head.min_range_km, tail.min_range_km),
        clipped_end=tail.clipped_end,
    )
    # A part with no partner has its true edge on the boundary.
    ended = early[np.delete(np.arange(len(early)), left)]
    ended.clipped_end[:] = False
    begun = late[np.delete(np.arange(len(late)), right)]
    begun.clipped_start[:] = False
    return Passes.concatenate([whole, ended, begun, passes[~continues]])


def _links(passes: Passes, plan: Plan) -> Ints:
    scenario = plan.scenario
    shape = len(scenario.satellites), len(scenario.stations), len(scenario.min_elevation_deg)
    return np.ravel_multi_index((passes.satellite, passes.station, passes.threshold), shape)


class _Shelf:
    """Finished passes, filed by the chunk they rose in, until every earlier riser has set.

    One geostationary satellite holds back the whole window, so the shelf spills to disk.
    """

    def __init__(self, file: IO[bytes], edges_s: list[float]) -> None:
        self._file, self._edges_s = file, np.array(edges_s)
        self._offsets: dict[int, list[int]] = defaultdict(list)

    def put(self, passes: Passes) -> None:
        chunks = np.searchsorted(self._edges_s[:-1], passes.rise_s, side="right") - 1
        for chunk in np.unique(chunks).tolist():
            self._offsets[chunk].append(self._file.seek(0, 2))
            pickle.dump(passes[chunks == chunk], self._file, pickle.HIGHEST_PROTOCOL)

    def take_until(self, time_s: float) -> Iterator[Passes]:
        for chunk in sorted(k for k in self._offsets if self._edges_s[k + 1] <= time_s):
            parts = [self._load(offset) for offset in self._offsets.pop(chunk)]
            yield Passes.concatenate(parts).in_time_order()
        if not self._offsets:
            self._file.truncate(0)

    def _load(self, offset: int) -> Passes:
        self._file.seek(offset)
        passes: Passes = pickle.load(self._file)
        return passes
