"""A table laid out for a width. No number or word is ever split.

To fit, it first wraps headers, then drops details, then wraps names, and at last goes on in a
second table under the first.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, repeat, zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from satvis.reporting.blocks.document import Header

_SPACE = "  "
_GAP = len(_SPACE)
# Names are not wrapped narrower than this, which holds most on two lines.
_NAME_WIDTH = 16

# A list of cells for each column.
Columns = list[list[str]]


class _Column(NamedTuple):
    position: int
    header: Header
    width: int
    # Of its longest word, which no wrapping can get under.
    least_width: int
    wraps: bool = False


class Layout:
    """Where each column goes. It is fixed by the widest cells, so rows can come as a stream."""

    def __init__(self, headers: Sequence[Header], widest: Columns, width: int | None) -> None:
        columns = _natural(headers, widest)
        self._panels = [columns] if width is None else _fitted(columns, widest, width)

    def lines(self, batches: Iterable[Columns]) -> Iterator[list[str]]:
        """For each batch of rows. One panel is headed once; several are headed each time."""
        started = False
        for cells in batches:
            lines = []
            for panel in self._panels:
                if not started or len(self._panels) > 1:
                    lines += [*([""] if started else []), *_head(panel)]
                lines += _body(panel, cells)
                started = True
            yield lines


def table_lines(headers: Sequence[Header], rows: list[list[str]], width: int | None) -> list[str]:
    cells = [[row[k] for row in rows] for k in range(len(headers))]
    return next(Layout(headers, cells, width).lines([cells]))


def fits(headers: Sequence[Header], widest: Columns, width: int | None) -> bool:
    """Whether a table fits with nothing wrapped or left out."""
    return width is None or _width(_natural(headers, widest)) <= width


def _natural(headers: Sequence[Header], widest: Columns) -> list[_Column]:
    columns = []
    for position, (header, cells) in enumerate(zip(headers, widest, strict=True)):
        texts = {header.text, *cells}
        word_width = max((cell_len(word) for text in texts for word in text.split()), default=0)
        columns.append(_Column(position, header, max(map(cell_len, texts)), word_width))
    return columns


def _fitted(columns: list[_Column], widest: Columns, width: int) -> list[list[_Column]]:
    if _width(columns) > width:
        columns = [
            column._replace(width=max(column.least_width, *map(cell_len, ["", *cells])))
            for column, cells in zip(columns, widest, strict=True)
        ]
    if _width(columns) > width:
        columns = [column for column in columns if column.header.role != "detail"]
    for k in sorted(range(len(columns)), key=lambda k: -columns[k].width):
        column = columns[k]
        excess = _width(columns) - width
        wanted = max(column.width - excess, _NAME_WIDTH, column.least_width)
        if not column.header.numeric and wanted < column.width:
            columns[k] = column._replace(width=wanted, wraps=True)
    return [columns] if _width(columns) <= width else _panels(columns, width)


def _groups(columns: list[_Column]) -> list[list[_Column]]:
    """A column in no group stands alone. A group is at least as wide as its name."""
    groups = []
    for name, run in groupby(columns, lambda column: column.header.group):
        first, *rest = members = list(run)
        short = max(cell_len(name) - sum(c.width + _GAP for c in members) + _GAP, 0)
        groups += (
            [[first._replace(width=first.width + short), *rest]] if name else [[c] for c in members]
        )
    return groups


def _width(columns: list[_Column]) -> int:
    return sum(column.width + _GAP for group in _groups(columns) for column in group) - _GAP


def _panels(columns: list[_Column], width: int) -> list[list[_Column]]:
    """Each starts with the keys."""
    keys = [column for column in columns if column.header.role == "key"]
    panels = [list(keys)]
    for group in _groups([column for column in columns if column.header.role != "key"]):
        for part in [group] if _width(keys + group) <= width else [[column] for column in group]:
            if _width(panels[-1] + part) > width and len(panels[-1]) > len(keys):
                panels.append(list(keys))
            panels[-1] += part
    return panels


def _head(columns: list[_Column]) -> list[str]:
    groups = _groups(columns)
    lines = []
    if any(column.header.group for column in columns):
        titles = (_title(group[0].header.group, _width(group)) for group in groups)
        lines.append(_SPACE.join(titles).rstrip())
    columns = [column for group in groups for column in group]
    # Wrapped headers end on one line.
    upside_down = [_wrapped(column.header.text, column.width)[::-1] for column in columns]
    rows = list(zip_longest(*upside_down, fillvalue=""))[::-1]
    return lines + _joined(columns, zip(*rows, strict=True))


def _body(columns: list[_Column], cells: Columns) -> list[str]:
    columns = [column for group in _groups(columns) for column in group]
    own = [cells[column.position] for column in columns]
    if not any(column.wraps for column in columns):
        return _joined(columns, own)
    rows: list[tuple[str, ...]] = []
    for row in zip(*own, strict=True):
        parts = (_wrapped(cell, column.width) for cell, column in zip(row, columns, strict=True))
        rows += zip_longest(*parts, fillvalue="")
    return _joined(columns, zip(*rows, strict=True))


def _joined(columns: list[_Column], cells: Iterable[Sequence[str]]) -> list[str]:
    padded = map(_padded, columns, cells)
    return list(map(str.rstrip, map(_SPACE.join, zip(*padded, strict=True))))


def _title(name: str, width: int) -> str:
    ruled = name and len(name) + 4 <= width
    return f" {name} ".center(width, "-") if ruled else name.rjust(width)


def _padded(column: _Column, cells: Sequence[str]) -> Iterable[str]:
    pad = str.rjust if column.header.numeric else str.ljust
    if all(map(str.isascii, cells)):
        return map(pad, cells, repeat(column.width))
    # Some letters take two places on a terminal, and some none.
    padded = {text: pad(text, column.width + len(text) - cell_len(text)) for text in set(cells)}
    return map(padded.__getitem__, cells)


def _wrapped(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split():
        if lines and cell_len(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
