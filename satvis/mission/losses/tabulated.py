"""Lost passes in the tables of the worst case: of one orbit that is held, and along a mission."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from satvis.analytic.worst_case.days import HELD_S, Extreme, example_node, stub_of_day_s
from satvis.analytic.worst_case.listing import Chains, chains_of
from satvis.analytic.worst_case.table import RevolutionTable
from satvis.analytic.worst_case.whole_mission import GroundTrack, Start
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S
from satvis.mission.losses.placements import most_lost_in_outage
from satvis.mission.losses.spells import Spells
from satvis.mission.losses.worst import by_contact, counts_of, steps_of, worst_spells
from satvis.values.contact_list import ContactList
from satvis.values.figures import FIRST_CONTACT, GAP, Figure, Period
from satvis.values.link import Link

# The steps around the outages that are tried: few in each of a search's hundreds of tables, and
# many in the worst. Lost passes can move the worst outage far down its ranking.
_OUTAGE_STEPS = {False: 20_000, True: 1_000_000}
# A mission is followed from so many starts that they make about this many revolutions: on every
# launch, and on the worst.
_REVOLUTIONS = {False: 40_000, True: 600_000}
_MOST_STARTS = {False: 24, True: 192}
_FIRST_STARTS = 1024


class HeldLosses(NamedTuple):
    """What one table shows of some figures, each with its count of lost passes."""

    extremes: dict[Figure, Extreme]
    # For each total, the most that the losses take from it.
    most_lost: dict[Figure, float]
    # The figures whose worst spell may outlast the table.
    outlasting: set[Figure]


def held_losses(
    table: RevolutionTable, figures: Iterable[Figure], link: Link, span_s: float, is_thorough: bool
) -> HeldLosses:
    found = HeldLosses({}, {}, set())
    if not (by_base := _by_base(figures, is_steady=True)):
        return found
    longest_s = min(HELD_S + link.outage_s, span_s)
    only_days = all(base.period == Period.ANY_24_HOURS for base in by_base)
    with_data = any(base.needs for base in by_base)
    chains = chains_of(table, DAY_S if only_days else longest_s, with_data)
    spells_of = cache(partial(worst_spells, chains.contacts, link=link))
    most_lost_of = cache(partial(_most_lost, chains.contacts, link, span_s))
    for base, same in by_base.items():
        counts = counts_of(same, link)
        sought, factor = by_contact(base, link)
        if base.period == Period.WHOLE_MISSION:
            in_outage, in_pass = most_lost_of(sought)
            found.most_lost.update(
                {f: factor * (in_outage + n * in_pass) for f, n in counts.items()}
            )
            continue
        stub_s = stub_of_day_s(table) if base.period == Period.ANY_24_HOURS else 0.0
        most = max(counts.values())
        steps = _OUTAGE_STEPS[is_thorough]
        spells = spells_of(sought, most=most, most_steps=steps, day_s=DAY_S - stub_s)
        is_sampled = bool(link.outage_s) and base != GAP
        for figure, count in counts.items():
            held = _within(spells[count], base, longest_s)
            if base.more_is_worse and spells[count].value.max() > held.value.max():
                found.outlasting.add(figure)
            extreme = _extreme(held, base, chains, table, is_sampled)
            found.extremes[figure] = extreme.times(factor).after_stub(stub_s)
    return found


class _MostLost(NamedTuple):
    in_outage: float
    in_pass: float


def _most_lost(contacts: ContactList, link: Link, span_s: float, total: Figure) -> _MostLost:
    steps = steps_of(contacts, total)
    sent = np.bincount(steps.pass_index, steps.rate * (steps.end_s - steps.start_s))
    down_s = np.minimum(link.down_s, span_s)
    in_outage = most_lost_in_outage(steps, contacts.spans_s, down_s) if link.outage_s else 0.0
    return _MostLost(in_outage, float(sent.max(initial=0)))


def _by_base(figures: Iterable[Figure], is_steady: bool) -> dict[Figure, list[Figure]]:
    """Group the figures that differ only in their losses.

    A steady orbit can be launched as any gap begins, so its first contact goes with the gap.
    """
    by_base = defaultdict(list)
    for figure in figures:
        by_base[GAP if is_steady and figure.base == FIRST_CONTACT else figure.base].append(figure)
    return by_base


def _within(spells: Spells, figure: Figure, longest_s: float) -> Spells:
    """Cut the gaps to the time for which an orbit is held, and drop the stores that fill longer."""
    if figure == GAP:
        value = np.minimum(spells.value, longest_s)
        return spells._replace(value=value, until_s=spells.from_s + value)
    return spells.only(spells.until_s - spells.from_s <= max(longest_s, DAY_S) + 1)


def _extreme(
    spells: Spells, figure: Figure, chains: Chains, table: RevolutionTable, is_sampled: bool
) -> Extreme:
    """Take the worst value, and an example from a node whose neighbours are bad too."""
    badness = spells.value if figure.more_is_worse else -spells.value
    revolution, into_s = np.divmod(np.maximum(spells.from_s, 0), chains.period_s)
    chain, place = np.divmod(revolution.astype(int), chains.node_turns.shape[1] + 1)
    place = np.minimum(place, chains.node_turns.shape[1] - 1)
    row, shortfall = int(badness.argmax()), 0.0
    if not is_sampled:
        rows = np.flatnonzero(place < chains.leading)
        leading_turns = chains.node_turns[:, : chains.leading].ravel()
        rank = leading_turns.argsort().argsort()[chain[rows] * chains.leading + place[rows]]
        by_rank = np.full(len(leading_turns), badness.min())
        np.maximum.at(by_rank, rank, badness[rows])
        best, shortfall = example_node(by_rank)
        rows = rows[rank == best]
        row = int(rows[badness[rows].argmax()]) if len(rows) else row
    length_s = float(spells.until_s[row] - spells.from_s[row])
    return Extreme(
        value=float(spells.value[badness.argmax()]),
        node_longitude_rad=math.tau * chains.node_turns[chain[row], place[row]],
        perigee_rad=table.orbit.perigee_rad,
        into_s=float(into_s[row]),
        length_s=length_s,
        shortfall=shortfall,
    )


def followed_losses(
    track: GroundTrack,
    figures: Iterable[Figure],
    link: Link,
    hints: Sequence[Start],
    is_thorough: bool,
) -> dict[Figure, Extreme]:
    """Follow gaps and stores through a whole mission, from some starts."""
    by_base = _by_base(figures, track.is_steady)
    found: dict[Figure, Extreme] = {}
    for base in sorted(by_base, key=lambda base: base == FIRST_CONTACT):
        if base == FIRST_CONTACT:
            # It is no later than a gap is long, so less of the mission serves, from more starts.
            gaps = [found[f] for f in found if f.base == GAP]
            until_s = min(2 * max((gap.value for gap in gaps), default=math.inf), track.span_s)
            count = _start_count(track, until_s, is_thorough, _FIRST_STARTS)
            starts = [*hints, *track.first_starts(gaps, count)]
        else:
            until_s = track.span_s
            count = _start_count(track, until_s, is_thorough, _MOST_STARTS[is_thorough])
            starts = track.spread_starts(hints, count)
        contacts = track.listed(starts, until_s, bool(base.needs))
        counts = counts_of(by_base[base], link)
        sought = GAP if base == FIRST_CONTACT else base
        most_steps = max(_OUTAGE_STEPS[is_thorough], 4 * _OUTAGE_STEPS[False])
        spells = worst_spells(contacts, sought, link, max(counts.values()), most_steps)
        for figure, lost in counts.items():
            found[figure] = _along_track(spells[lost], base, track, starts, contacts.spans_s[:, 0])
    return found


def _start_count(track: GroundTrack, until_s: float, is_thorough: bool, most: int) -> int:
    revolutions = math.ceil(track.revolutions * until_s / track.span_s)
    return min(_REVOLUTIONS[is_thorough] // max(revolutions, 1), most)


def _along_track(
    spells: Spells, figure: Figure, track: GroundTrack, starts: Sequence[Start], first_s: Floats
) -> Extreme:
    number = first_s.searchsorted((spells.from_s + spells.until_s) / 2, "right") - 1
    from_s, until_s = spells.from_s - first_s[number], spells.until_s - first_s[number]
    # A launch can come at any moment of the first revolution.
    counts = from_s <= track.span_s / track.revolutions if figure == FIRST_CONTACT else True
    row = int((spells.value * counts).argmax())
    return track.extreme(float(spells.value[row]), starts[number[row]], from_s[row], until_s[row])
