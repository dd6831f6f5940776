"""One revolution's contacts with a whole network, for every longitude of its node.

Method. Each station's `NodeSamples` give the arcs in view of evenly spread nodes. The nodes'
revolutions are laid end to end on one line of time, where the arcs of all stations can be merged
and summed at once.

A short pass can decide a gap, and a real track can fall between two nodes. So an arc counts only
if the nodes on both sides have it too, which errs on the safe side by one node's width.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.node_samples import NodeSamples
from satvis.analytic.estimate.revolution import meridian_of
from satvis.analytic.estimate.sightings import Arcs
from satvis.analytic.mean_orbit import MeanOrbit, Place
from satvis.analytic.meridian import unbent_deg
from satvis.base.arrays import Bools, Floats, Ints, counted_out
from satvis.values.link import (
    CHANCE_RULES,
    DATA_RULES,
    VIEW_RULES,
    Acquisition,
    Link,
    Masks,
    MinDuration,
    MinPeak,
    RateTables,
    Refraction,
)
from satvis.values.station import RateTable, Station

# On any other rule, the worst case is simulated.
HONOURED = *VIEW_RULES, MinDuration, MinPeak, Acquisition, *CHANCE_RULES, *DATA_RULES
# They lie 0.09° apart, which is more than the error of the model.
NODE_COUNT = 4096
# A worst figure that few nodes have is looked at again with more. The last lie 0.003° apart,
# which is about the error of the model in a low orbit.
FINER_NODE_COUNTS = 32_768, 131_072
# Along an arc, the rate is worked out in this many steps, and kept as the mean of a few pieces.
_RATE_STEPS = 24
_RATE_PIECES = 6
# The satellite's place is looked up among this many, under a second apart in a low orbit.
_PLACES = 8192


class _Spans(NamedTuple):
    """Parts of the line of time, in turns, each with a rate."""

    start: Floats
    end: Floats
    rate: Floats


@dataclass(frozen=True)
class Cumulative:
    """What is sent along the line of time: contact at a rate of 1, or data."""

    period_s: float
    # Where the rate changes, in turns: the node, and how much of its revolution has passed.
    # The start of every revolution is among them.
    edge_turns: Floats
    # All that has been sent by each edge.
    sent: Floats

    @cached_property
    def node(self) -> Ints:
        """Give the node of each edge but the last, which closes the line."""
        return self.edge_turns[:-1].astype(int)

    @cached_property
    def first_edge(self) -> Ints:
        """Give each node's first edge, and then the last edge of all."""
        return np.flatnonzero(self.edge_turns % 1 == 0)

    @cached_property
    def totals(self) -> Floats:
        return np.diff(self.sent[self.first_edge])

    def sent_by(self, node: Ints, share: Floats) -> Floats:
        """Give what each node has sent when this share of its revolution has passed."""
        sent = np.interp(node + share, self.edge_turns, self.sent)
        return np.asarray(sent - self.sent[self.first_edge[node]])


class StationArcs(NamedTuple):
    """The arcs of all stations one by one, in order of their node."""

    # For each node its first arc, and then the count of all.
    first_of_node: Ints
    station: Ints
    # In shares of the revolution.
    start: Floats
    end: Floats
    # A row for each arc, with the rates of its equal pieces. With no rates, the rows are empty.
    rates_mbit_s: Floats


class RevolutionTable(NamedTuple):
    orbit: MeanOrbit
    arcs: StationArcs
    contact: Cumulative
    data: Cumulative | None
    # With a least peak: each pass only until it is too late to reach that. A launch after this
    # moment has to wait for the next pass.
    joinable: Cumulative | None = None
    # The most of a pass that a filter can drop, where the mission begins inside that pass.
    longest_stub_s: float = 0.0
    # If every contact has the same rate.
    one_rate_mbit_s: float | None = None
    # Where there are masks: the arcs as they would be with none, which show what is one pass.
    unmasked_arcs: StationArcs | None = None

    @property
    def node_count(self) -> int:
        return int(self.contact.edge_turns[-1])

    @property
    def sent_data(self) -> Cumulative:
        """Give the data of a link that has rates."""
        assert self.data
        return self.data

    def shift(self, revolutions: float) -> int:
        """Count the nodes by which the node moves east in this many revolutions."""
        return round(revolutions * self.orbit.drift() * self.node_count)


