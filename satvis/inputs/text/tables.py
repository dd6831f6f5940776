"""Reading a table of text, however a spreadsheet saved it. Every CSV reader comes here."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import chain, groupby, islice
from typing import NamedTuple

from satvis.base.errors import InputError, located, quoted
from satvis.base.wording import warning_group
from satvis.inputs.text.columns import Column, words
from satvis.inputs.text.files import Document
from satvis.inputs.text.records import ERROR_CELL, Layout, Record
from satvis.inputs.text.units import DEGREES, METRES, spellings

_DELIMITERS = ",;\t| "
_TITLE_LINES = 50
_LONGEST_HEADER = 20_000
_MARKER = re.compile(r"#+|%+|//|!|\$")
_RULE = re.compile(r"(?=.*(--|==|\*\*\*|\| ?:?-:? ?\|))[-=*|+:,; \t]+|```\w*")
_MOST_NAMED = 30
_PROSE = {"and", "are", "for", "in", "is", "of", "the", "with"}
# These belong to the number before them, and to no name.
_NOT_IN_NAMES = {*spellings(DEGREES), *spellings(METRES), "n", "s", "e", "w"}
_FRACTION = re.compile(r"\d[.,]\d")
_NUMBERING = {"no", "no.", "nr", "nr.", "num", "number", "index"}


class _Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]
    # The positions of the required columns.
    required: set[int]

    @property
    def commented(self) -> bool:
        return bool(_MARKER.match(self.cells[0]))

    @property
    def has_lone_marker(self) -> bool:
        return self.delimiter in " \t" and bool(_MARKER.fullmatch(self.cells[0]))

    def without_marker(self) -> "_Header":
        return self._replace(cells=self.cells[1:], required={k - 1 for k in self.required})


def read_table(
    document: Document,
    columns: Mapping[str, Column],
    lines: Iterable[str] | None = None,
    is_known: Callable[[str], object] = lambda _: False,
) -> Iterator[Record] | None:
    """Give the rows under the header that names every required column, or None if none does.

    `lines` stand in for the document's text, where that is too large to hold. A column that is not
    used gets a warning, unless its header `is_known`, as one that its format defines is.
    """
    rest = map(_without_rules, lines or io.StringIO(document.text))
    top = list(islice(rest, _TITLE_LINES))
    header = _find_header(document, top, [c for c in columns.values() if c.required])
    if header is None:
        return None
    with located(document.at(header.line)):
        rows = (_split(line[:_LONGEST_HEADER], header.delimiter) for line in top[header.line :])
        layout = Layout(header.cells, columns, next((row for row in rows if _has_numbers(row)), []))
    for place in (place for place in layout.places.values() if place.notes):
        document.warn(
            f"{quoted(place.notes[0])} in {quoted(place.header)} is taken for a note, and no unit"
        )
    for number, line in _comments(top, header):
        for doubt in layout.heed(line):
            document.warn(f"line {number}: {doubt}")
    required = {layout.places[key].position for key, column in columns.items() if column.required}
    below = chain(top[header.line :], rest)
    records = _records(document, header._replace(required=required), layout, below)
    return _naming_unused(document, records, is_known)


def _comments(top: list[str], header: _Header) -> Iterator[tuple[int, str]]:
    """Give the lines above the header, and the marked ones below it that are no rows."""
    for number, line in enumerate(top, start=1):
        is_marked = _MARKER.match(line.lstrip()) and len(line) <= _LONGEST_HEADER
        is_comment = is_marked and not _has_numbers(_split(line, header.delimiter))
        if line.strip() and (number < header.line or (number > header.line and is_comment)):
            yield number, line


def _without_rules(line: str) -> str:
    """Blank out a rule of dashes or a code fence, and take the outer bars off a row of Markdown."""
    line = line.rstrip(" \n")
    if _RULE.fullmatch(line):
        return "\n"
    inner = line.lstrip(" ")
    return (inner[1:-1].strip(" ") if inner[:1] == inner[-1:] == "|" else line) + "\n"


def _naming_unused(
    document: Document, records: Iterable[Record], is_known: Callable[[str], object]
) -> Iterator[Record]:
    unused: dict[str, str] = {}
    for record in records:
        unused.update(record.unused)
        yield record
    # A lone # heads the numbers of the rows.
    headers = [header for header in unused if header != "#" and not is_known(header)]
    name_unused(document, headers, "column")


def name_unused(document: Document, headers: Iterable[str], kind: str = "key") -> None:
    """Warn in one line of the columns or keys that hold something which is not used."""
    names = [quoted(header) if header else "with no header" for header in dict.fromkeys(headers)]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = ["and more"]
    if len(names) == 1:
        document.warn(f"the {kind} {names[0]} is not used")
    elif names:
        document.warn(f"the {kind}s {', '.join(names)} are not used")


def _find_header(document: Document, top: list[str], required: list[Column]) -> _Header | None:
    """Titles and comments may name the columns too, so the first row of numbers decides."""
    found: list[_Header] = []
    for number, line in enumerate(top, start=1):
        if len(line) > _LONGEST_HEADER:
            continue
        if header := _as_header(number, line, required):
            found.append(header)
            continue
        above = [header for header in found if _stands_over(header, line)]
        if above and not _MARKER.match(line.lstrip()):
            best = max(above, key=lambda header: _rank(header, line))
            return _settled(document, best, _split(line, best.delimiter))
    # A comment that stands over no row of its own shape is only prose.
    return next((header for header in reversed(found) if not header.commented), None)


def _stands_over(header: _Header, line: str) -> bool:
    cells = _split(line, header.delimiter)
    reaches = max(header.required) - header.has_lone_marker < len(cells)
    return _has_numbers(cells) and (reaches or not header.commented)


def _rank(header: _Header, line: str) -> tuple[bool, bool, int]:
    """Best is a header as wide as the row, then one that is no comment, then the nearest."""
    as_wide = len(header.cells) - header.has_lone_marker == len(_split(line, header.delimiter))
    return as_wide, not header.commented, header.line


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
            return _Header(number, delimiter, cells, {min(places) for places in named})
    return None


def _has_numbers(cells: list[str], least: int = 2) -> bool:
    return sum(bool(re.match(r"[-+.NSEW ]*\d", cell)) for cell in cells) >= least


def _settled(document: Document, header: _Header, first: list[str]) -> _Header:
    """A lone `#` marks the header as a comment, unless it heads a column of row numbers."""
    if not header.has_lone_marker:
        return header
    if header.delimiter == "\t":
        numbered: bool | None = len(first) >= len(header.cells) and first[0].isdigit()
    else:
        numbered = heads_row_numbers(header.cells, first, header.required)
    if numbered is None:
        numbered = int(first[0]) <= 1
        reading = "a column of row numbers" if numbered else "the sign of a comment"
        document.warn(
            f"line {header.line}: the # is read as {reading}, and the other reading would shift "
            "the columns; to settle it, put quotes around names that hold spaces"
        )
    return header if numbered else header.without_marker()


def _is_comment(cells: list[str], header: _Header, width: int) -> bool:
    """A name may start with #, and so does a spreadsheet's error."""
    first = cells[0]
    if not first.startswith("#"):
        return bool(_MARKER.match(first)) and not _has_numbers(cells, least=1)
    if ERROR_CELL.fullmatch(first):
        return len(cells) < 2
    if header.delimiter == " " and not first.strip("#"):
        return True
    needed = width if first.startswith("# ") else max(header.required) + 1
    return not any(cells[needed - 1 :]) or not _has_numbers(cells)


