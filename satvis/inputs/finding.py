"""Finding scenarios among files, folders and ready-made names."""

import os
from collections.abc import Iterator
from pathlib import Path

from satvis.base import limits
from satvis.base.errors import InputError, quoted, suggestion
from satvis.inputs.settings import OPTIONS
from satvis.inputs.text.files import read_document
from satvis.inputs.text.nested import read_toml

_PACKAGE = Path(__file__).resolve().parent.parent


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


def toml_files(source: str) -> Iterator[str | OSError]:
    """Give the TOML files in a folder, to any depth, and the errors of folders that are closed.

    Anything but a folder stands for itself.
    """
    if not os.path.isdir(source):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        yield source
        return
    errors: list[OSError] = []
    for folder, below, names in os.walk(source, onerror=errors.append):
        below.sort()
        yield from (str(Path(folder, n)) for n in sorted(names) if n.lower().endswith(".toml"))
    yield from errors


def is_scenario(source: str) -> bool:
    """Tell a scenario, even a broken one, from another tool's TOML file."""
    path = scenario_path(source)
    if path.is_file() and path.stat().st_size == 0:
        return False
    try:
        return bool(read_toml(read_document(path, limits.SCENARIO_BYTES)).keys() & OPTIONS.keys())
    except InputError:
        return True  # Loading it names the fault.
