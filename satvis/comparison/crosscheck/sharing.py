"""Sharing the orbits of a cross-check among workers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from satvis.execution.parallel import Executor
from satvis.values.scenario import Scenario

Orbit = TypeVar("Orbit")
Result = TypeVar("Result")

# A task is small enough to show progress, and a few dozen orbits still keep several workers busy.
_CASES_A_TASK = 400
FEWEST_TASKS = 16


def orbits_a_task(orbits: int, scenario: Scenario, fewest_tasks: int = FEWEST_TASKS) -> int:
    return max(min(orbits // fewest_tasks, _CASES_A_TASK // len(scenario.views())), 1)


def for_each_orbit(
    function: Callable[[Orbit], Result],
    orbits: Sequence[Orbit],
    scenario: Scenario,
    executor: Executor,
) -> list[Result]:
    if len(orbits) == 1:
        return [function(orbits[0])]
    size = orbits_a_task(len(orbits), scenario)
    tasks = [orbits[first : first + size] for first in range(0, len(orbits), size)]
    parts = executor.map(partial(_each, function), tasks, len(tasks))
    return [result for part in parts for result in part]


def _each(function: Callable[[Orbit], Result], orbits: Sequence[Orbit]) -> list[Result]:
    return [function(orbit) for orbit in orbits]
