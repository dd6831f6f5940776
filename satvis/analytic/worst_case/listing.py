"""The contacts of given revolutions, read from tables and laid out in time.

Method. One orbit, held as it is, is listed as a few *chains* of revolutions. The node comes back
close to where it was after q revolutions, for the best fraction p/q of its drift, and has by then
stood at q evenly spread longitudes. So some chains of that length, side by side, begin a revolution
at about every node of the table.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from satvis.analytic.worst_case.table import RevolutionTable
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


def listed(parts: Sequence[Revolutions], spans_s: Floats, with_data: bool) -> ContactList:
    """List the contacts. Those outside the spans are cut off."""
    stations, starts_s, ends_s, rates = [], [], [], []
    for table, node, begin_s, period_s in parts:
        arcs = table.arcs
        first = arcs.first_of_node[node]
        revolution, later = counted_out(arcs.first_of_node[node + 1] - first)
        arc = first[revolution] + later
        stations.append(arcs.station[arc])
        starts_s.append(begin_s[revolution] + arcs.start[arc] * period_s[revolution])
        ends_s.append(begin_s[revolution] + arcs.end[arc] * period_s[revolution])
        rates.append(arcs.rates_mbit_s[arc])
    station, start_s, end_s, rate_mbit_s = map(np.concatenate, (stations, starts_s, ends_s, rates))

    order = np.lexsort((start_s, station))
    goes_on = (np.diff(station[order]) == 0) & (
        start_s[order[1:]] - end_s[order[:-1]] < _SAME_PASS_S
    )
    pass_index = np.zeros(len(order), int)
    pass_index[order[1:]] = np.cumsum(~goes_on)
    last_s = spans_s[spans_s[:, 0].searchsorted(start_s, "right") - 1, 1]

    def in_pieces(rate: Floats) -> ContactSteps:
        pieces = rate.shape[1]
        inner_s = (start_s + k * (end_s - start_s) / pieces for k in range(1, pieces))
        edges_s = np.minimum([start_s, *inner_s, end_s], last_s).T
        owners = (np.repeat(column, pieces) for column in (pass_index, station))
        times_s = edges_s[:, :-1].ravel(), edges_s[:, 1:].ravel()
        return ContactSteps(next(owners), next(owners), *times_s, rate.ravel()).in_order()

    data = in_pieces(rate_mbit_s) if with_data and rate_mbit_s.shape[1] else None
    return ContactList(spans_s, in_pieces(np.ones((len(order), 1))), data)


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
