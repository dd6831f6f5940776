"""Resolving settings into a Scenario: reading the files they name and fixing the window."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from satvis import limits
from satvis.constants import DAY_S
from satvis.errors import InputError, located, quoted, suggestion
from satvis.inputs.ground.masks import read_mask
from satvis.inputs.ground.stations import place_name, read_stations, with_unique_names
from satvis.inputs.orbits import designed
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.overrides import (
    DESIGNED_KEYS,
    ELEMENT_KEYS,
    Label,
    MergedSettings,
    merge_settings,
)
from satvis.inputs.ready_made import scenario_path
from satvis.inputs.text.files import Document, read_document
from satvis.orbit import DesignedOrbit, Satellite
from satvis.scenario import MODEL_QUANTITIES, Check, Scenario, Source
from satvis.station import HorizonMask, Station
from satvis.text import iso_time, printable


def resolve_scenario(
    source: str | Path | None,
    overrides: Mapping[str, object],
    label: Label = str,
    defaults: Mapping[str, object] | None = None,
) -> Scenario:
    """`overrides` beat the file, which beats `defaults`. `label` names an override in messages."""
    file = None if source is None else read_document(scenario_path(source), limits.SCENARIO_BYTES)
    return _Resolver(merge_settings(file, overrides, label, defaults or {})).scenario()


class _Resolver:
    def __init__(self, merged: MergedSettings) -> None:
        self._merged, self._settings, self._label = merged, merged.settings, merged.label
        self._documents = [merged.file] if merged.file else []
        self._masks: dict[Path, HorizonMask] = {}
        self._warnings: list[str] = []

    def scenario(self) -> Scenario:
        settings = self._settings
        satellites = self._real_satellites() if settings.elements else self._designed_satellites()
        stations = self._stations()
        start_s, end_s = self._window_s(satellites)
        checks = self._checks(stations)
        return Scenario(
            satellites=satellites,
            stations=stations,
            min_elevation_deg=settings.min_elevation_deg,
            start_s=start_s,
            end_s=end_s,
            world=settings.world,
            engine=settings.engine,
            refraction=settings.refraction,
            name=settings.name,
            description=settings.description,
            tolerance_pct=settings.tolerance_pct,
            checks=checks,
            settings=tuple(self._in_force(start_s, end_s).items()),
            sources=tuple(Source(_file_name(d.name), d.sha256) for d in self._documents),
            warnings=tuple(map(printable, self._warnings)),
        )

    def _read(self, path: Path, limit_bytes: int) -> Document:
        self._documents.append(read_document(path, limit_bytes))
        return self._documents[-1]

    def _real_satellites(self) -> tuple[Satellite, ...]:
        settings = self._settings
        path = self._merged.path("elements", settings.elements or "")
        document = self._read(path, limits.ELEMENTS_BYTES)
        sets, warnings = read_elements(
            document, settings.satellites, settings.ignore_checksum, settings.start
        )
        self._warnings += warnings
        return sets

    def _designed_satellites(self) -> tuple[Satellite, ...]:
        settings, label = self._settings, self._label
        altitude_km, inclination = settings.altitude_km, settings.inclination_deg
        if altitude_km is None or inclination is None:
            keys = [k for k in ("altitude_km", "inclination_deg") if getattr(settings, k) is None]
            missing = "elements" if settings.satellites else keys[0]
            raise InputError(
                f"{label(missing)} is missing: give a scenario, or {label('altitude_km')} with "
                f"{label('inclination_deg')}, or {label('elements')}"
            )
        if isinstance(inclination, str):
            with located(label("inclination_deg")):
                inclination = designed.sun_synchronous_deg(altitude_km)
        name = f"{altitude_km:g} km at {inclination:.5g} deg"
        orbit = DesignedOrbit(
            altitude_km, inclination, settings.node_deg, settings.phase_deg, settings.epoch, name
        )
        return designed.walker_delta(orbit, settings.walker) if settings.walker else (orbit,)

    def _stations(self) -> tuple[Station, ...]:
        settings, label = self._settings, self._label
        stations = [
            Station(
                s.name or place_name(s.latitude_deg, s.longitude_deg),
                s.latitude_deg,
                s.longitude_deg,
                s.height_m,
                s.min_elevation_deg,
                self._mask("stations", s.horizon),
            )
            for s in settings.stations
        ]
        if settings.stations_file:
            path = self._merged.path("stations_file", settings.stations_file)
            stations = read_stations(self._read(path, limits.TABLE_BYTES))
        if not stations:
            raise InputError(
                f"no station is given: add {label('stations')} (LAT,LON) or "
                f"{label('stations_file')} (a file)"
            )
        if mask := self._mask("horizon", settings.horizon):
            forced = "horizon" in self._merged.overridden
            stations = [
                s if s.horizon and not forced else replace(s, horizon=mask) for s in stations
            ]
        unique, warnings = with_unique_names(stations)
        self._warnings += warnings
        return unique

    def _mask(self, key: str, text: str | None) -> HorizonMask | None:
        if text is None:
            return None
        path = self._merged.path(key, text)
        if path not in self._masks:
            self._masks[path] = read_mask(self._read(path, limits.TABLE_BYTES))
        return self._masks[path]

    def _window_s(self, satellites: tuple[Satellite, ...]) -> tuple[float, float]:
        settings = self._settings
        start_s = max(s.epoch_s for s in satellites) if settings.start is None else settings.start
        # To the millisecond, as printed, so that the printed window repeats the run.
        start_s = round(start_s, 3)
        end_s = round(start_s + settings.days * DAY_S if settings.end is None else settings.end, 3)
        if settings.end is not None:
            where = f"{self._label('end')}: {iso_time(end_s)}"
            if end_s <= start_s:
                raise InputError(
                    f"{where} is not after the start; allowed: a time after {iso_time(start_s)}"
                )
            days = (end_s - start_s) / DAY_S
            limits.require_at_most(
                days, int(limits.DAYS.high), f"{where}: the window in days", "end sooner"
            )
        return start_s, end_s

    def _checks(self, stations: tuple[Station, ...]) -> tuple[Check, ...]:
        names = [station.name for station in stations]
        checks = tuple(
            Check(**dict(check), where=f"{self._label('checks')} #{number}")
            for number, check in enumerate(self._settings.checks, start=1)
        )
        for check in checks:
            with located(check.where):
                if check.station is not None and check.station not in names:
                    raise InputError(
                        f"station: {quoted(check.station)} is not a station of this run."
                        + suggestion(check.station, names)
                    )
                thetas_deg = self._settings.min_elevation_deg
                if check.min_elevation_deg not in (None, *thetas_deg):
                    raise InputError(
                        f"min_elevation_deg: {quoted(check.min_elevation_deg)} is not a threshold "
                        f"of this run; allowed: {quoted(list(thetas_deg))}"
                    )
                if (check.quantity in MODEL_QUANTITIES) != (check.model is not None):
                    raise InputError(
                        f"model: give one for {', '.join(MODEL_QUANTITIES)}, and for nothing else"
                    )
        return checks

    def _in_force(self, start_s: float, end_s: float) -> dict[str, object]:
        settings = self._settings
        unused = ("days", *(DESIGNED_KEYS if settings.elements else ELEMENT_KEYS))
        times = {"epoch": settings.epoch, "start": start_s, "end": end_s}
        keys = dict(settings) | {key: iso_time(time_s) for key, time_s in times.items()}
        keys["stations"] = [_portable(dict(station)) for station in settings.stations]
        keys["checks"] = [_portable(dict(check)) for check in settings.checks]
        return _portable({key: value for key, value in keys.items() if key not in unused})


def _portable(keys: dict[str, object]) -> dict[str, object]:
    """Without empty keys, and with files by name alone: output does not depend on the folder."""
    files = ("elements", "stations_file", "horizon")
    return {
        key: _file_name(str(value)) if key in files else value
        for key, value in keys.items()
        if value not in (None, "", [])
    }


def _file_name(path: str) -> str:
    return printable(Path(path).name)
