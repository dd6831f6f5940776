"""A report's folder: no input is replaced, and nothing of an earlier report stays behind."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from satvis.base.errors import InputError
from satvis.reporting.data.folder import Files, write_files
from satvis.reporting.data.serialize import csv_texts, json_texts
from satvis.results.result import REPORT_RECORD, Result
from satvis.values.scenario import Scenario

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
    "link": ("result.json", "links.csv", "best.csv"),
    "check": ("result.json", "checks.csv"),
    "compare": ("result.json", "figures.csv"),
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
    return ["index.html", "index.md", *names, *below]


def folder_names(scenarios: Sequence[Scenario]) -> list[str]:
    """Name a safe and distinct folder for each scenario, whatever it is called."""
    names: list[str] = []
    for scenario in scenarios:
        stem = re.sub(r"[^a-z0-9]+", "-", scenario.name.lower())[:60].strip("-")
        name = stem = stem or "scenario"
        number = 1
        while name in names or _WINDOWS_DEVICE.fullmatch(name):
            number += 1
            name = f"{stem}-{number}"
        names.append(name)
    return names


def require_inputs_spared(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    for name in names:
        if source := _same_file(folder / name, inputs):
            raise InputError(
                f"the report's {folder / name} would replace the input {source}; allowed: another "
                "folder"
            )


def write_report_files(folder: Path, files: Files, inputs: Sequence[Path] = ()) -> list[str]:
    """Write a report in place of any earlier one, and return warnings."""
    require_inputs_spared(folder, [*files, REPORT_RECORD], inputs)
    earlier = _recorded(folder)
    edited = [
        name for name, sha256 in earlier.items() if _sha256(folder, name) not in (None, sha256)
    ]
    copies = {name: _name_for_copy(folder, name) for name in edited if name in files}
    stale = earlier.keys() - files.keys() - set(edited)
    # An input stays, but remains on record, so that a later report can remove it.
    hashes = {name: earlier[name] for name in stale if _same_file(folder / name, inputs)}
    stale -= hashes.keys()
    hashed = {name: _hashed(name, content, hashes) for name, content in files.items()}
    saved = {copy: (folder / name).read_bytes() for name, copy in copies.items()}
    write_files(folder, saved | hashed | {REPORT_RECORD: _record(hashes)})
    for name in stale:
        _remove(folder, name)
    return [
        f"{folder / name} had been edited, so it is kept as {folder / copies[name]}"
        if name in copies
        else f"{folder / name} is from an earlier report, and stays as it has been edited"
        for name in edited
    ]


def _name_for_copy(folder: Path, name: str) -> str:
    stem, _, ending = name.rpartition(".")
    names = (f"{stem}.edited-{number}.{ending}" for number in count(1))
    return next(spare for spare in names if not os.path.lexists(folder / spare))


def _same_file(path: Path, others: Sequence[Path]) -> Path | None:
    """Also through a link of either kind."""
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return other
    return None


def _hashed(
    name: str, content: bytes | Iterable[str], hashes: dict[str, object]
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


def _record(hashes: dict[str, object]) -> Iterator[str]:
    """A generator, so that it reads the hashes only when the other files have been written."""
    yield json.dumps(hashes, indent=1, sort_keys=True) + "\n"


def _recorded(folder: Path) -> dict[str, object]:
    """Empty where there is no record that can be read."""
    path = folder / REPORT_RECORD
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and path.stat().st_size < _LONGEST_RECORD_BYTES:
            record = json.loads(path.read_bytes())
            if isinstance(record, dict):
                return {
                    name: digest for name, digest in record.items() if _OWN_NAME.fullmatch(name)
                }
    return {}


def _sha256(folder: Path, name: str) -> str | None:
    """Give None for anything but a plain file in the folder. A link is the user's own."""
    path = folder / name
    with suppress(OSError):
        is_linked = path.is_symlink() or (path.parent != folder and path.parent.is_symlink())
        if path.is_file() and not is_linked:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _remove(folder: Path, name: str) -> None:
    path = folder / name
    with suppress(OSError):
        if _sha256(folder, name):
            path.unlink()
            if path.parent != folder:
                path.parent.rmdir()  # Fails while anything is left in it.
