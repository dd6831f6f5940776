"""Which column of a table holds what, and reading the cells of a row in their units."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from satvis.base.errors import InputError, located, quoted
from satvis.base.limits import COMMENT_CHARACTERS, Range
from satvis.inputs.text import units, values
from satvis.inputs.text.columns import Column, words

_WITH_UNIT = re.compile(rf"([^a-z]*\d(?:e[-+]?\d+)?\.?) ?({units.PATTERN})\.?", re.IGNORECASE)
_UNIT_HEADERS = {"unit", "units", "uom"}
# What a spreadsheet shows for an error, in any language: #N/A, #NV, #REF!, #NAME?
ERROR_CELL = re.compile(r"#(N/?[ABDV]|[^\sa-z#!?]+[!?])")


class Place(NamedTuple):
    position: int
    header: str
    factor: float | None
    column: Column
    # The words of the header that the column does not know.
    unknown: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Record:
    """One row: the cells that are not empty, by the meaning of their column."""

    where: str
    cells: dict[str, str]
    places: Mapping[str, Place] = field(default_factory=dict)
    # The other cells that are not empty, by header.
    unused: Mapping[str, str] = field(default_factory=dict)
    # The table's titles and comments.
    comments: Sequence[str] = ()

    def without(self, key: str) -> "Record":
        cells = {column: cell for column, cell in self.cells.items() if column != key}
        places = {column: place for column, place in self.places.items() if column != key}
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
    """Which column of a header holds what, and in which unit.

    A unit is taken from the header, or else from a column of units, or else from a comment.
    """

    def __init__(
        self, header: Sequence[str], columns: Mapping[str, Column], first: Sequence[str] = ()
    ) -> None:
        """The `first` row tells which of two columns has a unit in its cells."""
        self.header = header
        self._first = first
        self.places: dict[str, Place] = {}
        for meaning, column in columns.items():
            if place := self._best(meaning, column):
                self.places[meaning] = place
        taken = {place.position for place in self.places.values()}
        self._spare = [k for k in range(len(header)) if k not in taken]
        self._unit_columns = [k for k in self._spare if _UNIT_HEADERS & set(words(header[k]))]
        self._with_units: dict[tuple[str, ...], tuple[dict[str, Place], list[int]]] = {}
        self._factors: dict[str, set[float | None]] = {}
        self._comments: list[str] = []

    def _best(self, meaning: str, column: Column) -> Place | None:
        fits = [(fit, k) for k, fit in enumerate(map(column.fit, self.header)) if fit]
        if not fits:
            return None
        for number, (fit, k) in enumerate(fits if column.strict else ()):
            inside = _WITH_UNIT.fullmatch(self._first[k][:100]) if k < len(self._first) else None
            if inside and column.factor(inside[2]):
                fits[number] = fit._replace(lacks_unit=False, unknown=()), k
        (fit, position), *others = sorted(fits, key=lambda pair: pair[0].order)
        header = self.header[position]
        has_twin = bool(others) and others[0][0].order == fit.order
        if column.lenient and (has_twin or fit.wrong_unit):
            return None
        if has_twin:
            twin = quoted(self.header[others[0][1]])
            raise InputError(f"{quoted(header)} and {twin} both give the {meaning}; keep one")
        if fit.wrong_unit:
            raise InputError(
                f"{quoted(header)} is read as the {meaning}, but its unit does not fit; "
                f"allowed: {units.allowed(column.unit or '')}"
            )
        return Place(position, header, fit.factor, column, fit.unknown, fit.notes)

    def heed(self, comment: str) -> Iterator[str]:
        """Take the units that a title or a comment states, and give warnings of what it says."""
        self._comments.append(comment)
        said = quoted(comment.strip())
        for unit, clause in units.stated_in(comment[:COMMENT_CHARACTERS]):
            fitting = {k: p for k, p in self.places.items() if p.column.factor(unit)}
            named = {k: p for k, p in fitting.items() if p.column.is_named_in(clause)}
            is_sure = bool(named or {"unit", "units", "all"} & set(words(clause)))
            for key, place in (named or fitting).items():
                factor = place.column.factor(unit)
                if is_sure and place.factor is None:
                    self.places[key] = place._replace(factor=factor)
                    if factor != 1:
                        yield f"{quoted(place.header)} is read in {unit}, as {said} says"
                elif factor != (place.factor or 1) and (named or place.factor is None):
                    yield (
                        f"the unit in {said} is not used for {quoted(place.header)}; if it should "
                        "be, put it in that header"
                    )
        for place in self.places.values():
            conventions = set(place.column.conventions.split()) - set(words(place.header))
            if conventions & set(words(comment)) and place.column.is_named_in(comment):
                yield f"{said} may bear on {quoted(place.header)}, and is not used"

    def record(self, where: str, cells: Sequence[str]) -> Record:
        cells = [*cells, *[""] * (len(self.header) - len(cells))]
        places, spare = self.places, self._spare
        if self._unit_columns:
            given = tuple(cells[k] for k in self._unit_columns)
            if given not in self._with_units:
                with located(where):
                    self._with_units[given] = self._in_units(given)
            places, spare = self._with_units[given]
        filled = {key: cells[p.position] for key, p in places.items() if cells[p.position]}
        if self._unit_columns:
            with located(where):
                self._require_units_on_all({key: places[key] for key in filled})
        unused = {self.header[k]: cells[k] for k in spare if cells[k]}
        return Record(where, filled, places, unused, self._comments)

    def _require_units_on_all(self, places: Mapping[str, Place]) -> None:
        """An empty cell among units may mean the usual unit, or the one above it."""
        for key, place in places.items():
            factors = self._factors.setdefault(key, set())
            factors.add(place.factor)
            if None in factors and factors - {None, 1}:
                raise InputError(f"only some rows give the unit of the {key}; give it in each")

    def _in_units(self, given: tuple[str, ...]) -> tuple[dict[str, Place], list[int]]:
        """Give the places with the units of one row, and the columns that are still unused."""
        places = dict(self.places)
        spare = list(self._spare)
        for position, cell in zip(self._unit_columns, given, strict=True):
            header = self.header[position]
            measured = {key: place for key, place in places.items() if place.column.unit}
            named = {k: p for k, p in measured.items() if p.column.is_named_in(header)}
            if not cell or not (named or set(words(header)) <= _UNIT_HEADERS | {"of", "measure"}):
                continue
            changes = [_in_unit(named or measured, unit) for unit in re.split(r" ?[,;] ?", cell)]
            if all(changes):
                places |= {key: place for change in changes for key, place in change.items()}
                spare.remove(position)
            elif any(p.factor is None and (named or p.column.strict) for p in measured.values()):
                allowed = dict.fromkeys(p.column.unit or "" for p in (named or measured).values())
                raise InputError(
                    f"the unit {quoted(cell)} under {quoted(header)} fits no column; allowed: "
                    + "; ".join(map(units.allowed, allowed))
                )
        return places, spare


def _in_unit(places: Mapping[str, Place], unit: str) -> dict[str, Place]:
    """Give a unit to the columns that it fits and that have none. One that has it counts too."""
    fitting = {key: place for key, place in places.items() if place.column.factor(unit)}
    taking = {
        key: place._replace(factor=place.column.factor(unit))
        for key, place in fitting.items()
        if place.factor in (None, place.column.factor(unit))
    }
    if fitting and not taking:
        header = next(iter(fitting.values())).header
        raise InputError(f"{quoted(unit)} is another unit than that of {quoted(header)}; give one")
    return taking


def record_of(where: str, fields: Mapping[str, object], columns: Mapping[str, Column]) -> Record:
    """From named values, as JSON, XML and Python hold them."""
    given = {str(key): str(value).strip() for key, value in fields.items() if value is not None}
    with located(where):
        layout = Layout(list(given), columns)
    return layout.record(where, list(given.values()))
