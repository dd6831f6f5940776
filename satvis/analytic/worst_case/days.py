"""The worst that one tabulated orbit can do within a few days, from any node and phase.

Method. Each revolution moves the node by a fixed number of nodes. So every starting node is
followed through the table at once, by rolling an array that has a figure for each node.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from satvis.analytic.worst_case.table import Cumulative, RevolutionTable
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.values.figures import CONTACT_24H, DATA_24H, FIRST_CONTACT, GAP, STORAGE, Figure
from satvis.values.link import Link

# The orbit is held as it is for this long. Longer spells are found along the mission's course.
HELD_S = 3 * DAY_S
# An example is taken from where this many neighbours on each side are bad too, so that it lies
# beyond the table's safe margin and the model's error.
_NEIGHBOURS = 2
# Where that would leave it this much less bad than the worst, the worst itself is taken.
FAR_SHARE = 0.04


class Extreme(NamedTuple):
    """A worst figure, and the revolution in which an example of it begins."""

    value: float
    node_longitude_rad: float
    perigee_rad: float
    # When the example begins within that revolution, and how long it lasts.
    into_s: float
    length_s: float
    # By how much the example may fall short of the value.
    shortfall: float = 0.0
    # From the start of the mission to that of the example.
    elapsed_s: float = 0.0
    # Whether a window must begin just then, so that a filter drops the pass which it cuts.
    is_at_edge: bool = False
    # The part of that pass which the spell counts on being dropped.
    stub_s: float = 0.0

    def after_stub(self, stub_s: float) -> "Extreme":
        """Begin the spell earlier, inside a pass whose rest is too short to use."""
        return self._replace(
            into_s=self.into_s - stub_s,
            length_s=self.length_s + stub_s,
            is_at_edge=bool(stub_s),
            stub_s=stub_s,
        )

    def times(self, factor: float) -> "Extreme":
        return self._replace(value=factor * self.value, shortfall=factor * self.shortfall)


class ContactEdges(NamedTuple):
    """For each node, in shares of its revolution. With no contact, the first is infinite."""

    first_rise: Floats
    last_set: Floats


class StoreSteps(NamedTuple):
    """What each node's revolution does to a store."""

    # The change and the highest rise of a store that never runs empty.
    change: Floats
    rise: Floats
    # The last and the highest content of a store that begins empty.
    left: Floats
    peak: Floats


def node_longitude_rad(node: int, node_count: int) -> float:
    return math.tau * (node + 0.5) / node_count


def _later(values: Floats, shift: int) -> Floats:
    """Give each node the value of the one that it has become after this shift."""
    shift %= len(values)
    return np.concatenate([values[shift:], values[:shift]])


def example_node(badness: Floats) -> tuple[int, float]:
    """Pick the node of an example, and say by how much it may fall short of the worst."""
    least = badness
    for _ in range(_NEIGHBOURS):
        least = np.minimum(least, np.minimum(_later(least, 1), _later(least, -1)))
    shortfall = float(badness.max() - least.max())
    is_far = shortfall > FAR_SHARE * abs(badness.max())
    if is_far:
        least = np.minimum(badness, np.minimum(_later(badness, 1), _later(badness, -1)))
        is_far = badness.max() - least.max() > FAR_SHARE * abs(badness.max())
    return int((badness if is_far else least).argmax()), shortfall


def _extreme(
    table: RevolutionTable, cumulative: Cumulative, value: float, badness: Floats, length_s: float
) -> Extreme:
    """`badness` is for an example that begins at each edge."""
    node, shortfall = example_node(np.maximum.reduceat(badness, cumulative.first_edge[:-1]))
    first, last = cumulative.first_edge[node : node + 2]
    share = float(cumulative.edge_turns[first + badness[first:last].argmax()]) - node
    return Extreme(
        value=value,
        node_longitude_rad=node_longitude_rad(node, table.node_count),
        perigee_rad=table.orbit.perigee_rad,
        into_s=share * cumulative.period_s,
        length_s=length_s,
        shortfall=shortfall,
    )


