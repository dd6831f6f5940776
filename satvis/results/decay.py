"""A decay as rows, and in words. A date never stands without its range."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from satvis.base.wording import iso_date, iso_time
from satvis.results.rows import DecayRow
from satvis.values.decay import Decay, Descent
from satvis.values.orbit import orbit_label
from satvis.values.scenario import Scenario

_NAMED_ORBITS = 5


class Decaying(NamedTuple):
    name: str
    decay: Decay


def decaying(scenario: Scenario) -> list[Decaying]:
    """Each orbit that has drag."""
    firsts = [scenario.satellites[orbit.start] for orbit in scenario.orbits()]
    return [Decaying(orbit_label(s), s.decay) for s in firsts if s.decay]


def decay_sentences(scenario: Scenario) -> list[str]:
    orbits = decaying(scenario)
    sentences = [
        f"With {decay.given.ballistic_coefficient_kg_m2:,.4g} kg/m² and "
        f"{decay.given.activity.words}, {name if len(scenario.orbits()) > 1 else 'it'} "
        f"{decay_words(decay, scenario)}."
        for name, decay in orbits[:_NAMED_ORBITS]
    ]
    if len(orbits) > _NAMED_ORBITS:
        sentences.append(f"The JSON has the decay of all {len(orbits):,} orbits.")
    return sentences


def decay_rows(scenario: Scenario) -> Iterator[DecayRow]:
    for satellite in scenario.satellites:
        if not (decay := satellite.decay):
            continue
        low = decay.at_low_activity
        high = decay.at_high_activity
        yield {
            "satellite": satellite.name,
            "catalog_id": satellite.catalog_id,
            "reentry": _reentry(decay.flown) if reenters(decay.flown, scenario) else None,
            "final_altitude_km": decay.flown.altitude_at_km(scenario.end_s),
            "initial_altitude_km": decay.flown.altitude_at_km(scenario.start_s),
            "high_activity_reentry": _reentry(high),
            "low_activity_reentry": _reentry(low),
            "high_activity_altitude_km": high.altitude_at_km(scenario.end_s),
            "low_activity_altitude_km": low.altitude_at_km(scenario.end_s),
            "ballistic_coefficient_kg_m2": decay.given.ballistic_coefficient_kg_m2,
            "solar_activity": decay.given.activity.words,
        }


def _reentry(descent: Descent) -> str | None:
    return None if descent.reentry_s is None else iso_time(descent.reentry_s)


def reenters(descent: Descent, scenario: Scenario) -> bool:
    """By the end of the window."""
    return descent.reentry_s is not None and descent.reentry_s < scenario.end_s


def dated(decay: Decay, altitude_km: float | None = None) -> str:
    """When it comes down to an altitude, or re-enters, with the range that solar activity gives."""

    def when(descent: Descent) -> str:
        time_s = descent.reentry_s if altitude_km is None else descent.time_at_s(altitude_km)
        return f"after {iso_date(descent.time_s[-1])}" if time_s is None else iso_date(time_s)

    return f"about {when(decay.flown)} ({_range_words(decay, when)})"


def _range_words(decay: Decay, figure: Callable[[Descent], str]) -> str:
    """Give a figure with the most drag of its range, and with the least."""
    least, most = decay.dated_range
    high = f"at {most.activity.words}"
    low = (
        "at low"
        if least.activity.curve
        or (least.activity.solar_flux, most.activity.solar_flux) == ("low", "high")
        else f"at {least.activity.words}"
    )
    if least.ballistic_coefficient_kg_m2 != most.ballistic_coefficient_kg_m2:
        high += f" and {most.ballistic_coefficient_kg_m2:,.4g} kg/m²"
        low += f" and {least.ballistic_coefficient_kg_m2:,.4g} kg/m²"
    return f"{figure(decay.at_high_activity)} {high}, {figure(decay.at_low_activity)} {low}"


def decay_words(decay: Decay, scenario: Scenario) -> str:
    """Say how far a satellite comes down, in words that follow its name."""
    if reenters(decay.flown, scenario):
        return f"re-enters {dated(decay)}"

    def end(descent: Descent) -> str:
        if reenters(descent, scenario):
            return "re-entered"
        return f"{descent.altitude_at_km(scenario.end_s):,.1f} km"

    return (
        f"sinks from {decay.flown.altitude_at_km(scenario.start_s):,.1f} to {end(decay.flown)} in "
        f"the window ({_range_words(decay, end)})"
    )
