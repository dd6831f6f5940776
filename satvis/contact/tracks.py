"""Samples along each pass or scheduled contact, for an antenna and a link budget."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from satvis.contact.schedule import scheduled
from satvis.contact.search import search_passes
from satvis.execution.parallel import Executor
from satvis.simulation.engines.sites import Sites
from satvis.simulation.propagation.worlds import WORLD_BY_NAME
from satvis.simulation.run.pointing import pointing
from satvis.values.link import RULES, SERVICE_RULES
from satvis.values.passes import Passes, Samples
from satvis.values.radio import LIGHT_KM_S
from satvis.values.scenario import Scenario

_DEFAULT_STEP_S = 10.0
_SAMPLES_AT_ONCE = 40_000


def track(scenario: Scenario, executor: Executor) -> tuple[list[str], Iterator[Samples]]:
    """Warnings, and blocks of samples, each worked out when it is asked for."""
    theta_deg = min(scenario.min_elevation_deg)
    lowest = replace(scenario, min_elevation_deg=(theta_deg,))
    warnings, blocks, valid_intervals_s = search_passes(lowest, executor)
    if scenario.is_scheduled:
        edges_s = [
            edge_s for spans_s in valid_intervals_s for span_s in spans_s for edge_s in span_s
        ]
        blocks = (contacts.as_passes(edges_s) for contacts in scheduled(lowest, blocks))
    elif words := scenario.link.unheeded([kind for kind in RULES if kind not in SERVICE_RULES]):
        warnings.append(f"tracks are of whole passes, and leave out {words}")
    if len(scenario.min_elevation_deg) > 1:
        warnings.append(f"of several thresholds, tracks use the lowest: θ = {theta_deg:g}°")
    return warnings, _samples(scenario, blocks)


def _samples(scenario: Scenario, blocks: Iterable[Passes]) -> Iterator[Samples]:
    world = WORLD_BY_NAME[scenario.world]
    step_ms = 1000 * (scenario.step_s or _DEFAULT_STEP_S)
    sites = Sites.of(scenario.stations, scenario.min_elevation_deg, world, scenario.refraction)
    for passes in blocks:
        # On whole milliseconds, so that each sample is for the time that is printed.
        # Where the data begins or ends, they keep inside it.
        rise_ms = np.rint(passes.rise_s * 1000 + 0.499 * passes.clipped_start)
        set_ms = np.rint(passes.set_s * 1000 - 0.499 * passes.clipped_end)
        counts = np.ceil((set_ms - rise_ms - 0.5) / step_ms).astype(int) + 1
        ends = np.cumsum(counts)
        for first in range(0, int(counts.sum()), _SAMPLES_AT_ONCE):
            index = np.arange(first, min(first + _SAMPLES_AT_ONCE, ends[-1]))
            row = np.searchsorted(ends, index, "right")
            steps = index - (ends - counts)[row]
            time_s = np.minimum(rise_ms[row] + np.rint(steps * step_ms), set_ms[row]) / 1000
            satellite = passes.satellite[row]
            station = passes.station[row]
            seen = np.empty((4, len(row)))
            for k in np.unique(satellite):
                mine = np.flatnonzero(satellite == k)
                seen[:, mine] = pointing(
                    scenario.satellites[k], sites, world, station[mine], time_s[mine]
                )
            doppler_hz = -(scenario.frequency_mhz or np.nan) * 1e6 * seen[3] / LIGHT_KM_S
            yield Samples(
                satellite, station, time_s, seen[0], seen[1], seen[2], seen[3], doppler_hz
            )
