"""From orbits and their drag to satellites that decay."""

from collections.abc import Sequence
from itertools import pairwise

from satvis.base.constants import DAY_S
from satvis.dynamics.descent import descent, sets_along, shifted
from satvis.dynamics.drag import Drag
from satvis.values.decay import Activity, Decay, DragCase, DragRange, steady
from satvis.values.orbit import DesignedOrbit, ElementSet, History, Satellite
from satvis.values.scenario import Uncertainty

# How far past the long run a re-entry at low or high activity is looked for.
_FURTHER_S = 25 * 365.25 * DAY_S


def decay_of(
    orbits: Sequence[DesignedOrbit],
    given: DragCase,
    uncertainty: Uncertainty,
    keeps_activity: bool,
    until_s: float,
    horizon_s: float,
) -> Decay:
    """Work out the one decay that a satellite, or all those of a constellation, follow.

    It is followed to `until_s`, and its long run ends at `horizon_s`. With `keeps_activity`, the
    worst case is for the given activity alone, unless the uncertainty has a range of its own.
    """
    first = orbits[0]
    nodes_deg = tuple(orbit.node_deg - first.node_deg for orbit in orbits)
    flown = descent(first, Drag(*given, nodes_deg), until_s)

    def drag_range(low: Activity, high: Activity) -> DragRange:
        spread_kg_m2 = (
            given.ballistic_coefficient_kg_m2 * uncertainty.ballistic_coefficient_pct / 100
        )
        return DragRange(
            least=DragCase(given.ballistic_coefficient_kg_m2 + spread_kg_m2, low),
            most=DragCase(given.ballistic_coefficient_kg_m2 - spread_kg_m2, high),
        )

    if given.activity.curves and not uncertainty.solar_flux:
        dated = drag_range(given.activity.curves["low"], given.activity.curves["high"])
    else:
        dated = drag_range(*map(steady, uncertainty.solar_flux or ("low", "high")))
    is_fixed = keeps_activity and not uncertainty.solar_flux
    # Any date that is shown needs its range, which can reach far beyond the long run.
    last_s = until_s + (_FURTHER_S if flown.reentry_s else 0)
    return Decay(
        given=given,
        flown=flown,
        at_low_activity=descent(first, Drag(*dated.least, nodes_deg), last_s),
        at_high_activity=descent(first, Drag(*dated.most, nodes_deg), last_s),
        dated_range=dated,
        worst_case_range=drag_range(given.activity, given.activity) if is_fixed else dated,
        horizon_s=horizon_s,
    )


def decaying_alone(orbit: DesignedOrbit, drag: DragCase, until_s: float) -> History:
    """Fly one orbit with one drag, and no range around it."""
    flown = descent(orbit, Drag(*drag), until_s)
    same = DragRange(drag, drag)
    decay = Decay(drag, flown, flown, flown, same, same, until_s)
    return histories([orbit], [orbit], sets_along(orbit, flown, until_s), decay)[0]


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