def tabulate(
    orbit: MeanOrbit, link: Link, theta_deg: float, node_count: int = NODE_COUNT
) -> RevolutionTable:
    """Tabulate an orbit with its perigee held where it is."""
    period_s = math.tau / orbit.rates().argument_rad_s
    high = [_high_arcs(orbit, station, link, node_count) for station in link.stations]
    arcs = [
        _usable_arcs(orbit, station, link, theta_deg, high_arcs, period_s, node_count)
        for station, high_arcs in zip(link.stations, high, strict=True)
    ]
    contact = _best_cumulative(
        [_spans(station_arcs, 1.0) for station_arcs in arcs], period_s, node_count
    )
    joinable = [
        _until_peak(station_arcs, top) for station_arcs, top in zip(arcs, high, strict=True) if top
    ]
    place = None
    if link.rule(RateTables):
        place = orbit.place(np.linspace(0, math.tau, _PLACES + 1), orbit.perigee_rad)
    spans = [
        _rated_spans(
            orbit, place, station_arcs, station, rates, bool(link.rule(Refraction)), node_count
        )
        if place and not rates.is_constant
        else _spans(station_arcs, rates.rates_mbit_s[0])
        for station_arcs, station, rates in zip(arcs, link.stations, link.rates, strict=False)
    ]
    table = RevolutionTable(
        orbit,
        _station_arcs(arcs, node_count, spans, _RATE_PIECES if place else 1),
        contact,
        None,
        longest_stub_s=link.longest_stub_s,
    )
    if link.rule(Masks):
        unmasked = [
            _arcs_above(theta_deg, orbit, replace(station, horizon=None), link, node_count)
            for station in link.stations
        ]
        table = table._replace(unmasked_arcs=_station_arcs(unmasked, node_count))
    if joinable:
        pairs = zip(arcs, joinable, strict=True)
        stubs = [_spans(whole, 1.0).end - early.end for whole, early in pairs]
        stub_s = period_s * float(np.concatenate(stubs).max(initial=0))
        table = table._replace(
            joinable=_best_cumulative(joinable, period_s, node_count),
            longest_stub_s=max(stub_s, link.longest_stub_s),
        )
    if not link.rates:
        return table
    if (rate_mbit_s := link.one_rate_mbit_s) is not None:
        data = replace(contact, sent=contact.sent * rate_mbit_s)
        return table._replace(data=data, one_rate_mbit_s=rate_mbit_s)
    return table._replace(data=_best_cumulative(spans, period_s, node_count))


def _station_arcs(
    arcs: list[Arcs], node_count: int, rated: Sequence[_Spans] = (), pieces: int = 1
) -> StationArcs:
    """All tables of one link must have the same number of `pieces`, even one with no arc."""
    node, start_rad, end_rad = map(
        np.concatenate, zip(*((a.node, a.start_rad, a.end_rad) for a in arcs), strict=True)
    )
    counts = [len(station_arcs.node) for station_arcs in arcs]
    rates_mbit_s = np.empty((len(node), 0))
    if rated:
        each = [
            np.repeat(spans.rate, pieces if len(spans.rate) == count else 1)
            for spans, count in zip(rated, counts, strict=True)
        ]
        rates_mbit_s = np.concatenate(each).reshape(-1, pieces)
    order = node.argsort(kind="stable")
    return StationArcs(
        first_of_node=np.append(0, np.cumsum(np.bincount(node, minlength=node_count))),
        station=np.repeat(np.arange(len(arcs)), counts)[order],
        start=start_rad[order] / math.tau,
        end=end_rad[order] / math.tau,
        rates_mbit_s=rates_mbit_s[order],
    )


