"""Every pass of a scenario, and the warnings that go with them."""

import pickle
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from satvis.base import limits
from satvis.contact.kept_altitude import kept_altitude_warnings
from satvis.execution.parallel import Executor
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

Block = TypeVar("Block")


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
    blocks = (_usable(block, scenario) for block in stream_passes(plan, executor))
    return PassSearch(warnings, blocks, plan.valid_intervals_s)


def _usable(passes: Passes, scenario: Scenario) -> Passes:
    """A clipped pass is judged by the part that was seen."""
    if scenario.min_duration_s is not None:
        passes = passes[passes.duration_s >= scenario.min_duration_s]
    if scenario.min_peak_deg is not None:
        passes = passes[passes.peak_elevation_deg >= scenario.min_peak_deg]
    return passes
