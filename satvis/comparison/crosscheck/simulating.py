"""First, simulate: every pass and every duration that the formulas are held against."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.comparison.crosscheck.sharing import FEWEST_TASKS, orbits_a_task
from satvis.comparison.scoring.budget import longest_by_step
from satvis.comparison.scoring.scores import PairedPasses, paired_passes
from satvis.execution.parallel import SERIAL, Executor
from satvis.planning.cases import mean_orbit, orbit_scenarios, staged
from satvis.results.cases import nan_to_none
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.run.overhead import overhead_passes_s
from satvis.simulation.run.plan import Plan, lifetimes_of
from satvis.simulation.run.stream import all_passes
from satvis.simulation.run.warnings import simulation_warnings
from satvis.values.passes import Passes, Spans
from satvis.values.scenario import Scenario

# The fast engine gains more from large batches than from more workers.
_FEWEST_GROUPS = {"fast": 2, "skyfield": FEWEST_TASKS}


@dataclass(frozen=True, slots=True, kw_only=True)
class SimulatedOrbit:
    # With this orbit's satellites alone, and its part of the window.
    scenario: Scenario
    # What the formulas are given of it.
    mean_orbit: MeanOrbit
    passes: Passes
    # For each satellite.
    lifetimes: list[Lifetime]
    valid_intervals_s: list[Spans]
    # By limit, the overhead pass in the ideal world.
    ideal_s: dict[float, float | None]
    # By step of the budget, the longest possible pass of each case.
    possible_s: dict[str, list[float]]
    paired: PairedPasses | None

    @property
    def days(self) -> float:
        """Summed over the satellites."""
        return (
            sum(end_s - start_s for spans_s in self.valid_intervals_s for start_s, end_s in spans_s)
            / DAY_S
        )


@dataclass(frozen=True, slots=True, kw_only=True)
class Simulated:
    given: Scenario
    # As it was run: with its engine, and cut into stages where an altitude changes.
    scenario: Scenario
    orbits: list[SimulatedOrbit]
    warnings: list[str]

    def all_passes(self) -> Passes:
        """In time order, with the satellites numbered as in `scenario`."""
        passes = Passes.concatenate(
            [
                replace(orbit.passes, satellite=orbit.passes.satellite + indices.start)
                for orbit, indices in zip(self.orbits, self.scenario.orbits(), strict=True)
            ]
        )
        return passes[passes.time_order()]


def simulate(given: Scenario, executor: Executor = SERIAL) -> Simulated:
    scenario = replace(staged(given), engine=given.engine or "skyfield")
    scenario.require_cases()
    parts = orbit_scenarios(scenario.for_workers())
    if len(parts) == 1:
        orbits = _simulate_group(parts, executor)
    else:
        groups = list(_groups(parts))
        found = executor.map(_simulate_group, groups, len(groups))
        orbits = [orbit for group in found for orbit in group]
    of_paired = (text for orbit in orbits if orbit.paired for text in orbit.paired.warnings)
    warnings = [*simulation_warnings(given, _lifetimes(given, orbits)), *dict.fromkeys(of_paired)]
    return Simulated(given=given, scenario=scenario, orbits=orbits, warnings=warnings)


def above_ground(orbit: MeanOrbit) -> bool:
    """Whether the paper's formula has a value for it."""
    return orbit.altitude_km > limits.FORMULA_ALTITUDE_KM.low


def _groups(orbits: list[Scenario]) -> Iterator[list[Scenario]]:
    """Orbits with one window are simulated together, which spreads the cost of each step."""
    size = orbits_a_task(len(orbits), orbits[0], _FEWEST_GROUPS[orbits[0].engine or "fast"])
    for _, run in groupby(orbits, lambda orbit: (orbit.start_s, orbit.end_s)):
        same = list(run)
        yield from (same[first : first + size] for first in range(0, len(same), size))


def _simulate_group(orbits: list[Scenario], executor: Executor = SERIAL) -> list[SimulatedOrbit]:
    together = replace(orbits[0], satellites=tuple(s for orbit in orbits for s in orbit.satellites))
    plan = Plan(together)
    passes = all_passes(plan, executor)
    means = [mean_orbit(orbit.satellites[0], orbit) for orbit in orbits]
    limits_deg = list(dict.fromkeys(together.limits_deg()))
    altitudes_km = [max(mean.altitude_km, limits.FORMULA_ALTITUDE_KM.low) for mean in means]
    overheads_s = overhead_passes_s(altitudes_km, limits_deg, plan.engine)

    simulated = []
    first = 0
    for orbit, mean, overhead_s in zip(orbits, means, overheads_s, strict=True):
        last = first + len(orbit.satellites)
        orbit_passes = passes[
            np.flatnonzero((passes.satellite >= first) & (passes.satellite < last))
        ]
        ideal_s = dict(zip(limits_deg, map(nan_to_none, overhead_s), strict=True))
        simulated.append(
            SimulatedOrbit(
                scenario=orbit,
                mean_orbit=mean,
                passes=replace(orbit_passes, satellite=orbit_passes.satellite - first),
                lifetimes=plan.lifetimes[first:last],
                valid_intervals_s=plan.valid_intervals_s[first:last],
                ideal_s=ideal_s if above_ground(mean) else {},
                possible_s=longest_by_step(orbit, plan.valid_intervals_s[first])
                if above_ground(mean)
                else {},
                paired=paired_passes(orbit),
            )
        )
        first = last
    return simulated


def _lifetimes(given: Scenario, orbits: list[SimulatedOrbit]) -> list[Lifetime]:
    """Over the whole window, also for satellites that were run on a part of it."""
    if any(satellite.evolves for satellite in given.satellites):
        return lifetimes_of(given)
    return [life for orbit in orbits for life in orbit.lifetimes]
