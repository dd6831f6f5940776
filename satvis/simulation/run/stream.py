"""Whole passes in time order, from batches that each saw one chunk of the window."""

import pickle
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import IO

import numpy as np

from satvis.base.arrays import Ints
from satvis.execution.parallel import SERIAL, Executor
from satvis.simulation.run.batch import Batch, run_batch
from satvis.simulation.run.plan import Plan
from satvis.simulation.search.knots import EDGE_TOLERANCE_S
from satvis.values.passes import Passes

_BLOCK_PASSES = 10_000
_BUFFER_MEMORY_BYTES = 1 << 20


class ReorderBuffer:
    """Passes filed by the chunk they rose in.

    One geostationary satellite holds back the whole window, so they are kept in a file.
    """

    def __init__(self, file: IO[bytes], edges_s: list[float]) -> None:
        self._file = file
        self._edges_s = np.array(edges_s)
        # By chunk: the offset and size of each of its parts.
        self._parts: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._taken_bytes = 0

    def put(self, passes: Passes) -> None:
        chunks = np.searchsorted(self._edges_s[:-1], passes.rise_s, side="right") - 1
        for chunk in np.unique(chunks).tolist():
            offset = self._file.seek(0, 2)
            pickle.dump(passes[chunks == chunk], self._file, pickle.HIGHEST_PROTOCOL)
            self._parts[chunk].append((offset, self._file.tell() - offset))

    def take_until(self, time_s: float) -> Iterator[Passes]:
        """The chunks that end by `time_s`, in time order."""
        for chunk in sorted(k for k in self._parts if self._edges_s[k + 1] <= time_s):
            parts = self._parts.pop(chunk)
            self._taken_bytes += sum(size for _, size in parts)
            passes = Passes.concatenate([self._load(offset) for offset, _ in parts])
            order = passes.time_order()
            # Small copies: the reader still holds its last block while the next chunk is found.
            for first in range(0, len(order), _BLOCK_PASSES):
                yield passes[order[first : first + _BLOCK_PASSES]]
        if 2 * self._taken_bytes > self._file.seek(0, 2):
            self._compact()

    def _load(self, offset: int) -> Passes:
        self._file.seek(offset)
        passes: Passes = pickle.load(self._file)
        return passes

    def _compact(self) -> None:
        """Move what is left to the front, or the file would grow with the window."""
        left = sorted((*part, chunk) for chunk, parts in self._parts.items() for part in parts)
        self._parts.clear()
        self._taken_bytes = end = 0
        for offset, size, chunk in left:
            self._file.seek(offset)
            data = self._file.read(size)
            self._file.seek(end)
            self._parts[chunk].append((end, self._file.write(data)))
            end += size
        self._file.truncate(end)


def run_pieces(batches: Sequence[Batch]) -> Passes:
    """The batches are of the same satellites, in order of time."""
    done = []
    open_ended = Passes.empty()
    boundary_s = None
    for batch in batches:
        passes = run_batch(batch)
        if batch.start_s != boundary_s:
            done.append(open_ended)
        elif len(passes) or len(open_ended):
            passes = joined(open_ended, passes, batch.start_s)
        if len(batches) == 1:
            return passes
        goes_on = passes.clipped_end & (passes.set_s == batch.end_s)
        boundary_s = batch.end_s
        done.append(passes[~goes_on])
        open_ended = passes[goes_on]
    return Passes.concatenate([*done, open_ended])


def _link(passes: Passes) -> Ints:
    return (
        (passes.satellite.astype(np.int64) << 40)
        + (passes.station.astype(np.int64) << 16)
        + passes.threshold
    )


def joined(early: Passes, passes: Passes, boundary_s: float, cut: Collection[int] = ()) -> Passes:
    """`passes`, with those under way at the boundary joined to their `early` parts.

    `cut` lists the satellites whose data begins or ends there.
    """
    continues = passes.clipped_start & (passes.rise_s == boundary_s)
    late = passes[continues]
    _, left, right = np.intersect1d(_link(early), _link(late), return_indices=True)
    head = early[left]
    tail = late[right]
    later_peak = tail.peak_elevation_deg > head.peak_elevation_deg
    whole = replace(
        head,
        peak_s=np.where(later_peak, tail.peak_s, head.peak_s),
        peak_elevation_deg=np.maximum(head.peak_elevation_deg, tail.peak_elevation_deg),
        peak_azimuth_deg=np.where(later_peak, tail.peak_azimuth_deg, head.peak_azimuth_deg),
        set_s=tail.set_s,
        set_azimuth_deg=tail.set_azimuth_deg,
        min_range_km=np.minimum(head.min_range_km, tail.min_range_km),
        clipped_end=tail.clipped_end,
    )
    # Any other part with no partner has its true edge on the boundary.
    ended = early[np.delete(np.arange(len(early)), left)]
    ended.clipped_end[:] = np.isin(ended.satellite, list(cut))
    begun = late[np.delete(np.arange(len(late)), right)]
    begun.clipped_start[:] = np.isin(begun.satellite, list(cut))
    return Passes.concatenate([whole, ended, begun, passes[~continues]])


def stream_passes(plan: Plan, executor: Executor = SERIAL) -> Iterator[Passes]:
    """Blocks of passes in order of rise. Memory does not grow with the window."""
    results = executor.map(run_pieces, plan, len(plan))
    unfinished = Passes.empty()
    with tempfile.SpooledTemporaryFile(_BUFFER_MEMORY_BYTES) as file:
        buffer = ReorderBuffer(file, plan.edges_s)
        for start_s, end_s in pairwise(plan.edges_s):
            passes = Passes.concatenate(list(islice(results, len(plan.groups))))
            if start_s > plan.edges_s[0]:
                passes = joined(unfinished, passes, start_s, plan.data_edges.get(start_s, ()))
            goes_on = passes.clipped_end & (passes.set_s == end_s) & (end_s < plan.edges_s[-1])
            unfinished = passes[goes_on]
            buffer.put(passes[~goes_on & (passes.duration_s >= EDGE_TOLERANCE_S)])
            del passes
            yield from buffer.take_until(float(unfinished.rise_s.min(initial=end_s)))


def all_passes(plan: Plan, executor: Executor = SERIAL) -> Passes:
    return Passes.concatenate(list(stream_passes(plan, executor)))
