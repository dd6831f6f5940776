"""Recognising a column by the words in its header, and reading cells in its unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from satvis.base.errors import InputError, quoted
from satvis.base.limits import Range
from satvis.inputs.text import units, values

# Words that are a unit in any header, though satvis does not take them all.
_UNIT_WORDS = {
    *units.spellings(units.DEGREES),
    *units.spellings(units.METRES),
    *("mi", "miles", "cm", "mm", "grad", "gon", "mrad", "arcmin", "%"),
}
_WITH_UNIT = re.compile(rf"([^a-z]*\d(?:e[-+]?\d+)?\.?) ?({units.PATTERN})\.?", re.IGNORECASE)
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
    lacks_unit: bool
    rank: int
    extra_words: int
    # Of the unit that the header names, if it names one.
    factor: float | None


@dataclass(frozen=True)
class Column:
    """The headers that mean one thing."""

    # Best first. A header must have all the words of one; `a|b` is either word.
    phrases: tuple[str, ...]
    # The one that satvis uses; None where the column has no unit to honour.
    unit: str | None = None
    required: bool = False
    # Words that leave the meaning as it is.
    extras: str = ""
    # If given, any other word is accepted too, but for these.
    never: str | None = None
    # Whether a doubt about it, such as two headers that differ only in `extras`, refuses the file.
    strict: bool = False
    # Whether such a doubt leaves it unused, as files that have it were read before it was known.
    lenient: bool = False

    @cached_property
    def _known(self) -> frozenset[str]:
        text = " ".join([*self.phrases, self.extras, self.never or ""]).replace("|", " ")
        return frozenset([*text.split(), *(_UNIT_WORDS if self.unit else ())])

    def fit(self, header: str) -> Fit | None:
        data_rates = units.data_rates_in(header) if self.unit == units.MEGABITS else []
        for text in data_rates:
            header = "".join(header.rsplit(text, 1))
        stem, *aside = re.split(r"[\[(]", header, maxsplit=1)
        given = self._words(header if self.unit else stem)
        for rank, phrase in enumerate(self.phrases):
            slots = [slot.split("|") for slot in phrase.split()]
            if not all(any(word in given for word in slot) for slot in slots):
                continue
            rest = [word for word in given if not any(word in slot for slot in slots)]
            named = [word for word in rest if self._is_unit(word)]
            unknown = [w for w in rest if w not in named and w not in self.extras.split()]
            # An unknown word in brackets is most likely a unit.
            named += [word for word in unknown if word in words("".join(aside)) and not named]
            unknown = [word for word in unknown if word not in named]
            if unknown and (self.never is None or set(unknown) & set(self.never.split())):
                continue
            factors = {self.factor(unit) for unit in (*named, *data_rates)}
            return Fit(
                wrong_unit=None in factors or len(factors) > 1,
                unknown_words=len(unknown),
                lacks_unit=not factors,
                rank=rank,
                extra_words=0 if self.strict else len(rest) - len(named),
                factor=next(iter(factors), None),
            )
        return None

    def factor(self, unit: str) -> float | None:
        """Give what a value in this unit is multiplied by, or None if it does not fit."""
        known = units.known_factor(unit, self.unit) if self.unit else None
        return None if known is None else float(known)

    def is_named_in(self, text: str) -> bool:
        """Tell whether a sentence speaks of this column, in the singular or the plural."""
        own = re.split("[ |]", " ".join(self.phrases))
        return any(word in own or word.removesuffix("s") in own for word in words(text))

    def _is_unit(self, word: str) -> bool:
        return bool(self.unit) and (word in _UNIT_WORDS or self.factor(word) is not None)

    def _words(self, header: str) -> list[str]:
        found = [word[:_LONGEST_WORD] for word in words(header.replace(" in ", " "))]
        return [part for word in found for part in _spelt_with(word, self._known) or [word]]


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
