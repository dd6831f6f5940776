"""Every pass of a scenario, with its warnings, in batches of a size that suits numpy."""

import math
import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from satvis.base import limits
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.execution.parallel import Executor
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.rate_intervals import RateIntervals, rate_intervals
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

Block = TypeVar("Block")
# More would sort a little faster, and raise the peak of memory.
_PASSES_AT_ONCE = 10_000
# A pass can meet each row of a rate table twice, so a long table needs smaller batches.
_PASS_ROWS_AT_ONCE = 50_000
# Many small blocks cost memory too.
_BLOCKS_AT_ONCE = 100
# Passes come in order of rise to the millisecond.
_ORDER_S = 0.002


class PassSearch(NamedTuple):
    warnings: list[str]
    # In order of rise. Each is found when it is asked for.
    blocks: Iterator[Passes]
    # The parts of the window in which each satellite flies.
    valid_intervals_s: list[Spans]


class Spool(Generic[Block]):
    """Blocks of passes or contacts in a temporary file, to be read again with no search."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets = []
        for block in blocks:
            self._offsets.append(self._file.tell())
            pickle.dump(block, self._file)

    def __iter__(self) -> Iterator[Block]:
        for offset in self._offsets:
            self._file.seek(offset)
            yield pickle.load(self._file)


def search_passes(scenario: Scenario, executor: Executor) -> PassSearch:
    scenario.require_link_days(limits.STREAMED_LINK_DAYS)
    plan = Plan(scenario, executor)
    warnings = [*scenario.warnings, *simulation_warnings(scenario, plan.lifetimes)]
    warnings += kept_altitude_warnings(scenario)
    if any(satellite.paired for satellite in scenario.satellites):
        warnings.append(
            "these passes are the ephemeris's; only validate also uses the element sets"
        )
    blocks = map(scenario.link.listed, stream_passes(plan, executor))
    return PassSearch(warnings, blocks, plan.valid_intervals_s)


class PassBatch(NamedTuple):
    # The parts of the passes that can be served, with their rates.
    passes: Passes
    rates: RateIntervals
    # No pass of a later batch rises before this.
    until_s: float
    in_view: Passes


def batches(scenario: Scenario, blocks: Iterable[Passes]) -> Iterator[PassBatch]:
    """Give each batch of passes its rates. The last one has no end in time."""
    rows = max((len(table.limits) for table in scenario.link.rates), default=1)
    size = max(min(_PASSES_AT_ONCE, _PASS_ROWS_AT_ONCE // rows), 1)
    for passes, until_s in gathered(blocks, size):
        served = scenario.link.served(passes)
        yield PassBatch(served, rate_intervals(scenario, served), until_s, passes)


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
