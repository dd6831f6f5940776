"""A plain scenario whose simulation shows a check failing as it does in the worst case."""

from itertools import chain, islice
from typing import Any, NamedTuple

from satvis.base.toml_text import toml_text
from satvis.base.wording import iso_time
from satvis.execution.parallel import Executor
from satvis.inputs.ground.stations import exact_name
from satvis.inputs.record import settings_with_paths
from satvis.inputs.settings import BODY_KEYS, DESIGNED_KEYS
from satvis.mission.cases import Example, Worst
from satvis.mission.launches import Launch
from satvis.mission.losses.worst import worst_outages
from satvis.mission.simulated import simulate
from satvis.values.checks import Check
from satvis.values.contact_list import ContactList
from satvis.values.figures import Figure, Period
from satvis.values.link import LostPasses, SharedAntennas
from satvis.values.passes import Outage
from satvis.values.quantities import figure_of
from satvis.values.scenario import Scenario

# A plain scenario has no use for these.
_DROPPED = {
    "mission_days",
    "uncertainty",
    "formulas",
    "keep_stations",
    "engine",
    "availability_pct",
}
# An example's launches take the place of these.
_REPLACED = {
    *DESIGNED_KEYS,
    *BODY_KEYS,
    *("orbits", "state", "frame", "elements", "element_choice", "ignore_checksum", "satellites"),
    *("solar_flux", "forecast_curve", "priority", "station_keeping", "ephemeris"),
}
# An angle to this many decimals is good to a few centimetres, and an altitude keeps its cycle.
_DECIMALS = 7
# An example that comes this near the figure needs no other.
_NEAR_SHARE = 0.03
# Of each source of examples, this many are simulated at most: of a window, and of a whole mission.
_MOST_WINDOWS = 16
_MOST_MISSIONS = 8


class Shown(NamedTuple):
    # None if no simulation fails the check.
    example: Example | None
    value: float | None


def failing_example(check: Check, worst: Worst, scenario: Scenario, executor: Executor) -> Shown:
    """Simulate the examples of a worst figure, until one fails the check and comes near it."""
    figure = figure_of(check)
    is_long = figure.period in (Period.WHOLE_MISSION, Period.FILLING_STORE)
    most = _MOST_MISSIONS if is_long else _MOST_WINDOWS
    near = figure.badness(worst.value) - _NEAR_SHARE * (worst.value or 0)
    bound = figure.badness(check.bounds()[figure.more_is_worse])
    tried = []
    for example in chain.from_iterable(islice(source(), most) for source in worst.examples):
        if scenario.link.rule(LostPasses):
            example = _with_outages(example, figure, scenario, executor)
        rows: list[Any] = list(simulate(example, scenario, executor).rows)
        value = max((row[figure.name] for row in rows), key=figure.badness)
        if value is None and worst.value and figure.period == Period.FROM_LAUNCH:
            # A window with no contact shows only a wait as long as itself.
            value = example.end_s - example.start_s
        tried.append(Shown(example, value))
        if figure.badness(value) > bound and figure.badness(value) >= near:
            break
    best = max(tried, key=lambda shown: figure.badness(shown.value))
    return best if figure.badness(best.value) > bound else best._replace(example=None)


def _with_outages(
    example: Example, figure: Figure, scenario: Scenario, executor: Executor
) -> Example:
    """Name the passes that the worst satellite of an example loses."""
    flown = simulate(example, scenario, executor, [figure], keeps_contacts=True)
    rows: list[Any] = list(flown.rows)
    worst = max(range(len(rows)), key=lambda k: figure.badness(rows[k][figure.name]))
    outages = worst_outages(flown.contacts[worst], figure, scenario.link)
    if scenario.link.rule(SharedAntennas):
        outages += _of_other_stations(outages, flown.contacts[worst], scenario)
    return example._replace(outages=tuple(outages))


