"""A stream of passes in batches of a size that suits numpy, each with its rates."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from satvis.simulation.run.rate_intervals import RateIntervals, rate_intervals
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

# More would sort a little faster, and raise the peak of memory.
_PASSES_AT_ONCE = 10_000
# A pass can meet each row of a rate table twice, so a long table needs smaller batches.
_PASS_ROWS_AT_ONCE = 50_000
# Many small blocks cost memory too.
_BLOCKS_AT_ONCE = 100
# Passes come in order of rise to the millisecond.
_ORDER_S = 0.002


class Batch(NamedTuple):
    passes: Passes
    rates: RateIntervals
    # No pass of a later batch rises before this.
    until_s: float


def batches(scenario: Scenario, blocks: Iterable[Passes]) -> Iterator[Batch]:
    """Give each batch of passes its rates. The last one has no end in time."""
    rows = max((len(table.limits) for table in scenario.station_rates()), default=1)
    size = max(min(_PASSES_AT_ONCE, _PASS_ROWS_AT_ONCE // rows), 1)
    for passes, until_s in gathered(blocks, size):
        yield Batch(passes, rate_intervals(scenario, passes), until_s)


def gathered(
    blocks: Iterable[Passes], size: int = _PASSES_AT_ONCE
) -> Iterator[tuple[Passes, float]]:
    """Join small blocks and cut large ones. No later pass rises before the time beside each."""
    held: list[Passes] = []
    for block in blocks:
        held.append(block)
        if sum(map(len, held)) < size and (len(held) <= _BLOCKS_AT_ONCE or not len(block)):
            continue
        joined = Passes.concatenate(held)
        held = []
        step = math.ceil(len(joined) / max(len(joined) // size, 1))
        for first in range(0, len(joined), step):
            passes = joined[first : first + step]
            yield passes, float(passes.rise_s[-1]) - _ORDER_S
    yield Passes.concatenate(held), math.inf
