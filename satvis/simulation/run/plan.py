"""Cutting a scenario into batches of bounded size.

The cut depends on the scenario alone, so the output is the same wherever the batches run.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from satvis.constants import DAY_S
from satvis.scenario import EngineName, Scenario
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import leap_seconds_s
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.batch import Batch

# A chunk's passes are all in memory at once; at five passes a link-day this is 60,000.
_CHUNK_LINK_DAYS = 12_000
# Shorter chunks would spend their time on the grid's padding.
_SHORTEST_CHUNK_S = 2 * 3600.0
_LONGEST_CHUNK_S = 8 * DAY_S
# Grid points x stations in a batch: enough to outweigh the cost of each numpy call.
_BATCH_POINTS: dict[EngineName, int] = {"fast": 400_000, "skyfield": 50_000}
# A horizon mask cuts each low step into pieces.
_MASK_COST = 4


class Plan:
    """Time is cut into chunks; each chunk has one batch for each group of like satellites."""

    def __init__(self, scenario: Scenario, default_engine: EngineName = "fast") -> None:
        self.scenario = scenario
        self.engine = scenario.engine or default_engine
        self._world = WORLD_BY_NAME[scenario.world]
        self._sites = Sites.of(
            scenario.stations, scenario.min_elevation_deg, self._world, scenario.refraction
        )
        kinds = [kind_of(satellite) for satellite in scenario.satellites]
        self.lifetimes = [k.lifetime(self._world, scenario.start_s, scenario.end_s) for k in kinds]
        steps_s = [kind.step_s() for kind in kinds]
        points = _BATCH_POINTS[self.engine] / len(self._sites)
        points /= _MASK_COST if self._sites.masks else 1
        chunk_s = max(_CHUNK_LINK_DAYS / scenario.links * DAY_S, _SHORTEST_CHUNK_S)
        chunk_s = min(chunk_s, _LONGEST_CHUNK_S, 4 * points * min(steps_s))
        self.edges_s = _edges_s(scenario.start_s, scenario.end_s, chunk_s)
        self.groups = self._groups(steps_s, points / float(np.diff(self.edges_s).max()))

    def _groups(self, steps_s: list[float], points_per_s: float) -> list[tuple[float, list[int]]]:
        alike = defaultdict(list)
        groups = []
        for index, life in enumerate(self.lifetimes):
            if life.first_s <= self.scenario.start_s and life.last_s >= self.scenario.end_s:
                alike[steps_s[index]].append(index)
            elif life.first_s < self.scenario.end_s and life.last_s > self.scenario.start_s:
                groups.append((steps_s[index], [index]))  # It has its own end of time.
        for step, indices in alike.items():
            size = max(int(points_per_s * step), 1)
            groups += [(step, indices[k : k + size]) for k in range(0, len(indices), size)]
        return groups

    def spans_s(self) -> list[tuple[float, float]]:
        """The part of the window in which each satellite can be propagated."""
        start_s, end_s = self.scenario.start_s, self.scenario.end_s
        firsts_s = [min(max(start_s, life.first_s), end_s) for life in self.lifetimes]
        return [
            (first_s, max(min(end_s, life.last_s), first_s))
            for first_s, life in zip(firsts_s, self.lifetimes, strict=True)
        ]

    def __len__(self) -> int:
        return (len(self.edges_s) - 1) * len(self.groups)

    def __iter__(self) -> Iterator[Batch]:
        for start_s, end_s in pairwise(self.edges_s):
            for step, indices in self.groups:
                life = self.lifetimes[indices[0]]
                yield Batch(
                    satellites=tuple(self.scenario.satellites[k] for k in indices),
                    indices=tuple(indices),
                    sites=self._sites,
                    world=self._world,
                    engine=self.engine,
                    start_s=max(start_s, life.first_s),
                    end_s=min(end_s, life.last_s),
                    step_s=step,
                )


def _edges_s(start_s: float, end_s: float, chunk_s: float) -> list[float]:
    """Chunk boundaries. Each leap second is one, since the Earth's angle jumps there in UTC."""
    even_s = np.linspace(start_s, end_s, math.ceil((end_s - start_s) / chunk_s) + 1)
    leaps_s = leap_seconds_s()
    return sorted({*even_s.tolist(), *leaps_s[(leaps_s > start_s) & (leaps_s < end_s)].tolist()})
