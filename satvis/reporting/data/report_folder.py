"""A report's folder: no input is replaced, and nothing of an earlier report stays behind."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from satvis.base.errors import InputError
from satvis.reporting.data.folder import Files, write_files
from satvis.reporting.data.serialize import csv_texts, json_texts
from satvis.results.result import Result
from satvis.values.scenario import Scenario

# Holds the hash of each file of the report, so that a later one can tell which are satvis's own.
RECORD = ".satvis-report.json"
_LONGEST_RECORD_BYTES = 1 << 24
# In the folder or in one below it, whatever the record has been made to say.
_OWN_NAME = re.compile(r"([a-z0-9-]+/)?[\w-]+\.\w+", re.ASCII)
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
# The files of each command's report beside its pages and pictures. A table's file has its name.
_DATA_FILES = {
    "validate": ("result.json", "passes.csv", "visibility.xlsx"),
    "passes": ("result.json", "summary.csv", "network.csv", "passes.csv"),
    "coverage": ("result.json", "points.csv", "latitudes.csv"),
    "trade": ("result.json", "designs.csv", "best.toml"),
    "sweep": ("sweep.json", "sweep.csv"),
}


def data_files(result: Result) -> Files:
    """Give any result's JSON, and those of its tables that also get a CSV file."""
    json_name, *others = _DATA_FILES[result.command]
    rows = {f"{table.name}.csv": table.rows for table in result.tables()}
    rows[f"{result.command}.csv"] = result.csv_rows()
    files = {name: csv_texts(rows[name]) for name in others if name in rows}
    return {json_name: json_texts(result), **files}


def text_file_names(command: str, scenarios: Sequence[Scenario]) -> list[str]:
    """List all that a command will write but its pictures, which depend on its results."""
    names = ["report.html", "report.md", *_DATA_FILES[command]]
    if len(scenarios) <= 1:
        return names
    below = (f"{folder}/{name}" for folder in folder_names(scenarios) for name in names)
    return ["index.html", "index.md", *below]


def folder_names(scenarios: Sequence[Scenario]) -> list[str]:
    """Name a safe and distinct folder for each scenario, whatever it is called."""
    names: list[str] = []
    for scenario in scenarios:
        stem = re.sub(r"[^a-z0-9]+", "-", scenario.name.lower())[:60].strip("-")
        name = stem = stem or "scenario"
        count = 1
        while name in names or _WINDOWS_DEVICE.fullmatch(name):
            count += 1
            name = f"{stem}-{count}"
        names.append(name)
    return names


def require_inputs_spared(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    for name in names:
        if source := _same_file(folder / name, inputs):
            raise InputError(
                f"the report's {folder / name} would replace the input {source}; allowed: another "
                "folder"
            )


def write_report_files(folder: Path, files: Files, inputs: Sequence[Path] = ()) -> None:
    require_inputs_spared(folder, [*files, RECORD], inputs)
    earlier = _recorded(folder)
    hashes: dict[str, str] = {}
    hashed = {name: _hashed(name, content, hashes) for name, content in files.items()}
    write_files(folder, hashed | {RECORD: _record(hashes)})
    for name in earlier.keys() - files.keys():
        if not _same_file(folder / name, inputs):
            _remove_if_unchanged(folder, name, earlier[name])


def _same_file(path: Path, others: Sequence[Path]) -> Path | None:
    """Also through a link of either kind."""
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return other
    return None


def _hashed(
    name: str, content: bytes | Iterable[str], hashes: dict[str, str]
) -> bytes | Iterator[str]:
    """The same content. Its hash is in `hashes` once it has all been read."""
    if isinstance(content, bytes):
        hashes[name] = hashlib.sha256(content).hexdigest()
        return content

    def parts() -> Iterator[str]:
        digest = hashlib.sha256()
        for part in content:
            digest.update(part.encode())
            yield part
        hashes[name] = digest.hexdigest()

    return parts()


def _record(hashes: dict[str, str]) -> Iterator[str]:
    """A generator, so that it reads the hashes only when the other files have been written."""
    yield json.dumps(hashes, indent=1, sort_keys=True) + "\n"


def _recorded(folder: Path) -> dict[str, object]:
    """Empty where there is no record that can be read."""
    path = folder / RECORD
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and path.stat().st_size < _LONGEST_RECORD_BYTES:
            record = json.loads(path.read_bytes())
            if isinstance(record, dict):
                return {name: own for name, own in record.items() if _OWN_NAME.fullmatch(name)}
    return {}


def _remove_if_unchanged(folder: Path, name: str, sha256: object) -> None:
    """A file that the user has edited or replaced is the user's."""
    path = folder / name
    nested = path.parent != folder
    with suppress(OSError):
        if path.is_symlink() or (nested and path.parent.is_symlink()) or not path.is_file():
            return
        with path.open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
                return
        path.unlink()
        if nested:
            path.parent.rmdir()  # Fails while anything is left in it.
