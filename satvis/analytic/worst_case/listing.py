"""The contacts of given revolutions, read from tables and laid out in time.

Method. One orbit, held as it is, is listed as a few *chains* of revolutions. The node comes back
close to where it was after q revolutions, for the best fraction p/q of its drift, and has by then
stood at q evenly spread longitudes. So some chains of that length, side by side, begin a revolution
at about every node of the table.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.worst_case.table import RevolutionTable, StationArcs
from satvis.base.arrays import Floats, Ints, counted_out
from satvis.values.contact_list import ContactList, ContactSteps

# Arcs of one station that lie closer than this are one pass, cut by the end of a revolution.
_SAME_PASS_S = 30.0


class Revolutions(NamedTuple):
    """Some that are read from one table."""

    table: RevolutionTable
    node: Ints
    begin_s: Floats
    period_s: Floats


class _TimedArcs(NamedTuple):
    station: Ints
    start_s: Floats
    end_s: Floats
    rates_mbit_s: Floats

    @classmethod
    def of(cls, parts: Sequence[Revolutions], arcs_of_parts: Sequence[StationArcs]) -> Self:
        laid = []
        for (_, node, begin_s, period_s), arcs in zip(parts, arcs_of_parts, strict=True):
            first = arcs.first_of_node[node]
            revolution, later = counted_out(arcs.first_of_node[node + 1] - first)
            arc = first[revolution] + later
            start_s = begin_s[revolution] + arcs.start[arc] * period_s[revolution]
            end_s = begin_s[revolution] + arcs.end[arc] * period_s[revolution]
            laid.append(cls(arcs.station[arc], start_s, end_s, arcs.rates_mbit_s[arc]))
        return cls._make(map(np.concatenate, zip(*laid, strict=True)))

    def numbers(self) -> Ints:
        """Number the arcs, so that those which run on from each other share a number."""
        order = np.lexsort((self.start_s, self.station))
        apart_s = self.start_s[order[1:]] - self.end_s[order[:-1]]
        goes_on = (np.diff(self.station[order]) == 0) & (apart_s < _SAME_PASS_S)
        numbers = np.zeros(len(order), int)
        numbers[order[1:]] = np.cumsum(~goes_on)
        return numbers

    def holding(self, parts: "_TimedArcs") -> Ints:
        """Find the arc in which each part lies. Complex numbers sort by station, then by time."""
        starts = self.station + 1j * self.start_s
        order = starts.argsort()
        middles = parts.station + 0.5j * (parts.start_s + parts.end_s)
        return order[starts[order].searchsorted(middles) - 1]


def listed(parts: Sequence[Revolutions], spans_s: Floats, with_data: bool) -> ContactList:
    """List the contacts. Those outside the spans are cut off."""
    arcs = _TimedArcs.of(parts, [part.table.arcs for part in parts])
    station, start_s, end_s, rate_mbit_s = arcs
    pass_index = part_index = arcs.numbers()
    if unmasked := [part.table.unmasked_arcs for part in parts if part.table.unmasked_arcs]:
        passes = _TimedArcs.of(parts, unmasked)
        pass_index = passes.numbers()[passes.holding(arcs)]
    last_s = spans_s[spans_s[:, 0].searchsorted(start_s, "right") - 1, 1]

    def in_pieces(rate: Floats) -> ContactSteps:
        pieces = rate.shape[1]
        inner_s = (start_s + k * (end_s - start_s) / pieces for k in range(1, pieces))
        edges_s = np.minimum([start_s, *inner_s, end_s], last_s).T
        return ContactSteps(
            pass_index=np.repeat(pass_index, pieces),
            part_index=np.repeat(part_index, pieces),
            station=np.repeat(station, pieces),
            start_s=edges_s[:, :-1].ravel(),
            end_s=edges_s[:, 1:].ravel(),
            rate=rate.ravel(),
        ).in_order()

    data = in_pieces(rate_mbit_s) if with_data and rate_mbit_s.shape[1] else None
    return ContactList(spans_s, in_pieces(np.ones((len(station), 1))), data)


class Chains(NamedTuple):
    contacts: ContactList
    period_s: float
    # A row for each chain, with the longitude of each revolution's node as a share of a turn.
    node_turns: Floats
    # How many of each chain's revolutions have all the time that was asked for ahead of them.
    leading: int


def chains_of(table: RevolutionTable, ahead_s: float, with_data: bool) -> Chains:
    """List an orbit so that from about every node on, this much time can be followed."""
    count, period_s, drift = table.node_count, table.contact.period_s, table.orbit.drift()
    leading = Fraction(drift).limit_denominator(count).denominator
    chains = math.ceil(count / leading)
    length = leading + math.ceil(ahead_s / period_s) + 1
    firsts = (np.arange(chains)[:, None] + 0.5) / (chains * leading)
    node_turns = (firsts + drift * np.arange(length)) % 1
    # One revolution is left out between two chains.
    begin_s: Floats = period_s * np.arange(chains * (length + 1), dtype=np.float64).reshape(
        chains, -1
    )
    node = (node_turns.ravel() * count).astype(int) % count
    revolutions = Revolutions(table, node, begin_s[:, :-1].ravel(), np.full(len(node), period_s))
    contacts = listed([revolutions], begin_s[:, [0, -1]], with_data)
    return Chains(contacts, period_s, node_turns, leading)
