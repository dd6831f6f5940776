"""Warnings about what a simulation can be trusted for."""

from collections.abc import Sequence

from satvis.orbit import label
from satvis.scenario import Scenario
from satvis.simulation.propagation.clock import ut1_table_end_s
from satvis.simulation.propagation.kinds import Kind, kind_of
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.text import folded, iso_time

_FRESH_DAYS = 14


def simulation_warnings(scenario: Scenario, lifetimes: Sequence[Lifetime]) -> list[str]:
    failed, stale, singular = [], [], []
    kinds = [kind_of(satellite) for satellite in scenario.satellites]
    for satellite, kind, life in zip(scenario.satellites, kinds, lifetimes, strict=True):
        if life.last_s < scenario.end_s:
            fate = (
                "it has no passes" if life.last_s <= scenario.start_s else "its passes stop there"
            )
            failed.append(
                f"{label(satellite)} cannot be propagated after {iso_time(life.last_s)}: "
                f"{life.last_cause}, so {fate}"
            )
        elif life.first_s > scenario.start_s:
            failed.append(
                f"{label(satellite)} cannot be propagated back before {iso_time(life.first_s)}: "
                f"{life.first_cause}"
            )
        days = kind.age_days(scenario.start_s, scenario.end_s)
        if days > _FRESH_DAYS:
            stale.append(f"{label(satellite)} by {days:,.0f} days")
        if scenario.world == "sgp4" and _near_singularity(kind, scenario.start_s):
            singular.append(
                f"{label(satellite)} is a high orbit near 180° inclination, where SGP4 is "
                "singular and its positions can jump; the j2 world is safe there"
            )
    warnings = folded(failed, "satellites decayed or failed in SGP4")
    warnings += folded(singular, "satellites are near a singularity of SGP4")
    if stale:
        (which,) = folded(stale, "satellites", unfolded=1)
        warnings.append(
            "the window reaches more than two weeks from the element epoch, where SGP4's pass "
            f"times drift: {which}"
        )
    if any(kind.real for kind in kinds) and scenario.end_s > ut1_table_end_s():
        warnings.append(
            f"the Earth's rotation is extrapolated after {iso_time(ut1_table_end_s())[:10]}, the "
            "end of Skyfield's UT1 table; each second of error moves a station by up to 465 m"
        )
    return warnings


def _near_singularity(kind: Kind, time_s: float) -> bool:
    """SGP4 divides by 1 + cos i, and in deep space the Sun and Moon move i across 180°."""
    return kind.deep_space() and kind.mean_elements(time_s).inclination_deg > 179.5
