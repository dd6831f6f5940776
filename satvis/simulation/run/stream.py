"""Whole passes in time order, from batches that each saw one chunk of the window."""

import tempfile
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from satvis.base.arrays import Ints
from satvis.execution.parallel import SERIAL, Executor
from satvis.simulation.run.batch import Batch, run_batch
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.reorder_buffer import ReorderBuffer
from satvis.simulation.search.knots import EDGE_TOLERANCE_S
from satvis.values.passes import Passes

_BUFFER_MEMORY_BYTES = 1 << 20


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
