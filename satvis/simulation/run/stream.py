"""Whole passes in time order, from batches that each saw one chunk of the window."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from satvis.parallel import SERIAL, Executor
from satvis.passes import Passes
from satvis.scenario import Scenario
from satvis.simulation.run.batch import run_batch
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.reorder_buffer import ReorderBuffer
from satvis.simulation.search.knots import EDGE_TOLERANCE_S

_BUFFER_MEMORY_BYTES = 1 << 20


def stream_passes(plan: Plan, executor: Executor = SERIAL) -> Iterator[Passes]:
    """Blocks of passes in order of rise. Memory does not grow with the window."""
    results = executor.map(run_batch, plan, len(plan))
    unfinished = Passes.empty()
    with tempfile.SpooledTemporaryFile(_BUFFER_MEMORY_BYTES) as file:
        buffer = ReorderBuffer(file, plan.edges_s)
        for start_s, end_s in pairwise(plan.edges_s):
            passes = Passes.concatenate(list(islice(results, len(plan.groups))))
            if start_s > plan.edges_s[0]:
                passes = _joined(unfinished, passes, start_s, plan.scenario)
            goes_on = passes.clipped_end & (passes.set_s == end_s) & (end_s < plan.edges_s[-1])
            unfinished = passes[goes_on]
            buffer.put(passes[~goes_on & (passes.duration_s >= EDGE_TOLERANCE_S)])
            del passes
            yield from buffer.take_until(float(unfinished.rise_s.min(initial=end_s)))


def all_passes(plan: Plan, executor: Executor = SERIAL) -> Passes:
    return Passes.concatenate(list(stream_passes(plan, executor)))


def _joined(early: Passes, passes: Passes, boundary_s: float, scenario: Scenario) -> Passes:
    """`passes`, with those under way at the boundary joined to their `early` parts."""
    continues = passes.clipped_start & (passes.rise_s == boundary_s)
    late = passes[continues]
    _, left, right = np.intersect1d(
        early.links(scenario), late.links(scenario), return_indices=True
    )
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