def _spans(arcs: Arcs, rate: float) -> _Spans:
    start = arcs.node + arcs.start_rad / math.tau
    return _Spans(start, arcs.node + arcs.end_rad / math.tau, np.full(len(start), rate))


def _only(arcs: Arcs, kept: Bools) -> Arcs:
    return Arcs(arcs.node[kept], arcs.start_rad[kept], arcs.end_rad[kept])


def _arcs_above(
    elevation_deg: float, orbit: MeanOrbit, station: Station, link: Link, node_count: int
) -> Arcs:
    node_samples = NodeSamples(orbit, station, elevation_deg, bool(link.rule(Refraction)))
    return node_samples.arcs_by_longitude(node_count, station.longitude_deg)


def _high_arcs(orbit: MeanOrbit, station: Station, link: Link, node_count: int) -> Arcs | None:
    """Find the arcs above the least peak that a pass must reach, if there is such a rule."""
    if not (least_peak := link.rule(MinPeak)):
        return None
    clear = replace(station, horizon=None, min_elevation_deg=None)
    return _arcs_above(least_peak.elevation_deg, orbit, clear, link, node_count)


def _until_peak(arcs: Arcs, high: Arcs) -> _Spans:
    """End each arc where it is last above the least peak, unless it goes on in the next turn."""
    spans = _spans(arcs, 1.0)
    top = _spans(high, 1.0)
    high_ends = np.append(-np.inf, np.sort(top.end))
    last_high = high_ends[np.sort(top.start).searchsorted(spans.end)]
    end = np.clip(last_high, spans.start, spans.end)
    return spans._replace(end=np.where(arcs.end_rad == math.tau, spans.end, end))


def _usable_arcs(
    orbit: MeanOrbit,
    station: Station,
    link: Link,
    theta_deg: float,
    high: Arcs | None,
    period_s: float,
    node_count: int,
) -> Arcs:
    arcs = _arcs_above(theta_deg, orbit, station, link, node_count)
    shift = round(orbit.drift() * node_count)
    usable = np.ones(len(arcs.node), bool)
    if link.min_duration_s:
        length_s = (arcs.end_rad - arcs.start_rad) / math.tau * period_s
        usable &= _over_whole_pass(arcs, length_s, shift, node_count) >= link.min_duration_s
    if high:
        reaches = _overlap(arcs, high)
        usable &= _over_whole_pass(arcs, reaches.astype(float), shift, node_count) > 0
    if station.acquisition_s:
        arcs = _acquired(arcs, math.tau * station.acquisition_s / period_s, shift, node_count)
        usable &= arcs.start_rad < arcs.end_rad
    return shared_with_neighbours(_only(arcs, usable), node_count)


def _acquired(arcs: Arcs, delay_rad: float, shift: int, node_count: int) -> Arcs:
    """Start each pass later. The revolution before may have taken some or all of the delay."""
    going_on_rad = (arcs.end_rad - arcs.start_rad) * (arcs.end_rad == math.tau)
    before_rad = np.bincount((arcs.node + shift) % node_count, going_on_rad, node_count)
    taken_rad = before_rad[arcs.node] * (arcs.start_rad == 0)
    return arcs._replace(start_rad=arcs.start_rad + np.maximum(delay_rad - taken_rad, 0))


def shared_with_neighbours(arcs: Arcs, node_count: int) -> Arcs:
    """Keep the arcs that the nodes on both sides have too, as a real node lies between two."""
    west, east = (arcs._replace(node=(arcs.node + side) % node_count) for side in (-1, 1))
    return _only(arcs, _overlap(west, arcs) & _overlap(east, arcs))


