"""Rows as JSON and CSV."""

import json
from collections.abc import Iterable, Iterator, Mapping

from satvis.results.rows import Row

SCHEMA_VERSION = 1
# Keys that hold one row, or null.
Singles = Mapping[str, Row | None]


def json_texts(
    warnings: Iterable[str], lists: Mapping[str, Iterable[Row]], singles: Singles | None = None
) -> Iterator[str]:
    """One object, with each row on a line of its own."""
    texts = {key: (json.dumps(row, allow_nan=False) for row in rows) for key, rows in lists.items()}
    return streamed_json(warnings, texts, singles)


def streamed_json(
    warnings: Iterable[str], lists: Mapping[str, Iterable[str]], singles: Singles | None = None
) -> Iterator[str]:
    """The same, from rows that are JSON already; a text may hold several, comma-separated."""
    yield f'{{"schema_version": {SCHEMA_VERSION},\n"warnings": {json.dumps(list(warnings))}'
    for key, row in (singles or {}).items():
        yield f',\n"{key}": {json.dumps(row, allow_nan=False)}'
    for key, texts in lists.items():
        yield f',\n"{key}": ['
        for index, text in enumerate(texts):
            yield (",\n" if index else "\n") + text
        yield "\n]"
    yield "}\n"


def csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return str(value)
    # A spreadsheet runs text that starts like a formula; an apostrophe keeps it text.
    text = "'" + value if value.startswith(("=", "+", "-", "@")) else value
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in ',";\n') else text


def csv_texts(rows: Iterable[Row]) -> Iterator[str]:
    for index, row in enumerate(rows):
        if index == 0:
            yield ",".join(row) + "\n"
        yield ",".join(map(csv_cell, row.values())) + "\n"