def _records(
    document: Document, header: _Header, layout: Layout, lines: Iterable[str]
) -> Iterator[Record]:
    delimiter = header.delimiter
    names = header.cells
    width = max(position for position, text in enumerate(names, start=1) if text)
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
            if _is_comment(cells, header, width):
                continue
            if cells[0].startswith("#"):
                marked.append(where)
            if delimiter == " ":
                cells = with_names_joined(cells, len(names))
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
        (marked, "starts with # but holds numbers like the others, so it is read as a row"),
        (short, "has fewer cells than headers, so between spaces its columns may be shifted"),
    ):
        document.warnings.extend(warning_group(places, "lines", f"{{}}: {doubt}", most_listed=1))


def with_names_joined(cells: list[str], width: int) -> list[str]:
    """The row in `width` cells, if just one run of words accounts for its surplus."""
    surplus = len(cells) - width
    if surplus <= 0:
        return cells
    groups = groupby(range(len(cells)), lambda k: _is_word(cells[k]))
    runs = [list(run) for is_word, run in groups if is_word]
    runs = [run for run in runs if len(run) > surplus]
    if len(runs) != 1:
        return cells
    (run,) = runs
    # Among several columns of words, only the last of the row is sure to be the long one.
    if len(run) > surplus + 1 and run[-1] < len(cells) - 1:
        return cells
    first, last = run[-1] - surplus, run[-1]
    return [*cells[:first], " ".join(cells[first : last + 1]), *cells[last + 1 :]]


def _is_word(cell: str) -> bool:
    return not re.match(r"[-+.NSEW]?\d", cell) and cell.lower() not in _NOT_IN_NAMES


def heads_row_numbers(
    header: list[str], first: list[str], required: Collection[int]
) -> bool | None:
    """Whether the `#` that starts a header heads a column, or marks a comment. None if unsure.

    `required` are the positions of the coordinates in the header.
    """
    if len(first) < len(header) or not first[0].isdigit():
        return False
    as_comment = with_names_joined(first, len(header) - 1)
    if len(as_comment) >= len(header):
        return True
    # The row has a cell to spare: either a row number, or a word of a name.
    if_column = [first[k] for k in required]
    if_comment = [as_comment[k - 1] for k in required]
    if header[1].lower() in _NUMBERING:
        return False
    if if_column == if_comment or _likeness(if_column) > _likeness(if_comment):
        return True
    return False if _likeness(if_column) < _likeness(if_comment) else None


def _likeness(cells: list[str]) -> int:
    """Coordinates are numbers, and mostly have decimals."""
    if any(map(_is_word, cells)):
        return -1
    return sum(bool(_FRACTION.search(cell)) for cell in cells)
