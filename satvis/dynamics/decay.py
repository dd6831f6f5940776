"""From orbits and their drag to satellites that decay."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from satvis.base.constants import DAY_S
from satvis.dynamics.decay_sets import shifted
from satvis.dynamics.descent import descent
from satvis.dynamics.drag import Drag
from satvis.values.activity import Activity, steady
from satvis.values.decay import Decay, Descent
from satvis.values.orbit import DesignedOrbit, ElementSet, History, Satellite

# How far past the long run a re-entry at low or high activity is looked for.
_FURTHER_S = 25 * 365.25 * DAY_S


def decay_of(
    orbits: Sequence[DesignedOrbit], coefficient_kg_m2: float, activity: Activity, horizon_s: float
) -> Decay:
    """Work out the one decay that a satellite, or all those of a constellation, follow."""
    first = orbits[0]
    drag = Drag(coefficient_kg_m2, activity, [orbit.node_deg - first.node_deg for orbit in orbits])
    flown = descent(first, drag, horizon_s)

    def bounding(level: str) -> Descent:
        # Any date that is shown needs its range, which can reach far beyond the long run.
        further_s = _FURTHER_S if flown.reentry_s else 0
        return descent(first, replace(drag, activity=steady(level)), horizon_s + further_s)

    return Decay(
        ballistic_coefficient_kg_m2=coefficient_kg_m2,
        activity=activity.words,
        flown=flown,
        at_low_activity=bounding("low"),
        at_high_activity=bounding("high"),
        horizon_s=horizon_s,
    )


def histories(
    satellites: Sequence[Satellite],
    orbits: Sequence[DesignedOrbit],
    sets: tuple[ElementSet, ...],
    decay: Decay,
) -> list[History]:
    """Give each satellite the first one's `sets`, shifted to the node and phase of its orbit."""
    first = orbits[0]
    changes_s = tuple((old.epoch_s + new.epoch_s) / 2 for old, new in pairwise(sets))
    return [
        History(
            name=satellite.name,
            catalog_id=satellite.catalog_id,
            sets=shifted(sets, orbit.node_deg - first.node_deg, orbit.phase_deg - first.phase_deg),
            changes_s=changes_s,
            decay=decay,
            constellation=satellite.constellation,
            design=satellite.design,
        )
        for satellite, orbit in zip(satellites, orbits, strict=True)
    ]
