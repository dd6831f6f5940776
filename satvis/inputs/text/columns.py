"""Recognising a column by the words in its header, and reading cells in its unit."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.inputs.text import values

# Units, each with its factor to the unit that satvis uses.
DEGREES = dict.fromkeys(("deg", "degs", "degree", "degrees", "°", "dd"), 1.0)
DEGREES |= dict.fromkeys(("rad", "radians"), math.degrees(1))
METRES = dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
METRES |= dict.fromkeys(("km", "kilometers", "kilometres"), 1000.0)
METRES |= dict.fromkeys(("ft", "feet"), 0.3048)
MEGABITS = {
    prefix + ending: 1000.0 ** (power - 2)
    for power, prefix in enumerate(("", "k", "m", "g"))
    for ending in ("bit", "bps")
}
_ALL_UNITS = {
    *DEGREES,
    *METRES,
    *MEGABITS,
    "mi",
    "miles",
    "cm",
    "mm",
    "grad",
    "gon",
    "mrad",
    "arcmin",
    "%",
}
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+|\d+|[°%]")
_LONGEST_WORD = 60
# What a spreadsheet shows for an error, in any language: #N/A, #NV, #REF!, #NAME?
ERROR_CELL = re.compile(r"#(N/?[ABDV]|[^\sa-z#!?]+[!?])")


def words(header: str) -> list[str]:
    """`minElevation[deg]` is min, elevation and deg."""
    return [word.casefold() for word in _WORD.findall(header[:200])]


@lru_cache(maxsize=4096)
def _spelt_with(text: str, known: frozenset[str]) -> tuple[str, ...] | None:
    """`text` as known words run together, as in `latdeg`."""
    if not text:
        return ()
    for size in range(len(text), 0, -1):
        if text[:size] in known and (rest := _spelt_with(text[size:], known)) is not None:
            return text[:size], *rest
    return None


class Fit(NamedTuple):
    """How well a header fits a column. Lower is better."""

    wrong_unit: bool
    unknown_words: int
    rank: int
    extra_words: int
    # Of the unit that the header names, if it names one.
    factor: float | None


@dataclass(frozen=True)
class Column:
    """The headers that mean one thing."""

    # Best first. A header must have all the words of one; `a|b` is either word.
    phrases: tuple[str, ...]
    # None where the column has no unit to honour.
    units: Mapping[str, float] | None = None
    required: bool = False
    # Words that leave the meaning as it is.
    extras: str = ""
    # If given, any other word is accepted too, but for these.
    never: str | None = None

    @cached_property
    def _known(self) -> frozenset[str]:
        text = " ".join([*self.phrases, self.extras, self.never or ""]).replace("|", " ")
        return frozenset([*text.split(), *(_ALL_UNITS if self.units else ())])

    def fit(self, header: str) -> Fit | None:
        stem, *aside = re.split(r"[\[(]", header, maxsplit=1)
        given = self._words(stem if self.units is None else header)
        for rank, phrase in enumerate(self.phrases):
            slots = [slot.split("|") for slot in phrase.split()]
            if not all(any(word in given for word in slot) for slot in slots):
                continue
            rest = [word for word in given if not any(word in slot for slot in slots)]
            units = [word for word in rest if self.units and word in _ALL_UNITS]
            unknown = [w for w in rest if w not in units and w not in self.extras.split()]
            # An unknown word in brackets is most likely a unit.
            units += [word for word in unknown if word in words("".join(aside)) and not units]
            unknown = [word for word in unknown if word not in units]
            if unknown and (self.never is None or set(unknown) & set(self.never.split())):
                continue
            factors = {(self.units or {}).get(unit) for unit in units}
            wrong_unit = None in factors or len(factors) > 1
            return Fit(
                wrong_unit, len(unknown), rank, len(rest) - len(units), next(iter(factors), None)
            )
        return None

    def _words(self, header: str) -> list[str]:
        found = [word[:_LONGEST_WORD] for word in words(header.replace(" in ", " "))]
        return [part for word in found for part in _spelt_with(word, self._known) or [word]]


class Place(NamedTuple):
    position: int
    header: str
    factor: float | None
    units: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Record:
    """One row: the cells that are not empty, by the meaning of their column."""

    where: str
    cells: dict[str, str]
    places: Mapping[str, Place] = field(default_factory=dict)
    # The other cells that are not empty, by header.
    unused: Mapping[str, str] = field(default_factory=dict)

    def without(self, key: str) -> "Record":
        cells = {own: cell for own, cell in self.cells.items() if own != key}
        places = {own: place for own, place in self.places.items() if own != key}
        return Record(self.where, cells, places, self.unused)

    def bare(self, key: str) -> tuple[str, float]:
        """A cell without any unit that it holds, and the factor of the unit in force."""
        text = self.cells.get(key, "")
        place = self.places.get(key)
        if place is None:
            return text, 1.0
        inside = re.fullmatch(r"([^a-z]*\d\.?) ?([a-z]+)\.?", text[:100], re.IGNORECASE)
        factor = place.units.get(inside[2].lower()) if inside else None
        if inside is None or factor is None:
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
        if others and others[0][0][:-1] == fit[:-1]:
            twin = quoted(self._header[others[0][1]])
            raise InputError(f"{quoted(header)} and {twin} both give the {meaning}; keep one")
        if fit.wrong_unit:
            raise InputError(
                f"{quoted(header)} is read as the {meaning}, but its unit does not fit; "
                f"allowed: {', '.join(column.units or ())}"
            )
        return Place(position, header, fit.factor, column.units or {})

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