def _next_rise(cumulative: Cumulative) -> Floats:
    """Give for each edge the next moment in contact within its revolution, or infinity."""
    turns = np.where(np.diff(cumulative.sent) > 0, cumulative.edge_turns[:-1], np.inf)
    share = np.minimum.accumulate(turns[::-1])[::-1] - cumulative.node
    return np.where(share < 1, share, np.inf)


def contact_edges(cumulative: Cumulative) -> ContactEdges:
    starts = cumulative.first_edge[:-1]
    set_share = np.where(
        np.diff(cumulative.sent) > 0, cumulative.edge_turns[1:] - cumulative.node, 0
    )
    return ContactEdges(_next_rise(cumulative)[starts], np.maximum.reduceat(set_share, starts))


def longest_gap(table: RevolutionTable, held_s: float) -> Extreme:
    """Find the longest wait for a contact. One that outlasts `held_s` is cut to that."""
    cumulative = table.contact
    next_rise = _next_rise(cumulative)
    first_rise = next_rise[cumulative.first_edge[:-1]]
    # For each node, when its first contact in a later revolution begins.
    later_rise = np.full(table.node_count, np.inf)
    for revolution in range(1, math.ceil(held_s / cumulative.period_s) + 2):
        rise = revolution + _later(first_rise, table.shift(revolution))
        np.minimum(later_rise, rise, out=later_rise)
        if later_rise.max() < np.inf:
            break
    wait = np.minimum(next_rise, later_rise[cumulative.node]) - (
        cumulative.edge_turns[:-1] - cumulative.node
    )
    wait_s = np.minimum(wait * cumulative.period_s, held_s)
    gap_s = float(wait_s.max())
    return _extreme(table, cumulative, gap_s, wait_s, gap_s)


def least_in(table: RevolutionTable, cumulative: Cumulative, span_s: float) -> Extreme:
    """Find the least that is sent in any span of this length."""
    return _least_in_parts(table, [cumulative], span_s)


def _least_in_parts(table: RevolutionTable, parts: Sequence[Cumulative], span_s: float) -> Extreme:
    """Each of the `parts` serves for an equal share of the span, in turn."""
    revolutions, rest = divmod(span_s / parts[0].period_s, 1)
    whole = np.zeros(table.node_count)
    for revolution in range(int(revolutions)):
        part = parts[int((revolution + 0.5) / revolutions * len(parts))]
        whole += _later(part.totals, table.shift(revolution))
    shifts = table.shift(revolutions), table.shift(revolutions + 1)
    return least_with_ends(table, (parts[0], parts[-1]), whole, shifts, rest, span_s)


def least_with_ends(
    table: RevolutionTable,
    cumulatives: tuple[Cumulative, Cumulative],
    whole: Floats,
    shifts: tuple[int, int],
    rest: float,
    span_s: float,
) -> Extreme:
    """Find the least that is sent in a span of whole revolutions and a `rest` of one more.

    `whole` is what the whole ones send, from each node's node on. The span may begin at any
    moment of the first. `cumulatives` serve at its two ends, and `shifts` lead to the two
    revolutions that follow the whole ones. The least is where the span begins as the rate changes.
    """
    first, last = cumulatives
    node = first.node
    missed = first.sent[:-1] - first.sent[first.first_edge[node]]
    end = first.edge_turns[:-1] - node + rest
    runs_over = end > 1
    after: Ints = (node + shifts[0]) % table.node_count
    ending = np.where(runs_over, (node + shifts[1]) % table.node_count, after)
    gained = runs_over * last.totals[after] + last.sent_by(ending, end - runs_over)
    sent = np.maximum(whole[node] - missed + gained, 0)
    return _extreme(table, first, float(sent.min()), -sent, span_s)


def store_steps(cumulative: Cumulative, generation_mbit_s: float) -> StoreSteps:
    """Sum up each revolution by its balance: all that was made, less all that could be sent."""
    starts = cumulative.first_edge[:-1]
    total = generation_mbit_s * cumulative.period_s * cumulative.edge_turns - cumulative.sent
    # At the end of each step from one edge to the next.
    balance = total[1:] - total[starts][cumulative.node]
    # Each node is set below all those before it, so that one running minimum serves them all.
    drop = 2 * np.abs(balance).max() * cumulative.node
    lowest = np.minimum(np.minimum.accumulate(balance - drop) + drop, 0)
    content = balance - lowest
    ends = cumulative.first_edge[1:] - 1
    return StoreSteps(
        change=balance[ends],
        rise=np.maximum(np.maximum.reduceat(balance, starts), 0),
        left=content[ends],
        peak=np.maximum.reduceat(content, starts),
    )


