"""Flying one trajectory through tables of a revolution, which gives candidates for each figure.

Method. The orbit is tabulated at the start and the end of the mission, and at waypoints between.
Waypoints lie on a fixed ladder of altitudes, so that all the launches of a search share their
tables. Each waypoint gives the worst of a few days, and the whole track gives totals and the spells
that last longer. A table errs on the safe side, so each candidate says how to look at it more
closely.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.days import (
    FAR_SHARE,
    HELD_S,
    Extreme,
    ShortSpells,
    least_in_24_hours,
    with_short_end,
)
from satvis.analytic.worst_case.table import (
    FINER_NODE_COUNTS,
    NODE_COUNT,
    RevolutionTable,
    tabulate,
)
from satvis.analytic.worst_case.whole_mission import (
    GroundTrack,
    OrbitTables,
    enclosing,
    perigee_count,
)
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S, WGS84_RADIUS_KM
from satvis.mission.launches import Launch
from satvis.mission.losses.tabulated import HeldLosses, followed_losses, held_losses
from satvis.mission.losses.worst import is_ranked
from satvis.mission.trajectories import Trajectory, cycles_between
from satvis.simulation.run.batch import keep_freed_memory
from satvis.values.figures import (
    CONTACT,
    CONTACT_24H,
    DATA,
    FIRST_CONTACT,
    GAP,
    PASSES_24H,
    STORAGE,
    Figure,
    figures_of,
)
from satvis.values.link import Link, LostPasses

# A rung of the ladder is this share of the altitude, or this much inclination.
_RUNG_ALTITUDE = 0.01
_RUNG_INCLINATION_DEG = 0.5
# Of a rung: a smaller change is none, and the eccentricity is rounded to about as much.
_NEGLIGIBLE = 0.1
# A fall also has a waypoint on this many of the shortest cycles that it crosses.
_CYCLE_WAYPOINTS = 3
# Where some table has a gap this long, a longer one may lie between the tables.
_FOLLOWED_GAP_S = DAY_S
# On a close look at any 24 hours, the perigee is held for no more of its turn than this.
_HELD_PERIGEE_RAD = math.radians(2)
# About 300 MB.
_MOST_KEPT_TABLES = 1200


class Fineness(NamedTuple):
    """How closely a trajectory is tabulated."""

    # The closest that waypoints lie, and the most of them.
    rungs: float
    waypoints: int
    # The least places of the perigee: of an ellipse that is kept, and of one that falls.
    kept_perigees: int = 1
    falling_perigees: int = 1
    # Of a circle that is kept, and of one that falls. An ellipse has too many tables for more.
    kept_nodes: int = NODE_COUNT
    falling_nodes: int = NODE_COUNT


_USUAL = Fineness(rungs=1, waypoints=16)
# A long gap begins and ends by a small change of the view, so it needs many tables.
_FOR_GAPS = Fineness(rungs=1 / 2, waypoints=12, kept_perigees=64, falling_perigees=8)
_FINEST = Fineness(1 / 16, 32, 384, 24, kept_nodes=16 * NODE_COUNT, falling_nodes=4 * NODE_COUNT)


class Candidate(NamedTuple):
    extreme: Extreme
    trajectory: Trajectory
    # Gives the candidates that finer tables put in its place. None if those would not help.
    refined: "Callable[[], list[Candidate]] | None" = None


class _Waypoints(NamedTuple):
    elapsed_s: list[float]
    orbits: list[MeanOrbit]
    perigees: int
    # Gives the number of waypoints that have been passed at some times, with its fraction.
    progress: Callable[[Floats], Floats]


class _Cell(NamedTuple):
    """What one table stands for: an orbit, a step of its perigee, and a step of the node."""

    orbit: MeanOrbit
    perigee_rad: float
    step_rad: float
    node_count: int = NODE_COUNT
    is_split: bool = False
    has_many_outages: bool = False


class _Held(NamedTuple):
    """What one table shows: with every pass flown, and with the losses."""

    plain: ShortSpells
    losses: HeldLosses

    def extremes(self) -> dict[Figure, Extreme]:
        """A sample of outages can miss the worst spell, so the plain figure is the least."""
        found = self.plain.extremes | self.losses.extremes
        for figure, plain in self.plain.extremes.items():
            found[figure] = _worse(figure, found[figure], plain)
        return found


class _Along(NamedTuple):
    """What is followed along a whole track, besides the totals."""

    plain: tuple[Figure, ...]
    with_losses: tuple[Figure, ...]
    # What the losses can take from each total.
    most_lost: dict[Figure, float]


class Tabulator:
    """Flies trajectories over one link at one θ, and keeps the tables that they share."""

    def __init__(
        self, link: Link, theta_deg: float, span_s: float, is_thorough: bool, probed: list[Figure]
    ) -> None:
        """Unless it `is_thorough`, the finest tables are left out, as they are slow."""
        keep_freed_memory()
        self._link = link
        self._theta_deg = theta_deg
        self._span_s = span_s
        self._is_thorough = is_thorough
        # The figures that need each pass by itself.
        self._listed = [
            f for f in figures_of(link, span_s) if link.rule(LostPasses) or f == PASSES_24H
        ]
        self._listed += probed
        self._kept: dict[tuple[MeanOrbit, int, int], OrbitTables] = {}
        self._short_spells = cache(self._short_spells_of)
        self._in_cell = cache(self._extremes_in)
        self._finest: dict[Launch, dict[Figure, Extreme]] = {}
        # Whether some store may go on filling for longer than a table shows.
        self.store_lingers = False
        self._has_reentered = False

    def drop_days_and_store(self) -> None:
        """Seek these figures no more: after a re-entry, no launch can make them worse."""
        self._has_reentered = True
        self._listed = [figure for figure in self._listed if not figure.ends_with_reentry]

    def candidates(self, trajectory: Trajectory) -> dict[Figure, list[Candidate]]:
        """Give candidates for the worst of each figure. The trajectory must have some length."""
        found = defaultdict(list)
        waypoints = _waypoints(trajectory, _USUAL)
        spells = [self._short_spells(orbit, waypoints.perigees) for orbit in waypoints.orbits]
        for figure, candidate in self._at_waypoints(trajectory, waypoints, spells):
            found[figure].append(candidate)

        every = [held for each in spells for held in each]
        gaps_s = [max(held.plain.extremes[GAP].value for held in each) for each in spells]
        held_s = min(self._span_s, HELD_S)
        follows_gaps = max(gaps_s) >= (min(held_s, _FOLLOWED_GAP_S) if every[1:] else held_s)
        is_gone = bool(trajectory.reentry_s or self._has_reentered)
        follows_store = any(held.plain.store_lingers for held in every) and not is_gone
        plain = {GAP: follows_gaps, FIRST_CONTACT: gaps_s[0] >= held_s, STORAGE: follows_store}
        outlasting = set().union(*(held.losses.outlasting for held in every))
        outlasting -= {f for f in outlasting if f.base != GAP and is_gone}
        along = _Along(
            plain=tuple(figure for figure, is_followed in plain.items() if is_followed),
            with_losses=tuple(f for f in self._listed if plain.get(f.base) or f in outlasting),
            most_lost={
                f: max(h.losses.most_lost[f] for h in every) for f in every[0].losses.most_lost
            },
        )
        self.store_lingers |= follows_store
        track = self._track(trajectory, _FOR_GAPS if follows_gaps else _USUAL)
        for figure, extreme in self._along(track, along, is_finest=False).items():
            refined = partial(self._refined_along, trajectory, along, figure)
            is_coarse = max(gaps_s) >= _FOLLOWED_GAP_S or figure in along.with_losses
            is_refined = self._is_thorough and is_coarse and not trajectory.reentry_s
            found[figure].append(Candidate(extreme, trajectory, refined if is_refined else None))
        if trajectory.reentry_s:
            found[GAP].append(self._last_gap(trajectory, waypoints, spells))
        return found

    def _tables(self, orbit: MeanOrbit, perigees: int, node_count: int) -> OrbitTables:
        """Those that have gone unused for longest make room."""
        key = orbit, perigees, node_count
        tables = self._kept.pop(key, None)
        self._kept[key] = tables or OrbitTables(orbit, self._link, self._theta_deg, *key[1:])
        while sum(k[1] * k[2] // NODE_COUNT for k in self._kept) > _MOST_KEPT_TABLES:
            del self._kept[next(iter(self._kept))]
        return self._kept[key]

    def _short_spells_of(self, orbit: MeanOrbit, perigees: int) -> list[_Held]:
        tables = self._tables(orbit, perigees, NODE_COUNT).tables
        return [self._held(table, self._listed) for table in tables]

    def _held(
        self, table: RevolutionTable, listed: list[Figure], many_outages: bool = False
    ) -> _Held:
        losses = held_losses(table, listed, self._link, self._span_s, many_outages)
        for figure, gap in losses.extremes.items():
            if figure.base == FIRST_CONTACT:
                losses.extremes[figure] = with_short_end(gap, table.longest_stub_s, self._span_s)
        return _Held(ShortSpells.of(table, self._link, self._span_s, self._has_reentered), losses)

    def _extremes_in(self, cell: _Cell, listed: Figure | None) -> dict[Figure, Extreme]:
        """Of the figures that need each pass, it gives only the one that is `listed`."""

        def table_at(turn_rad: float) -> RevolutionTable:
            orbit = enclosing(cell.orbit, cell.perigee_rad + turn_rad, cell.step_rad)
            return tabulate(orbit, self._link, self._theta_deg, cell.node_count)

        held = self._held(table_at(0), [listed] if listed else [], cell.has_many_outages)
        spells = held.plain
        # Where passes barely reach a station, even the perigee's turn within a day tells.
        sweep_rad = cell.orbit.rates().perigee_rad_s * DAY_S
        parts = math.ceil(abs(sweep_rad) / _HELD_PERIGEE_RAD)
        if cell.is_split and parts > 1 and CONTACT_24H in spells.extremes:
            turns_rad = sweep_rad * ((np.arange(parts) + 0.5) / parts - 0.5)
            spells.extremes.update(least_in_24_hours(list(map(table_at, turns_rad.tolist()))))
        return held.extremes()

    def _at_waypoints(
        self, trajectory: Trajectory, waypoints: _Waypoints, spells: list[list[_Held]]
    ) -> Iterator[tuple[Figure, Candidate]]:
        step_rad = math.tau / waypoints.perigees
        last = len(spells) - 1
        for k, (time_s, orbit) in enumerate(
            zip(waypoints.elapsed_s, waypoints.orbits, strict=True)
        ):
            for place, spell in enumerate(spells[k]):
                at_cell = partial(
                    self._in_table, trajectory, _Cell(orbit, place * step_rad, step_rad)
                )
                extremes = spell.extremes()
                for figure, extreme in extremes.items():
                    if figure.base != FIRST_CONTACT:
                        yield figure, at_cell(figure, extreme, time_s)
                        continue
                    if k == 0:
                        yield figure, at_cell(figure, extreme, 0.0)
                    # A mission that begins or ends inside a pass may lose what is left of that.
                    gap = GAP.with_missed(figure.missed_passes)
                    if k in (0, last) and extreme.value > extremes[gap].value:
                        yield gap, at_cell(figure, extreme, time_s)

    def _in_table(
        self, trajectory: Trajectory, cell: _Cell, figure: Figure, extreme: Extreme, time_s: float
    ) -> Candidate:
        """Make a candidate, whose finer tables have more nodes, a split perigee or more outages."""
        finer = []
        counts = [count for count in FINER_NODE_COUNTS if count > cell.node_count]
        counts = counts if self._is_thorough or cell.node_count == NODE_COUNT else []
        # The Sun and the Moon move a high orbit by more than a finer table could tell.
        is_narrow = extreme.shortfall > FAR_SHARE / 2 * extreme.value
        if is_narrow and counts and trajectory.tidal_drift is None:
            finer = [cell._replace(node_count=counts[0])]
        elif cell.step_rad < math.tau and self._is_thorough and not cell.is_split:
            third = cell._replace(step_rad=cell.step_rad / 3, is_split=True)
            sides_rad = cell.perigee_rad + third.step_rad * np.arange(-1, 2)
            finer = [third._replace(perigee_rad=side_rad) for side_rad in sides_rad.tolist()]
        elif self._is_thorough and is_ranked(figure, self._link) and not cell.has_many_outages:
            finer = [cell._replace(has_many_outages=True)]

        def closer(part: _Cell) -> Candidate:
            found = self._in_cell(part, figure if figure in self._listed else None)[figure]
            if part.has_many_outages != cell.has_many_outages:
                # The many outages are another sample, which may lack the worst of the few.
                found = _worse(figure, found, extreme)
            return self._in_table(trajectory, part, figure, found, time_s)

        def refined() -> list[Candidate]:
            return list(map(closer, finer))

        # A spell that the orbit must be held for begins early enough to end within the mission.
        begin_s = max(min(time_s, trajectory.flown_s - extreme.length_s - DAY_S), 0)
        placed = extreme._replace(elapsed_s=begin_s if trajectory.changes else 0.0)
        return Candidate(placed, trajectory, refined if finer else None)

    def _track(self, trajectory: Trajectory, fineness: Fineness) -> GroundTrack:
        _, orbits, perigees, progress = _waypoints(trajectory, fineness)
        node_count = fineness.kept_nodes if len(orbits) == 1 else fineness.falling_nodes
        node_count = node_count if perigees == 1 else NODE_COUNT
        tables = [self._tables(orbit, perigees, node_count) for orbit in orbits]
        flown = [trajectory.orbit_at(time_s) for time_s in trajectory.elapsed_s]
        return GroundTrack(trajectory.elapsed_s, flown, progress, tables)

    def _along(self, track: GroundTrack, along: _Along, is_finest: bool) -> dict[Figure, Extreme]:
        """Give the totals of a whole track, and its longest spells."""
        link = self._link
        totals = {}
        totals[CONTACT], start = track.least_total(lambda table: table.contact)
        if link.rates:
            totals[DATA], start = track.least_total(lambda table: table.sent_data)
        found = {}
        for figure, lost in (dict.fromkeys(totals, 0.0) | along.most_lost).items():
            total = totals[figure.base]
            found[figure] = total._replace(value=max(total.value - lost, 0) / self._span_s * DAY_S)

        hints = [start]
        if GAP in along.plain:
            found[GAP] = track.longest_gap()
            hints.append(track.start_of(found[GAP]))
        if FIRST_CONTACT in along.plain:
            found[FIRST_CONTACT] = track.longest_gap(from_launch=True)
            hints.append(track.start_of(found[FIRST_CONTACT]))
        has_backlog = link.rates and found[DATA].value < link.generation_mbit_s * DAY_S
        if STORAGE in along.plain and not has_backlog and (store := track.peak_storage(hints)):
            found[STORAGE] = store
            hints.append(track.start_of(store))
        if figures := [f for f in along.with_losses if not (has_backlog and f.base == STORAGE)]:
            for figure, spell in followed_losses(track, figures, link, hints, is_finest).items():
                found[figure] = _worse(figure, spell, found.get(figure.base, spell))
        for figure in (figure for figure in found if figure.base == FIRST_CONTACT):
            wait = with_short_end(found[figure], link.longest_stub_s, self._span_s)
            found[figure] = wait._replace(elapsed_s=0.0)
        return found

    def _refined_along(
        self, trajectory: Trajectory, along: _Along, figure: Figure
    ) -> list[Candidate]:
        if trajectory.launch not in self._finest:
            track = self._track(trajectory, _FINEST)
            self._finest[trajectory.launch] = self._along(track, along, is_finest=True)
        extreme = self._finest[trajectory.launch].get(figure)
        return [Candidate(extreme, trajectory)] if extreme else []

    def _last_gap(
        self, trajectory: Trajectory, waypoints: _Waypoints, spells: list[list[_Held]]
    ) -> Candidate:
        """Bound the gap that a re-entry leaves: a contact comes within a gap of each waypoint."""
        gaps_s = [max(held.extremes()[GAP].value for held in each) for each in spells]
        pairs = zip(waypoints.elapsed_s, gaps_s, strict=True)
        since_s = max(
            [
                0,
                *(
                    time_s - gap_s
                    for time_s, gap_s in pairs
                    if gap_s < HELD_S + self._link.outage_s
                ),
            ]
        )
        length_s = self._span_s - since_s
        return Candidate(Extreme(length_s, 0.0, 0.0, 0.0, length_s, elapsed_s=since_s), trajectory)


def _worse(figure: Figure, one: Extreme, other: Extreme) -> Extreme:
    return max(one, other, key=lambda extreme: figure.badness(extreme.value))


def _waypoints(trajectory: Trajectory, fineness: Fineness) -> _Waypoints:
    """Place waypoints by the altitude, or for an orbit that keeps that, by the inclination."""
    first, last = trajectory.orbit_at(0), trajectory.orbit_at(trajectory.flown_s)
    falls = first.altitude_km != last.altitude_km
    values = trajectory.altitude_km if falls else trajectory.inclination_deg

    def rung_of(value: Floats) -> Floats:
        return np.log(value) / _RUNG_ALTITUDE if falls else value / _RUNG_INCLINATION_DEG

    low, high = sorted(rung_of(values[[0, -1]]).tolist())
    perigees = perigee_count(first)
    if high - low < _NEGLIGIBLE * fineness.rungs:
        perigees = max(perigees, fineness.kept_perigees) if perigees > 1 else 1
        return _Waypoints([trajectory.flown_s], [last], perigees, np.zeros_like)

    step = max(2 ** math.ceil(math.log2((high - low) / fineness.waypoints)), fineness.rungs)
    rungs = step * np.arange(math.ceil(low / step + _NEGLIGIBLE), high / step - _NEGLIGIBLE)
    inner = np.exp(rungs * _RUNG_ALTITUDE) if falls else rungs * _RUNG_INCLINATION_DEG
    inner = np.union1d(inner, _cycle_altitudes_km(trajectory) if falls else [])
    # As the altitude falls, minus it rises, which `interp` needs.
    sign = np.sign(values[-1] - values[0])
    ladder = np.unique(
        sign * np.concatenate([values[[0, -1]], inner]).clip(values.min(), values.max())
    )
    elapsed_s = np.interp(ladder, sign * values, trajectory.elapsed_s).tolist()

    def between(time_s: float, value: float) -> MeanOrbit:
        orbit = trajectory.orbit_at(time_s)
        if not falls:
            return orbit
        unit = _NEGLIGIBLE * fineness.rungs * _RUNG_ALTITUDE * value / (WGS84_RADIUS_KM + value)
        eccentricity = unit * round(orbit.eccentricity / unit)
        return trajectory.orbit_with(value, eccentricity, orbit.inclination_deg)

    def progress(time_s: Floats) -> Floats:
        now = sign * np.interp(time_s, trajectory.elapsed_s, values)
        return np.asarray(np.interp(now, ladder, np.arange(len(ladder))))

    inside = map(between, elapsed_s[1:-1], (sign * ladder[1:-1]).tolist())
    perigees = max(perigees, fineness.falling_perigees) if perigees > 1 else 1
    return _Waypoints(elapsed_s, [first, *inside, last], perigees, progress)


def _cycle_altitudes_km(trajectory: Trajectory) -> list[float]:
    """Find where a fall crosses its shortest cycles, to the 100 m that launches can share."""
    drifts = np.array([trajectory.orbit_at(time_s).drift() for time_s in trajectory.elapsed_s])
    order = drifts.argsort()
    cycles = islice(cycles_between(drifts[0], drifts[-1]), _CYCLE_WAYPOINTS)
    # The tracks of a longer cycle lie too close to leave a hole in a few days.
    wanted = [cycle.drift for cycle in cycles if cycle.days * DAY_S <= HELD_S]
    return list(np.interp(wanted, drifts[order], trajectory.altitude_km[order]).round(1).tolist())
