"""Giving each station its antennas and its rates, and ranking the satellites that share them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from satvis.base.errors import InputError, located, quoted, suggestion
from satvis.base.wording import warning_group
from satvis.inputs.ground.rates import RateTables
from satvis.inputs.ground.stations import selected_stations
from satvis.inputs.option import Label
from satvis.inputs.orbits.catalogue import matching
from satvis.inputs.settings import OutageSettings, Settings
from satvis.inputs.text.values import named
from satvis.values.link import Availability
from satvis.values.orbit import Satellite
from satvis.values.scenario import Scenario
from satvis.values.station import NO_RATE, RateTable, Station

# The scenario's value of each serves the stations that have none.
_SHARED_KEYS = "antennas", "setup_s", "acquisition_s", "availability_pct"


def _names(station: Station) -> list[str]:
    return [name.casefold() for name in (station.name, *station.other_names)]


def rates_of(station: Station, tables: RateTables, file: str) -> RateTable | None:
    """Pick a station's own rows of a rate table; None if the rows that name no station serve."""
    by_name = {name.casefold(): table for name, table in tables.items()}
    table_of_station = next((by_name[name] for name in _names(station) if name in by_name), None)
    if table_of_station is None and "" not in tables:
        raise InputError(
            f"{file}: no row is for the station {quoted(station.name)}; allowed: rows for each "
            f"station, or rows that name none.{suggestion(station.name, tables)}"
        )
    return table_of_station


def unknown_stations(tables: RateTables, stations: Sequence[Station], file: str) -> list[str]:
    known = {"", *(name for station in stations for name in _names(station))}
    unknown = [quoted(name) for name in tables if name.casefold() not in known]
    return warning_group(
        unknown, "names", f"{file}: no station is named {{}}, so its rows are idle"
    )


def equipped(station: Station, settings: Settings, tables: RateTables) -> Station:
    """Fill in from the scenario what a station does not have of its own."""
    rates = station.rates
    if station.data_rate_mbit_s and not rates:
        rates = RateTable.constant(station.data_rate_mbit_s)
    if tables and not rates:
        rates = rates_of(station, tables, str(settings.rate_table))
    shared = {key: getattr(settings, key) for key in _SHARED_KEYS if getattr(station, key) is None}
    return replace(station, rates=rates, **shared)


def with_outages(
    stations: tuple[Station, ...], outages: Sequence[OutageSettings], where: str
) -> tuple[Station, ...]:
    """Give each station the outages that name it: exactly, or else as a selection does."""
    by_name = {station.name: station for station in stations}
    for number, outage in enumerate(outages, start=1):
        names = [outage.station]
        if outage.station not in by_name:
            with located(f"{where} #{number}: station"):
                names = [station.name for station in selected_stations(stations, names)]
        for name in names:
            outages_s = (*by_name[name].outages_s, (outage.start, outage.end))
            by_name[name] = replace(by_name[name], outages_s=outages_s)
    return tuple(by_name.values())


def with_rates_settled(stations: Sequence[Station], settings: Settings) -> tuple[Station, ...]:
    """Where only some stations have a rate, give the others 0, which holds for each alone too."""
    if settings.data_rate_mbit_s or settings.rate_table or not any(s.rates for s in stations):
        return tuple(stations)
    return tuple(s if s.rates else replace(s, rates=NO_RATE) for s in stations)


def priority_groups(
    wanted: Sequence[str], satellites: Sequence[Satellite]
) -> tuple[tuple[int, ...], ...]:
    """Find the satellites of each name, number or wildcard. One counts where it is first named."""
    groups = []
    taken: set[int] = set()
    for text in wanted:
        constellations = [{(s.constellation or s.name).casefold()} for s in satellites]
        found = matching([[s] for s in satellites], text) or named(text, constellations)
        if not found:
            raise InputError(
                f"no satellite is named {quoted(text)}; allowed: a name such as "
                f"{quoted(satellites[0].name)}, a catalogue number, or a name with * or ?."
                + suggestion(text, (satellite.name for satellite in satellites))
            )
        groups.append(tuple(sorted(set(found) - taken)))
        taken.update(found)
    return tuple(group for group in groups if group)


def idle_keys(scenario: Scenario, label: Label) -> Iterator[str]:
    """Warn of what is given and cannot act, and of a station that has no rate while others do."""
    stations = scenario.stations
    if any(station.setup_s and not station.antennas for station in stations):
        yield (
            "a set-up time does nothing at a station with no count of antennas; give "
            + f"{label('antennas')}, or {label('acquisition_s')} for a contact that begins late"
        )
    until_s = max(scenario.end_s, scenario.mission_end_s)
    for station in stations:
        if any(
            end_s <= scenario.start_s or start_s >= until_s for start_s, end_s in station.outages_s
        ):
            yield f"an outage of {station.name} lies outside the window and the mission"
    if scenario.priority and not scenario.is_scheduled:
        yield f"{label('priority')} does nothing with no count of antennas"
    is_plannable = scenario.is_scheduled and scenario.generation_rate_mbit_s
    if scenario.schedule_for == "latency" and not is_plannable:
        yield (
            f"{label('schedule_for')} does nothing without both {label('antennas')} and "
            f"{label('generation_rate_mbit_s')}"
        )
    if any(check.confidence_pct for check in scenario.checks) and not scenario.link.rule(
        Availability
    ):
        yield f"confidence_pct does nothing with no {label('availability_pct')}"
    if scenario.link.rule(Availability) and not scenario.checks:
        yield f"{label('availability_pct')} gives the risk of each check, and there is no check"
    tables = zip(stations, scenario.link.rates, strict=False)
    silent = [station.name for station, table in tables if not any(table.rates_mbit_s)]
    yield from warning_group(
        silent,
        "stations",
        f"no data goes through {{}}, which has no rate; give {label('data_rate_mbit_s')}",
    )
