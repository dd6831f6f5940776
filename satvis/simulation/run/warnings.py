"""Warnings about what a simulation can be trusted for."""

import math
from collections.abc import Iterator, Sequence

from satvis.base.constants import EARTH_RATE_RAD_S, WGS84_MU_KM3_S2, WGS84_RADIUS_KM
from satvis.base.wording import iso_date, iso_time, warning_group
from satvis.results.decay import decay_words
from satvis.simulation.propagation.clock import ut1_doubt_s, ut1_table_end_s
from satvis.simulation.propagation.kind import FRESH_DAYS, Kind
from satvis.simulation.propagation.kinds import kind_of
from satvis.simulation.propagation.lifetime import Lifetime
from satvis.values.orbit import label, orbit_label
from satvis.values.scenario import Scenario

# A variation of altitude of this share changes a pass's duration by about 1%.
_ROUND_ENOUGH = 0.02
# Tables give durations to a tenth of a second, and times to the second.
_VISIBLE_SHIFT_S = 0.25


def lifetime_warnings(scenario: Scenario, lifetimes: Sequence[Lifetime]) -> list[str]:
    """Of satellites that have no positions in a part of the window, or doubtful ones."""
    failed = []
    doubts = []
    for satellite, life in zip(scenario.satellites, lifetimes, strict=True):
        if not satellite.decay:
            failed += [f"{label(satellite)} {failure}" for failure in _failures(life, scenario)]
        elif life.last_s < scenario.end_s:
            name = orbit_label(satellite)
            failed.append(
                f"{name} {decay_words(satellite.decay, scenario)}, so {_loss(life, scenario)}"
            )
        doubts += [f"{label(satellite)} {doubt}" for doubt in life.doubts]
    return [
        *warning_group(
            dict.fromkeys(failed), "satellites decayed, failed in SGP4 or ran out of data"
        ),
        *warning_group(doubts, "doubts about the data"),
    ]


def simulation_warnings(scenario: Scenario, lifetimes: Sequence[Lifetime]) -> list[str]:
    stale = []
    singular = []
    rounded = []
    kinds = [kind_of(satellite) for satellite in scenario.satellites]
    for satellite, kind in zip(scenario.satellites, kinds, strict=True):
        name = label(satellite)
        days = kind.age_days(scenario.start_s, scenario.end_s)
        if days > FRESH_DAYS:
            stale.append(f"{name} by {days:,.0f} days")
        if scenario.world == "sgp4" and _near_singularity(kind, scenario.start_s):
            way_out = "" if _eccentric(kind, scenario.start_s) else "; the j2 world is safe there"
            singular.append(
                f"{name} is a high orbit near 180° inclination, where SGP4 is singular and its "
                f"positions can jump{way_out}"
            )
        if scenario.world != "sgp4" and kind.real and _eccentric(kind, scenario.start_s):
            eccentricity = kind.mean_elements(scenario.start_s).eccentricity
            rounded.append(f"{name}, of eccentricity {eccentricity:.3g}")
    warnings = [
        *lifetime_warnings(scenario, lifetimes),
        *warning_group(singular, "satellites are near a singularity of SGP4"),
        *warning_group(
            rounded,
            "satellites",
            f"the {scenario.world} world flies a circle in place of the real orbit ({{}}), so "
            "these are not its passes; use the sgp4 world",
            most_listed=1,
        ),
        *warning_group(
            stale,
            "satellites",
            "the window reaches more than two weeks from the element epoch, where SGP4's pass "
            "times drift: {}",
            most_listed=1,
        ),
    ]
    return [*warnings, *_ut1_warnings(scenario, kinds)]


def _ut1_warnings(scenario: Scenario, kinds: Sequence[Kind]) -> Iterator[str]:
    """The slower a satellite moves, the more the Earth's turn counts for the time of its pass."""
    if not (doubt_s := ut1_doubt_s(scenario.end_s)):
        return
    motions_rad_s = (kind.mean_motion_rad_s() for kind in kinds if kind.real)
    slowest_rad_s = max(min(motions_rad_s, default=math.inf), EARTH_RATE_RAD_S)
    if (shift_s := doubt_s * EARTH_RATE_RAD_S / slowest_rad_s) > _VISIBLE_SHIFT_S:
        yield (
            f"Skyfield's table of the Earth's rotation ends on {iso_date(ut1_table_end_s())}, so "
            f"late passes may be {shift_s:.1f} s off; for a newer table, run pip install "
            "--upgrade skyfield"
        )


def _loss(life: Lifetime, scenario: Scenario) -> str:
    return "it has no passes" if life.last_s <= scenario.start_s else "its passes stop there"


def _failures(life: Lifetime, scenario: Scenario) -> Iterator[str]:
    if life.last_s < scenario.end_s:
        cause = f"{life.last_cause}, so {_loss(life, scenario)}"
        yield f"cannot be propagated after {iso_time(life.last_s)}: {cause}"
    if scenario.start_s < life.first_s and not life.first_s == life.last_s < scenario.end_s:
        yield f"cannot be propagated back before {iso_time(life.first_s)}: {life.first_cause}"


def _eccentric(kind: Kind, time_s: float) -> bool:
    axis_km: float = (WGS84_MU_KM3_S2 / kind.mean_motion_rad_s() ** 2) ** (1 / 3)
    variation_km = axis_km * kind.mean_elements(time_s).eccentricity
    return variation_km > _ROUND_ENOUGH * (axis_km - WGS84_RADIUS_KM)


def _near_singularity(kind: Kind, time_s: float) -> bool:
    """SGP4 divides by 1 + cos i, and in deep space the Sun and Moon move i across 180°."""
    return (
        not kind.tabulated
        and kind.deep_space()
        and kind.mean_elements(time_s).inclination_deg > 179.5
    )