def _of_other_stations(
    outages: list[Outage], contacts: ContactList, scenario: Scenario
) -> list[Outage]:
    """A schedule would move a lost contact to another station, so those are down for it too."""
    steps = contacts.contact
    return [
        Outage(other, max(start_s, down.start_s), min(end_s, down.end_s))
        for down in outages
        for station, start_s, end_s in zip(steps.station, steps.start_s, steps.end_s, strict=True)
        if station == down.station and start_s < down.end_s and end_s > down.start_s
        for other in range(len(scenario.stations))
        if other != station
    ]


def counterexample(
    scenario: Scenario, check: Check, example: Example, when: str, station: str | None = None
) -> str:
    """Write the scenario, of one `station` alone if that is given.

    The paths in it start from the folder of the one that it came from.
    """
    given = settings_with_paths(scenario, None)
    settings: dict[str, Any] = {key: value for key, value in given.items() if key not in _DROPPED}
    if example.launches:
        settings = _with_launches(settings, example.launches, scenario)
    settings |= {
        "name": "counterexample",
        "description": f"{check.quantity} of {scenario.name} in its worst case: {when}.",
        "start": iso_time(example.start_s),
        "end": iso_time(example.end_s),
        "checks": [_check_keys(check)],
    }
    for index, start_s, end_s in example.outages:
        name = station or scenario.stations[index].name
        outage = {"station": name, "start": iso_time(start_s), "end": iso_time(end_s)}
        settings["outages"] = [*settings.get("outages", []), outage]
    if check.min_elevation_deg is not None:
        settings["min_elevation_deg"] = check.min_elevation_deg
    if station:
        settings["select_stations"] = [exact_name(station, scenario.stations)]
    return toml_text(settings)


def _with_launches(
    given: dict[str, Any], launches: tuple[Launch, ...], scenario: Scenario
) -> dict[str, Any]:
    settings = {key: value for key, value in given.items() if key not in _REPLACED}
    orbits = [_orbit_keys(launch) for launch in launches]
    for level, indices in enumerate(scenario.priority if orbits[1:] else (), start=1):
        settings["priority"] = [*settings.get("priority", []), f"priority {level}, *"]
        for satellite in indices:
            orbits[satellite]["name"] = f"priority {level}, orbit {satellite + 1}"
    settings |= orbits[0] if len(orbits) == 1 else {"orbits": orbits}
    if any(launch.orbit.keeps_longitude for launch in launches):
        settings["station_keeping"] = True
    drag = next((launch.drag for launch in launches if launch.drag), None)
    if not drag or drag.activity.solar_flux:
        settings.pop("space_weather", None)
    if drag:
        keys = {
            "ballistic_coefficient_kg_m2": drag.ballistic_coefficient_kg_m2,
            "forecast_curve": drag.activity.curve,
            "solar_flux": drag.activity.solar_flux,
        }
        settings |= {key: value for key, value in keys.items() if value}
    return settings


def _orbit_keys(launch: Launch) -> dict[str, Any]:
    orbit = launch.orbit
    numbers = {
        "altitude_km": orbit.altitude_km,
        "eccentricity": orbit.eccentricity,
        "inclination_deg": orbit.inclination_deg,
        "node_deg": orbit.node_deg % 360,
        "argument_of_perigee_deg": orbit.perigee_deg % 360,
        "phase_deg": orbit.phase_deg % 360,
    }
    keys: dict[str, Any] = {key: round(value, _DECIMALS) for key, value in numbers.items()}
    if orbit.bstar_per_radius:
        keys["bstar_per_radius"] = orbit.bstar_per_radius
    return keys | {"epoch": iso_time(orbit.epoch_s)}


def _check_keys(check: Check) -> dict[str, Any]:
    keys = {"at_least": check.at_least, "at_most": check.at_most}
    if check.tolerance is not None:
        keys = {"expected": check.expected, "tolerance": check.tolerance}
    given = {"name": check.name, "quantity": check.quantity, "station": check.station, **keys}
    return {key: value for key, value in given.items() if value is not None}
