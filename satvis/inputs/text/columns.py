"""Recognising a column by the words in its header."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from satvis.inputs.text import units

# Words that are a unit in any header, though satvis does not take them all.
_UNIT_WORDS = {
    *units.spellings(units.DEGREES),
    *units.spellings(units.METRES),
    *("mi", "miles", "cm", "mm", "grad", "gon", "mrad", "arcmin", "%"),
}
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+|\d+|[°%]")
_LIKE_A_UNIT = re.compile(
    r"bit|byte|baud|bps|^[kmg]b|sym|met(er|re)|mile|yard|inch|fathom|furlong|rad|deg|arc|^nmi?$",
    re.IGNORECASE,
)
_LONGEST_WORD = 60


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


def known_words(header: str, known: frozenset[str]) -> list[str]:
    """Give the words of a header, and part those that are known ones run together."""
    found = [word[:_LONGEST_WORD] for word in words(header)]
    return [part for word in found for part in _spelt_with(word, known) or [word]]


class Fit(NamedTuple):
    """How well a header fits a column. The lower its `order`, the better."""

    wrong_unit: bool
    lacks_unit: bool
    rank: int
    extra_words: int
    # Of the unit that the header names, if it names one.
    factor: float | None
    unknown: tuple[str, ...] = ()
    # Those of the unknown words that stand in brackets.
    notes: tuple[str, ...] = ()

    @property
    def order(self) -> tuple[int, ...]:
        return self.wrong_unit, len(self.unknown), self.lacks_unit, self.rank, self.extra_words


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
    # Words that speak of another convention, where a comment has them beside its name.
    conventions: str = ""

    @cached_property
    def _known(self) -> frozenset[str]:
        text = " ".join([*self.phrases, self.extras, self.never or ""]).replace("|", " ")
        return frozenset([*text.split(), *(_UNIT_WORDS if self.unit else ())])

    def fit(self, header: str) -> Fit | None:
        data_rates = units.data_rates_in(header) if self.unit == units.MEGABITS else []
        for text in data_rates:
            header = "".join(header.rsplit(text, 1))
        if self.unit == "dB/K":
            header = re.sub(r"(?i)db[ _/]?k|db", " ", header)
        elif self.unit == "dB":
            header = re.sub(r"(?i)db", " db", header)
        stem, *aside = re.split(r"[\[(]", header, maxsplit=1)
        given = self._words(header if self.unit else stem)
        notes = [] if self.lenient or not self.unit else self._notes("".join(aside))
        given = [word for word in given if word not in notes]
        # In a table that must have a rate, a header that is only its unit names it too.
        for rank, phrase in enumerate([*self.phrases, *[""] * bool(data_rates and self.required)]):
            slots = [slot.split("|") for slot in phrase.split()]
            if not all(any(word in given for word in slot) for slot in slots):
                continue
            rest = [word for word in given if not any(word in slot for slot in slots)]
            named = [word for word in rest if self._is_unit(word)]
            unknown = [w for w in rest if w not in named and w not in self.extras.split()]
            # An unknown word in brackets is most likely a unit.
            named += [word for word in unknown if word in words("".join(aside)) and not named]
            unknown = [word for word in unknown if word not in named]
            if unknown and (self.never is None or set(unknown) & set(re.split("[ |]", self.never))):
                continue
            factors = {self.factor(unit) for unit in (*named, *data_rates)}
            return Fit(
                wrong_unit=None in factors or len(factors) > 1,
                unknown=(*unknown, *notes),
                notes=tuple(notes),
                lacks_unit=not factors,
                rank=rank,
                extra_words=0 if self.strict else len(rest) - len(named),
                factor=next(iter(factors), None),
            )
        return None

    def _notes(self, aside: str) -> list[str]:
        """Find the words in brackets that can be no unit: long ones, and those in capitals."""
        return [
            word.casefold()
            for word in re.findall(r"(?<![\w/])(?:[A-Z]{3,}|[A-Za-z]{5,})(?![\w/])", aside)
            if not (units.spellings(word) or _LIKE_A_UNIT.search(word))
            and not set(self._words(word)) <= self._known
        ]

    def factor(self, unit: str) -> float | None:
        """Give what a value in this unit is multiplied by, or None if it does not fit."""
        known = units.known_factor(unit, self.unit) if self.unit else None
        return None if known is None else float(known)

    def is_named_in(self, text: str) -> bool:
        """Tell whether a sentence speaks of this column, in the singular or the plural."""
        known_words = re.split("[ |]", " ".join(self.phrases))
        return any(
            word in known_words or word.removesuffix("s") in known_words for word in words(text)
        )

    def _is_unit(self, word: str) -> bool:
        """The unit of a data rate is found whole beforehand, so "bit" alone is none."""
        fits = self.unit != units.MEGABITS and self.factor(word) is not None
        return bool(self.unit) and (word in _UNIT_WORDS or fits)

    def _words(self, header: str) -> list[str]:
        return known_words(header.replace(" in ", " "), self._known)
