"""A file of element sets: what kind it is, and which of its sets are sound."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, quoted
from satvis.base.wording import warning_group
from satvis.inputs.orbits import omm
from satvis.inputs.orbits.element_fields import InvalidRecord
from satvis.inputs.orbits.tle import ELEMENT_LINE, read_pair, read_tle
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.formats import looks_like, refusal
from satvis.inputs.text.nested import json_records, read_json
from satvis.inputs.text.tables import read_table
from satvis.values.orbit import ElementSet

_ALLOWED = (
    "TLE, also inside JSON or CSV; OMM as CSV, JSON, XML or KVN; OPM as XML or KVN; SpaceX's "
    "separation message in YAML"
)
_KVN_LINE = re.compile(r"^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.MULTILINE | re.IGNORECASE)
_OPM = re.compile(r"^[ \t]*CCSDS_OPM_VERS|<(\w+:)?opm[\s>]", re.MULTILINE | re.IGNORECASE)
_SEPARATION = re.compile(r"""r_ecef_m["']? *:""")
_XML_MESSAGE = re.compile(r"<(\w+:)?(ndm|omm|segment)[\s>]", re.IGNORECASE)
_POSITIONS = re.compile(r"(?i)(?<![a-z])x(?![a-z]).*(?<![a-z])y(?![a-z]).*(?<![a-z])z(?![a-z])")
_NAME = Column(("name", "satellite|sat", "line|tle 0"), extras="object satellite sat tle line")
_COLUMNS = {
    "name": _NAME,
    **{k: Column((f"line|tle|l {k}",), required=True, extras="tle line") for k in "12"},
}


def read_elements(document: Document, ignore_checksum: bool = False) -> list[ElementSet]:
    """Every sound set. The damaged ones become the document's warnings."""
    # Counted before any is parsed, so that a file over the limit is refused at once.
    _require_few(document, max(map(document.text.count, ("\n2 ", "\nEPOCH", '"EPOCH"', "<EPOCH"))))
    sets = []
    damaged = []
    for count, record in enumerate(_records(document, ignore_checksum), start=1):
        _require_few(document, count)
        if isinstance(record, InvalidRecord):
            damaged.append(str(record))
        else:
            sets.append(record)
    if damaged and not sets:
        others = f" (and {len(damaged) - 1:,} more; none is usable)" if len(damaged) > 1 else ""
        raise InputError(damaged[0] + others)
    if not sets:
        first_line = document.text.lstrip().partition("\n")[0]
        look = looks_like(document)
        is_ephemeris = "ephemeris" in look if look else _POSITIONS.search(document.text[:2000])
        allowed = _ALLOWED + "; an ephemeris goes to --ephemeris" * bool(is_ephemeris)
        raise refusal(
            document, f"not element data: no set found after {quoted(first_line)}", allowed
        )
    document.warnings.extend(
        warning_group([f"skipped {line}" for line in damaged], "element sets are damaged")
    )
    return sets


def _require_few(document: Document, count: int) -> None:
    if count > limits.SATELLITES:
        raise InputError(
            f"{document.name}: more than the limit of {limits.SATELLITES:,} element sets"
        )


def _records(document: Document, ignore_checksum: bool) -> Iterable[ElementSet | InvalidRecord]:
    start = document.text[:10_000].lstrip()
    look = looks_like(document) or ""
    if _OPM.search(start):
        from satvis.inputs.orbits.opm import read_opm  # Loads Skyfield.

        return read_opm(document)
    if _SEPARATION.search(start):
        from satvis.inputs.orbits.separation import read_separation  # Loads Skyfield.

        return read_separation(document)
    if "CCSDS" in look or "ephemeris" in look:
        return ()
    if start.startswith("<") and _XML_MESSAGE.search(start):
        return omm.read_omm(omm.xml_records(document))
    if _KVN_LINE.search(start):
        return omm.read_omm(omm.kvn_records(document))
    # A first character says nothing where it may belong to a satellite's name.
    if not ELEMENT_LINE.search(start):
        if look == "a saved web page":
            raise InputError(
                f"{document.name}: this is a saved web page, not element data; download it again; "
                f"allowed: {_ALLOWED}"
            )
        if start.startswith("<"):
            return omm.read_omm(omm.xml_records(document))
        if start.startswith(("[", "{")) and look not in ("GeoJSON", "TOML or INI"):
            return _from_json(document, ignore_checksum)
    if (table := omm.csv_records(document)) is not None:
        _require_few(document, document.text.count("\n") - document.text.count("\n\n") - 50)
        return omm.read_omm(table)
    return _tle_in_table(document, ignore_checksum) or read_tle(document, ignore_checksum)


def _from_json(document: Document, ignore_checksum: bool) -> Iterator[ElementSet | InvalidRecord]:
    data = read_json(document)
    bare_lines = isinstance(data, list) and all(isinstance(item, str) for item in data)
    records = [data] if bare_lines or "MEAN_MOTION" in data else json_records(data)
    for number, record in enumerate(records, start=1):
        where = f"{document.name}, record {number}"
        fields = {k.upper(): v for k, v in record.items()} if isinstance(record, dict) else {}
        is_omm = "MEAN_MOTION" in fields and "RA_OF_ASC_NODE" in fields
        lines = [] if is_omm else _tle_in_record(where, record, ignore_checksum)
        yield from lines or omm.read_omm([(where, fields)])


def _tle_in_table(
    document: Document, ignore_checksum: bool
) -> Iterator[ElementSet | InvalidRecord] | None:
    table = read_table(document, _COLUMNS)
    if table is None:
        return None
    return (
        read_pair(
            (row.where, row.where),
            row.cells.get("name", "").removeprefix("0 "),
            row.cells.get("1"),
            row.cells.get("2", ""),
            ignore_checksum,
        )
        for row in table
    )


def _tle_in_record(
    where: str, record: Any, ignore_checksum: bool
) -> list[ElementSet | InvalidRecord]:
    """The sets whose lines are among a JSON record's values, under whatever keys."""
    texts = [(key, line.strip()) for key, text in _texts("", record) for line in text.splitlines()]
    names = sorted((fit.order, text) for key, text in texts if (fit := _NAME.fit(key)) and text)
    lines = [text for _, text in texts if ELEMENT_LINE.match(text)]
    firsts, seconds = ([line for line in lines if line[0] == digit] for digit in "12")
    name = re.sub("^0 ", "", names[0][1]) if names else ""
    if len(firsts) != len(seconds):
        return [InvalidRecord(where, name, "its lines 1 and 2 do not pair up")]
    return [
        read_pair((where, where), name, first, second, ignore_checksum)
        for first, second in zip(firsts, seconds, strict=True)
    ]


def _texts(key: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, dict):
        for inner, item in value.items():
            yield from _texts(inner, item)
    elif isinstance(value, list):
        for item in value:
            yield from _texts(key, item)
