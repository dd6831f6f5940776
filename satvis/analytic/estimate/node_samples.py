"""All the passes that an orbit can make over one station, for one place of its perigee.

Method. One revolution differs from the next only in where its node is. So a *node* here stands
for a whole revolution. Its *label* is its longitude relative to the station as that begins.

At each argument of latitude, the nodes that are in view form one interval of labels, known in
closed form (`revolution`). As the argument advances, the two ends of that interval sweep over the
labels, and a node rises or sets wherever an end crosses its label. So:

- the share of time in view is the mean width of the interval;
- the passes in a revolution are half the labels that the ends sweep;
- the *arcs* in which one node is in view run from one crossing of its label to the next.

A horizon mask then cuts the arcs. The line of sight is worked out at a few Chebyshev nodes and
interpolated to many even points. At each point its elevation is set against a table of the mask.
Single precision is good to 0.0001° here, and more than twice as quick.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.typing import NDArray

from satvis.analytic.estimate.revolution import intervals_rad, meridian_of
from satvis.analytic.estimate.sightings import Arcs, Sightings
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.meridian import unbent_deg
from satvis.base.arrays import Bools, Floats, Ints
from satvis.values.station import HorizonMask, Station

Singles = NDArray[np.float32]

# About one for each 1.5° of a pass across the sky.
_POINTS = 128
# This many nodes, and more for each radian that the satellite turns, are good to a few metres.
_FEWEST_NODES = 5
_NODES_A_RAD = 3
# An arc's ends lie on the limit, and rounding must not put them under a mask that is level with it.
_END_LIFT = math.radians(0.01)
# At the zenith, it keeps the bearing from dividing by zero.
_TINY_KM = 1e-6
# A step of about 0.02° in azimuth.
_TABLE_STEPS = 18_000
# So many points stay in the processor's cache.
_ARCS_AT_ONCE = 256
# One pass more or fewer in a sample of this many is 0.05%.
SAMPLED_PASSES = 2000
# Behind a mask each pass costs ten times as much, and one in this many is still only 0.1%.
_MOST_MASKED_PASSES = 1000
# Bounds the work for a station that hardly ever has a pass.
_MOST_NODES = 100_000
# A sample may grow by this many nodes, to fit the shift of a revolution.
_SPARE_NODES = 200
# A satellite that stays in view has no passes to count. Its nodes count as this share of one.
_STAYING_SHARE = 0.1
# Any number over 2π sorts edges by node first, and then by argument.
_NODE_SPACING_RAD = 8


class _Interpolation(NamedTuple):
    # Where the nodes are, as shares of the arc.
    shares: Floats
    # From the values there to those at the even points.
    matrix: Singles


@dataclass(frozen=True)
class Skyline:
    orbit: MeanOrbit
    station: Station
    mask: HorizonMask
    refraction: bool

    def clear_parts(self, arcs: Arcs, label_turns: Floats) -> Arcs:
        if not len(arcs.node):
            return arcs
        clearance = self._clearance(arcs, label_turns[arcs.node, None])
        clearance[:, [0, -1]] += _END_LIFT

        # Hidden beyond both ends, so that each clear part has a rise and a set.
        seen = np.zeros((len(clearance), _POINTS + 2), bool)
        seen[:, 1:-1] = clearance > 0
        arc, point = np.divmod(np.flatnonzero(seen[:, 1:] != seen[:, :-1]), _POINTS + 1)
        before = np.maximum(point - 1, 0)
        after = np.minimum(point, _POINTS - 1)
        # Between two points the clearance runs straight. At an arc's own end, they are one.
        fall = clearance[arc, before] - clearance[arc, after]
        steps = before + clearance[arc, before] / np.where(before == after, np.inf, fall)
        # Written so that an arc's own ends stay exactly where they are.
        share = steps / (_POINTS - 1)
        edge_rad = (1 - share) * arcs.start_rad[arc] + share * arcs.end_rad[arc]
        return Arcs(arcs.node[arc[::2]], edge_rad[::2], edge_rad[1::2])

    def _clearance(self, arcs: Arcs, label_turns: Floats) -> Singles:
        """The sine of the elevation less that of the mask, of shape (arcs, points)."""
        length_rad = arcs.end_rad - arcs.start_rad
        shares, matrix = _interpolation(self._nodes(float(length_rad.max())))
        argument_rad = arcs.start_rad[:, None] + shares * length_rad[:, None]
        place = self.orbit.place(argument_rad, self.orbit.perigee_rad)
        node_rad = math.tau * label_turns + self.orbit.drift() * argument_rad
        meridian = meridian_of(self.station.latitude_deg, self.station.height_m)
        at_nodes_km = meridian.sight_line_km(place, node_rad + place.angle_rad).astype(np.float32)

        top_sine = _top_sines(self.mask, self.station.height_m if self.refraction else None)
        clearance = np.empty((len(length_rad), _POINTS), np.float32)
        for first in range(0, len(clearance), _ARCS_AT_ONCE):
            rows = slice(first, first + _ARCS_AT_ONCE)
            east_km, north_km, up_km = at_nodes_km[:, rows] @ matrix
            sine = up_km / np.sqrt(east_km**2 + north_km**2 + up_km**2)
            step = ((_bearing(east_km, north_km) + 2) * (_TABLE_STEPS / 4) + 0.5).astype(np.int32)
            clearance[rows] = sine - top_sine.take(step)
        return clearance

    def _nodes(self, length_rad: float) -> int:
        """The satellite turns fastest at its perigee, and the Earth may turn against it."""
        e = self.orbit.eccentricity
        speed = math.sqrt((1 + e) / (1 - e) ** 3) + abs(self.orbit.drift())
        return min(_FEWEST_NODES + math.ceil(_NODES_A_RAD * speed * length_rad), 2 * _POINTS)


def _bearing(east: Singles, north: Singles) -> Singles:
    """Rises with the azimuth: -2 in the south, -1 in the west, 0, 1, and 2 in the south again.

    The arctangent would cost more than all the rest together.
    """
    northward = north / (np.abs(east) + np.abs(north) + _TINY_KM)
    return np.asarray(np.copysign(1 - northward, east))


@lru_cache(maxsize=32)
def _interpolation(nodes: int) -> _Interpolation:
    at = chebpts2(nodes)
    even = np.linspace(-1, 1, _POINTS)
    matrix = chebvander(even, nodes - 1) @ np.linalg.inv(chebvander(at, nodes - 1))
    return _Interpolation((at + 1) / 2, matrix.T.astype(np.float32))


@lru_cache(maxsize=16)
def _top_sines(mask: HorizonMask, bent_at_m: float | None) -> Singles:
    """By `_bearing`. With the station's height, the mask is as the air bends it."""
    bearing = np.linspace(-2, 2, _TABLE_STEPS + 1)
    northward = 1 - np.abs(bearing)
    azimuth_deg = np.degrees(np.arctan2(np.copysign(1 - np.abs(northward), bearing), northward))
    top_deg = np.interp(azimuth_deg, mask.azimuth_deg, mask.elevation_deg, period=360)
    if bent_at_m is not None:
        top_deg = unbent_deg(top_deg, bent_at_m)
    return np.asarray(np.sin(np.radians(top_deg)), np.float32)


