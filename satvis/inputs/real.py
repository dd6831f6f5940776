"""Real satellites from the files that a scenario names, and the window that suits them."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from satvis.base import limits
from satvis.base.errors import InputError
from satvis.inputs.orbits.catalogue import matching, read_satellites, selected
from satvis.inputs.overrides import MergedSettings
from satvis.inputs.text.files import Document, read_document
from satvis.values.orbit import Satellite


class RealSatellites(NamedTuple):
    satellites: tuple[Satellite, ...]
    # Without their text, which can be large.
    documents: list[Document]
    warnings: list[str]


def real_satellites(merged: MergedSettings) -> RealSatellites:
    """Read the element sets and the ephemerides that the settings name."""
    paths = [merged.path("elements", text) for text in merged.settings.elements]
    documents = [read_document(path, limits.ELEMENTS_BYTES) for path in paths]
    satellites, tables, warnings = _read(merged, documents)
    emptied = [replace(document, text="") for document in (*documents, *tables)]
    return RealSatellites(satellites, emptied, warnings)


def _read(
    merged: MergedSettings, documents: Sequence[Document]
) -> tuple[tuple[Satellite, ...], list[Document], list[str]]:
    settings = merged.settings
    options = settings.ignore_checksum, settings.start, settings.element_choice
    if not settings.ephemeris:
        satellites, warnings = read_satellites(documents, settings.satellites, *options)
        return satellites, [], warnings
    if settings.world != "sgp4":
        raise InputError(
            f"{merged.label('world')}: {settings.world!r} cannot fly an ephemeris; allowed: sgp4"
        )
    # These load Skyfield.
    from satvis.inputs.orbits.ephemerides.files import read_file
    from satvis.inputs.orbits.ephemerides.identity import ephemerides, paired

    paths = [Path(merged.path("ephemeris", text)) for text in settings.ephemeris]
    files = [read_file(path, settings.frame) for path in paths]
    read_documents = [document for document, _ in files]
    segments = [segment for _, segments in files for segment in segments]
    tables, warnings = ephemerides(
        segments, ", ".join(document.name for document in read_documents)
    )
    catalogue, more = read_satellites(documents, (), *options) if documents else ((), [])

    groups = [[table] for table in tables]
    wanted = settings.satellites
    if len(tables) == 1 and catalogue:
        # A name that is not the ephemeris's picks its element sets.
        sets = [text for text in wanted if not matching(groups, text)]
        catalogue, more = read_satellites(documents, sets, *options) if sets else (catalogue, more)
    elif wanted:
        tables = [tables[k] for k in selected(groups, wanted, read_documents)]
    if catalogue:
        tables, unpaired = paired(tables, catalogue, merged.label("elements"))
        more += unpaired
    return tuple(tables), read_documents, warnings + more
