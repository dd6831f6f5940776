"""Reading a table of text, however a spreadsheet saved it. Every CSV reader comes here."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from satvis.errors import InputError, located, quoted
from satvis.inputs.text import values
from satvis.inputs.text.files import Document
from satvis.limits import Range

_DELIMITERS = ",;\t| "
_TITLE_LINES = 50
_LONGEST_HEADER = 20_000

# Units, each with its factor to the unit that satvis uses.
DEGREES = dict.fromkeys(("deg", "degs", "degree", "degrees", "°", "dd", "degn", "dege"), 1.0)
DEGREES |= dict.fromkeys(("°n", "°e", "decimal", "decimaldegrees", "wgs84"), 1.0)
DEGREES |= dict.fromkeys(("rad", "radians"), math.degrees(1))
METRES = dict.fromkeys(("m", "meter", "meters", "metre", "metres", "masl"), 1.0)
METRES |= dict.fromkeys(("asl", "aslm", "msl", "mslm", "amsl", "amslm", "mamsl"), 1.0)
METRES |= {"km": 1000.0, "ft": 0.3048, "feet": 0.3048}


@dataclass(frozen=True, slots=True)
class Column:
    """The headers that mean one thing, best first: in lower case, letters and digits only."""

    headers: tuple[str, ...]
    # None where the column has no unit to honour.
    units: Mapping[str, float] | None = None
    required: bool = False

    def match(self, header: str) -> tuple[int, float] | None:
        """How good a match `header` is, lower being better, and its unit's factor."""
        stem, *unit = re.split(r"[\[(]", header.casefold(), maxsplit=1)
        stem, bracketed = _letters(stem), _letters("".join(unit))
        for rank, known in enumerate(self.headers):
            if not stem.startswith(known):
                continue
            given = stem[len(known) :] + bracketed
            if not given or (self.units is None and stem == known):
                return rank, 1.0
            if self.units is not None and given in self.units:
                return rank, self.units[given]
            if self.units is not None and (stem == known or given in DEGREES | METRES):
                return rank, math.nan
        return None

    def find(self, header: list[str], meaning: str) -> tuple[int, float] | None:
        """The position of the best match in `header`, and its unit's factor."""
        fits = sorted((fit[0], k, fit[1]) for k, fit in enumerate(map(self.match, header)) if fit)
        if not fits:
            return None
        (rank, position, factor), *others = fits
        column = quoted(header[position])
        if others and others[0][0] == rank:
            twin = quoted(header[others[0][1]])
            raise InputError(f"{column} and {twin} both give the {meaning}; keep one")
        if math.isnan(factor):
            raise InputError(
                f"{column} is read as the {meaning}, but its unit does not fit; "
                f"allowed: {', '.join(self.units or ())}"
            )
        return position, factor


def _letters(text: str) -> str:
    return re.sub(r"[^\w°]|_", "", text)


@dataclass(frozen=True, slots=True)
class Record:
    """One row: the cells that are not empty, by the name of their column."""

    line: int
    cells: dict[str, str]
    factors: Mapping[str, float]

    def number(self, key: str, allowed: Range) -> float:
        """A cell in the unit of `allowed`."""
        factor, text = self.factors.get(key, 1.0), self.cells.get(key, "")
        if factor == 1:
            return values.number(text, allowed, decimal_comma=True)
        given = Range(allowed.low / factor, allowed.high / factor, "in the column's unit")
        return factor * values.number(text, given, decimal_comma=True)


def read_table(document: Document, columns: Mapping[str, Column]) -> Iterator[Record] | None:
    """The rows under the first line that names every required column; None if no line does."""
    stream = io.StringIO(document.text)
    for index, line in enumerate(islice(stream, _TITLE_LINES), start=1):
        for delimiter in _DELIMITERS if len(line) < _LONGEST_HEADER else "":
            header = next(
                csv.reader([line.strip("\n")], delimiter=delimiter, skipinitialspace=True), []
            )
            if all(any(map(c.match, header)) for c in columns.values() if c.required):
                with located(document.at(index)):
                    found = {key: column.find(header, key) for key, column in columns.items()}
                places = {key: place for key, place in found.items() if place}
                return _records(document, stream, index, delimiter, header, places)
    return None


def _records(
    document: Document,
    stream: io.StringIO,
    header_line: int,
    delimiter: str,
    header: list[str],
    places: dict[str, tuple[int, float]],
) -> Iterator[Record]:
    factors = {key: factor for key, (_, factor) in places.items()}
    width = max(position for position, text in enumerate(header, start=1) if text.strip())
    lines = (line.rstrip(" \n") + "\n" for line in stream)
    # Strict, or a quote left open would swallow the rows below it.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in reader:
            line, cells = header_line + reader.line_num, [cell.strip() for cell in row]
            comment = cells and cells[0].startswith("#") and not any(cells[width - 1 :])
            if not any(cells) or comment or cells[:width] == [h.strip() for h in header[:width]]:
                continue
            if any(cells[len(header) :]):
                raise InputError(
                    f"{document.at(line)}: the row has {len(cells)} cells under {len(header)} "
                    f"headers; put quotes around any value that holds {quoted(delimiter)}"
                )
            filled = {k: cells[p] for k, (p, _) in places.items() if p < len(cells) and cells[p]}
            yield Record(line, filled, factors)
    except csv.Error as error:
        raise InputError(
            f"{document.at(header_line + reader.line_num)}: not valid CSV ({error}); check the "
            "quotes"
        ) from None