class _Edges(NamedTuple):
    """Rises and sets, in any order."""

    node: Ints
    argument_rad: Floats
    rises: Bools


class NodeSamples:
    def __init__(
        self, orbit: MeanOrbit, station: Station, min_elevation_deg: float, refraction: bool = False
    ) -> None:
        """The perigee stays where `orbit` has it."""
        limit_deg = station.limit_deg(min_elevation_deg)
        self._skyline = None
        if mask := station.horizon:
            # The lowest point of a mask is a level limit. Only what stands over it is a skyline.
            limit_deg = max(limit_deg, min(mask.elevation_deg))
            if max(mask.elevation_deg) > limit_deg:
                self._skyline = Skyline(orbit, station, mask, refraction)
        if refraction:
            limit_deg = float(unbent_deg(np.array(limit_deg), station.height_m))

        self._sightings: dict[int, Sightings] = {}
        self._drift = orbit.drift()
        self._argument_rad, centre_rad, half_width_rad = intervals_rad(orbit, station, limit_deg)
        self._half_width_rad = half_width_rad
        # Two rows: the lower end of the interval at each argument, and the upper end.
        self._ends_turns = (
            np.array([centre_rad - half_width_rad, centre_rad + half_width_rad]) / math.tau
        )
        # Over a step in which the interval stays empty or stays full, it has no ends.
        width_rad = half_width_rad[:-1] + half_width_rad[1:]
        self._has_ends = (width_rad > 0) & (width_rad < math.tau)
        swept_turns = np.abs(self._ends_turns[:, 1:] - self._ends_turns[:, :-1])
        self._clear_passes_per_rev = float((swept_turns @ self._has_ends).sum() / 2)

    def share_in_view(self) -> float:
        if self._skyline:
            return float(self.sample.in_view_rad().mean() / math.tau)
        # By the trapezoid rule. Two half widths add up to the mean width over a step.
        width_rad = self._half_width_rad[1:] + self._half_width_rad[:-1]
        area_rad2 = width_rad @ (self._argument_rad[1:] - self._argument_rad[:-1])
        return float(area_rad2 / math.tau**2)

    def passes_per_rev(self) -> float:
        return float(self.sample.rises().mean()) if self._skyline else self._clear_passes_per_rev

    @property
    def sample(self) -> Sightings:
        """Of enough nodes for the statistics of the passes."""
        return self.sample_of(SAMPLED_PASSES)

    def sample_of(self, passes: int) -> Sightings:
        if self._skyline:
            passes = min(passes, _MOST_MASKED_PASSES)
        return self.sightings(self.node_count_for(passes))

    def node_count_for(self, passes: int) -> int:
        """How many evenly spread nodes hold about this many passes."""
        staying = self._half_width_rad[0] / math.pi * _STAYING_SHARE
        # Out of reach no node holds a pass, so more of them would only cost time.
        passes_a_node = max(self._clear_passes_per_rev, staying) or 1
        counts = min(math.ceil(passes / passes_a_node), _MOST_NODES) + np.arange(_SPARE_NODES)
        # A pass that outlasts its revolution goes on as another node. So take the count at which
        # one revolution's shift is nearest to a whole number of nodes.
        shifts = counts * self._drift
        return int(counts[np.abs(shifts - np.rint(shifts)).argmin()])

    def sightings(self, node_count: int) -> Sightings:
        """Of evenly spread nodes."""
        if node_count not in self._sightings:
            self._sightings[node_count] = self._sighted(node_count)
        return self._sightings[node_count]

    def _sighted(self, node_count: int) -> Sightings:
        label_turns = (np.arange(node_count) + 0.5) / node_count
        below = np.ceil(self._ends_turns * node_count - 0.5).astype(np.int64)
        return Sightings(node_count, math.tau * self._drift, *self._arcs(label_turns, below))

    def arcs_by_longitude(self, node_count: int, station_longitude_deg: float) -> Arcs:
        """Give the arcs of nodes whose nodes are evenly spread in longitude from Greenwich.

        Node m has its node at (m + 1/2) · 360° / nodes, so all stations share the nodes.
        """
        whole, part = divmod(0.5 - node_count * station_longitude_deg / 360, 1)
        below = np.ceil(self._ends_turns * node_count - part).astype(np.int64)
        arcs = self._arcs((np.arange(node_count) + part) / node_count, below)
        return arcs._replace(node=(arcs.node - int(whole)) % node_count)

    def arcs(self, label_rad: Floats) -> Arcs:
        """Of the nodes with these labels, which are numbered as they are given."""
        if len(label_rad) > SAMPLED_PASSES:
            # For so many, the nearest node of the sample is as good, and quicker.
            return self.sample.arcs_of(self.sample.node_at(label_rad))
        label_turns = label_rad / math.tau % 1
        order = label_turns.argsort()
        ascending_turns = label_turns[order]
        laps = np.floor(self._ends_turns)
        below = ascending_turns.searchsorted(self._ends_turns - laps)
        below += laps.astype(np.int64) * len(order)
        arcs = self._arcs(ascending_turns, below)
        return arcs._replace(node=order[arcs.node])

    def _arcs(self, label_turns: Floats, below: Ints) -> Arcs:
        """Of the nodes with these ascending labels.

        `below` counts the labels under each end at each argument. An end can go round more than
        once, so the labels are counted on through every lap.
        """
        edges = self._crossings(label_turns, below)
        if self._half_width_rad[0] or self._half_width_rad[-1]:
            edges = self._with_cut_ends(edges, below, len(label_turns))
        order = (_NODE_SPACING_RAD * edges.node + edges.argument_rad).argsort(kind="stable")
        node = edges.node[order]
        argument_rad = edges.argument_rad[order]
        rises = edges.rises[order]
        # An arc is a rise that the same node's set follows.
        rise = np.flatnonzero(rises[:-1] & ~rises[1:] & (node[:-1] == node[1:]))
        arcs = Arcs(node[rise], argument_rad[rise], argument_rad[rise + 1])
        return self._skyline.clear_parts(arcs, label_turns) if self._skyline else arcs

    def _crossings(self, label_turns: Floats, below: Ints) -> _Edges:
        """Where an end of the interval crosses a label."""
        node_count = len(label_turns)
        points = len(self._argument_rad)
        # How many labels each end crosses in the step after each point; negative going down.
        crossed = np.zeros(below.shape, np.int64)
        crossed[:, :-1] = (below[:, 1:] - below[:, :-1]) * self._has_ends

        # From here on there is one entry for each crossing, with the two ends' rows laid in line.
        count = np.abs(crossed.ravel())
        cell = np.arange(2 * points).repeat(count)
        signed_count = crossed.ravel()[cell]
        lowest_crossed = below.ravel()[cell] + np.minimum(signed_count, 0)
        place_in_step = np.arange(len(cell)) - (count.cumsum() - count)[cell]
        counted_label = lowest_crossed + place_in_step
        laps = counted_label // node_count
        node = counted_label - laps * node_count

        # Within a step the end moves in a straight line.
        ends_turns = self._ends_turns.ravel()
        from_turns = ends_turns[cell]
        share = (laps + label_turns[node] - from_turns) / (ends_turns[cell + 1] - from_turns)
        is_upper = cell >= points
        step = cell - points * is_upper
        from_rad = self._argument_rad[step]
        argument_rad = from_rad + share * (self._argument_rad[step + 1] - from_rad)
        # The interval takes a node in when its upper end goes up, or its lower end goes down.
        return _Edges(node, argument_rad, rises=(signed_count > 0) == is_upper)

    def _with_cut_ends(self, edges: _Edges, below: Ints, node_count: int) -> _Edges:
        """Nodes in view as the revolution begins rise at 0, and those at its end set at 2π."""
        first = self._in_view(below, node_count, point=0)
        last = self._in_view(below, node_count, point=-1)
        return _Edges(
            np.concatenate([first, edges.node, last]),
            np.concatenate(
                [np.zeros(len(first)), edges.argument_rad, np.full(len(last), math.tau)]
            ),
            np.concatenate([np.ones(len(first), bool), edges.rises, np.zeros(len(last), bool)]),
        )

    def _in_view(self, below: Ints, node_count: int, point: int) -> Ints:
        lower, upper = below[:, point]
        if self._half_width_rad[point] == math.pi:
            upper = lower + node_count
        return np.arange(lower, upper) % node_count
