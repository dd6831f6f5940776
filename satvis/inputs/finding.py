"""Finding scenarios among files, folders and ready-made names."""

import difflib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text.files import read_document
from satvis.inputs.text.nested import read_toml
from satvis.results.result import REPORT_RECORD

_PACKAGE = Path(__file__).resolve().parent.parent
_ENVIRONMENT_MARKS = "pyvenv.cfg", "conda-meta"
_LABEL_KEYS = {"name", "version", "description"}
_COMMON_KEYS = _LABEL_KEYS | {
    *("start", "end", "days", "epoch", "engine", "world", "state", "frame", "elements", "repeat"),
    *("priority", "checks", "formulas", "star", "fold", "horizon", "timezone", "outages"),
}
# A key that is this like one of a scenario is taken to be that one, misspelt.
_NEAR_KEY = 0.8


def ready_made() -> dict[str, Path]:
    """Each scenario's file, by name."""
    # A wheel carries them inside the package; a clone has them beside it.
    packed = _PACKAGE / "ready_made"
    folder = packed if packed.is_dir() else _PACKAGE.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.toml"), key=lambda p: p.stem)}


def scenario_path(source: str | Path) -> Path:
    """A bare ready-made name is that scenario, unless a file has the name; the rest are paths."""
    known = ready_made()
    path = Path(source)
    try:
        if str(source).lower() in known and not path.is_file():
            return known[str(source).lower()]
        if path.exists():
            return path
    except OSError:
        pass
    raise InputError(
        f"scenario: {quoted(str(source))} is neither a file nor a ready-made scenario; allowed: a "
        f"TOML file or one of {', '.join(known)}.{suggestion(str(source), known)}"
    )


class FoundFile(NamedTuple):
    path: str
    # Whether it was named, and not found in a folder.
    is_named: bool = False
    # Why it is passed over unread, if it is.
    passed_over: str | None = None


def toml_files(source: str) -> Iterator[FoundFile | OSError]:
    """Give the TOML files in a folder, to any depth, and the errors of folders that are closed.

    Anything but a folder stands for itself. A linked folder is followed, but none twice.
    """
    if not os.path.isdir(source):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        yield FoundFile(source, is_named=True)
        return
    errors: list[OSError] = []
    seen = set()
    for folder, below, names in os.walk(source, onerror=errors.append, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            below.clear()
            continue
        seen.add(real)
        for name in sorted(name for name in names if name.lower().endswith(".toml")):
            path = Path(folder, name)
            yield FoundFile(str(path), passed_over=_why_not_a_plan(path))
        reasons = {name: _why_not_plans(Path(folder, name)) for name in sorted(below)}
        below[:] = [name for name, reason in reasons.items() if not reason]
        for name, reason in reasons.items():
            inside = (n for _, _, files in os.walk(Path(folder, name)) for n in files)
            if reason and any(n.lower().endswith(".toml") for n in inside):
                yield FoundFile(str(Path(folder, name)), passed_over=reason)
    yield from errors


def _why_not_plans(folder: Path) -> str | None:
    if any(os.path.lexists(folder / mark) for mark in _ENVIRONMENT_MARKS):
        return "it is a virtual environment"
    return "it is hidden" if folder.name.startswith(".") else None


def _why_not_a_plan(path: Path) -> str | None:
    """A file of a report that has been edited since is the user's own."""
    if path.name.startswith("."):
        return "it is hidden"
    with suppress(OSError, InputError):
        digest = read_document(path, limits.SCENARIO_BYTES).sha256
        for record in (folder / REPORT_RECORD for folder in (path.parent, path.parent.parent)):
            if record.is_file() and digest in read_document(record, limits.TABLE_BYTES).text:
                return "it is part of a report"
    return None


def why_no_scenario(found: FoundFile) -> str | None:
    """Tell a scenario, even a broken one, from another tool's TOML file."""
    if found.passed_over:
        return found.passed_over
    try:
        table = read_toml(read_document(scenario_path(found.path), limits.SCENARIO_BYTES))
    except InputError as error:
        if found.is_named or not str(error).endswith("the file is empty"):
            return None  # Loading it names the fault.
        table = {}
    if found.is_named and not table:
        raise InputError(f"{found.path}: the file has no keys; allowed: a scenario")
    is_example = table.get("name") == "counterexample" and "mission_days" not in table
    if is_example and "in its worst case: " in str(table.get("description")) and not found.is_named:
        return "it is a counterexample"
    return None if _has_scenario_keys(table) else "it is not a scenario"


def _has_scenario_keys(table: dict[str, Any]) -> bool:
    """A key that other tools have too counts only beside `version = 1`. So does a misspelt one."""
    if table.keys() & (OPTIONS.keys() - _COMMON_KEYS):
        return True
    tables = [item for value in table.values() if isinstance(value, list) for item in value]
    if any(
        isinstance(item, dict) and item.keys() & {"quantity", "latitude_deg"} for item in tables
    ):
        return True
    known = (
        OPTIONS.keys() - _LABEL_KEYS if table.get("version") == 1 else OPTIONS.keys() - _COMMON_KEYS
    )
    return any(difflib.get_close_matches(key[:100], known, cutoff=_NEAR_KEY) for key in table)
