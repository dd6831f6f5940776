"""The worst case with no propagation: a search over launches, each flown whole through tables.

Method. The ranges are covered by a grid. A track that repeats can miss a station for weeks, within
less than a kilometre of altitude, so the launches on the shortest cycles are added as hints. A fall
lingers longest on a cycle in the season with the thinnest air, so where long spells show, there are
hints for all moments of the mission. `search` then closes in on the worst of each figure, and the
worst candidates are looked at again with finer tables.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise, product
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.long_run import HIGHEST_KM
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import is_high
from satvis.analytic.worst_case.days import FAR_SHARE, HELD_S, Extreme, longest_gap
from satvis.analytic.worst_case.whole_mission import GroundTrack, OrbitTables, perigee_count
from satvis.base.constants import DAY_S, WGS84_RADIUS_KM
from satvis.mission.cases import Example, Figures, Reentry, Worst, earliest, just
from satvis.mission.examples import examples_of
from satvis.mission.launches import Launches, Offsets, month_words
from satvis.mission.search import Axis, Search
from satvis.mission.tabulated import Candidate, Tabulator
from satvis.mission.trajectories import (
    Cycle,
    Trajectory,
    cycles_between,
    fastest_falls,
    most_perturbed_nodes,
    on_cycle,
    thinnest_air_node_deg,
    trajectory_of,
)
from satvis.values.figures import (
    CONTACT,
    DATA,
    FIRST_CONTACT,
    GAP,
    STORAGE,
    Figure,
    Period,
    Probe,
    figures_of,
    probed_figures,
)
from satvis.values.link import Link, Refraction
from satvis.values.scenario import Scenario

# Beyond this, a pass can outlast a revolution, and the Sun and the Moon stretch the orbit.
MOST_ECCENTRICITY = 0.1
# Altitudes lie this share apart. An ellipse meets a range of them anyway, and needs fewer.
_ALTITUDE_STEP = 0.01
_STEPS_A_VARIATION = 3
_INCLINATION_STEP_DEG = 0.5
_MOST_STEPS = 16
# The first steps of the search in the drag, and in the angles that set the air or the tides.
_DRAG_STEP = 0.25
_DRAG_LEVELS = 0.3, 0.6, 1.0
_ANGLE_STEP_DEG = 60.0
# The shortest cycles in the ranges, and the most launches on them: if kept, and if falling.
_MOST_CYCLES = 8
_MOST_KEPT_HINTS = 32
_MOST_FALLING_HINTS = 8
# A long spell is sought on this many cycles, at moments this far apart, but no more of them.
_LINGERED_CYCLES = 2
_MOMENT_S = 45 * DAY_S
_MOST_MOMENTS = 12
# A hint's track may move by this share of a turn in the mission, which is under a table's node.
_HINT_TURNS = 1e-4
# Or a hint may miss its moment by this share of the mission.
_HINT_SHARE = 0.04
# For each figure and start, the search flies no more than this.
_MOST_LAUNCHES = 24
_LINGERING_STARTS = 2
# A long spell has many peaks over the launches, and the search may stop beside the top.
_LINGERING_MARGIN = 0.02
# For each figure. A look along a whole mission counts as several.
_MOST_CLOSER_LOOKS = 40
_LOOKS_A_MISSION = 4
# A closer look changes a figure by less than this share.
_IN_DOUBT = 0.15
_SHORTER_SPELLS = 0.005, 0.02


class Found(NamedTuple):
    figures: Figures
    # The launch on which each figure is worst.
    launches: list[Offsets]


def is_within_reach(altitude_km: float, eccentricity: float) -> bool:
    return eccentricity <= MOST_ECCENTRICITY and altitude_km <= HIGHEST_KM


def analytic_figures(launches: Launches, scenario: Scenario, probes: Sequence[Probe] = ()) -> Found:
    """Find the worst of each figure. The scenario has one θ."""
    return _TableSearch(launches, scenario, probes).found()


class _TableSearch:
    def __init__(self, launches: Launches, scenario: Scenario, probes: Sequence[Probe]) -> None:
        self._probes = probes
        self._launches = launches
        self._scenario = scenario
        self._span_s = scenario.mission_end_s - scenario.start_s
        # With no mission the worst case comes unasked, and must be quick.
        self._is_thorough = bool(scenario.mission_days or scenario.uncertainty)
        theta_deg = scenario.min_elevation_deg[0]
        self._tabulator = Tabulator(
            scenario.link, theta_deg, self._span_s, self._is_thorough, probed_figures(probes)
        )
        self._levels = _grid_levels(launches)
        self._search: Search[Figure] = Search(self._fly, self._axes())
        self._candidates: dict[Figure, list[Candidate]] = defaultdict(list)
        self._reentries: list[Reentry] = []

    def found(self) -> Found:
        search = self._search
        grid = [
            Offsets(**dict(zip(self._levels, at, strict=True)))
            for at in product(*self._levels.values())
        ]
        search.add(fastest_falls(self._launches, self._scenario))
        search.add(self._with_drag(grid))
        falls = any(np.ptp(self._trajectory(offsets).altitude_km) for offsets in grid[:1])
        most = _MOST_FALLING_HINTS if falls else _MOST_KEPT_HINTS
        search.add(self._on_cycles(self._neighbours(grid), self._span_s / 2, _MOST_CYCLES, most))
        if self._is_thorough:
            lingering = [figure for figure in (GAP, STORAGE) if falls and self._lingers(figure)]
            for figure in lingering:
                search.add(self._slow_crossings(figure))
            for figure in filter(self._matters, list(self._candidates)):
                for start in search.worst(figure, _LINGERING_STARTS if figure in lingering else 1):
                    search.close_in(figure, start, figure.error / 3, _MOST_LAUNCHES)
        worst = [offsets for f in self._candidates if f == f.base for offsets in search.worst(f)]
        return Found(self._figures(), list(dict.fromkeys(worst)))

    def _matters(self, figure: Figure) -> bool:
        """Tell whether a figure is worth a closer look. A probe is, if its check is in doubt."""
        if self._reentries and figure.ends_with_reentry:
            return False
        badness = max(figure.badness(c.extreme.value) for c in self._candidates[figure])
        bounds = [
            p.bound
            for p in self._probes
            if figure in probed_figures([p]) and figure.unit == p.figure.unit
        ]
        return figure == figure.base or any(abs(badness - b) <= _IN_DOUBT * abs(b) for b in bounds)

    def _axes(self) -> list[Axis]:
        axes = [
            Axis(
                name, (max(levels) - min(levels)) / (len(levels) - 1) / 2, min(levels), max(levels)
            )
            for name, levels in self._levels.items()
            if len(levels) > 1 and name != "node_deg"
        ]
        orbit = self._launches.planned.orbit
        drags = self._launches.drags
        if drags and drags.least != drags.most:
            axes.append(Axis("drag", _DRAG_STEP, 0, 1))
        if drags or is_high(MeanOrbit.of(orbit)):
            axes.append(Axis("node_deg", _ANGLE_STEP_DEG, is_smooth=bool(drags)))
        if drags and perigee_count(MeanOrbit.of(orbit)) > 1:
            axes.append(Axis("perigee_deg", _ANGLE_STEP_DEG, is_smooth=True))
        return axes

    def _with_drag(self, grid: list[Offsets]) -> Iterator[Offsets]:
        """The grid has the least drag. With the most, its two ends pass every altitude."""
        yield from grid
        drags = self._launches.drags
        if drags and drags.least != drags.most:
            range_km = self._launches.ranges.altitude_km
            yield from (at._replace(drag=1.0) for at in grid if abs(at.altitude_km) == range_km)
        yield Offsets()

    def _trajectory(self, offsets: Offsets) -> Trajectory:
        scenario = self._scenario
        return trajectory_of(self._launches.at(offsets), scenario.start_s, scenario.mission_end_s)

    def _fly(self, offsets: Offsets) -> dict[Figure, float]:
        trajectory = self._trajectory(offsets)
        if trajectory.reentry_s:
            words = self._launches.words(trajectory.launch)
            self._reentries.append(Reentry(trajectory.reentry_s, trajectory.launch, words))
        if trajectory.flown_s:
            found = self._tabulator.candidates(trajectory)
        else:
            found = _never_flown(trajectory, self._scenario.link, self._span_s)
        for figure, candidates in found.items():
            self._candidates[figure] += candidates
        badness = {f: max(f.badness(c.extreme.value) for c in each) for f, each in found.items()}
        if not trajectory.reentry_s:
            return badness
        self._tabulator.drop_days_and_store()
        return badness | {f: math.inf for f in badness if f.ends_with_reentry}

    def _neighbours(self, grid: list[Offsets]) -> Iterator[tuple[Offsets, Offsets]]:
        for name, levels in self._levels.items():
            for level, following in pairwise(levels):
                on_level = (offsets for offsets in grid if getattr(offsets, name) == level)
                yield from ((at, at._replace(**{name: following})) for at in on_level)

    def _on_cycles(
        self, pairs: Iterator[tuple[Offsets, Offsets]], time_s: float, cycles: int, most: int
    ) -> Iterator[Offsets]:
        """Give the launches between the pairs whose tracks repeat soonest at this time."""

        def drift_of(offsets: Offsets, at_s: float = time_s) -> float:
            return self._trajectory(offsets).orbit_at(at_s).drift()

        crossings: list[tuple[Cycle, tuple[Offsets, Offsets]]] = []
        for pair in pairs:
            if not any(self._trajectory(end).flown_s < time_s for end in pair):
                between = islice(cycles_between(*map(drift_of, pair)), cycles)
                crossings += [
                    (c, pair) for c in between if c.days * DAY_S <= max(self._span_s, DAY_S)
                ]
        shortest = sorted({cycle for cycle, _ in crossings})[:cycles]
        crossings = sorted((c for c in crossings if c[0] in shortest), key=lambda c: c[0])
        for cycle, pair in crossings[:most]:
            revolutions = self._span_s / DAY_S * cycle.revolutions / cycle.days
            change = min(abs(drift_of(end, self._span_s) - drift_of(end, 0)) for end in pair)
            tolerance = max(_HINT_TURNS / revolutions, _HINT_SHARE * change)
            yield on_cycle(cycle, pair, drift_of, tolerance)

    def _lingers(self, figure: Figure) -> bool:
        """Tell whether some fall has a spell that outlasts the tables, and that may matter."""
        if figure not in self._candidates or (figure == STORAGE and self._reentries):
            return False
        flown = (c.extreme for c in self._candidates[figure] if not c.trajectory.reentry_s)
        if figure == GAP:
            return any(extreme.length_s >= HELD_S for extreme in flown)
        return self._tabulator.store_lingers

    def _slow_crossings(self, figure: Figure) -> Iterator[Offsets]:
        """Give falls that cross a cycle at each of many moments, as slowly as they can."""
        (worst,) = self._search.worst(figure)
        shape = Offsets(inclination_deg=worst.inclination_deg, eccentricity=worst.eccentricity)
        range_km = self._launches.ranges.altitude_km
        # Each launch of this path comes down to any altitude sooner than the one before.
        path = [shape._replace(altitude_km=km) for km in dict.fromkeys([range_km, -range_km])]
        if "drag" in (axis.name for axis in self._axes()):
            path += [path[-1]._replace(drag=share) for share in _DRAG_LEVELS]
        count = min(math.ceil(self._span_s / _MOMENT_S), _MOST_MOMENTS)
        for time_s in (self._span_s * (k + 0.5) / count for k in range(count)):
            launch = self._launches.at(path[-1]._replace(drag=0.0))
            node_deg = thinnest_air_node_deg(launch, self._scenario.start_s + time_s)
            turned = (offsets._replace(node_deg=node_deg) for offsets in path)
            yield from self._on_cycles(pairwise(turned), time_s, _LINGERED_CYCLES, _LINGERED_CYCLES)

    def _figures(self) -> Figures:
        link = self._scenario.link
        candidates = {
            f: _refined(f, each) if self._matters(f) else each
            for f, each in self._candidates.items()
        }
        for figure in candidates:
            # The wait after a launch into the end of a pass is a gap too, and a gap fills a store.
            if figure.base == GAP:
                candidates[figure] += candidates[FIRST_CONTACT.with_missed(figure.missed_passes)]
        if STORAGE in candidates:
            candidates[STORAGE] += [_filling(gap, link) for gap in candidates[GAP]]
        worst = {figure: self._worst(figure, each) for figure, each in candidates.items()}
        if not worst[CONTACT].value:
            worst[FIRST_CONTACT] = worst[CONTACT]._replace(value=None)
        for figure in (figure for figure in worst if figure.base == STORAGE):
            data = worst[DATA.with_missed(figure.missed_passes)]
            if (data.value or 0) < link.generation_mbit_s * DAY_S:
                worst[figure] = data._replace(value=None)
        return Figures(worst, earliest(self._reentries))

    def _with_margin(self, figure: Figure, value: float) -> float:
        """Allow for a peak of a long spell that lies between the launches that were flown.

        With drag it gets all of the margin. Otherwise it gets back what a closer look took, as that
        look is of one launch, and a pass that barely comes there may not come on the next.
        """
        most = value * (1 + _LINGERING_MARGIN)
        if not self._launches.drags:
            first_looks = (candidate.extreme.value for candidate in self._candidates[figure])
            most = min(most, max(value, *first_looks)) if self._axes() else value
        return most if figure.base == STORAGE else min(most, self._span_s)

    def _worst(self, figure: Figure, candidates: list[Candidate]) -> Worst:
        """Take the worst value, and the examples that are surest to come near it."""

        def surety(candidate: Candidate) -> float:
            return figure.badness(candidate.extreme.value) - candidate.extreme.shortfall

        worst = max(candidates, key=lambda candidate: figure.badness(candidate.extreme.value))
        value = worst.extreme.value
        surest = max(candidates, key=surety)
        is_near = figure.badness(value) - surety(surest) <= FAR_SHARE * value
        shown = [surest, worst] if is_near and surest is not worst else [worst]
        if worst.extreme.length_s > HELD_S:
            # The longest spell is about to be cut in two, and a shorter one has more room.
            for share in _SHORTER_SPELLS:
                shorter = (c for c in candidates if surety(c) < surety(worst) - share * value)
                shown += sorted(shorter, key=surety)[-1:]
        extreme, trajectory, _ = shown[0]
        is_lingering = figure.more_is_worse and HELD_S < worst.extreme.length_s < self._span_s
        if is_lingering and not trajectory.reentry_s:
            value = self._with_margin(figure, value)

        scenario = self._scenario
        words = self._launches.words(trajectory.launch) or ["with the ground track at its worst"]
        examples = [partial(examples_of, figure, c.trajectory, c.extreme, scenario) for c in shown]
        if trajectory.reentry_s and figure.period in (Period.WHOLE_MISSION, Period.LONGEST_GAP):
            words.append(f"with a re-entry {month_words(trajectory.reentry_s - scenario.start_s)}")
            whole = Example((trajectory.launch,), scenario.start_s, scenario.mission_end_s)
            return Worst(
                value, ", ".join(words), trajectory.launch, (partial(just, whole), *examples)
            )
        if trajectory.changes and figure.period not in (Period.WHOLE_MISSION, Period.FROM_LAUNCH):
            words.append(month_words(min(extreme.elapsed_s, trajectory.flown_s - 1)))
        return Worst(value, ", ".join(words), trajectory.launch, tuple(examples))


def _grid_levels(launches: Launches) -> dict[str, list[float]]:
    """Give the offsets of the grid along each of its axes."""

    def levels(size: float, step: float) -> list[float]:
        steps = min(math.ceil(2 * size / step - 1e-9), _MOST_STEPS)
        return list(np.linspace(-size, size, steps + 1).tolist())

    orbit, ranges = launches.planned.orbit, launches.ranges
    variation_km = orbit.eccentricity * (WGS84_RADIUS_KM + orbit.altitude_km)
    step_km = max(_ALTITUDE_STEP * orbit.altitude_km, variation_km / _STEPS_A_VARIATION)
    # With its perigee free, the longest ellipse meets every altitude that a shorter one does.
    rounder = -min(ranges.eccentricity, orbit.eccentricity)
    grid = {
        "altitude_km": levels(ranges.altitude_km, step_km),
        "inclination_deg": levels(ranges.inclination_deg, _INCLINATION_STEP_DEG),
        "eccentricity": list(dict.fromkeys([ranges.eccentricity, rounder])),
    }
    if is_high(MeanOrbit.of(orbit)):
        grid["node_deg"] = most_perturbed_nodes(
            orbit, np.arange(0, 360, _ANGLE_STEP_DEG / 2).tolist()
        )
    return grid


def _never_flown(
    trajectory: Trajectory, link: Link, span_s: float
) -> dict[Figure, list[Candidate]]:
    """Give the figures of a satellite that has re-entered before the mission starts."""
    values = dict.fromkeys(figures_of(link, span_s), 0.0) | {GAP: span_s}
    return {
        f: [Candidate(Extreme(v, 0.0, 0.0, 0.0, span_s), trajectory)] for f, v in values.items()
    }


def _refined(figure: Figure, candidates: list[Candidate]) -> list[Candidate]:
    """Look closer at the worst candidate, until one that is final comes near it.

    A table can show two passes missed together that no track misses together. A finer table is
    then less bad, and the next candidate leads.
    """

    def badness(candidate: Candidate) -> float:
        return figure.badness(candidate.extreme.value)

    # Launches share their tables, so many candidates are the same.
    distinct = {c.extreme._replace(elapsed_s=0.0): c for c in reversed(candidates)}
    candidates = list(distinct.values())[::-1]
    looks = 0
    while looks < _MOST_CLOSER_LOOKS:
        leader = max(candidates, key=badness)
        final = max((badness(c) for c in candidates if not c.refined), default=-math.inf)
        if not leader.refined or badness(leader) - final <= FAR_SHARE / 4 * leader.extreme.value:
            break
        candidates = [c for c in candidates if c is not leader] + leader.refined()
        looks += _LOOKS_A_MISSION if leader.extreme.length_s > HELD_S else 1
    return candidates


def _filling(gap: Candidate, link: Link) -> Candidate:
    """Give what a store holds at the end of a gap, if it was empty at the start."""
    return Candidate(gap.extreme.times(link.generation_mbit_s), gap.trajectory)


def station_gap_s(view: View, scenario: Scenario) -> float | None:
    """Find one station's longest gap in the long run, from any node and perigee.

    The orbit is kept as the view has it. None stands for an orbit beyond the tables, and for a
    satellite that is always in view.
    """
    orbit = replace(view.orbit, perigee_rad=0.0)
    if not is_within_reach(orbit.altitude_km, orbit.eccentricity):
        return None
    link = Link((view.station,), rules=(Refraction(),) if view.refraction else ())
    span_s = scenario.long_run_end_s - scenario.start_s
    held_s = min(span_s, HELD_S)
    by_perigee = OrbitTables(orbit, link, view.min_elevation_deg, perigee_count(orbit))
    gap_s = max(longest_gap(table, held_s).value for table in by_perigee.tables)
    if not any(table.contact.sent[-1] for table in by_perigee.tables):
        return span_s
    if gap_s >= held_s:
        track = GroundTrack(np.array([0, span_s]), [orbit] * 2, np.zeros_like, [by_perigee])
        gap_s = max(gap_s, track.longest_gap().value)
    return gap_s or None
