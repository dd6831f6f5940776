"""The error budget: from the paper's figure to the simulated mean pass, an assumption at a time."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from satvis.dynamics.sgp4_elements import as_designed, circularised
from satvis.planning.cases import middle_s
from satvis.results.cases import difference
from satvis.results.rows import BudgetRow, PassFigures, RunKeys
from satvis.simulation.engines.sites import Sites
from satvis.simulation.longest.possible import Trial, longest_possible_s
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.values.orbit import Satellite
from satvis.values.passes import Spans
from satvis.values.scenario import WORLDS, Scenario, WorldName
from satvis.values.station import Station

_STEP_OF_WORLD = {"ideal": "overhead", "rotating": "rotation", "oblate": "ellipsoid", "j2": "j2"}


class _Trial(NamedTuple):
    satellite: Satellite
    world: WorldName
    stations: tuple[Station, ...]
    refraction: bool = False


def _trials(scenario: Scenario) -> dict[str, _Trial]:
    satellite = scenario.satellites[0]
    given_stations = scenario.stations
    clear = tuple(replace(station, horizon=None) for station in given_stations)
    elements = kind_of(satellite).mean_elements(middle_s(satellite, scenario))
    ellipse = as_designed(elements)
    worlds = [w for w in WORLDS[: WORLDS.index(scenario.world) + 1] if w in _STEP_OF_WORLD]
    trials = {_STEP_OF_WORLD[w]: _Trial(circularised(ellipse), w, clear) for w in worlds}
    # The simpler worlds fly a real satellite as a circle.
    if scenario.world == "sgp4" or (ellipse.eccentricity and not kind_of(satellite).real):
        trials["eccentricity"] = _Trial(ellipse, worlds[-1], clear)
    if scenario.world == "sgp4":
        trials["sgp4"] = _Trial(elements, "sgp4", clear)
    if kind_of(satellite).tabulated:
        trials["ephemeris"] = _Trial(satellite, "sgp4", clear)
    else:
        satellite = elements
    if given_stations != clear:
        trials["horizon"] = _Trial(satellite, scenario.world, given_stations)
    if scenario.refraction:
        trials["refraction"] = _Trial(satellite, scenario.world, given_stations, refraction=True)
    return trials


def longest_by_step(scenario: Scenario, valid_intervals_s: Spans) -> dict[str, list[float]]:
    """For each case of a one-orbit scenario, the longest possible pass after each step."""
    # From the start of the elements that the formulas are given.
    satellite = scenario.satellites[0]
    starts_s = [
        piece.start_s
        for span_s in valid_intervals_s
        for piece in kind_of(satellite).element_pieces(*span_s)
    ]
    earlier_s = [time_s for time_s in starts_s if time_s <= middle_s(satellite, scenario)]
    start_s = (earlier_s or starts_s or [scenario.start_s])[-1]

    steps = _trials(scenario)
    distinct = list(dict.fromkeys(steps.values()))
    trials = [
        Trial(
            t.satellite,
            _sites(t.stations, scenario.min_elevation_deg, t.world, t.refraction),
            WORLD_BY_NAME[t.world],
        )
        for t in distinct
    ]
    found_s = longest_possible_s(trials, start_s)
    return {step: found_s[distinct.index(trial)].ravel().tolist() for step, trial in steps.items()}


def _sites(
    stations: tuple[Station, ...], thetas_deg: tuple[float, ...], name: WorldName, refraction: bool
) -> Sites:
    # Worlds differ here only in being a sphere or not.
    return _shared_sites(
        stations, thetas_deg, "ideal" if WORLD_BY_NAME[name].sphere else "oblate", refraction
    )


@lru_cache(maxsize=4)
def _shared_sites(
    stations: tuple[Station, ...], thetas_deg: tuple[float, ...], name: WorldName, refraction: bool
) -> Sites:
    return Sites.of(stations, thetas_deg, WORLD_BY_NAME[name], refraction)


def budget_rows(
    keys: RunKeys, possible_s: dict[str, float], threshold: PassFigures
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