def _over_whole_pass(arcs: Arcs, values: Floats, shift: int, node_count: int) -> Floats:
    """Add to each arc's value those of its pass's arcs in the revolutions before and after."""
    goes_on = arcs.end_rad == math.tau
    came_on = arcs.start_rad == 0
    before = np.bincount((arcs.node + shift) % node_count, values * goes_on, node_count)
    after = np.bincount((arcs.node - shift) % node_count, values * came_on, node_count)
    return np.asarray(values + came_on * before[arcs.node] + goes_on * after[arcs.node])


def _overlap(arcs: Arcs, others: Arcs) -> Bools:
    """Tell for each arc whether it shares some time with one of the same node's `others`."""
    spans = _spans(arcs, 1.0)
    other = _spans(others, 1.0)
    begun = np.sort(other.start, kind="stable").searchsorted(spans.end)
    ended = np.sort(other.end, kind="stable").searchsorted(spans.start, "right")
    return np.asarray(begun > ended)


def _best_cumulative(parts: list[_Spans], period_s: float, node_count: int) -> Cumulative:
    """Merge spans. Where they overlap, the best rate serves."""
    start, end, rate = map(np.concatenate, zip(*parts, strict=True))
    every_edge = np.concatenate([start, end, np.arange(node_count + 1)])
    edge_turns, place = np.unique(every_edge, return_inverse=True)
    first, last = np.split(place[: 2 * len(start)], 2)
    span, step = counted_out(last - first)
    best = np.zeros(len(edge_turns) - 1)
    np.maximum.at(best, first[span] + step, rate[span])
    sent = np.append(0, np.cumsum(best * np.diff(edge_turns) * period_s))
    return Cumulative(period_s, edge_turns, sent)


def _rated_spans(
    orbit: MeanOrbit,
    place: Place,
    arcs: Arcs,
    station: Station,
    rates: RateTable,
    refraction: bool,
    node_count: int,
) -> _Spans:
    """Cut each arc into pieces, and give each piece its mean rate."""
    argument_rad = np.linspace(arcs.start_rad, arcs.end_rad, _RATE_STEPS + 1, axis=1)
    nearest = np.rint(argument_rad / math.tau * _PLACES).astype(int)
    along = Place(*(coordinate.take(nearest) for coordinate in place))
    label_rad = math.tau * (arcs.node + 0.5) / node_count - math.radians(station.longitude_deg)
    hour_angle_rad = label_rad[:, None] + orbit.drift() * argument_rad + along.angle_rad
    meridian = meridian_of(station.latitude_deg, station.height_m)
    # A row of the table holds from its height up: the elevation, or minus the range.
    limits = np.array(rates.limits)
    if rates.by == "range_km":
        height = -np.linalg.norm(meridian.sight_line_km(along, hour_angle_rad), axis=0)
        limits = -limits
    else:
        sine = meridian.sine_of_elevation(along, hour_angle_rad)
        height = np.degrees(np.arcsin(np.minimum(sine, 1)))
        limits = unbent_deg(limits, station.height_m) if refraction else limits
    rate = _mean_rates(height, limits, np.array(rates.rates_mbit_s))
    steps_a_piece = _RATE_STEPS // _RATE_PIECES
    turns = arcs.node[:, None] + argument_rad[:, ::steps_a_piece] / math.tau
    by_piece = rate.reshape(-1, steps_a_piece).mean(axis=1)
    return _Spans(turns[:, :-1].ravel(), turns[:, 1:].ravel(), by_piece)


def _mean_rates(height: Floats, limits: Floats, rates_mbit_s: Floats) -> Floats:
    """Average a stepped rate over each step along the last axis, as the height changes evenly."""
    # Above any elevation, and any negative range.
    knots = np.append(limits, 91)
    integral = np.interp(height, knots, np.append(0, np.cumsum(rates_mbit_s * np.diff(knots))))
    rise = np.diff(height)
    is_level = np.abs(rise) < 1e-6
    mean = np.diff(integral) / np.where(is_level, 1, rise)
    mean[is_level] = np.append(0, rates_mbit_s)[limits.searchsorted(height[:, 1:][is_level])]
    return np.asarray(mean)
