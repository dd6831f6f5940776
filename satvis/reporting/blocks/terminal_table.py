"""A table laid out for a width. No number or word is ever split.

To fit, it first wraps headers, then drops details, then wraps names, and at last goes on in a
second table under the first.
"""

from collections.abc import Iterator
from itertools import groupby, zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from satvis.reporting.blocks.document import Header

_GAP = 2
_NAME_WIDTH = 16


class _Column(NamedTuple):
    header: Header
    cells: list[str]
    width: int


def table_lines(headers: list[Header], rows: list[list[str]], width: int | None) -> Iterator[str]:
    cells = [[row[k] for row in rows] for k in range(len(headers))]
    columns = [
        _Column(header, own, max(map(cell_len, [header.text, *own])))
        for header, own in zip(headers, cells, strict=True)
    ]
    if width is None:
        yield from _panel(columns)
        return
    if _width(columns) > width:
        columns = [
            c._replace(width=max(map(cell_len, [*c.header.text.split(), *c.cells])))
            for c in columns
        ]
    if _width(columns) > width:
        columns = [column for column in columns if column.header.role != "detail"]
    while (excess := _width(columns) - width) > 0 and (
        narrower := _with_names_wrapped(columns, excess)
    ):
        columns = narrower
    for index, panel in enumerate(_panels(columns, width)):
        if index:
            yield ""
        yield from _panel(panel)


def _with_names_wrapped(columns: list[_Column], excess: int) -> list[_Column] | None:
    for k in sorted(range(len(columns)), key=lambda k: -columns[k].width):
        header, cells, width = columns[k]
        words = [word for text in (header.text, *cells) for word in text.split()]
        wanted = max(width - excess, _NAME_WIDTH, *map(cell_len, words))
        if not header.numeric and wanted < width:
            return [*columns[:k], _Column(header, cells, wanted), *columns[k + 1 :]]
    return None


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


def _panel(columns: list[_Column]) -> Iterator[str]:
    groups, gap = _groups(columns), " " * _GAP
    columns = [column for group in groups for column in group]
    if any(column.header.group for column in columns):
        yield gap.join(_title(group[0].header.group, _width(group)) for group in groups)
    heads = [_wrapped(column.header.text, column.width)[::-1] for column in columns]
    lines = list(zip_longest(*heads, fillvalue=""))[::-1]
    for row in zip(*(column.cells for column in columns), strict=True):
        parts = (_wrapped(cell, column.width) for cell, column in zip(row, columns, strict=True))
        lines += zip_longest(*parts, fillvalue="")
    for line in lines:
        yield gap.join(_padded(text, column) for text, column in zip(line, columns, strict=True))


def _title(name: str, width: int) -> str:
    ruled = name and len(name) + 4 <= width
    return f" {name} ".center(width, "-") if ruled else name.rjust(width)


def _padded(text: str, column: _Column) -> str:
    space = " " * (column.width - cell_len(text))
    return space + text if column.header.numeric else text + space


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
