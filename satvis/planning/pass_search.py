"""Every pass of a scenario, and the warnings that go with them."""

from collections.abc import Iterator
from typing import NamedTuple

from satvis.parallel import Executor
from satvis.passes import Passes
from satvis.scenario import Scenario
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings


class PassSearch(NamedTuple):
    warnings: list[str]
    # In order of rise. Each is found when it is asked for.
    blocks: Iterator[Passes]
    # The part of the window in which each satellite flies.
    spans_s: list[tuple[float, float]]


def search_passes(scenario: Scenario, executor: Executor) -> PassSearch:
    plan = Plan(scenario)
    warnings = [*scenario.warnings, *simulation_warnings(scenario, plan.lifetimes)]
    return PassSearch(warnings, stream_passes(plan, executor), plan.spans_s())
