"""Which row of a rate table holds when, along passes that are already found.

Method. Each pass is sampled, and every turn of the elevation or the range between the samples is
solved for. From one such knot to the next, a row's limit is crossed once at most, and that time is
solved for in its turn.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints, counted_out
from satvis.base.constants import DAY_S
from satvis.base.timescale import leap_seconds_s
from satvis.simulation.engines.fast_engine import DirectEngine, Frames
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.search.knots import EDGE_TOLERANCE_S, Function, find_roots
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario
from satvis.values.station import RateTable

# These bound the memory, and the cost of sorting samples by satellite.
_PIECES_AT_ONCE = 4000
_SATELLITES_AT_ONCE = 32


class RateIntervals(NamedTuple):
    """Spans in each of which one rate holds. Those of one pass follow each other in time."""

    # The index of the pass.
    owner: Ints
    rate_mbit_s: Floats
    start_s: Floats
    end_s: Floats

    @classmethod
    def joined(cls, parts: Iterable["RateIntervals"]) -> Self:
        none = np.empty(0, int), np.empty(0), np.empty(0), np.empty(0)
        return cls._make(map(np.concatenate, zip(none, *parts, strict=True)))

    def only(self, rows: Ints | Bools) -> Self:
        return type(self)._make(column[rows] for column in self)


class _Crossings(NamedTuple):
    """The moments at which a row's limit is crossed, in order."""

    # The index of the knot before each.
    knot: Ints
    time_s: Floats
    # The row that holds from then on; -1 for none.
    row_after: Ints


def rate_intervals(scenario: Scenario, passes: Passes) -> RateIntervals:
    """Cut each pass where its station's rate changes. With no rates, there are no intervals."""
    stations = defaultdict(list)
    for station, table in enumerate(scenario.link.rates):
        stations[table].append(station)
    parts = []
    for table, with_table in stations.items():
        rows = np.flatnonzero(np.isin(passes.station, with_table))
        if table.is_constant:
            rate_mbit_s = np.full(len(rows), table.rates_mbit_s[0])
            parts.append(RateIntervals(rows, rate_mbit_s, passes.rise_s[rows], passes.set_s[rows]))
        else:
            found = _by_table(scenario, table, passes[rows])
            parts += [part._replace(owner=rows[part.owner]) for part in found]
    return RateIntervals.joined(parts)


def _by_table(scenario: Scenario, table: RateTable, passes: Passes) -> Iterator[RateIntervals]:
    # Cut at midnights, a pass that never ends takes little memory, and holds no leap second.
    first_day = passes.rise_s // DAY_S
    days = np.maximum(np.ceil(passes.set_s / DAY_S) - first_day, 1).astype(int)
    owner, number = counted_out(days)
    midnight_s = (first_day[owner] + number) * DAY_S
    start_s = np.maximum(passes.rise_s[owner], midnight_s)
    end_s = np.minimum(passes.set_s[owner], midnight_s + DAY_S)

    for rows in _alike(passes.satellite[owner], start_s):
        pieces = _Pieces(scenario, table, passes[owner[rows]], start_s[rows], end_s[rows])
        found = pieces.rate_intervals()
        yield found._replace(owner=owner[rows][found.owner])


def _alike(satellite: Ints, start_s: Floats) -> Iterator[Ints]:
    """Pieces that can share a clock and an engine."""
    leaps_s = leap_seconds_s()
    era = np.searchsorted(leaps_s, start_s, "right")
    key = satellite // _SATELLITES_AT_ONCE * (len(leaps_s) + 1) + era
    for value in np.unique(key):
        rows = np.flatnonzero(key == value)
        yield from np.split(rows, range(_PIECES_AT_ONCE, len(rows), _PIECES_AT_ONCE))


