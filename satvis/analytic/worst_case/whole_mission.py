"""The worst that an orbit can do along a whole mission, from any node, phase and perigee.

Method. The orbit is tabulated at some *waypoints* of the mission, each at several places of the
perigee. Secular rates give the node and the perigee of every revolution, as offsets from those at
the start.

- The total for every starting node and perigee is a circular correlation of those offsets with the
  tables, which two Fourier transforms give at once.
- A gap can last for weeks where the track all but repeats. One bit for each starting node says
  whether a revolution has no contact, so the longest run of them is found for all starts at once.
- So can the filling of a store. That is followed by Lindley's recursion from some starts, and then
  from starts ever closer to the worst of them.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.worst_case.days import (
    FAR_SHARE,
    HELD_S,
    ContactEdges,
    Extreme,
    StoreSteps,
    contact_edges,
    least_with_ends,
    node_longitude_rad,
    store_steps,
)
from satvis.analytic.worst_case.listing import Revolutions, listed
from satvis.analytic.worst_case.table import NODE_COUNT, Cumulative, RevolutionTable, tabulate
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.values.contact_list import SPAN_MARGIN_S, ContactList
from satvis.values.link import Link

Bits = NDArray[np.uint64]

# Between two places of the perigee, the lowest altitude over a station is missed by this share.
_MISSED_ALTITUDE = 0.003
# An orbit whose altitude varies by less than this share is a circle.
_ROUND_VARIATION = 0.0005
_MOST_PERIGEES = 48
# Rates are added up over this many even steps of time.
_TIME_STEPS = 1000
# Gaps are sought from so many places of the perigee that they make about this many revolutions.
_GAP_REVOLUTIONS = 30_000
_FEWEST_START_PERIGEES = 3
# Of the starts that have the longest runs, this many are followed to the second.
_TIMED_STARTS = 12
# In a run this long, one revolution more or less does not matter, and one start will do.
_LONG_RUN = 400
# A store is followed from this many starts, and then twice from half as many around the worst.
_STORE_STARTS = 24
# Steps of an irrational share spread starts evenly, whatever cycle the track may have.
_GOLDEN_SHARE = (math.sqrt(5) - 1) / 2
_BYTE = 8


class Start(NamedTuple):
    node: int
    # Which of the tabulated places the perigee has.
    perigee: int


def perigee_count(orbit: MeanOrbit) -> int:
    """Count the places of the perigee that an orbit needs tables for.

    It is a multiple of four, which puts a perigee at each end of the track's reach.
    """
    variation = orbit.altitude_variation
    if variation < _ROUND_VARIATION:
        return 1
    half_step_rad = math.acos(max(1 - _MISSED_ALTITUDE * (1 - variation) / variation, 0))
    return min(4 * math.ceil(math.pi / half_step_rad / 4), _MOST_PERIGEES)


def enclosing(orbit: MeanOrbit, perigee_rad: float, step_rad: float) -> MeanOrbit:
    """Give the orbit that stands for a step of the perigee, on the safe side.

    The altitude at any place is linear in the eccentricity vector. Lengthened by this much, the
    vectors of the steps are the corners of a polygon that encloses the circle of all of them.
    """
    if step_rad > math.pi:
        return orbit
    longer = orbit.eccentricity / math.cos(step_rad / 2)
    return replace(orbit, perigee_rad=perigee_rad, eccentricity=longer).with_drift(orbit.drift())


class OrbitTables:
    """The tables of one orbit for each place of its perigee, and what a mission needs of them."""

    def __init__(
        self,
        orbit: MeanOrbit,
        link: Link,
        theta_deg: float,
        perigees: int,
        node_count: int = NODE_COUNT,
    ) -> None:
        step_rad = math.tau / perigees
        orbits = (enclosing(orbit, k * step_rad, step_rad) for k in range(perigees))
        self.tables = [tabulate(at_perigee, link, theta_deg, node_count) for at_perigee in orbits]
        self._generation_mbit_s = link.generation_mbit_s

    @cached_property
    def edges(self) -> ContactEdges:
        """For a perigee anywhere from each place to the next: only what both have."""
        first_rise, last_set = np.stack([contact_edges(t.contact) for t in self.tables], axis=1)
        return ContactEdges(
            first_rise=np.maximum(first_rise, np.roll(first_rise, -1, axis=0)),
            last_set=np.minimum(last_set, np.roll(last_set, -1, axis=0)),
        )

    @cached_property
    def no_contact_bytes(self) -> NDArray[np.uint8]:
        """One bit for each node, indexed by the perigee and the bit and the byte of a shift."""
        count = self.tables[0].node_count
        twice = np.tile(self.edges.first_rise == np.inf, 2)
        packed = [np.packbits(twice[:, bit : bit + 2 * count - _BYTE], 1) for bit in range(_BYTE)]
        return sliding_window_view(np.stack(packed, axis=1), count // _BYTE, axis=-1)

    @cached_property
    def steps(self) -> Floats:
        """The `StoreSteps` of each perigee, as one array."""
        each = [store_steps(table.sent_data, self._generation_mbit_s) for table in self.tables]
        return np.stack(each, axis=1).reshape(len(StoreSteps._fields), -1)


class _Leg(NamedTuple):
    """The revolutions from one waypoint to the next."""

    revolutions: slice
    earlier: OrbitTables
    later: OrbitTables


class GroundTrack:
    """Where each revolution of a mission begins, against the first."""

    def __init__(
        self,
        elapsed_s: Floats,
        orbits: Sequence[MeanOrbit],
        progress: Callable[[Floats], Floats],
        waypoints: Sequence[OrbitTables],
    ) -> None:
        """It flies the `orbits` at `elapsed_s`. `progress` counts the waypoints passed by then."""
        self._waypoints = waypoints
        self._perigees = len(waypoints[0].tables)
        self._node_count = waypoints[0].tables[0].node_count
        self.span_s = float(elapsed_s[-1])
        time_s = np.linspace(0, self.span_s, _TIME_STEPS + 1)
        middle_s = (time_s[:-1] + time_s[1:]) / 2
        rates_rad_s = np.transpose([orbit.rates() for orbit in orbits])
        # If the orbit never changes, any moment of the mission could as well be its launch.
        self.is_steady = not np.ptp(rates_rad_s, axis=1).any()
        turns, perigee_turns, node_turns = (
            np.append(0, np.cumsum(np.interp(middle_s, elapsed_s, rate_rad_s) * time_s[1]))
            / math.tau
            for rate_rad_s in rates_rad_s
        )
        self._whole = int(turns[-1])
        self._rest = float(turns[-1]) - self._whole
        # The whole revolutions, and the two after them that the mission may end in.
        revolution = np.arange(self._whole + 2)
        beyond = np.maximum(revolution - turns[-1], 0)
        last = orbits[-1]
        self._begin_s = np.interp(revolution, turns, time_s)
        self._begin_s += beyond * math.tau / last.rates().argument_rad_s
        node_turns = np.interp(revolution, turns, node_turns) + beyond * last.drift()
        self._shift: Ints = np.rint(node_turns * self._node_count).astype(int) % self._node_count
        self._perigee_steps = np.interp(revolution + 0.5, turns, perigee_turns) * self._perigees
        self._nearest_perigee: Ints = np.rint(self._perigee_steps).astype(int)
        self._perigee_before: Ints = np.floor(self._perigee_steps).astype(int)
        self._progress = progress(self._begin_s[:-1])

    def _legs(self) -> Iterator[_Leg]:
        count = max(len(self._waypoints) - 1, 1)
        cuts = [0, *self._progress.searchsorted(np.arange(1, count)), len(self._progress)]
        for k in range(count):
            later = self._waypoints[min(k + 1, len(self._waypoints) - 1)]
            yield _Leg(slice(cuts[k], cuts[k + 1]), self._waypoints[k], later)

    def least_total(
        self, cumulative_of: Callable[[RevolutionTable], Cumulative]
    ) -> tuple[Extreme, Start]:
        """Find the least that is sent in the whole mission, and the start that gives it."""
        shape = self._perigees, self._node_count
        spectrum = np.zeros((self._perigees, self._node_count // 2 + 1), complex)
        cell = self._nearest_perigee % self._perigees * self._node_count + self._shift
        for k, waypoint in enumerate(self._waypoints):
            # A revolution between two waypoints counts for a share of each.
            share = np.maximum(1 - np.abs(self._progress[: self._whole] - k), 0)
            visits = np.bincount(cell[: self._whole], share, math.prod(shape)).reshape(shape)
            totals = [cumulative_of(table).totals for table in waypoint.tables]
            spectrum += np.fft.rfft2(totals) * np.fft.rfft2(visits).conj()
        whole = np.fft.irfft2(spectrum, shape)
        perigee = int(whole.min(axis=1).argmin())
        first = self._waypoints[0].tables[perigee]
        last = self._waypoints[-1].tables[(perigee + self._nearest_perigee[-1]) % self._perigees]
        shifts = int(self._shift[-2]), int(self._shift[-1])
        ends = cumulative_of(first), cumulative_of(last)
        least = least_with_ends(first, ends, whole[perigee], shifts, self._rest, self.span_s)
        return least, Start(int(least.node_longitude_rad / math.tau * self._node_count), perigee)

    def extreme(self, value: float, start: Start, from_s: float, until_s: float) -> Extreme:
        """Place an example by the middle of its spell, where the track moves least."""
        middle = min(int(self._begin_s.searchsorted((from_s + until_s) / 2)), self._whole)
        node = (start.node + int(self._shift[middle])) % self._node_count
        return Extreme(
            value=value,
            node_longitude_rad=node_longitude_rad(node, self._node_count),
            perigee_rad=math.tau * (start.perigee + self._perigee_steps[middle]) / self._perigees,
            into_s=from_s - float(self._begin_s[middle]),
            length_s=until_s - from_s,
            # Its neighbours were not followed, so an example from a table goes first.
            shortfall=FAR_SHARE / 2 * value,
            elapsed_s=from_s,
        )

    def _no_contact(self, perigee: int) -> Bits:
        """Give a row for each revolution, with the bit set of each start that has no contact."""
        rows = np.empty((len(self._progress), self._node_count // _BYTE), np.uint8)
        for revolutions, earlier, later in self._legs():
            byte, bit = np.divmod(self._shift[revolutions], _BYTE)
            place = (perigee + self._perigee_before[revolutions]) % self._perigees, bit, byte
            rows[revolutions] = earlier.no_contact_bytes[place]
            if later is not earlier:
                rows[revolutions] |= later.no_contact_bytes[place]
        return rows.view(np.uint64)

    def longest_gap(self, from_launch: bool = False) -> Extreme:
        """Find the longest gap, or the longest that the mission can begin with."""
        count = max(_GAP_REVOLUTIONS // len(self._shift), _FEWEST_START_PERIGEES)
        count = self._perigees if from_launch else min(count, self._perigees)
        perigees = [k * self._perigees // count for k in range(count)]
        runs_of = runs_from_second_row if from_launch else longest_runs
        runs = {perigee: runs_of(self._no_contact(perigee)) for perigee in perigees}
        perigee = max(runs, key=lambda perigee: runs[perigee].length)
        # A run of one revolution less can be the longer gap, by where its passes lie.
        nodes = np.concatenate([_some_nodes(bits) for bits in runs[perigee][1:]])
        nodes = nodes[:1] if runs[perigee].length >= _LONG_RUN else nodes
        since_s, until_s = self._gaps_s(nodes, perigee)
        is_first = since_s <= self._begin_s[1]
        gap_s = (until_s - since_s) * (is_first if from_launch else 1)
        row, end = np.unravel_index(gap_s.argmax(), gap_s.shape)
        spell_s = float(since_s[row, end]), float(until_s[row, end])
        return self.extreme(float(gap_s[row, end]), Start(int(nodes[row]), perigee), *spell_s)

    def _gaps_s(self, nodes: Ints, perigee: int) -> tuple[Floats, Floats]:
        """Give the start and the end of the gap that ends in each revolution, for each node."""
        first_rise, last_set = np.empty((2, len(nodes), len(self._progress)))
        for revolutions, earlier, later in self._legs():
            node = (nodes[:, None] + self._shift[revolutions]) % self._node_count
            place = (perigee + self._perigee_before[revolutions]) % self._perigees, node
            rises = earlier.edges.first_rise[place], later.edges.first_rise[place]
            first_rise[:, revolutions] = np.maximum(*rises)
            last_set[:, revolutions] = earlier.edges.last_set[place]
        begin_s, period_s = self._begin_s[:-1], np.diff(self._begin_s)
        has_contact = first_rise < np.inf
        set_s = np.where(has_contact, begin_s + last_set * period_s, 0)
        since_s = np.maximum.accumulate(np.pad(set_s, ((0, 0), (1, 0))), axis=1)
        rise_s = np.where(has_contact, begin_s + first_rise * period_s, 0)
        until_s = np.minimum(np.pad(rise_s, ((0, 0), (0, 1)), constant_values=np.inf), self.span_s)
        return since_s, until_s

    def start_of(self, extreme: Extreme) -> Start:
        """Give the start from which the track comes to an extreme of this mission."""
        revolution = int(np.abs(self._begin_s - (extreme.elapsed_s - extreme.into_s)).argmin())
        node = int(extreme.node_longitude_rad / math.tau * self._node_count)
        perigee = extreme.perigee_rad / math.tau * self._perigees - self._perigee_steps[revolution]
        return Start((node - int(self._shift[revolution])) % self._node_count, round(perigee))

    @property
    def revolutions(self) -> int:
        return len(self._progress)

    @property
    def _nodes_a_revolution(self) -> float:
        return abs(self._waypoints[0].tables[0].orbit.drift()) * self._node_count

    def spread_starts(self, hints: Sequence[Start], count: int) -> list[Start]:
        """Add starts to the hints. A track that repeats is the same a revolution on."""
        node, perigee = hints[0]
        step = self._nodes_a_revolution
        return [*hints] + [
            Start(node + int(k * _GOLDEN_SHARE % 1 * step), perigee + k * self._perigees // count)
            for k in range(1, count)
        ]

    def first_starts(self, gaps: Sequence[Extreme], count: int) -> list[Start]:
        """Give starts for the wait after a launch, which differs from node to node.

        The first are launched as the given gaps of this mission begin. Of the rest, half lie all
        round the Earth. Half have a pass in their first revolution, as a wait is longest after one.
        """
        starts = []
        for gap in gaps:
            start = self.start_of(gap)
            revolution = max(int(self._begin_s.searchsorted(gap.elapsed_s)) - 1, 0)
            shift, turn = int(self._shift[revolution]), int(self._nearest_perigee[revolution])
            starts.append(Start(start.node + shift, start.perigee + turn))
        has_pass = self._waypoints[0].edges.first_rise < np.inf
        for chosen in (np.ones_like(has_pass), has_pass):
            perigee, node = np.nonzero(chosen)
            rows = np.linspace(0, len(node) - 1, min(count // 2, len(node))).astype(int)
            starts += map(Start, node[rows].tolist(), perigee[rows].tolist())
        return starts

    def listed(self, starts: Sequence[Start], until_s: float, with_data: bool) -> ContactList:
        """List the mission from each start, one after the other. The nearest table serves."""
        nodes, perigees = np.transpose(starts)[..., None]
        first_s = (self._begin_s[-1] + SPAN_MARGIN_S) * np.arange(len(starts))[:, None]
        flown = slice(max(int(self._begin_s[:-1].searchsorted(until_s)), 1))
        perigee = (perigees + self._nearest_perigee[flown]) % self._perigees
        table = (np.rint(self._progress[flown]).astype(int) * self._perigees + perigee).ravel()
        node = ((nodes + self._shift[flown]) % self._node_count).ravel()
        begin_s = (first_s + self._begin_s[flown]).ravel()
        period_s = np.tile(np.diff(self._begin_s)[flown], len(starts))
        order = table.argsort(kind="stable")
        tables = [table for waypoint in self._waypoints for table in waypoint.tables]
        parts = [
            Revolutions(tables[table[rows[0]]], node[rows], begin_s[rows], period_s[rows])
            for rows in np.split(order, np.flatnonzero(np.diff(table[order])) + 1)
        ]
        return listed(parts, np.hstack([first_s, first_s + until_s]), with_data)

    def peak_storage(self, hints: Sequence[Start]) -> Extreme | None:
        """Find the peak of a store that has not been empty for days. Tables show the rest."""
        worst = self._fullest(self.spread_starts(hints, _STORE_STARTS))
        step = self._nodes_a_revolution
        around = _STORE_STARTS // 4
        for reach in (step / _STORE_STARTS * 2, step / _STORE_STARTS * 2 / around):
            if worst:
                node, perigee = self.start_of(worst)
                sides = np.rint(np.linspace(-reach, reach, 2 * around + 1)).astype(int).tolist()
                turns = range(-1, 2) if self._perigees > 1 else ()
                starts = [Start(node + side, perigee) for side in sides]
                worst = self._fullest(starts + [Start(node, perigee + turn) for turn in turns])
        return worst

    def _fullest(self, starts: Sequence[Start]) -> Extreme | None:
        nodes, perigees = np.transpose(starts)[..., None]
        steps = np.empty((len(StoreSteps._fields), len(starts), len(self._progress)))
        for k, (revolutions, earlier, later) in enumerate(self._legs()):
            perigee = (perigees + self._nearest_perigee[revolutions]) % self._perigees
            place = (
                perigee * self._node_count + (nodes + self._shift[revolutions]) % self._node_count
            )
            steps[..., revolutions] = earlier.steps.take(place, axis=1)
            if later is not earlier:
                change = later.steps.take(place, axis=1) - steps[..., revolutions]
                steps[..., revolutions] += (self._progress[revolutions] - k) * change
        now = StoreSteps(*steps)
        balance = np.cumsum(now.change, axis=1)
        lift = np.maximum.accumulate(now.left - balance, axis=1)
        before = np.pad((balance + lift)[:, :-1], ((0, 0), (1, 0)))
        begin_s = self._begin_s[:-1]
        emptied_s = np.maximum.accumulate(begin_s * (lift == now.left - balance), axis=1)
        emptied_s = np.pad(emptied_s[:, :-1], ((0, 0), (1, 0)))
        peak = np.where(begin_s - emptied_s > HELD_S - DAY_S / 2, before + now.rise, 0)
        if not peak.any():
            return None
        row, top = np.unravel_index(peak.argmax(), peak.shape)
        spell_s = float(emptied_s[row, top]), float(begin_s[top])
        return self.extreme(float(peak.max()), starts[int(row)], *spell_s)


class Runs(NamedTuple):
    """The most rows on end that share a bit; the bits that have such a run, and one a row less."""

    length: int
    longest: Bits
    next_longest: Bits


def longest_runs(rows: Bits) -> Runs:
    """Find the longest run of a bit down the rows, by doubling its length and then halving."""
    every_bit = ~np.zeros(rows.shape[1], np.uint64)
    # Row k of level j has the bits that are set in all of the 2^j rows from k on.
    levels: list[Bits] = []
    level = rows
    while level.any():
        levels.append(level)
        size = 1 << len(levels) - 1
        level = level[:-size] & level[size:]
    if not levels:
        return Runs(0, every_bit, every_bit)

    length = 1 << len(levels) - 1
    first = np.flatnonzero(levels[-1].any(axis=1))
    bits = levels[-1][first]
    for power in reversed(range(len(levels) - 1)):
        fits = first + length < len(levels[power])
        longer = bits[fits] & levels[power][first[fits] + length]
        if (goes_on := longer.any(axis=1)).any():
            first, bits, length = first[fits][goes_on], longer[goes_on], length + (1 << power)
    longest = np.bitwise_or.reduce(bits)
    if not 1 < length < _LONG_RUN:
        return Runs(length, longest, longest)
    power = (length - 1).bit_length() - 1
    rest = length - 1 - (1 << power)
    shorter = levels[power][: len(levels[power]) - rest] & levels[power][rest:]
    return Runs(length, longest, np.bitwise_or.reduce(shorter))


def runs_from_second_row(rows: Bits) -> Runs:
    """Find the longest run after the first row, whose passes a launch may just have missed."""
    alive = [~np.zeros_like(rows[0])]
    for row in rows[1:]:
        if not (left := alive[-1] & row).any():
            break
        alive.append(left)
    return Runs(len(alive) - 1, alive[-1], alive[max(len(alive) - 2, 0)])


def _some_nodes(bits: Bits) -> Ints:
    """Pick nodes evenly from those whose bit is set, with the middle one first."""
    nodes = np.flatnonzero(np.unpackbits(bits.view(np.uint8)))
    shares = (0.5 + np.arange(_TIMED_STARTS) / _TIMED_STARTS) % 1
    return np.asarray(nodes[(shares * len(nodes)).astype(int)])
