"""Resolving settings into a Scenario: reading the files they name and fixing the window."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import printable
from satvis.dynamics.sgp4_elements import as_designed
from satvis.inputs.decaying import with_decay
from satvis.inputs.designs import designed_satellites
from satvis.inputs.finding import scenario_path
from satvis.inputs.formulas import formula_warnings
from satvis.inputs.ground.masks import holds_a_mask, read_mask
from satvis.inputs.ground.rates import RateTables, read_rate_tables
from satvis.inputs.ground.station_rows import place_name
from satvis.inputs.ground.stations import (
    holds_stations,
    read_stations,
    reported_name,
    selected_stations,
    with_unique_names,
)
from satvis.inputs.links import (
    equipped,
    idle_keys,
    priority_groups,
    rates_of,
    unknown_stations,
    with_outages,
    with_rates_settled,
)
from satvis.inputs.option import Label
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.overrides import MergedSettings, merge_settings
from satvis.inputs.radios import with_radios
from satvis.inputs.real import RealSatellites, real_satellites
from satvis.inputs.record import portable_names, settings_in_force
from satvis.inputs.settings import OPTIONS, OrbitKeys
from satvis.inputs.text.files import Document, FormatPredicate, read_document
from satvis.inputs.uncertainty import require_above_the_air
from satvis.inputs.window import window_s
from satvis.values.checks import Check
from satvis.values.decay import Activity
from satvis.values.formula import LINK_QUANTITIES
from satvis.values.orbit import DesignedOrbit, ElementSet, Satellite, orbit_label
from satvis.values.scenario import Scenario, Source
from satvis.values.station import HorizonMask, Station

# An option reaches the commands by having a field of its name in Scenario.
_RESOLVED = {
    "satellites",
    "stations",
    "checks",
    "rate_table",
    "keep_stations",
    "priority",
    "formulas",
}
_AS_THEY_ARE = (OPTIONS.keys() & {field.name for field in fields(Scenario)}) - _RESOLVED

Read = TypeVar("Read")
# What has been read, by the paths and the reader. Scenarios that share one read each file once.
Files = dict[tuple[object, object], Any]


class Origin(NamedTuple):
    """What a scenario was made from, so that a trade can make its like without reading again."""

    merged: MergedSettings
    files: Files


def resolve_scenario(
    source: str | Path | None, overrides: Mapping[str, object], label: Label = str
) -> Scenario:
    """Read a scenario's files. `overrides` beat the file, and `label` names one in messages."""
    return resolved(settings_from(source, overrides, label))


def resolved(merged: MergedSettings) -> Scenario:
    origin = Origin(merged, {})
    return replace(Resolver(*origin).plan().scenario(), origin=origin)


def settings_from(
    source: str | Path | None, overrides: Mapping[str, object], label: Label
) -> MergedSettings:
    file = None if source is None else read_document(scenario_path(source), limits.SCENARIO_BYTES)
    return merge_settings(file, overrides, label)


def _source(name: str, document: Document) -> Source:
    return Source(name, document.sha256, document.folder / document.name)


class Planned(NamedTuple):
    """A scenario whose files are read. Its decay is slow to work out, and can wait for a worker."""

    without_drag: Scenario
    merged: MergedSettings
    weather: Activity | None

    def scenario(self) -> Scenario:
        return with_decay(self.without_drag, self.merged, self.weather)


