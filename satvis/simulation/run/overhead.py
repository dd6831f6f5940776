"""The paper's own pass, simulated."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from satvis.base.arrays import Floats
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.clock import sidereal_angle_at_rad
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.batch import Batch, run_batch
from satvis.values.orbit import DESIGN_EPOCH_S, DesignedOrbit
from satvis.values.scenario import EngineName
from satvis.values.station import Station


def overhead_passes_s(
    altitudes_km: Sequence[float], min_elevation_deg: Sequence[float], engine: EngineName
) -> Floats:
    """For each altitude and θ, a pass through the zenith in the ideal world; NaN for none."""
    below = Station("below", 0.0, -math.degrees(sidereal_angle_at_rad(DESIGN_EPOCH_S)))
    world = WORLD_BY_NAME["ideal"]
    sites = Sites.of([below], min_elevation_deg, world)
    kinds = [kind_of(DesignedOrbit(km, inclination_deg=90)) for km in altitudes_km]
    # No pass lasts a whole period, so orbits whose periods round alike can share a window.
    alike = defaultdict(list)
    for index, kind in enumerate(kinds):
        half_s = 1.2 ** math.floor(math.log(math.pi / kind.mean_motion_rad_s(), 1.2))
        alike[half_s, kind.step_s()].append(index)
    found_s = np.full((len(kinds), len(min_elevation_deg)), np.nan)
    for (half_s, step_s), indices in alike.items():
        paths = tuple(kinds[k] for k in indices)
        window_s = (DESIGN_EPOCH_S - half_s, DESIGN_EPOCH_S + half_s)
        passes = run_batch(Batch(paths, tuple(indices), sites, world, engine, *window_s, step_s))
        found_s[passes.satellite, passes.threshold] = passes.duration_s
    return np.where(np.less(min_elevation_deg, 90), found_s, np.nan)