def peak_storage(table: RevolutionTable, steps: StoreSteps, held_s: float) -> Extreme:
    """Find the most that a store holds, if it is empty as some revolution begins."""
    period_s = table.contact.period_s
    twice = np.tile(steps, 2)
    content = np.zeros(table.node_count)
    peak = np.zeros(table.node_count)
    for revolution in range(math.ceil(held_s / period_s) + 1):
        shift = table.shift(revolution) % table.node_count
        now = StoreSteps(*twice[:, shift : shift + table.node_count])
        peak = np.maximum(peak, np.maximum(content + now.rise, now.peak))
        content = np.maximum(content + now.change, now.left)
    node, shortfall = example_node(peak)
    longitude_rad = node_longitude_rad(node, table.node_count)
    return Extreme(
        float(peak.max()), longitude_rad, table.orbit.perigee_rad, 0.0, held_s, shortfall
    )


def with_short_end(gap: Extreme, stub_s: float, span_s: float) -> Extreme:
    """A launch into the end of a pass that is too short to use waits that much longer."""
    wait_s = min(gap.value + stub_s, span_s) if gap.value else 0.0
    return gap.after_stub(wait_s - gap.value)._replace(
        value=wait_s, length_s=wait_s, is_at_edge=True
    )


def stub_of_day_s(table: RevolutionTable) -> float:
    """The first 24 hours of a mission may begin with the stub of a pass, which does not count."""
    return min(table.longest_stub_s, DAY_S / 2)


def least_in_24_hours(tables: Sequence[RevolutionTable]) -> dict[Figure, Extreme]:
    """Give the least contact and data. Several tables follow the perigee through the day."""
    first = tables[0]
    stub_s = stub_of_day_s(first)
    contact = _least_in_parts(first, [table.contact for table in tables], DAY_S - stub_s)
    found = {CONTACT_24H: contact}
    if rate_mbit_s := first.one_rate_mbit_s:
        found[DATA_24H] = contact.times(rate_mbit_s)
    elif first.data:
        found[DATA_24H] = _least_in_parts(first, [t.sent_data for t in tables], DAY_S - stub_s)
    return {figure: least.after_stub(stub_s) for figure, least in found.items()}


class ShortSpells(NamedTuple):
    """The worst of each figure that one table can show."""

    extremes: dict[Figure, Extreme]
    # Whether a store may go on filling for longer than the orbit is held.
    store_lingers: bool

    @classmethod
    def of(cls, table: RevolutionTable, link: Link, span_s: float, only_waits: bool) -> Self:
        held_s = min(span_s, HELD_S)
        gap = longest_gap(table, held_s)
        waits = [with_short_end(gap, link.longest_stub_s, span_s)]
        if table.joinable:
            wait = longest_gap(table._replace(contact=table.joinable), held_s)
            waits.append(wait._replace(is_at_edge=True))
        extremes = {GAP: gap, FIRST_CONTACT: max(waits, key=lambda wait: wait.value)}
        if only_waits:
            return cls(extremes, store_lingers=False)
        if held_s >= DAY_S:
            extremes |= least_in_24_hours([table])
        if not (table.data and link.generation_mbit_s):
            return cls(extremes, store_lingers=False)
        steps = store_steps(table.data, link.generation_mbit_s)
        extremes[STORAGE] = peak_storage(table, steps, held_s)
        # If every span of some length sends all that is made in it, no longer span adds to a peak.
        lingers = (
            span_s > HELD_S
            and extremes[DATA_24H].value < link.generation_mbit_s * DAY_S
            and all(
                least_in(table, table.data, length_s).value < link.generation_mbit_s * length_s
                for length_s in (2 * DAY_S, HELD_S)
            )
        )
        return cls(extremes, lingers)