class _Pieces:
    """Their *height* is the elevation, or minus the range: a row holds from its height up."""

    def __init__(
        self, scenario: Scenario, table: RateTable, passes: Passes, start_s: Floats, end_s: Floats
    ) -> None:
        world = WORLD_BY_NAME[scenario.world]
        satellites, satellite = np.unique(passes.satellite, return_inverse=True)
        kinds = [kind_of(scenario.satellites[k]) for k in satellites]
        self._sites = Sites.of(scenario.stations, [0], world, scenario.refraction)
        self._clock = Clock(float(start_s.min()), float(end_s.max()))
        self._step_s = min(kind.step_s() for kind in kinds) / 2
        propagators = [kind.propagator(world) for kind in kinds]
        frames = Frames.of(self._sites, world)
        self._engine = DirectEngine(propagators, frames, self._clock, self._step_s)
        self._station = passes.station
        self._pair = satellite * len(scenario.stations) + passes.station
        self._start_s = start_s - self._clock.start_s
        self._end_s = end_s - self._clock.start_s
        self._rates_mbit_s = np.array(table.rates_mbit_s)
        self._by_range = table.by == "range_km"
        self._limits = np.multiply(table.limits, -1 if self._by_range else 1)

    def _height(self, piece: Ints, time_s: Floats) -> Floats:
        lines = self._engine.sight_lines(self._pair[piece], time_s)
        if self._by_range:
            return -lines.height_and_range_km(time_s)[1]
        return self._sites.apparent_deg(lines.elevation_deg(time_s), self._station[piece])

    def _climb(self, piece: Ints, time_s: Floats) -> Floats:
        motion = self._engine.sight_lines(self._pair[piece], time_s).motion(time_s)
        return -motion.range_rate_km_s if self._by_range else motion.climb()

    def _knots(self) -> tuple[Ints, Floats]:
        """In order of piece, then time: its two ends and its turns."""
        length_s = self._end_s - self._start_s
        steps = np.maximum(np.ceil(length_s / self._step_s), 1).astype(int)
        piece, number = counted_out(steps + 1)
        time_s = self._start_s[piece] + length_s[piece] * number / steps[piece]
        climb = self._climb(piece, time_s)
        turns = np.flatnonzero((np.diff(piece) == 0) & np.diff(climb > 0))

        def functions(rows: Ints) -> Function:
            return lambda at_s: self._climb(piece[turns[rows]], at_s)

        bracket = time_s[turns], time_s[turns + 1]
        turn_s = find_roots(functions, bracket, (climb[turns], climb[turns + 1]), EDGE_TOLERANCE_S)
        every = np.arange(len(steps))
        owner = np.concatenate([every, piece[turns], every])
        order = np.argsort(owner, kind="stable")
        return owner[order], np.concatenate([self._start_s, turn_s, self._end_s])[order]

    def _crossings(self, piece: Ints, time_s: Floats, height: Floats, row: Ints) -> _Crossings:
        """Of the limits that lie between each knot and the next of its piece."""
        rows_gained = np.where(np.diff(piece) == 0, np.diff(row), 0)
        knot, number = counted_out(np.abs(rows_gained))
        rises = rows_gained[knot] > 0
        # Going up, the next row's limit is met first. Going down, it is the row's own.
        crossed = np.where(rises, row[knot] + 1 + number, row[knot] - number)
        limit = self._limits[crossed]

        def functions(rows: Ints) -> Function:
            return lambda at_s: self._height(piece[knot[rows]], at_s) - limit[rows]

        bracket = time_s[knot], time_s[knot + 1]
        excess = height[knot] - limit, height[knot + 1] - limit
        return _Crossings(
            knot=knot,
            time_s=find_roots(functions, bracket, excess, EDGE_TOLERANCE_S),
            row_after=np.where(rises, crossed, crossed - 1),
        )

    def rate_intervals(self) -> RateIntervals:
        piece, time_s = self._knots()
        height = self._height(piece, time_s)
        # The row that holds at each knot; -1 for none.
        row = np.searchsorted(self._limits, height, "right") - 1
        crossings = self._crossings(piece, time_s, height, row)

        # One list of moments: each knot, and after it its crossings.
        knot = np.append(np.arange(len(piece)), crossings.knot)
        order = np.argsort(knot, kind="stable")
        owner = piece[knot[order]]
        from_s = self._clock.start_s + np.append(time_s, crossings.time_s)[order]
        holding = np.append(row, crossings.row_after)[order]

        # From each moment, its row holds until the next one of the same piece.
        in_one_piece = np.diff(owner) == 0
        has_a_row = holding[:-1] >= 0
        kept = np.flatnonzero(in_one_piece & has_a_row & (np.diff(from_s) > 0))
        rate_mbit_s = self._rates_mbit_s[holding[kept]]
        return RateIntervals(owner[kept], rate_mbit_s, from_s[kept], from_s[kept + 1])
