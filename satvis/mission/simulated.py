"""The worst of simulated missions: the scenario's own, and a search where no table holds.

A search of simulations is a sample, and no bound.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np

from satvis.base import limits
from satvis.base.constants import DAY_S
from satvis.contact.analysis import analyse_contacts
from satvis.dynamics.decay import decaying_alone
from satvis.execution.parallel import SERIAL, Executor
from satvis.mission.analytic import MOST_ECCENTRICITY
from satvis.mission.cases import Example, Figures, Reentry, Worst, just, worst_of
from satvis.mission.launches import Launch, Launches, Offsets, month_words
from satvis.mission.losses.worst import with_losses, worst_of_spells, worst_spells
from satvis.mission.search import Axis, Search
from satvis.results.rows import Row
from satvis.values.contact_list import ContactList
from satvis.values.figures import (
    FIRST_CONTACT,
    GAP,
    Figure,
    Period,
    Probe,
    figures_of,
    probed_figures,
)
from satvis.values.link import LostPasses, SharedAntennas
from satvis.values.orbit import Satellite
from satvis.values.scenario import Scenario

_SAMPLES = 12
_FEWEST_SAMPLES = 3
# The samples, and again the search that follows, take no more than this many satellites x stations
# x days, which is some ten seconds. A high orbit costs as much as this many stations.
_LINK_DAYS = 100_000
_FEWEST_STATIONS = 5
_MOST_LAUNCHES = 72
# Steps of these irrational shares spread the samples evenly over each field of `Offsets`.
_STEPS = dict(zip(Offsets._fields, (np.sqrt([7, 11, 13, 17, 2, 3, 5]) % 1).tolist(), strict=True))
# Ranges are stretched by this and cut back, so that a third of the samples lie on their ends.
_STRETCH = 1.5
_ANGLE_STEP_DEG = 20.0
_RANGE_STEPS = 12
# The steps around the outages that are tried in one simulation.
_OUTAGE_STEPS = 60_000


class Flown(NamedTuple):
    """What one simulation gave."""

    # For each satellite and θ, θ varying fastest.
    rows: Sequence[Row]
    # For each satellite, when it re-entered, if it did.
    reentries_s: list[float | None]
    # For each satellite and θ, if they were needed.
    contacts: list[ContactList]


class Sampled(NamedTuple):
    # For each satellite and θ.
    figures: list[list[Figures]]
    missions: int


def example_scenario(example: Example, scenario: Scenario) -> Scenario:
    satellites: list[Satellite] = [
        decaying_alone(orbit, drag, example.end_s) if drag else orbit
        for orbit, drag in example.launches
    ]
    stations = list(scenario.stations)
    for station, *outage_s in example.outages:
        outages_s = *stations[station].outages_s, (outage_s[0], outage_s[1])
        stations[station] = replace(stations[station], outages_s=outages_s)
    return replace(
        scenario,
        stations=tuple(stations),
        satellites=tuple(satellites) or scenario.satellites,
        priority=scenario.priority if len(satellites) in (0, len(scenario.satellites)) else (),
        start_s=example.start_s,
        end_s=example.end_s,
        checks=(),
        engine="fast",
    )


def simulate(
    example: Example,
    scenario: Scenario,
    executor: Executor = SERIAL,
    figures: Sequence[Figure] = (),
    keeps_contacts: bool = False,
) -> Flown:
    """Time after a re-entry counts as time with no contact. The `figures` get their losses."""
    flown = example_scenario(example, scenario)
    figures = [figure for figure in figures if figure.missed_passes or flown.link.rule(LostPasses)]
    keeps_contacts |= bool(figures)
    analysis = analyse_contacts(
        flown, executor, for_checks=True, by_station=False, keep_contacts=keeps_contacts
    )
    ends_s = [spans[-1][1] if spans else flown.start_s for spans in analysis.valid_intervals_s]
    reentries_s = [end_s if end_s < flown.end_s else None for end_s in ends_s]
    rows: Sequence[Row] = analysis.whole_window.network
    if figures:
        most_steps = _OUTAGE_STEPS // len(rows)
        rows = [
            {**row, **with_losses(contacts, figures, flown.link, most_steps)}
            for row, contacts in zip(rows, analysis.contacts, strict=True)
        ]
    return Flown(rows, reentries_s, analysis.contacts)


def mission_figures(scenario: Scenario, probes: Sequence[Probe] = ()) -> list[Figure]:
    span_s = scenario.mission_end_s - scenario.start_s
    return [*figures_of(scenario.link, span_s), *probed_figures(probes)]


def simulated_figures(
    row: Row, example: Example, launch: Launch, when: str, scenario: Scenario
) -> Figures:
    """Take the figures of one satellite. A window shorter than the mission has only some."""
    values: dict[str, Any] = dict(row)
    span_s = example.end_s - example.start_s
    is_whole = example.end_s == scenario.mission_end_s
    worst = {}
    counts = range(int(limits.MISSED_PASSES.high) + 1)
    every = (f.with_missed(count) for f in figures_of(scenario.link, span_s) for count in counts)
    for figure in (figure for figure in every if figure.key in values):
        value = values[figure.key] or 0.0 if figure.base == GAP else values[figure.key]
        # A window's mean, its backlog and a contact that it lacks say nothing of the mission.
        is_comparable = value is not None and figure.period != Period.WHOLE_MISSION
        if is_comparable or (is_whole and (value is not None or figure.missing == "unbounded")):
            worst[figure] = Worst(value, when, launch, (partial(just, example),))
    return Figures(worst)


def searched_figures(
    fleet: Sequence[Launches],
    keeps_track: Sequence[bool],
    scenario: Scenario,
    executor: Executor,
    hints: Sequence[Offsets],
    probes: Sequence[Probe],
) -> Sampled:
    """Search the missions of satellites that are launched together, and are all moved alike."""
    thetas_deg = scenario.min_elevation_deg
    axes = list(_axes(fleet, all(keeps_track)))
    found: list[list[list[Figures]]] = [[[] for _ in thetas_deg] for _ in fleet]

    def fly(offsets: Offsets) -> dict[tuple[int, Figure], float]:
        launched = tuple(map(partial(_launch, offsets), fleet, keeps_track))
        example = Example(launched, scenario.start_s, scenario.mission_end_s)
        flown = simulate(example, scenario, executor, mission_figures(scenario, probes))
        badness: dict[tuple[int, Figure], float] = {}
        for number, row in enumerate(flown.rows):
            satellite, theta = divmod(number, len(thetas_deg))
            reentry_s = flown.reentries_s[satellite]
            figures = _of_sample(row, example, satellite, fleet[satellite], reentry_s, scenario)
            found[satellite][theta].append(figures)
            for figure, worst in figures.worst.items():
                so_far = badness.get((theta, figure), -math.inf)
                badness[theta, figure] = max(so_far, figure.badness(worst.value))
        return badness

    days = (scenario.mission_end_s - scenario.start_s) / DAY_S
    stations = len(scenario.stations) * len(thetas_deg)
    affordable = int(_LINK_DAYS / (len(fleet) * stations * days))
    search = Search(fly, axes)
    samples = list(_samples(axes, min(max(affordable, _FEWEST_SAMPLES), _SAMPLES)))
    search.add([*samples, *hints[: len(samples)]])
    if scenario.mission_days:
        keys = [key for key in search.flown[samples[0]] if not key[1].missed_passes]
        affordable = affordable * stations // max(stations, _FEWEST_STATIONS)
        last = len(search.flown) + min(affordable, _MOST_LAUNCHES)
        for number, key in enumerate(sorted(keys, key=lambda key: key[1] != GAP)):
            # The figures have much the same worst, so the first may take half of what is left.
            launches = (last - len(search.flown)) // min(len(keys) - number, 2)
            search.close_in(key, search.worst(key)[0], key[1].error / 3, launches)
    return Sampled([list(map(worst_of, by_theta)) for by_theta in found], len(search.flown))


def _axes(fleet: Sequence[Launches], keeps_track: bool) -> Iterator[Axis]:
    ranges = fleet[0].ranges
    sizes = {
        "altitude_km": 0
        if all(f.planned.orbit.keeps_longitude for f in fleet)
        else ranges.altitude_km,
        "inclination_deg": max(launches.ranges.inclination_deg for launches in fleet),
        "eccentricity": ranges.eccentricity,
    }
    yield from (
        Axis(name, 2 * size / _RANGE_STEPS, -size, size) for name, size in sizes.items() if size
    )
    if any(launches.drags and launches.drags.least != launches.drags.most for launches in fleet):
        yield Axis("drag", 1 / _RANGE_STEPS, 0, 1)
    if not keeps_track:
        yield from (Axis(name, _ANGLE_STEP_DEG) for name in ("node_deg", "phase_deg"))
        if ranges.eccentricity or any(map(has_free_perigee, fleet)):
            yield Axis("perigee_deg", _ANGLE_STEP_DEG)


def has_free_perigee(launches: Launches) -> bool:
    """The perigee of a long ellipse is designed, and does not depend on the launch date."""
    orbit = launches.planned.orbit
    is_designed = orbit.has_perigee and orbit.eccentricity > MOST_ECCENTRICITY
    return bool(orbit.eccentricity or launches.ranges.eccentricity) and not is_designed


def _launch(offsets: Offsets, launches: Launches, keeps_track: bool) -> Launch:
    if keeps_track:
        offsets = offsets._replace(node_deg=0.0, phase_deg=0.0)
    if keeps_track or not has_free_perigee(launches):
        offsets = offsets._replace(perigee_deg=0.0)
    return launches.at(offsets)


def _samples(axes: Sequence[Axis], count: int) -> Iterator[Offsets]:
    """The first is the planned launch, and the second the likeliest worst."""
    yield Offsets()
    for number in range(1, count if axes else 1):
        offsets = {}
        for axis in axes:
            share = number * _STEPS[axis.name] % 1
            if math.isinf(axis.high):
                offsets[axis.name] = 360 * share
                continue
            if number == 1 and axis.name != "inclination_deg":
                share = 0.0 if axis.name == "altitude_km" else 1.0
            share = min(max(0.5 + _STRETCH * (share - 0.5), 0), 1)
            offsets[axis.name] = axis.low + share * (axis.high - axis.low)
        yield Offsets(**offsets)


def _of_sample(
    row: Row,
    example: Example,
    satellite: int,
    launches: Launches,
    reentry_s: float | None,
    scenario: Scenario,
) -> Figures:
    launch = example.launches[satellite]
    words = launches.words(launch)
    reentry = Reentry(reentry_s, launch, words) if reentry_s else None
    when = ", ".join(words) or "in one of the simulated missions"
    when += f", with a re-entry {month_words(reentry_s - scenario.start_s)}" if reentry_s else ""
    # Satellites that share antennas show a figure only together.
    is_shared = scenario.link.rule(SharedAntennas)
    shown = example if is_shared else example._replace(launches=(launch,))
    worst = simulated_figures(row, shown, launch, when, scenario).worst
    first_s = worst[FIRST_CONTACT].value
    can_start_later = not (launch.drag or reentry or launch.orbit.has_longitude)
    for figure in worst if can_start_later else ():
        gap = worst.get(GAP.with_missed(figure.missed_passes))
        if figure.base == FIRST_CONTACT and figure.missed_passes and gap:
            worst[figure] = max(worst[figure], gap, key=lambda one: figure.badness(one.value))
    if can_start_later and first_s is not None and (worst[GAP].value or 0) > first_s:
        # The launch may come just as the longest gap begins.
        at_theta = replace(scenario, min_elevation_deg=(cast(float, row["min_elevation_deg"]),))
        from_gap = partial(_from_gap, shown, satellite if is_shared else 0, at_theta)
        examples = worst[FIRST_CONTACT].examples
        worst[FIRST_CONTACT] = worst[GAP]._replace(examples=(from_gap, *examples))
    return Figures(worst, reentry)


def _from_gap(example: Example, satellite: int, scenario: Scenario) -> list[Example]:
    contacts = simulate(example, scenario, keeps_contacts=True).contacts[satellite]
    link = scenario.link
    gap = worst_of_spells(worst_spells(contacts, GAP, link, link.missed_passes)[-1], GAP)
    return [Example(example.launches, math.ceil(gap.from_s[0]), math.ceil(gap.until_s[0] + DAY_S))]
