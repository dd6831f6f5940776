"""Rows that are kept small until they are read."""

import pickle
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class PackedRows(Generic[Item]):
    """As bytes, a row takes a sixth of what its dictionary does."""

    parts: tuple[list[Item] | bytes, ...]

    @classmethod
    def of(cls, rows: list[Item], pack: bool) -> Self:
        return cls((pickle.dumps(rows) if pack else rows,))

    @classmethod
    def joined(cls, others: Iterable[Self]) -> Self:
        return cls(tuple(part for other in others for part in other.parts))

    def __iter__(self) -> Iterator[Item]:
        for part in self.parts:
            yield from pickle.loads(part) if isinstance(part, bytes) else part
