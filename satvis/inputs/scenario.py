"""Resolving settings into a Scenario: reading the files they name and fixing the window."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import printable
from satvis.inputs.decaying import with_decay
from satvis.inputs.designs import designed_satellites
from satvis.inputs.formulas import formula_warnings
from satvis.inputs.ground.masks import holds_a_mask, read_mask
from satvis.inputs.ground.station_rows import place_name
from satvis.inputs.ground.stations import (
    holds_stations,
    read_stations,
    reported_name,
    selected_stations,
    with_unique_names,
)
from satvis.inputs.option import Label
from satvis.inputs.orbits.decay.activity import Activity
from satvis.inputs.orbits.decay.space_weather import read_space_weather
from satvis.inputs.overrides import MergedSettings, merge_settings
from satvis.inputs.ready_made import scenario_path
from satvis.inputs.real import real_satellites
from satvis.inputs.record import portable_names, settings_in_force
from satvis.inputs.settings import OPTIONS, OrbitKeys
from satvis.inputs.text.containers import Suits
from satvis.inputs.text.files import Document, read_document
from satvis.inputs.window import window_s
from satvis.values.checks import Check
from satvis.values.orbit import Satellite
from satvis.values.scenario import Scenario, Source
from satvis.values.station import HorizonMask, Station

# An option reaches the commands by having a field of its name in Scenario.
_RESOLVED = {"satellites", "stations", "checks"}
_AS_THEY_ARE = (OPTIONS.keys() & {field.name for field in fields(Scenario)}) - _RESOLVED


def resolve_scenario(
    source: str | Path | None,
    overrides: Mapping[str, object],
    label: Label = str,
    defaults: Mapping[str, object] | None = None,
) -> Scenario:
    """`overrides` beat the file, which beats `defaults`. `label` names an override in messages."""
    file = None if source is None else read_document(scenario_path(source), limits.SCENARIO_BYTES)
    return _Resolver(merge_settings(file, overrides, label, defaults or {})).scenario()


def _source(name: str, document: Document) -> Source:
    return Source(name, document.sha256, Path(document.name).absolute())


class _Resolver:
    def __init__(self, merged: MergedSettings) -> None:
        self._merged = merged
        self._settings = merged.settings
        self._label = merged.label
        self._inputs: list[Document] = []
        self._masks: dict[Path, HorizonMask] = {}
        self._warnings: list[str] = []

    def scenario(self) -> Scenario:
        settings = self._settings
        real = self._real_satellites() if settings.elements or settings.ephemeris else ()
        satellites = (*self._designed_satellites(), *real)
        limits.require_at_most(
            len(satellites), limits.SATELLITES, "the number of satellites", "use fewer"
        )
        stations = self._stations()
        start_s, end_s, warnings = window_s(self._merged, real or satellites)
        self._warnings += warnings
        weather = self._space_weather()
        names = portable_names(Path(document.name) for document in self._inputs)
        sources = [_source(names[Path(d.name)], d) for d in self._inputs]
        if file := self._merged.file:
            sources.insert(0, _source(printable(Path(file.name).name), file))
        documents = [file, *self._inputs] if file else self._inputs
        scenario = Scenario(
            satellites=tuple(satellite.within(start_s, end_s) for satellite in satellites),
            stations=stations,
            min_elevation_deg=settings.min_elevation_deg,
            start_s=start_s,
            end_s=end_s,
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
        return with_decay(scenario, self._merged, weather)

    def _space_weather(self) -> Activity | None:
        if self._settings.space_weather is None:
            return None
        path = self._merged.path("space_weather", self._settings.space_weather)
        return read_space_weather(self._read(path, limits.TABLE_BYTES))

    def _checks(self, stations: tuple[Station, ...]) -> Iterator[Check]:
        for number, keys in enumerate(self._settings.checks, start=1):
            check = Check(**vars(keys), where=f"{self._label('checks')} #{number}")
            yield replace(check, station=reported_name(check.station, stations))

    def _read(self, path: Path, limit_bytes: int, suits: Suits = bool) -> Document:
        self._inputs.append(read_document(path, limit_bytes, suits))
        return self._inputs[-1]

    def _read_all(self, key: str, limit_bytes: int, suits: Suits = bool) -> list[Document]:
        paths = [self._merged.path(key, text) for text in getattr(self._settings, key)]
        return [self._read(path, limit_bytes, suits) for path in paths]

    def _real_satellites(self) -> tuple[Satellite, ...]:
        documents = self._read_all("elements", limits.ELEMENTS_BYTES)
        satellites, tables, warnings = real_satellites(self._merged, documents)
        self._inputs += tables
        self._warnings += warnings
        return satellites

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

    def _stations(self) -> tuple[Station, ...]:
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
            )
            for s in settings.stations
        ]
        for document in self._read_all("stations_file", limits.TABLE_BYTES, holds_stations):
            stations += read_stations(document)
            limits.require_at_most(
                len(stations), limits.STATIONS, "the number of stations", "use fewer"
            )
        if mask := self._mask("horizon", settings.horizon):
            stations = [s if s.horizon else replace(s, horizon=mask) for s in stations]
        unique, warnings = with_unique_names(stations)
        self._warnings += warnings
        with located(label("select_stations")):
            return selected_stations(unique, settings.select_stations)

    def _mask(self, key: str, text: str | None) -> HorizonMask | None:
        if text is None:
            return None
        path = self._merged.path(key, text)
        if path not in self._masks:
            self._masks[path] = read_mask(self._read(path, limits.TABLE_BYTES, holds_a_mask))
        return self._masks[path]
