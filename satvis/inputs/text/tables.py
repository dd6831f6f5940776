"""Reading a table of text, however a spreadsheet saved it. Every CSV reader comes here."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import alike
from satvis.inputs.text.columns import Column, Layout, Record, words
from satvis.inputs.text.files import Document

_DELIMITERS = ",;\t| "
_TITLE_LINES = 50
_LONGEST_HEADER = 20_000
_MARKER = re.compile(r"#+|%+|//|!|\$")
_PROSE = {"and", "are", "for", "in", "is", "of", "the", "with"}


class _Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def read_table(document: Document, columns: Mapping[str, Column]) -> Iterator[Record] | None:
    """The rows under the header that names every required column; None if there is none."""
    required = [column for column in columns.values() if column.required]
    header = None
    for number, line in enumerate(islice(_lines(document), _TITLE_LINES), start=1):
        if len(line) > _LONGEST_HEADER:
            continue
        # A title may name the columns too, so the header is the last such line above the numbers.
        if found := _as_header(number, line, required):
            header = found
        elif header and _has_numbers(first := _split(line, header.delimiter)):
            header = _without_marker(header, first)
            break
    if header is None:
        return None
    with located(document.at(header.line)):
        layout = Layout(header.cells, columns)
    return _records(document, header, layout)


def _lines(document: Document) -> Iterator[str]:
    return (line.rstrip(" \n") + "\n" for line in io.StringIO(document.text))


def _split(line: str, delimiter: str) -> list[str]:
    row = next(csv.reader([line.strip("\n")], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in row]


def _as_header(number: int, line: str, required: list[Column]) -> _Header | None:
    for delimiter in _DELIMITERS:
        # Between spaces, a unit in brackets belongs to the word before it.
        cells = _split(re.sub(r" (?=[\[(])", "", line) if delimiter == " " else line, delimiter)
        named = [{k for k, cell in enumerate(cells) if column.fit(cell)} for column in required]
        if not all(named) or len(set().union(*named)) < len(required):
            continue
        if not (delimiter == " " and _PROSE & set(words(line))):
            return _Header(number, delimiter, cells)
    return None


def _has_numbers(cells: list[str]) -> bool:
    return sum(bool(re.match(r"[-+.NSEW ]*\d", cell)) for cell in cells) >= 2


def _without_marker(header: _Header, first: list[str]) -> _Header:
    """A lone `#` marks the header as a comment, unless it heads a column of row numbers."""
    if header.delimiter not in " \t" or not _MARKER.fullmatch(header.cells[0]):
        return header
    numbered = len(first) >= len(header.cells) and first[0].isdigit()
    return header if numbered else header._replace(cells=header.cells[1:])


def _records(document: Document, header: _Header, layout: Layout) -> Iterator[Record]:
    delimiter = header.delimiter
    names = header.cells
    width = max(position for position, text in enumerate(names, start=1) if text)
    lines = islice(_lines(document), header.line, None)
    # Strict, or a quote left open would swallow the rows below it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    marked = []
    short = []
    try:
        for row in reader:
            where = document.at(header.line + reader.line_num)
            cells = [c.strip() for c in row]
            if not any(cells) or cells[:width] == names[:width]:
                continue
            if cells[0].startswith("#"):
                lone = delimiter == " " and not cells[0].strip("#")
                if lone or not any(cells[width - 1 :]) or not _has_numbers(cells):
                    continue
                marked.append(where)
            if any(cells[len(names) :]):
                raise InputError(
                    f"{where}: the row has {len(cells)} cells under {len(names)} "
                    f"headers; put quotes around any value that holds {quoted(delimiter)}"
                )
            if delimiter == " " and len(cells) < width:
                short.append(where)
            yield layout.record(where, cells)
    except csv.Error as error:
        raise InputError(
            f"{document.at(header.line + reader.line_num)}: not valid CSV ({error}); check the "
            "quotes"
        ) from None
    for places, doubt in (
        (marked, "starts with # but fills every column, so it is read as a row"),
        (short, "has fewer cells than headers, so between spaces its columns may be shifted"),
    ):
        document.warnings.extend(alike(places, "lines", f"{{}}: {doubt}", unfolded=1))
