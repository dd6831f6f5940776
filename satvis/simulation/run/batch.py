"""The unit of work: some satellites over all stations for one span of time."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from satvis.base.arrays import Ints
from satvis.simulation.engines.fast_engine import DirectEngine, Frames, InterpolatingEngine
from satvis.simulation.engines.interface import Engine
from satvis.simulation.engines.interpolation import SampledPaths
from satvis.simulation.engines.sites import Sites
from satvis.simulation.engines.skyfield_engine import SkyfieldEngine
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Path
from satvis.simulation.propagation.worlds import World
from satvis.simulation.search.finder import passes_in
from satvis.values.passes import Passes
from satvis.values.scenario import EngineName

# Without polynomials there is no measure of smoothness, so take shorter steps.
_DIRECT_STEP_SHARE = 0.5
# A slow satellite takes long to cover a metre, so its path must be known more closely.
_FAST_ORBIT_ERROR_KM = 1e-3
_SLOW_ORBIT_ERROR_KM = 1e-6


@dataclass(frozen=True, slots=True)
class Batch:
    """Plain values, so that it can be sent to another process."""

    paths: tuple[Path, ...]
    # What to call each satellite in the result.
    indices: tuple[int, ...]
    sites: Sites
    world: World
    engine: EngineName
    start_s: float
    end_s: float
    step_s: float


@cache
def keep_freed_memory() -> None:
    """Freeing one large block, never touched, makes glibc keep freed arrays for reuse.

    Otherwise it hands each back to the system, and faulting the pages in again takes a fifth of
    the time.
    """
    np.empty(30 << 20, np.uint8)


def run_batch(batch: Batch) -> Passes:
    keep_freed_memory()
    if batch.end_s <= batch.start_s:
        return Passes.empty()
    clock = Clock(batch.start_s, batch.end_s)
    parts = []
    for engine, members in _engines(batch, clock):
        passes = passes_in(engine, batch.sites, clock)
        indices = np.array(batch.indices, np.int32)[members]
        parts.append(replace(passes, satellite=indices[passes.satellite]))
    return Passes.concatenate(parts)


def _engines(batch: Batch, clock: Clock) -> list[tuple[Engine, Ints]]:
    """Engines that cover the batch, each with the positions of its satellites in the batch."""
    propagators = [path.propagator(batch.world) for path in batch.paths]
    direct_step_s = _DIRECT_STEP_SHARE * batch.step_s
    if batch.engine == "skyfield":
        reference = SkyfieldEngine(propagators, batch.sites, batch.world, clock, direct_step_s)
        return [(reference, np.arange(len(propagators)))]

    frames = Frames.of(batch.sites, batch.world)
    paths = SampledPaths.of(propagators, clock, batch.step_s, len(batch.sites))
    slow = [path.deep_space() for path in batch.paths]
    # SGP4 has jumps and kinks, and gives NaN just past a decay.
    follows = paths.error_km() < np.where(slow, _SLOW_ORBIT_ERROR_KM, _FAST_ORBIT_ERROR_KM)
    smooth = np.flatnonzero(follows)
    rough = np.flatnonzero(~follows)
    engines: list[tuple[Engine, Ints]] = []
    if len(rough):
        paths = replace(paths, padded_km=paths.padded_km.take(smooth, axis=1))
        direct = DirectEngine([propagators[k] for k in rough], frames, clock, direct_step_s)
        engines.append((direct, rough))
    if len(smooth):
        floor_sine = batch.sites.limit_sine().min(axis=1)
        engines.append((InterpolatingEngine(paths, frames, floor_sine), smooth))
    return engines
