"""TLE lines held in JSON records or in the columns of a table."""

import re
from collections.abc import Iterator
from typing import Any

from satvis.inputs.orbits.element_fields import InvalidRecord
from satvis.inputs.orbits.tle import ELEMENT_LINE, read_pair
from satvis.inputs.text.columns import Column
from satvis.inputs.text.files import Document
from satvis.inputs.text.tables import read_table
from satvis.values.orbit import ElementSet

_NAME = Column(("name", "satellite|sat", "line|tle 0"), extras="object satellite sat tle line")
_COLUMNS = {
    "name": _NAME,
    **{k: Column((f"line|tle|l {k}",), required=True, extras="tle line") for k in "12"},
}


def from_table(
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


def from_record(where: str, record: Any, ignore_checksum: bool) -> list[ElementSet | InvalidRecord]:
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
