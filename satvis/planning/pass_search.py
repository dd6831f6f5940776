"""Every pass of a scenario, and the warnings that go with them."""

from collections.abc import Iterator
from typing import NamedTuple

from satvis.orbit import Ephemeris
from satvis.parallel import Executor
from satvis.passes import Passes, Spans
from satvis.scenario import Scenario
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import stream_passes
from satvis.simulation.run.warnings import simulation_warnings


class PassSearch(NamedTuple):
    warnings: list[str]
    # In order of rise. Each is found when it is asked for.
    blocks: Iterator[Passes]
    # The parts of the window in which each satellite flies.
    flown_s: list[Spans]


def search_passes(scenario: Scenario, executor: Executor) -> PassSearch:
    plan = Plan(scenario, executor)
    warnings = [*scenario.warnings, *simulation_warnings(scenario, plan.lifetimes)]
    if any(isinstance(s, Ephemeris) and s.elements for s in scenario.satellites):
        warnings.append(
            "these passes are the ephemeris's; only validate also uses the element sets"
        )
    return PassSearch(warnings, stream_passes(plan, executor), plan.flown_s)
