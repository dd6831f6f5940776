"""Whole passes in time order, from batches that each saw one chunk of the window."""

import tempfile
from collections.abc import Iterator
from itertools import islice, pairwise

from satvis.execution.parallel import SERIAL, Executor
from satvis.simulation.run.joining import joined, run_pieces
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.reorder_buffer import ReorderBuffer
from satvis.simulation.search.knots import EDGE_TOLERANCE_S
from satvis.values.passes import Passes

_BUFFER_MEMORY_BYTES = 1 << 20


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
