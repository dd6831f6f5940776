"""Laying flags or keywords over a scenario file, and remembering where each key came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from satvis.errors import InputError
from satvis.inputs.settings import Settings, parse_settings
from satvis.inputs.text.files import Document
from satvis.inputs.text.nested import read_toml
from satvis.scenario import SCENARIO_VERSION

DESIGNED_KEYS = ("altitude_km", "inclination_deg", "node_deg", "phase_deg", "epoch", "walker")
ELEMENT_KEYS = ("elements", "satellites", "ignore_checksum")
# Two ways to say one thing. A layer may use one, and doing so cancels the other in the file.
_RIVALS = (
    (DESIGNED_KEYS, ("elements", "satellites")),
    (("stations",), ("stations_file",)),
    (("end",), ("days",)),
)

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
    if "elements" in top:
        base.pop("satellites", None)
    if top.keys() & {"altitude_km", "inclination_deg", "walker", "elements"}:
        base.pop("description", None)  # It describes another orbit.
    settings = Settings().model_copy(update={**defaults, **base, **top})
    return MergedSettings(settings, file, frozenset(top), label)


def _given(raw: Mapping[str, object], label: Label) -> dict[str, object]:
    settings = parse_settings(raw, label)
    raw = {key: value for key, value in raw.items() if key != "satellites" or settings.satellites}
    for rivals in _RIVALS:
        one, other = ([key for key in keys if key in raw] for keys in rivals)
        if one and other:
            raise InputError(f"{label(one[0])} and {label(other[0])} exclude each other; give one")
    return {key: getattr(settings, key) for key in raw}
