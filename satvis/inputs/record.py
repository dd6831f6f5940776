"""The settings in force, written so that they repeat the run from any folder."""

import os
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from satvis.base.toml_text import toml_text
from satvis.base.wording import iso_time, printable
from satvis.inputs.option import listed, options_of
from satvis.inputs.overrides import ELEMENT_KEYS, MergedSettings
from satvis.inputs.settings import DESIGNED_KEYS, ELLIPSE_KEYS, OPTIONS, OrbitKeys, StationSettings
from satvis.values.formula import Formula
from satvis.values.scenario import Scenario

# For a key, what gives each of its files the name that it is recorded by.
_Namer = Callable[[str], Callable[[str], str | None]]
_STATION_FILES = {
    key for key, declared in options_of(StationSettings).items() if declared.value.names_files
}


def portable_names(paths: Iterable[Path]) -> dict[Path, str]:
    """Each file by its name alone, with as many folders as it takes to tell two apart."""
    parts = {path: path.resolve().parts[1:-1] + path.parts[-1:] for path in paths}
    names: dict[Path, str] = {}
    for depth in range(1, max(map(len, parts.values()), default=0) + 1):
        uses = Counter(whole[-depth:] for whole in set(parts.values()))
        for path, whole in parts.items():
            if uses[whole[-depth:]] == 1:
                names.setdefault(path, printable("/".join(whole[-depth:])))
    return names


def settings_in_force(
    merged: MergedSettings, window_s: tuple[float, float], names: dict[Path, str]
) -> dict[str, object]:
    settings = replace(merged.settings, start=window_s[0], end=window_s[1])

    def namer(key: str) -> Callable[[str], str | None]:
        return lambda text: names.get(merged.path(key, text))

    # Written in a file, `horizon` would yield to the masks that it overrode.
    own_masks = "horizon" not in merged.overridden
    stations = [s if own_masks else replace(s, horizon=None) for s in settings.stations]
    tables = {
        # A Python function cannot be written down.
        "formulas": [_formula(formula) for formula in settings.formulas if formula.expression],
        "stations": [_filled(_written(s, lambda _: namer("stations"))) for s in stations],
        "uncertainty": {
            key: list(value) if isinstance(value, tuple) else value
            for key, value in asdict(settings.uncertainty).items()
            if value
        },
        "outages": [_written(outage, namer) for outage in settings.outages],
        "checks": [_filled(_written(check, namer)) for check in settings.checks],
    }
    unused = {"days", *tables, *(() if settings.elements else ELEMENT_KEYS)}
    if settings.elements or settings.ephemeris or settings.orbits:
        unused.update(DESIGNED_KEYS)
    if settings.state:
        unused.update(ELLIPSE_KEYS)
    keys = dict.fromkeys(("version", "name", "description")) | _orbit_keys(settings, namer)
    keys["station_keeping"] = settings.station_keeping or None
    keys["orbits"] = [_filled(_orbit_keys(orbit, namer)) for orbit in settings.orbits]
    return _filled({key: value for key, value in keys.items() if key not in unused} | tables)


def settings_with_paths(scenario: Scenario, folder: Path | None) -> dict[str, object]:
    """Give its recorded settings, with each file's name replaced by the way to it from `folder`.

    With no folder, the way starts where the scenario's own paths do. A file that lies outside that
    folder then gets its full path.
    """
    return _renamed(dict(scenario.settings), _ways(scenario, folder))


def moved_to(folder: Path, text: str, scenario: Scenario) -> str:
    """Rewrite a scenario's text that `settings_with_paths` made with no folder, for this one."""
    ways = zip(_ways(scenario, None).values(), _ways(scenario, folder).values(), strict=True)
    return toml_text(_renamed(tomllib.loads(text), dict(ways)))


def _ways(scenario: Scenario, folder: Path | None) -> dict[str, str]:
    paths = {source.name: source.path for source in scenario.sources if source.path}
    if folder:
        return {name: _way(path, folder) for name, path in paths.items()}
    files = (source.path for source in scenario.sources if source.path and source.is_scenario)
    home = next((path.parent for path in files), Path())
    ways = {name: _way(path, home) for name, path in paths.items()}
    return {name: paths[name].as_posix() if way[:3] == "../" else way for name, way in ways.items()}


def _renamed(settings: dict[str, Any], paths: Mapping[str, str]) -> dict[str, object]:
    for key, names in settings.items():
        if OPTIONS[key].value.names_files:
            settings[key] = [paths[n] for n in names] if isinstance(names, list) else paths[names]
    if "stations" in settings:
        settings["stations"] = [
            station | {key: paths[station[key]] for key in station.keys() & _STATION_FILES}
            for station in settings["stations"]
        ]
    return settings


def _way(path: Path, folder: Path) -> str:
    # A link keeps its own name, which can be a satellite's.
    path = path.parent.resolve() / path.name
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # Windows has no way from one drive to another.
        return path.as_posix()


def _written(table: object, namer: _Namer) -> dict[str, Any]:
    """Each option of a table, as a scenario file gives it."""
    keys = {}
    for key, option in options_of(type(table)).items():
        value = getattr(table, key)
        if value is not None and option.value.is_time:
            value = iso_time(value)
        elif value is not None and option.value.names_files:
            files = list(map(namer(key), listed(value)))
            value = files[0] if len(files) == 1 else files
        elif option.value.items or (key in ("state", "radio_rates_mbit_s") and value):
            value = list(value)
        keys[key] = value
    return keys


def _orbit_keys(table: OrbitKeys, namer: _Namer) -> dict[str, Any]:
    """All of the table, less the defaults that another key of the orbit excludes."""
    own_node = table.ltan or table.ltdn or table.node_longitude_deg is not None
    defaults = {
        "node_deg": None if own_node else table.node_deg,
        "phase_deg": table.phase_deg if table.true_anomaly_deg is None else None,
        "star": table.star or None,
        "osculating": table.osculating or None,
    }
    return _written(table, namer) | defaults


def _formula(formula: Formula) -> dict[str, object]:
    keys: dict[str, object] = {"quantity": formula.quantity, "expression": formula.expression}
    has_name = formula.name != f"{formula.quantity} = {formula.expression}"
    return keys | {"name": formula.name} if has_name else keys


def _filled(keys: dict[str, Any]) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value not in (None, "", [], {})}
