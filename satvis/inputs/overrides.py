"""Laying flags or keywords over a scenario file, and remembering where each key came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from satvis.base.errors import InputError, located
from satvis.inputs.settings import (
    DESIGNED_KEYS,
    NODE_KEYS,
    SIZE_KEYS,
    OrbitKeys,
    Settings,
    parse_settings,
)
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_toml
from satvis.values.scenario import SCENARIO_VERSION

ELEMENT_KEYS = ("elements", "element_choice", "ignore_checksum")
_APSES = ("perigee_altitude_km", "apogee_altitude_km")
# Ways to say one thing. A layer may use one, and doing so cancels the others in the file.
_WAYS: tuple[tuple[tuple[str, ...], ...], ...] = (
    (DESIGNED_KEYS, ("elements", "ephemeris", "satellites")),
    (DESIGNED_KEYS, ("orbits",)),
    (("altitude_km",), ("semi_major_axis_km",), ("repeat",), _APSES),
    (("eccentricity",), _APSES),
    tuple((key,) for key in NODE_KEYS),
    (("star",), ("node_spread_deg",)),
    (("stations",), ("stations_file",)),
    (("end",), ("days",)),
)
_RIVALS = [pair for ways in _WAYS for pair in combinations(ways, 2)]

Label = Callable[[str], str]


@dataclass(frozen=True, slots=True)
class MergedSettings:
    settings: Settings
    file: Document | None
    overridden: frozenset[str]
    override_label: Label

    def label(self, key: str) -> str:
        """The key as the user gave it, or could give it."""
        if self.file and key in self.settings.model_fields_set - self.overridden:
            return f"{self.file.name}: {key}"
        return self.override_label(key)

    def path(self, key: str, text: str) -> Path:
        """Paths in a file start from that file's folder; flags start from the current one."""
        if self.file is None or key in self.overridden:
            return Path(text)
        return Path(self.file.name).parent / text


def merge_settings(
    file: Document | None,
    overrides: Mapping[str, object],
    label: Label,
    defaults: Mapping[str, object],
) -> MergedSettings:
    top = _given(overrides, label)
    base: dict[str, object] = {}
    if file:
        raw = read_toml(file)
        if "version" not in raw:
            _given(raw, lambda key: f"{file.name}: {key}")  # It may be there, misspelt.
            raise InputError(
                f"{file.name}: version is missing; start with `version = {SCENARIO_VERSION}`"
            )
        # The version first: a newer file's unknown keys are not the user's mistake.
        for part in ({"version": raw["version"]}, {"name": Path(file.name).stem[:80], **raw}):
            base = _given(part, lambda key: f"{file.name}: {key}")
    for rivals in _RIVALS:
        for chosen, other in (rivals, rivals[::-1]):
            if top.keys() & chosen:
                base = {key: value for key, value in base.items() if key not in other}
    if top.keys() & {"stations", "stations_file"}:
        base.pop("select_stations", None)
    if top.keys() & {"elements", "ephemeris"}:
        base.pop("satellites", None)
    if top.keys() & {
        *SIZE_KEYS,
        "eccentricity",
        "inclination_deg",
        "walker",
        "orbits",
        "elements",
        "ephemeris",
    }:
        base.pop("description", None)  # It describes another orbit.
    settings = Settings().model_copy(update={**defaults, **base, **top})
    return MergedSettings(settings, file, frozenset(top), label)


def _given(raw: Mapping[str, object], label: Label) -> dict[str, object]:
    settings = parse_settings(raw, label)
    for number, orbit in enumerate(settings.orbits, start=1):
        with located(f"{label('orbits')} #{number}"):
            _require_one_way(orbit, str)
    _require_one_way(settings, label)
    return {
        key: getattr(settings, key) for key in raw if key != "satellites" or settings.satellites
    }


def _require_one_way(table: OrbitKeys, label: Label) -> None:
    given = {key for key, value in table if key in table.model_fields_set and value != []}
    given -= set() if table.star else {"star"}
    for rivals in _RIVALS:
        one, other = ([key for key in keys if key in given] for keys in rivals)
        if one and other:
            raise InputError(f"{label(one[0])} and {label(other[0])} exclude each other; give one")