class Resolver:
    """Resolvers that share `files` read each table once."""

    def __init__(self, merged: MergedSettings, files: Files) -> None:
        self._merged = merged
        self._settings = merged.settings
        self._label = merged.label
        self._inputs: list[Document] = []
        self._files = files
        self._warnings = list(merged.doubts)

    def plan(self) -> Planned:
        settings = self._settings
        real = self._real_satellites() if settings.elements or settings.ephemeris else ()
        satellites = tuple(map(self._in_its_world, (*self._designed_satellites(), *real)))
        limits.require_at_most(
            len(satellites), limits.SATELLITES, "the number of satellites", "use fewer"
        )
        tables = self._file("rate_table", settings.rate_table, read_rate_tables) or {}
        stations = self._stations(tables)
        with located(self._label("priority")):
            priority = priority_groups(settings.priority, satellites)
        start_s, end_s, warnings = window_s(self._merged, real or satellites)
        self._warnings += warnings
        weather = self._file("space_weather", settings.space_weather, read_space_weather)
        names = portable_names(Path(document.name) for document in self._inputs)
        sources = [_source(names[Path(d.name)], d) for d in self._inputs]
        if file := self._merged.file:
            sources.insert(
                0, replace(_source(printable(Path(file.name).name), file), is_scenario=True)
            )
        documents = [file, *self._inputs] if file else self._inputs
        scenario = Scenario(
            satellites=tuple(satellite.within(start_s, end_s) for satellite in satellites),
            stations=stations,
            min_elevation_deg=settings.min_elevation_deg,
            start_s=start_s,
            end_s=end_s,
            rate_table=tables.get(""),
            priority=priority,
            formulas=tuple(f for f in settings.formulas if f.quantity not in LINK_QUANTITIES),
            link_formulas=tuple(f for f in settings.formulas if f.quantity in LINK_QUANTITIES),
            thresholds_given="min_elevation_deg" in self._merged.given,
            keep_stations=self._kept(stations),
            checks=tuple(self._checks(stations)),
            settings=tuple(settings_in_force(self._merged, (start_s, end_s), names).items()),
            sources=tuple(sources),
            warnings=(
                *(text for d in documents for text in d.warnings),
                *self._warnings,
                *formula_warnings(settings.formulas),
            ),
            notes=tuple(text for d in documents for text in d.notes),
        )
        scenario = replace(scenario, **{key: getattr(settings, key) for key in _AS_THEY_ARE})
        self._require_ranges(scenario)
        self._require_link(scenario)
        warnings = [*scenario.warnings, *idle_keys(scenario, self._label)]
        scenario = replace(scenario, warnings=tuple(warnings))
        return Planned(scenario, self._merged, weather)

    def _in_its_world(self, satellite: Satellite) -> Satellite:
        """In a world with no J2, the ellipse through a state is the orbit itself."""
        world = self._settings.world
        if world in ("j2", "sgp4") or not isinstance(satellite, ElementSet):
            return satellite
        if satellite.osculating and satellite.body.has_drag:
            self._warnings.append(f"{satellite.name} is flown with no drag in the {world} world")
        return satellite.osculating or satellite

    def _require_ranges(self, scenario: Scenario) -> None:
        ranges = scenario.uncertainty
        if not (ranges.altitude_km or ranges.eccentricity):
            return
        for indices in scenario.orbits():
            first = scenario.satellites[indices.start]
            for elements in (
                [first] if isinstance(first, DesignedOrbit) else first.element_sets[-1:]
            ):
                with located(self._label("uncertainty")):
                    require_above_the_air(as_designed(elements), ranges, orbit_label(first))

    def _require_link(self, scenario: Scenario) -> None:
        settings = self._settings
        label = self._label
        has_rate = settings.rate_table or settings.data_rate_mbit_s or scenario.rates_mbit_s
        if settings.generation_rate_mbit_s and not has_rate:
            raise InputError(
                f"{label('generation_rate_mbit_s')} needs a link to drain its store; give "
                f"{label('data_rate_mbit_s')} or {label('rate_table')}"
            )

    def _kept(self, stations: tuple[Station, ...]) -> tuple[str, ...]:
        """In the order in which they are asked for."""
        with located(self._label("keep_stations")):
            found = [selected_stations(stations, [text]) for text in self._settings.keep_stations]
        return tuple(dict.fromkeys(station.name for matches in found for station in matches))

    def _checks(self, stations: tuple[Station, ...]) -> Iterator[Check]:
        for number, keys in enumerate(self._settings.checks, start=1):
            check = Check(**vars(keys), where=f"{self._label('checks')} #{number}")
            yield replace(check, station=reported_name(check.station, stations))

    def _file(
        self,
        key: str,
        text: str | None,
        reader: Callable[[Document], Read],
        suits: FormatPredicate = bool,
    ) -> Read | None:
        """What the table holds that a key names, if it names one."""
        if text is None:
            return None
        path = self._merged.path(key, text)
        if (path, reader) not in self._files:
            document = read_document(path, limits.TABLE_BYTES, suits)
            self._files[path, reader] = document, reader(document)
        document, content = self._files[path, reader]
        if not any(known is document for known in self._inputs):
            self._inputs.append(document)
        return cast(Read, content)

    def _real_satellites(self) -> tuple[Satellite, ...]:
        settings = self._settings
        key = (settings.elements, settings.ephemeris), real_satellites
        if key not in self._files:
            self._files[key] = real_satellites(self._merged)
        real: RealSatellites = self._files[key]
        self._inputs += real.documents
        self._warnings += real.warnings
        return real.satellites

    def _designed_satellites(self) -> Iterator[Satellite]:
        settings = self._settings
        label = self._label
        real = settings.elements or settings.ephemeris
        if settings.satellites and not real:
            raise InputError(f"{label('elements')} is missing: {label('satellites')} picks from it")
        osculating = any(keys.osculating for keys in (settings, *settings.orbits))
        if settings.frame and not (settings.ephemeris or settings.state or osculating):
            raise InputError(
                f"{label('frame')} has nothing to apply to; allowed: with {label('ephemeris')}, "
                f"{label('state')} or {label('osculating')}"
            )
        if settings.state:
            from satvis.inputs.launched import from_state  # Loads Skyfield.

            yield from_state(self._merged, settings.state)
        elif not settings.orbits and not real:
            satellites, warnings = self._of_keys(settings, label)
            self._warnings += warnings
            yield from satellites
        names = set()
        count = 0
        for number, keys in enumerate(settings.orbits, start=1):
            name, where = keys.name or f"orbit {number}", f"{label('orbits')} #{number}"
            with located(where):
                if name in names:
                    raise InputError(f"name: {quoted(name)} is taken; allowed: one for each orbit")
                satellites, warnings = self._of_keys(keys, str, name)
                count += len(satellites)
                limits.require_at_most(count, limits.SATELLITES, "their satellites", "use fewer")
            names.add(name)
            self._warnings += [f"{where}: {text}" for text in warnings]
            yield from satellites

    def _of_keys(
        self, keys: OrbitKeys, label: Label, name: str | None = None
    ) -> tuple[Sequence[Satellite], list[str]]:
        if not keys.osculating:
            return designed_satellites(keys, label, self._settings.world, name)
        from satvis.inputs.launched import from_osculating  # Loads Skyfield.

        return [from_osculating(keys, label, self._settings.frame, name)], []

    def _stations(self, tables: RateTables) -> tuple[Station, ...]:
        settings = self._settings
        label = self._label
        forced = "horizon" in self._merged.overridden
        stations = [
            Station(
                s.name or place_name(s.latitude_deg, s.longitude_deg),
                s.latitude_deg,
                s.longitude_deg,
                s.height_m,
                s.min_elevation_deg,
                None if forced else self._mask("stations", s.horizon),
                antennas=s.antennas,
                setup_s=s.setup_s,
                data_rate_mbit_s=s.data_rate_mbit_s,
                rate_table=s.rate_table,
                acquisition_s=s.acquisition_s,
                availability_pct=s.availability_pct,
                gt_db_k=s.gt_db_k,
                losses_db=s.losses_db,
            )
            for s in settings.stations
        ]
        stations = [self._with_own_table(station, "stations", Path()) for station in stations]
        for text in settings.stations_file:
            listed = self._file("stations_file", text, read_stations, holds_stations) or ()
            stations += [self._listed(station, Path(text).parent) for station in listed]
            limits.require_at_most(
                len(stations), limits.STATIONS, "the number of stations", "use fewer"
            )
        if mask := self._mask("horizon", settings.horizon):
            stations = [s if s.horizon else replace(s, horizon=mask) for s in stations]
        unique, warnings = with_unique_names(stations)
        self._warnings += warnings
        self._warnings += unknown_stations(tables, unique, str(settings.rate_table))
        unique = with_outages(unique, settings.outages, label("outages"))
        with located(label("select_stations")):
            selected = selected_stations(unique, settings.select_stations)
        stations = [equipped(station, settings, tables) for station in selected]
        stations, warnings = with_radios(stations, settings, label)
        self._warnings += warnings
        return with_rates_settled(stations, settings)

    def _listed(self, station: Station, folder: Path) -> Station:
        """A list with a column of tables was read before that column was known, and still is."""
        try:
            return self._with_own_table(station, "stations_file", folder)
        except InputError as error:
            self._warnings.append(f"the rate table of {station.name} is not used: {error}")
            return station

    def _with_own_table(self, station: Station, key: str, folder: Path) -> Station:
        if not station.rate_table:
            return station
        if station.data_rate_mbit_s:
            raise InputError(f"{station.name} has a data rate and a rate table; give one")
        tables = self._file(key, str(folder / station.rate_table), read_rate_tables) or {}
        return replace(station, rates=rates_of(station, tables, station.rate_table) or tables[""])

    def _mask(self, key: str, text: str | None) -> HorizonMask | None:
        return self._file(key, text, read_mask, holds_a_mask)
