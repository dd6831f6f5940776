"""Which column of a table holds what, and reading the cells of a row in their units."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.inputs.text import units, values
from satvis.inputs.text.columns import Column

_WITH_UNIT = re.compile(rf"([^a-z]*\d(?:e[-+]?\d+)?\.?) ?({units.PATTERN})\.?", re.IGNORECASE)
# What a spreadsheet shows for an error, in any language: #N/A, #NV, #REF!, #NAME?
ERROR_CELL = re.compile(r"#(N/?[ABDV]|[^\sa-z#!?]+[!?])")


class Place(NamedTuple):
    position: int
    header: str
    factor: float | None
    column: Column


@dataclass(frozen=True, slots=True)
class Record:
    """One row: the cells that are not empty, by the meaning of their column."""

    where: str
    cells: dict[str, str]
    places: Mapping[str, Place] = field(default_factory=dict)
    # The other cells that are not empty, by header.
    unused: Mapping[str, str] = field(default_factory=dict)
    # The lines above the table's header.
    above: Sequence[str] = ()

    def without(self, key: str) -> "Record":
        cells = {own: cell for own, cell in self.cells.items() if own != key}
        places = {own: place for own, place in self.places.items() if own != key}
        return replace(self, cells=cells, places=places)

    def bare(self, key: str) -> tuple[str, float]:
        """A cell without any unit that it holds, and the factor of the unit in force."""
        text = self.cells.get(key, "")
        place = self.places.get(key)
        if place is None:
            return text, 1.0
        inside = _WITH_UNIT.fullmatch(text[:100])
        factor = place.column.factor(inside[2]) if inside else None
        if inside is None or factor is None or inside[2] in "°º":
            return text, place.factor or 1.0
        if place.factor not in (None, factor):
            raise InputError(f"{quoted(text)} has another unit than {quoted(place.header)}")
        return inside[1], factor

    def has_unit(self, key: str) -> bool:
        """Whether the header or the cell itself names one."""
        return self.places[key].factor is not None or self.bare(key)[0] != self.cells.get(key, "")

    def number(self, key: str, allowed: Range) -> float:
        """A cell in the unit of `allowed`."""
        text, factor = self.bare(key)
        text = values.ungrouped(text)
        if factor == 1:
            return values.number(text, allowed, decimal_comma=True)
        given = Range(allowed.low / factor, allowed.high / factor, "in the column's unit")
        return factor * values.number(text, given, decimal_comma=True)


class Layout:
    """Which column of a header holds what."""

    def __init__(self, header: Sequence[str], columns: Mapping[str, Column]) -> None:
        self._header = header
        self.places: dict[str, Place] = {}
        for meaning, column in columns.items():
            if place := self._best(meaning, column):
                self.places[meaning] = place
        taken = {place.position for place in self.places.values()}
        self._spare = [k for k in range(len(header)) if k not in taken]

    def _best(self, meaning: str, column: Column) -> Place | None:
        fits = [(fit, k) for k, fit in enumerate(map(column.fit, self._header)) if fit]
        if not fits:
            return None
        (fit, position), *others = sorted(fits, key=lambda pair: pair[0][:-1])
        header = self._header[position]
        has_twin = bool(others) and others[0][0][:-1] == fit[:-1]
        if column.lenient and (has_twin or fit.wrong_unit):
            return None
        if has_twin:
            twin = quoted(self._header[others[0][1]])
            raise InputError(f"{quoted(header)} and {twin} both give the {meaning}; keep one")
        if fit.wrong_unit:
            raise InputError(
                f"{quoted(header)} is read as the {meaning}, but its unit does not fit; "
                f"allowed: {units.allowed(column.unit or '')}"
            )
        return Place(position, header, fit.factor, column)

    def record(self, where: str, cells: Sequence[str]) -> Record:
        cells = [*cells, *[""] * (len(self._header) - len(cells))]
        filled = {key: cells[p.position] for key, p in self.places.items() if cells[p.position]}
        unused = {self._header[k]: cells[k] for k in self._spare if cells[k]}
        return Record(where, filled, self.places, unused)


def record_of(where: str, fields: Mapping[str, object], columns: Mapping[str, Column]) -> Record:
    """From named values, as JSON, XML and Python hold them."""
    given = {str(key): str(value).strip() for key, value in fields.items() if value is not None}
    try:
        return Layout(list(given), columns).record(where, list(given.values()))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
