"""The settings in force, written so that they repeat the run from any folder."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from satvis.base.wording import iso_time, printable
from satvis.inputs.overrides import ELEMENT_KEYS, MergedSettings
from satvis.inputs.settings import DESIGNED_KEYS, OrbitKeys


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
    settings = merged.settings

    def name(key: str, text: str | None) -> str | None:
        return names.get(merged.path(key, text)) if text else None

    keys = (
        {"version": 0, "name": "", "description": ""}
        | _orbit_keys(settings)
        | {
            "orbits": [_filled(_orbit_keys(orbit)) for orbit in settings.orbits],
            "start": iso_time(window_s[0]),
            "end": iso_time(window_s[1]),
            "horizon": name("horizon", settings.horizon),
            "checks": [_filled(dict(check)) for check in settings.checks],
            # A Python function cannot be written down.
            "formulas": [
                {"quantity": f.quantity, "expression": f.expression}
                | ({} if f.name == f"{f.quantity} = {f.expression}" else {"name": f.name})
                for f in settings.formulas
                if f.expression
            ],
        }
    )
    for key in ("elements", "ephemeris", "stations_file"):
        files = [name(key, text) for text in getattr(settings, key)]
        keys[key] = files[0] if len(files) == 1 else files
    # Written in a file, `horizon` would yield to the masks that it overrode.
    overrode = "horizon" in merged.overridden
    keys["stations"] = [
        _filled(dict(s) | {"horizon": None if overrode else name("stations", s.horizon)})
        for s in settings.stations
    ]
    unused = {"days", *(() if settings.elements else ELEMENT_KEYS)}
    if settings.elements or settings.ephemeris or settings.orbits:
        unused.update(DESIGNED_KEYS)
    return _filled({key: value for key, value in keys.items() if key not in unused})


def _orbit_keys(table: OrbitKeys) -> dict[str, object]:
    """All of the table, less the defaults that another key of the orbit excludes."""
    own_node = table.ltan or table.ltdn or table.node_longitude_deg is not None
    return dict(table) | {
        "epoch": iso_time(table.epoch),
        "node_deg": None if own_node else table.node_deg,
        "star": table.star or None,
    }


def _filled(keys: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value not in (None, "", [])}
