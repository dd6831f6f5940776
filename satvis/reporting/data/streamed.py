"""Long lists of rows as text, formatted by numpy.

A column becomes an array of four-byte words, one row of it for each word of the text. Zero bytes
pad them, and are dropped at the end.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from satvis.base.arrays import Bools, Floats, Ints
from satvis.reporting.data.serialize import csv_cell, streamed_json

Words = NDArray[np.uint32]
ROWS_AT_ONCE = 4000
_GROUP = 10_000
_DAY_MS = 86_400_000


def _words(texts: Iterable[str]) -> Words:
    encoded = [text.encode() for text in texts]
    count = -(-max(map(len, encoded), default=0) // 4) or 1
    return np.array(encoded, f"S{4 * count}").view(np.uint32).reshape(-1, count).T.copy()


@cache
def _table(pattern: str, size: int) -> Words:
    return _words(pattern % k for k in range(size))


@cache
def _minutes() -> Words:
    return _words(f"{k // 60:02}:{k % 60:02}:" for k in range(1440))


class Style:
    """How values are spelt in CSV or in JSON."""

    def __init__(self, as_json: bool) -> None:
        self._json = as_json
        self._cell: Callable[[object], str] = json.dumps if as_json else csv_cell
        self._flags = self.labels([False, True])

    def labels(self, values: Iterable[object]) -> Words:
        """To be indexed: each name is escaped once, not once for each row."""
        return _words(map(self._cell, values))

    def flags(self, values: Bools) -> list[Words]:
        return [self._flags.take(values.astype(np.intp), 1)]

    def missing(self) -> list[Words]:
        return [self.labels([None])]

    def times(self, time_s: Floats) -> list[Words]:
        day, ms = _divmod(np.rint(time_s * 1000).astype(np.int64), _DAY_MS)
        second, ms = _divmod(ms, 1000)
        first = int(day.min())
        quote = '"' if self._json else ""
        minute, second = _divmod(second, 60)
        dates = np.arange(first, day.max() + 1).astype("datetime64[D]")
        return [
            _words(f"{quote}{date}T" for date in dates).take(day - first, 1),
            _minutes().take(minute, 1),
            _table("%02d.", 60).take(second, 1),
            _table(f"%03dZ{quote}", 1000).take(ms, 1),
        ]

    def numbers(self, values: Floats, decimals: int) -> list[Words]:
        """To 1 to 7 decimals."""
        scaled = np.rint(values * 10**decimals).astype(np.int64)
        whole, part = _divmod(np.abs(scaled), 10**decimals)
        words = (
            [_words(["", "-"]).take((scaled < 0).astype(np.intp), 1)] if scaled.min() < 0 else []
        )
        for power in range((len(str(whole.max())) - 1) // 4, -1, -1):
            lead = whole // _GROUP**power if power else whole
            word = _table("%d", _GROUP).take(lead, 1, mode="clip")
            if lead.max() >= _GROUP:
                word = np.where(lead < _GROUP, word, _table("%04d", _GROUP).take(lead % _GROUP, 1))
            words.append(np.where(lead > 0, word, 0).astype(np.uint32) if power else word)
        if decimals <= 3:
            return [*words, _table(f".%0{decimals}d", 10**decimals).take(part, 1)]
        head, tail = _divmod(part, 10 ** (decimals - 3))
        rest = _table(f"%0{decimals - 3}d", 10 ** (decimals - 3))
        return [*words, _table(".%03d", 1000).take(head, 1), rest.take(tail, 1)]

    def texts(
        self,
        command: str,
        name: str,
        keys: Sequence[str],
        blocks: Iterable[Mapping[str, list[Words]]],
        warnings: Sequence[str],
    ) -> Iterator[str]:
        """The whole output. In each block, the first column has a value for every row."""
        if not self._json:
            yield ",".join(keys) + "\n"
            marks = ["", *[","] * (len(keys) - 1), "\n"]
            yield from (_text(marks, [block[key] for key in keys]) for block in blocks)
            return
        marks = [f'{", " if k else "{"}"{key}": ' for k, key in enumerate(keys)] + ["},\n"]
        rows = (_text(marks, [block[key] for key in keys])[:-2] for block in blocks)
        yield from streamed_json(command, warnings, {name: rows})


def _divmod(values: Ints, by: int) -> tuple[Ints, Ints]:
    """numpy divides by a constant many times as fast as it takes a remainder."""
    quotient = values // by
    return quotient, values - quotient * by


@cache
def _mark(text: str) -> Words:
    return _words([text])


def _text(marks: list[str], columns: list[list[Words]]) -> str:
    parts = [
        w for mark, own in zip(marks, [*columns, []], strict=True) for w in (_mark(mark), *own)
    ]
    rows = np.empty((sum(map(len, parts)), columns[0][0].shape[1]), np.uint32)
    at = 0
    for part in parts:
        rows[at : at + len(part)] = part
        at += len(part)
    return rows.T.tobytes().translate(None, b"\0").decode()
