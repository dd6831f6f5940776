"""Results as JSON, and rows as CSV."""

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from satvis.results.result import SCHEMA_VERSION, Result
from satvis.results.rows import Row


def json_texts(result: Result) -> Iterator[str]:
    """Write any result as one object, with each row on a line of its own."""
    dumps = partial(json.dumps, allow_nan=False)
    texts = {table.name: map(dumps, table.rows) for table in result.tables()}
    return streamed_json(result.command, result.warnings, texts, result.single_values())


def streamed_json(
    command: str,
    warnings: Iterable[str],
    lists: Mapping[str, Iterable[str]],
    single_values: Mapping[str, object] | None = None,
) -> Iterator[str]:
    """Write rows that are JSON already. A text may hold several, with commas between them."""
    yield f'{{"schema_version": {SCHEMA_VERSION},\n"command": "{command}"'
    for key, value in {"warnings": list(warnings), **(single_values or {})}.items():
        yield f',\n"{key}": {json.dumps(value, allow_nan=False)}'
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
