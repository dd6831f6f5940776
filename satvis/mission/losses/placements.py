"""The moments at which an outage may do the most harm.

Method. What is sent is linear between two changes of rate, so the worst outage begins or ends at
one. Each such *placement* is added to the worst spell with no outage that can hold it, and a store
may also fill wholly inside it. With no lost passes, that gives the figure itself. With some, the
outage may cover a pass that is lost anyway, so the sum only ranks the placements. The first of both
rankings are taken, with an even sample.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S
from satvis.mission.losses.segments import Segments
from satvis.mission.losses.spells import ROUNDING_S, Spells, span_of
from satvis.values.contact_list import ContactSteps
from satvis.values.figures import PASSES_24H, Figure, Period
from satvis.values.link import Link

# Placements whose harm agrees to this many decimals take the same passes, and one will do.
_SAME_DECIMALS = 3


class Placements(NamedTuple):
    station: Ints
    start_s: Floats
    end_s: Floats
    # At first what is not sent. The more it is, the worse the figure.
    harm: Floats

    @classmethod
    def joined(cls, parts: "Sequence[Placements]") -> Self:
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def only(self, rows: Ints) -> Self:
        return type(self)._make(column[rows] for column in self)

    def worst(self, count: int) -> Self:
        _, ascending = np.unique(self.harm.round(_SAME_DECIMALS), return_index=True)
        return self.only(ascending[-count:])

    def sample(self, count: int) -> Self:
        return self.only(np.linspace(0, len(self.harm) - 1, min(count, len(self.harm)), dtype=int))


class _StationDown(NamedTuple):
    outages: Placements
    # By each edge of the segments, all that is not sent if the station never serves.
    lost: Floats


def most_lost_in_outage(steps: ContactSteps, spans_s: Floats, down_s: Floats) -> float:
    by_station = _by_station(steps, Segments.of(steps, spans_s, 2), spans_s, down_s)
    return max((float(each.outages.harm.max()) for each in by_station), default=0.0)


def worst_placements(
    steps: ContactSteps,
    spans_s: Floats,
    figure: Figure,
    link: Link,
    plain: Sequence[Spells],
    count: int,
) -> Placements:
    """Choose about `count`. `plain` has the spells with no outage, by the count of lost passes."""
    segments = Segments.of(steps, spans_s, 2)
    ranked_by = [plain[0], plain[-1]] if plain[1:] else plain
    each = count // (len(ranked_by) + 1)
    samples = []
    rankings: list[list[Placements]] = [[] for _ in ranked_by]
    edges_s = segments.edges_s
    balance = segments.balance(link.generation_mbit_s)
    for outages, lost in _by_station(steps, segments, spans_s, np.array(link.down_s)):
        samples.append(outages.sample(each))
        harm = outages.harm
        inside = np.full(len(harm), -np.inf)
        if figure.base == PASSES_24H:
            passes = steps.only(steps.station == outages.station[0]).parts()
            harm = _passes_covered(outages, passes)
            rankings[0].append(_ending_with_days(passes, plain[0], link).worst(each))
        elif figure.period == Period.FILLING_STORE:
            harm = harm + _rise_ahead(outages, edges_s, balance, spans_s)
            inside = _rise_inside(outages, edges_s, balance + lost)
        for spells, ranking in zip(ranked_by, rankings, strict=True):
            in_all = np.maximum(harm + _badness_around(outages, spells, figure), inside)
            ranking.append(outages._replace(harm=in_all).worst(each))
    chosen = [Placements.joined(ranking).worst(each) for ranking in rankings]
    return Placements.joined([*chosen, Placements.joined(samples).sample(each)])


def _by_station(
    steps: ContactSteps, segments: Segments, spans_s: Floats, down_s: Floats
) -> Iterator[_StationDown]:
    """Give every placement, one station at a time. While it is down, the next best serves."""
    # The last entry stands for no pass.
    station_of_pass = np.full(steps.pass_index.max(initial=0) + 2, -1)
    station_of_pass[steps.pass_index] = steps.station
    best_station = station_of_pass[segments.pass_index[:, 0]]
    edges_s = segments.edges_s
    lead = (segments.rate[:, 0] - segments.rate[:, 1]) * np.diff(edges_s)
    for station in np.unique(steps.station).tolist():
        lost = np.append(0, np.cumsum(lead * (best_station == station)))
        start_s = np.append(edges_s, edges_s - down_s[station])
        end_s = start_s + down_s[station]
        # An outage that overhangs its mission must not reach into the one laid beside it.
        start_s, end_s = np.clip([start_s, end_s], *span_of((start_s + end_s) / 2, spans_s).T)
        harm = np.interp(end_s, edges_s, lost) - np.interp(start_s, edges_s, lost)
        yield _StationDown(Placements(np.full(len(harm), station), start_s, end_s, harm), lost)


def _passes_covered(outages: Placements, passes: ContactSteps) -> Floats:
    """Count the passes of one station that lie wholly in each of its outages."""
    # A day that starts with the outage does not count a pass that begins just then.
    earlier = passes.start_s.searchsorted(outages.start_s + ROUNDING_S)
    ended = passes.end_s.searchsorted(outages.end_s + ROUNDING_S)
    return np.asarray(np.maximum(ended - earlier, 0), float)


def _ending_with_days(passes: ContactSteps, days: Spells, link: Link) -> Placements:
    """End an outage with each day. It then takes the pass that outlasts it from that day too."""
    station = passes.station[0]
    end_s = days.until_s + ROUNDING_S
    start_s = end_s - link.down_s[station]
    begun = passes.start_s.searchsorted(days.until_s) - passes.start_s.searchsorted(start_s)
    return Placements(np.full(len(end_s), station), start_s, end_s, begun - days.value)


def _rise_ahead(outages: Placements, edges_s: Floats, balance: Floats, spans_s: Floats) -> Floats:
    """Give the most that is made and cannot be sent, from each start to a time after the end."""
    # Each mission is set below the one before, so that no peak is taken from the next.
    below = np.ptp(balance) * spans_s[:, 0].searchsorted(edges_s, "right")
    highest = np.maximum.accumulate((balance - below)[::-1])[::-1] + below
    peak = np.interp(outages.end_s, edges_s, highest)
    return np.asarray(peak - np.interp(outages.start_s, edges_s, balance))


def _rise_inside(outages: Placements, edges_s: Floats, balance: Floats) -> Floats:
    """Give what a store holds as each outage ends, if it has run empty during it."""
    start_s, end_s = outages.start_s, outages.end_s
    first, beyond = edges_s.searchsorted(start_s), edges_s.searchsorted(end_s, "right")
    return np.asarray(np.interp(end_s, edges_s, balance) - _least_of(balance, first, beyond))


def _badness_around(outages: Placements, spells: Spells, figure: Figure) -> Floats | float:
    """Give what the store holds as each outage begins, or how bad the days around it are."""
    if figure.period == Period.FILLING_STORE:
        return np.interp(outages.start_s, spells.until_s, spells.value)
    return -_least_day(outages, spells) if figure.period == Period.ANY_24_HOURS else 0.0


def _least_day(outages: Placements, days: Spells) -> Floats:
    """Give the least of the days that hold each outage, or infinity where none does."""
    days = days.only(days.from_s.argsort())
    first = days.from_s.searchsorted(outages.end_s - DAY_S - ROUNDING_S)
    beyond = days.from_s.searchsorted(outages.start_s + ROUNDING_S)
    return _least_of(days.value, first, beyond)


def _least_of(values: Floats, first: Ints, beyond: Ints) -> Floats:
    """Give the least of each run of values, or infinity for an empty run.

    Method. Two runs of 2^k values cover it, and the least of all such runs follows from those of
    half their length.
    """
    found = np.full(len(first), np.inf)
    least, size = values, 1
    while len(rows := np.flatnonzero(beyond - first >= size)):
        found[rows] = np.minimum(least[first[rows]], least[beyond[rows] - size])
        least, size = np.minimum(least[:-size], least[size:]), 2 * size
    return found
