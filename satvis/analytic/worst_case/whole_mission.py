"""The worst that an orbit can do along a whole mission, from any node, phase and perigee.

Method. The mission is cut into phases in which the orbit changes little, and each is tabulated
at several places of the perigee. Secular rates give the node and the perigee of every revolution,
as offsets from those at the start.

- The total for every starting node and perigee is a circular correlation of those offsets with the
  tables, which two Fourier transforms give at once.
- A store can fill, and a gap can last, for weeks where the track all but repeats. So some starts
  are also followed revolution by revolution, among them the one that sends least.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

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
)
from satvis.analytic.worst_case.table import NODE_COUNT, Cumulative, RevolutionTable, tabulate
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.values.link import Link

# Between two places of the perigee, the lowest altitude over a station is missed by this share.
_MISSED_ALTITUDE = 0.003
_MOST_PERIGEES = 48
# Rates are added up over this many even steps of time.
_TIME_STEPS = 1000
# The starts that are followed make about this many revolutions between them.
_FOLLOWED_REVOLUTIONS = 50_000
_FEWEST_STARTS = 32
_MOST_STARTS = 256
# Steps of an irrational share spread the starts evenly over the perigee, however many they are.
_PERIGEE_STEP = math.sqrt(2)


class Start(NamedTuple):
    node: int
    # Which of the tabulated places the perigee has.
    perigee: int


def perigee_count(orbit: MeanOrbit) -> int:
    """Count the places of the perigee that an orbit needs tables for."""
    variation = orbit.altitude_variation
    if variation < _MISSED_ALTITUDE / 2:
        return 1
    half_step_rad = math.acos(max(1 - _MISSED_ALTITUDE * (1 - variation) / variation, 0))
    return min(max(math.ceil(math.pi / half_step_rad), 3), _MOST_PERIGEES)


def tables_by_perigee(
    orbit: MeanOrbit, link: Link, theta_deg: float, count: int
) -> list[RevolutionTable]:
    return [
        tabulate(replace(orbit, perigee_rad=math.tau * k / count), link, theta_deg)
        for k in range(count)
    ]


class GroundTrack:
    def __init__(
        self,
        elapsed_s: Floats,
        orbits: Sequence[MeanOrbit],
        phase_ends_s: Floats,
        tables: Sequence[Sequence[RevolutionTable]],
    ) -> None:
        """The `orbits` hold at the times `elapsed_s`. `tables` are by phase, then by perigee."""
        self._tables = tables
        self._perigees = len(tables[0])
        self.span_s = float(elapsed_s[-1])
        time_s = np.linspace(0, self.span_s, _TIME_STEPS + 1)
        middle_s = (time_s[:-1] + time_s[1:]) / 2
        turns, perigee_turns, node_turns = (
            np.append(0, np.cumsum(np.interp(middle_s, elapsed_s, rate_rad_s) * time_s[1]))
            / math.tau
            for rate_rad_s in np.transpose([orbit.rates() for orbit in orbits])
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
        self._shift: Ints = np.rint(node_turns * NODE_COUNT).astype(int) % NODE_COUNT
        self._perigee_turns = np.interp(revolution + 0.5, turns, perigee_turns)
        self._perigee: Ints = np.rint(self._perigee_turns * self._perigees).astype(int)
        self._perigee %= self._perigees
        self._phase = np.minimum(phase_ends_s.searchsorted(self._begin_s), len(tables) - 1)

    def least_total(
        self, cumulative_of: Callable[[RevolutionTable], Cumulative]
    ) -> tuple[Extreme, Start]:
        """Find the least that is sent in the whole mission, and the start that gives it."""
        shape = self._perigees, NODE_COUNT
        spectrum = np.zeros((self._perigees, NODE_COUNT // 2 + 1), complex)
        cell = (self._perigee * NODE_COUNT + self._shift)[: self._whole]
        for phase, tables in enumerate(self._tables):
            visits = np.bincount(
                cell[self._phase[: self._whole] == phase], minlength=math.prod(shape)
            )
            totals = [cumulative_of(table).totals for table in tables]
            spectrum += np.fft.rfft2(totals) * np.fft.rfft2(visits.reshape(shape)).conj()
        whole = np.fft.irfft2(spectrum, shape)
        perigee = int(whole.min(axis=1).argmin())
        first = self._tables[0][perigee]
        last = self._tables[-1][(perigee + self._perigee[-1]) % self._perigees]
        shifts = int(self._shift[-2]), int(self._shift[-1])
        cumulatives = cumulative_of(first), cumulative_of(last)
        least = least_with_ends(first, cumulatives, whole[perigee], shifts, self._rest, self.span_s)
        return least, Start(int(least.node_longitude_rad / math.tau * NODE_COUNT), perigee)

    def _visited(self, least: Start) -> Ints:
        """Give for each start and revolution its place among the nodes of all tables."""
        count = min(max(_FOLLOWED_REVOLUTIONS // len(self._shift), _FEWEST_STARTS), _MOST_STARTS)
        number = np.arange(count)[:, None]
        # A track that repeats is the same a revolution on, so the starts also divide that step.
        step = self._tables[0][0].orbit.drift() * NODE_COUNT * (1 + 1 / count)
        node = (least.node + (number * step).astype(int) + self._shift) % NODE_COUNT
        perigee = least.perigee + (number * _PERIGEE_STEP * self._perigees).astype(int)
        table = self._phase * self._perigees + (perigee + self._perigee) % self._perigees
        return np.asarray(table * NODE_COUNT + node)[:, :-1]

    def _extreme(
        self, value: float, place: int, revolution: int, into_s: float, length_s: float
    ) -> Extreme:
        table, node = divmod(place, NODE_COUNT)
        return Extreme(
            value=value,
            node_longitude_rad=node_longitude_rad(node, NODE_COUNT),
            perigee_rad=math.tau * table / self._perigees % math.tau,
            into_s=into_s,
            length_s=length_s,
            # Its neighbours were not followed, so an example from a table goes first.
            shortfall=FAR_SHARE / 2 * value,
            elapsed_s=float(self._begin_s[revolution]),
        )

    def longest_gap(self, least: Start) -> Extreme:
        place = self._visited(least)
        by_table = [contact_edges(table.contact) for tables in self._tables for table in tables]
        contacts = ContactEdges(*np.hstack(by_table)[:, place])
        period_s = np.diff(self._begin_s)
        has_contact = contacts.first_rise < np.inf
        set_s = np.where(has_contact, self._begin_s[:-1] + contacts.last_set * period_s, 0)
        since_s = np.maximum.accumulate(np.pad(set_s, ((0, 0), (1, 0))), axis=1)
        rise_s = np.where(has_contact, self._begin_s[:-1] + contacts.first_rise * period_s, 0)
        until_s = np.minimum(np.pad(rise_s, ((0, 0), (0, 1)), constant_values=np.inf), self.span_s)
        gap_s = until_s - since_s
        start, end = np.unravel_index(gap_s.argmax(), gap_s.shape)
        from_s = float(since_s[start, end])
        revolution = min(int(self._begin_s.searchsorted(from_s, "right")) - 1, self._whole)
        into_s = from_s - float(self._begin_s[revolution])
        value = float(gap_s[start, end])
        return self._extreme(value, int(place[start, revolution]), revolution, into_s, value)

    def peak_storage(self, least: Start, steps: Sequence[StoreSteps]) -> Extreme | None:
        """Follow the store by Lindley's recursion. `steps` are those of all tables, in order.

        Only a store that has not been empty for days counts: the tables show the rest better.
        """
        place = self._visited(least)
        now = StoreSteps(*np.hstack(steps)[:, place])
        balance = np.cumsum(now.change, axis=1)
        lift = np.maximum.accumulate(now.left - balance, axis=1)
        before = np.pad((balance + lift)[:, :-1], ((0, 0), (1, 0)))
        begin_s = self._begin_s[:-1]
        emptied_s = np.maximum.accumulate(begin_s * (lift == now.left - balance), axis=1)
        filling_s = begin_s - np.pad(emptied_s[:, :-1], ((0, 0), (1, 0)))
        peak = np.where(filling_s > HELD_S - DAY_S / 2, before + now.rise, 0)
        if not peak.any():
            return None
        start, top = map(int, np.unravel_index(peak.argmax(), peak.shape))
        # An example is placed in the middle of the time in which the store fills.
        middle = int(begin_s.searchsorted(begin_s[top] - filling_s[start, top] / 2))
        return self._extreme(float(peak.max()), int(place[start, middle]), middle, 0.0, 0.0)
