"""Cutting a scenario into batches of bounded size.

The cut depends on the scenario alone, so the output is the same wherever the batches run.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise

import numpy as np

from satvis.base.constants import DAY_S
from satvis.base.timescale import leap_seconds_s
from satvis.execution.parallel import SERIAL, Executor
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.kind import Kind
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.simulation.propagation.propagators import PathPiece
from satvis.simulation.propagation.worlds import WORLD_BY_NAME, World
from satvis.simulation.run.batch import Batch
from satvis.values.scenario import EngineName, Scenario

# A chunk's passes are all in memory at once; at five passes a link-day this is 60,000.
_CHUNK_LINK_DAYS = 12_000
# Shorter chunks would spend their time on the grid's padding.
_SHORTEST_CHUNK_S = 2 * 3600.0
# The fast engine needs a long chunk to fill a batch with one satellite. But one rough place in a
# path slows the whole of its chunk.
_LONGEST_CHUNK_S: dict[EngineName, float] = {"fast": 128 * DAY_S, "skyfield": 8 * DAY_S}
# Grid points x stations in a batch: enough to outweigh the cost of each numpy call.
_BATCH_POINTS: dict[EngineName, int] = {"fast": 600_000, "skyfield": 50_000}
# A horizon mask cuts each low step into pieces.
_MASK_COST = 4
_LIFETIMES_A_TASK = 200
# A path is rough just before its end, so this much is searched apart from the rest of its chunk.
_LAST_DAYS_S = 4 * DAY_S


class Plan:
    """Time is cut into chunks; each chunk has one batch for each group of like satellites."""

    def __init__(
        self,
        scenario: Scenario,
        executor: Executor = SERIAL,
        lifetimes: list[Lifetime] | None = None,
    ) -> None:
        self.scenario = scenario
        self.engine = scenario.engine or "fast"
        self._world = WORLD_BY_NAME[scenario.world]
        self._sites = Sites.of(
            scenario.stations, scenario.min_elevation_deg, self._world, scenario.refraction
        )
        self._kinds = [kind_of(satellite) for satellite in scenario.satellites]
        window_s = scenario.start_s, scenario.end_s
        self.lifetimes = lifetimes or lifetimes_of(scenario, executor)
        # For each satellite, the spans of the window in which it has positions.
        self.valid_intervals_s = [life.valid_intervals_s(*window_s) for life in self.lifetimes]
        # By time, the satellites whose positions begin or end then.
        self.data_edges: dict[float, list[int]] = defaultdict(list)
        for index, spans_s in enumerate(self.valid_intervals_s):
            for time_s in {*chain(*spans_s)} - {*window_s}:
                self.data_edges[time_s].append(index)
        steps_s = [kind.step_s() for kind in self._kinds]
        points = _BATCH_POINTS[self.engine] / len(self._sites)
        points /= _MASK_COST if self._sites.masks else 1
        chunk_s = max(_CHUNK_LINK_DAYS / scenario.links * DAY_S, _SHORTEST_CHUNK_S)
        chunk_s = min(chunk_s, _LONGEST_CHUNK_S[self.engine], 4 * points * min(steps_s))
        self.edges_s = _edges_s(scenario.start_s, scenario.end_s, chunk_s)
        self.groups = self._groups(steps_s, points / float(np.diff(self.edges_s).max()))

    def _groups(self, steps_s: list[float], points_per_s: float) -> list[tuple[float, list[int]]]:
        alike: dict[tuple[float, tuple[float, float]], list[int]] = defaultdict(list)
        groups = []
        for index, life in enumerate(self.lifetimes):
            if self.valid_intervals_s[index] and not life.pieces:
                alike[steps_s[index], self.valid_intervals_s[index][0]].append(index)
            elif self.valid_intervals_s[index]:
                groups.append((steps_s[index], [index]))  # It has its own edges in time.
        for (step, _), indices in alike.items():
            size = max(int(points_per_s * step), 1)
            groups += [(step, indices[k : k + size]) for k in range(0, len(indices), size)]
        return groups

    def __len__(self) -> int:
        return (len(self.edges_s) - 1) * len(self.groups)

    def __iter__(self) -> Iterator[list[Batch]]:
        """For each chunk and group, its batches in order of time. Most have only one."""
        for start_s, end_s in pairwise(self.edges_s):
            for step, indices in self.groups:
                life = self.lifetimes[indices[0]]
                span_s = max(start_s, life.first_s), min(end_s, life.last_s)
                if life.pieces:
                    yield list(_by_piece(self._batch(indices, step, *span_s), life.pieces))
                else:
                    spans_s = pairwise(_with_last_days_apart(*span_s, life))
                    yield [self._batch(indices, step, *part_s) for part_s in spans_s]

    def _batch(self, indices: list[int], step_s: float, start_s: float, end_s: float) -> Batch:
        paths = tuple(self._kinds[k].during(start_s, end_s) for k in indices)
        return Batch(
            paths, tuple(indices), self._sites, self._world, self.engine, start_s, end_s, step_s
        )


def _with_last_days_apart(start_s: float, end_s: float, life: Lifetime) -> list[float]:
    cut_s = life.last_s - _LAST_DAYS_S
    return [start_s, cut_s, end_s] if start_s < cut_s < end_s else [start_s, end_s]


def _by_piece(batch: Batch, pieces: Sequence[PathPiece]) -> Iterator[Batch]:
    first = bisect_right(pieces, batch.start_s, key=lambda piece: piece.end_s)
    last = bisect_left(pieces, batch.end_s, key=lambda piece: piece.start_s)
    for piece in pieces[first:last]:
        start_s, end_s = max(piece.start_s, batch.start_s), min(piece.end_s, batch.end_s)
        path = piece.path.during(start_s, end_s)
        yield replace(batch, paths=(path,), start_s=start_s, end_s=end_s, step_s=path.step_s())


def lifetimes_of(scenario: Scenario, executor: Executor = SERIAL) -> list[Lifetime]:
    """Far from their epochs, the search for decays is work worth sharing."""
    kinds = [kind_of(satellite) for satellite in scenario.satellites]
    search = partial(_search, WORLD_BY_NAME[scenario.world], (scenario.start_s, scenario.end_s))
    if len(kinds) <= _LIFETIMES_A_TASK or any(kind.tabulated for kind in kinds):
        return search(kinds)
    tasks = [kinds[k : k + _LIFETIMES_A_TASK] for k in range(0, len(kinds), _LIFETIMES_A_TASK)]
    return list(chain.from_iterable(executor.map(search, tasks, len(tasks))))


def _search(world: World, window_s: tuple[float, float], kinds: list[Kind]) -> list[Lifetime]:
    return [kind.lifetime(world, *window_s) for kind in kinds]


def _edges_s(start_s: float, end_s: float, chunk_s: float) -> list[float]:
    """Chunk boundaries. Each leap second is one, since the Earth's angle jumps there in UTC."""
    even_s = np.linspace(start_s, end_s, math.ceil((end_s - start_s) / chunk_s) + 1)
    leaps_s = leap_seconds_s()
    return sorted({*even_s.tolist(), *leaps_s[(leaps_s > start_s) & (leaps_s < end_s)].tolist()})
