"""One sheet of an Excel workbook, as CSV. Its rows keep their numbers as lines."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from satvis.base.errors import InputError, quoted

_SHEET_COLUMNS = 500
_SHEET_ROWS = 250_000
# A sheet is known by this many of its first rows.
_TOP_ROWS = 100
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell [^>]*ref=["']([A-Z]{1,3}\d+:[A-Z]{1,3}\d+)""")
# Programs that cannot calculate store 0 for each formula, and ask for this.
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_UNCALCULATED = "formula never calculated: open and save the file"

_Row = list[object]


def workbook_csv(data: bytes, warn: Callable[[str], None], suits: Callable[[str], bool]) -> str:
    """The first visible sheet whose top `suits` the reader, or else that holds anything."""
    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    filled = [sheet for sheet in values if any(map(any, islice(_rows(sheet), _TOP_ROWS)))]
    if not filled:
        raise InputError("the spreadsheet is empty")
    filled.sort(key=lambda sheet: sheet.sheet_state != "visible")
    suited = (sheet for sheet in filled if suits(_csv(islice(_rows(sheet), _TOP_ROWS))))
    sheet = next(suited, filled[0])
    if others := [other.title for other in filled if other is not sheet]:
        warn(f"only the sheet {quoted(sheet.title)} is read, not {', '.join(map(quoted, others))}")
    archive = zipfile.ZipFile(io.BytesIO(data))
    zeros_are_blank = bool(_TO_BE_CALCULATED.search(archive.read("xl/workbook.xml")))
    rows = _results(sheet, formulas[sheet.title], zeros_are_blank, warn)
    # A sheet that is read row by row does not tell its merged cells.
    merged = _MERGED.findall(archive.read(sheet._worksheet_path))
    return _csv(_filled_down(rows, [cells.decode() for cells in merged]))


def _rows(sheet: Any) -> Iterator[_Row]:
    sheet.reset_dimensions()  # Some writers state them wrongly, which would drop rows.
    return map(list, islice(sheet.iter_rows(values_only=True), 1 << 20))


def _results(
    values: Any, formulas: Any, zeros_are_blank: bool, warn: Callable[[str], None]
) -> Iterator[_Row]:
    """Each row's stored results. A zero that was never calculated cannot be read as a number."""
    warned = False
    for number, (row, sources) in enumerate(zip(_rows(values), _rows(formulas), strict=True), 1):
        if number > _SHEET_ROWS and any(row):
            raise InputError(f"the sheet has more than the limit of {_SHEET_ROWS:,} rows")
        for column, source in enumerate(sources):
            # An array formula is an object with a text.
            formula = str(getattr(source, "text", source))
            if not formula.startswith("="):
                continue
            if row[column] is None and '""' not in formula:
                raise InputError(
                    f"row {number}: the formula {quoted(formula)} has no stored result; open the "
                    "file in a spreadsheet and save it"
                )
            if row[column] == 0 and zeros_are_blank:
                row[column] = _UNCALCULATED
                if not warned:
                    warn(f"row {number}: the formula {quoted(formula)} was never calculated")
                warned = True
        yield row


def _filled_down(rows: Iterable[_Row], merged: list[str]) -> Iterator[_Row]:
    """A cell that is merged over several rows holds for each of them."""
    starts: dict[int, list[tuple[int, int]]] = {}
    for cells in merged:
        first_column, first_row, _, last_row = (bound or 0 for bound in range_boundaries(cells))
        if first_column <= _SHEET_COLUMNS:
            starts.setdefault(first_row, []).append((first_column - 1, last_row))
    # By column: the value that is carried down, and its last row.
    carried: dict[int, tuple[object, int]] = {}
    for number, row in enumerate(rows, start=1):
        if any(value is not None for value in row):
            carried = {column: (v, last) for column, (v, last) in carried.items() if number <= last}
            for column, (value, _) in carried.items():
                row += [None] * (column + 1 - len(row))
                row[column] = value
        for column, last_row in starts.get(number, ()):
            if column < len(row):
                carried[column] = row[column], last_row
        yield row


def _csv(rows: Iterable[_Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(map(_cell_text, row[:_SHEET_COLUMNS]) for row in rows)
    return text.getvalue()


def _cell_text(value: object) -> str:
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).splitlines())
