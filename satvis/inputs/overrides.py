"""Laying flags or keywords over a scenario file, and remembering where each key came from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from satvis.base.errors import InputError
from satvis.inputs.ground.position import station_doubts
from satvis.inputs.option import Label, read_keys
from satvis.inputs.settings import (
    BODY_KEYS,
    RIVALS,
    SIZE_KEYS,
    OrbitSettings,
    Settings,
    require_one_way,
)
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_toml
from satvis.values.scenario import SCENARIO_VERSION, Uncertainty

ELEMENT_KEYS = ("elements", "element_choice", "ignore_checksum")
# A flag for one of these makes the file's description that of another orbit.
_ORBIT_KEYS = {
    *SIZE_KEYS,
    "eccentricity",
    "inclination_deg",
    "walker",
    "orbits",
    "state",
    "elements",
    "ephemeris",
}


@dataclass(frozen=True)
class MergedSettings:
    # The keys that the user gave, from anywhere, and the names of those that override the file.
    given: Mapping[str, Any]
    overridden: frozenset[str]
    file: Document | None
    override_label: Label
    # Of values that can be read in two ways.
    doubts: tuple[str, ...] = ()

    @cached_property
    def settings(self) -> Settings:
        """The given keys, with the defaults filled in."""
        keys = self.given
        # A designed satellite with no epoch of its own begins to fall when the window starts.
        decays_from_start = keys.keys() & BODY_KEYS and "start" in keys
        epoch = {"epoch": round(keys["start"], 3)} if decays_from_start else {}
        orbits = tuple(OrbitSettings(**epoch | orbit) for orbit in keys.get("orbits", ()))
        uncertainty = Uncertainty(**keys.get("uncertainty", {}))
        return Settings(**{**epoch, **keys, "orbits": orbits, "uncertainty": uncertainty})

    def label(self, key: str) -> str:
        """The key as the user gave it, or could give it."""
        if self.file and key in self.given.keys() - self.overridden:
            return f"{self.file.name}: {key}"
        return self.override_label(key)

    def path(self, key: str, text: str) -> Path:
        """Paths in a file start from that file's folder; flags start from the current one."""
        if self.file is None or key in self.overridden:
            return Path(text)
        return Path(self.file.name).parent / text

    def with_keys(self, raw: Mapping[str, object], label: Label) -> "MergedSettings":
        """Lay more keys over these settings, as the flags were laid over the file."""
        top = _given(raw, label)
        keys = _laid_over(dict(self.given), top)
        overridden = self.overridden.union(top).intersection(keys)
        labels = partial(_label_of, {key: label(key) for key in top}, self.override_label)
        return MergedSettings(keys, overridden, self.file, labels, self.doubts)


def _label_of(labels: Mapping[str, str], otherwise: Label, key: str) -> str:
    return labels.get(key) or otherwise(key)


def merge_settings(
    file: Document | None, overrides: Mapping[str, object], label: Label
) -> MergedSettings:
    top = _given(overrides, label)
    base: dict[str, object] = {}
    raw = {}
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
    doubts = station_doubts({**raw, **overrides}.get("stations"))
    return MergedSettings(_laid_over(base, top), frozenset(top), file, label, tuple(doubts))


def _laid_over(base: dict[str, object], top: Mapping[str, object]) -> dict[str, Any]:
    """A key on top also sets aside those below that say the same thing in another way."""
    # A frame belongs to the state or the table that it came with.
    if top.keys() & (_ORBIT_KEYS - {"state"}) and base.keys() & {"state", "ephemeris"}:
        base.pop("frame", None)
    for rivals in RIVALS:
        for chosen, other in (rivals, rivals[::-1]):
            if top.keys() & chosen:
                base = {key: value for key, value in base.items() if key not in other}
    if top.keys() & {"stations", "stations_file"}:
        base.pop("select_stations", None)
        base.pop("keep_stations", None)
    if top.keys() & {"elements", "ephemeris"}:
        base.pop("satellites", None)
    if top.keys() & _ORBIT_KEYS:
        base.pop("description", None)
    keys: dict[str, Any] = {**base, **top}
    if "uncertainty" in base:
        keys["uncertainty"] = base["uncertainty"] | keys["uncertainty"]
    return keys


def _given(raw: Mapping[str, object], label: Label) -> dict[str, object]:
    keys = read_keys(Settings, raw, label)
    require_one_way(keys, label)
    return {key: value for key, value in keys.items() if key != "satellites" or value}
