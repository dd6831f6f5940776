"""The error budget: from the paper's figure to the simulated mean pass, an assumption at a time."""

import math
from dataclasses import replace

from satvis.comparison.errors import difference
from satvis.results.rows import BudgetRow, CaseFigures, RunKeys
from satvis.scenario import WORLDS, Scenario
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.longest import longest_possible_s

_STEP_OF_WORLD = {
    "ideal": "overhead",
    "rotating": "rotation",
    "oblate": "ellipsoid",
    "j2": "j2",
    "sgp4": "sgp4",
}


def longest_by_step(scenario: Scenario, start_s: float) -> dict[str, list[float]]:
    """For each case of a one-orbit scenario, the longest possible pass after each step."""
    clear = [replace(s, horizon=None) for s in scenario.stations]
    own = list(scenario.stations)
    worlds = WORLDS[: WORLDS.index(scenario.world) + 1]
    trials = [(_STEP_OF_WORLD[world], world, clear, False) for world in worlds]
    if own != clear:
        trials.append(("horizon", scenario.world, own, False))
    if scenario.refraction:
        trials.append(("refraction", scenario.world, own, True))
    longest_s = {}
    for step, name, stations, refraction in trials:
        world = WORLD_BY_NAME[name]
        sites = Sites.of(stations, scenario.min_elevation_deg, world, refraction)
        longest_s[step] = (
            longest_possible_s(scenario.satellites[0], sites, world, start_s).ravel().tolist()
        )
    return longest_s


def budget_rows(
    keys: RunKeys, possible_s: dict[str, float], threshold: CaseFigures
) -> list[BudgetRow]:
    """One case's steps. They add up to its mean pass less the paper's figure."""
    levels_s = {step: None if math.isnan(s) else s for step, s in possible_s.items()}
    last = next(reversed(levels_s), "")
    # A pass that occurred is possible too: a real orbit changes over the window.
    if threshold["longest_s"] is not None and levels_s.get(last) is not None:
        levels_s[last] = max(possible_s[last], threshold["longest_s"])
    levels_s |= {"window": threshold["longest_s"], "mean": threshold["mean_s"]}
    rows: list[BudgetRow] = []
    before_s = threshold["analytic_s"]
    for step, level_s in levels_s.items():
        delta_s = difference(level_s, before_s)
        rows.append({**keys, "step": step, "delta_s": delta_s, "duration_s": level_s})
        before_s = before_s if level_s is None else level_s
    return rows
