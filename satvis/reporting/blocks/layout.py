"""A table's columns, fitted to a width in characters. No number or word is ever split.

To fit, it first wraps headers, then drops details, then wraps names, and at last goes on in a
second table under the first: a panel.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from satvis.reporting.blocks.document import Header

# Between two columns.
GAP = 2
# Names are not wrapped narrower than this, which holds most on two lines.
_NAME_WIDTH = 16

# A list of cells for each column.
Columns = list[list[str]]


class Fitted(NamedTuple):
    position: int
    header: Header
    width: int
    # Of its longest word, which no wrapping can get under.
    least_width: int
    wraps: bool = False


def panels(headers: Sequence[Header], widest: Columns, width: int | None) -> list[list[Fitted]]:
    """With no `width`, there is one panel and nothing is wrapped."""
    columns = _natural(headers, widest)
    return [columns] if width is None else _fitted(columns, widest, width)


def fits(headers: Sequence[Header], widest: Columns, width: int | None) -> bool:
    """Whether a table fits with nothing wrapped or left out."""
    return width is None or total_width(_natural(headers, widest)) <= width


def _natural(headers: Sequence[Header], widest: Columns) -> list[Fitted]:
    columns = []
    for position, (header, cells) in enumerate(zip(headers, widest, strict=True)):
        texts = {header.text, *cells}
        word_width = max((cell_len(word) for text in texts for word in text.split()), default=0)
        columns.append(Fitted(position, header, max(map(cell_len, texts)), word_width))
    return columns


def _fitted(columns: list[Fitted], widest: Columns, width: int) -> list[list[Fitted]]:
    if total_width(columns) > width:
        columns = [
            column._replace(width=max(column.least_width, *map(cell_len, ["", *cells])))
            for column, cells in zip(columns, widest, strict=True)
        ]
    if total_width(columns) > width:
        columns = [column for column in columns if column.header.role != "detail"]
    for k in sorted(range(len(columns)), key=lambda k: -columns[k].width):
        column = columns[k]
        excess = total_width(columns) - width
        wanted = max(column.width - excess, _NAME_WIDTH, column.least_width)
        if not column.header.numeric and wanted < column.width:
            columns[k] = column._replace(width=wanted, wraps=True)
    return [columns] if total_width(columns) <= width else _split(columns, width)


def grouped(columns: list[Fitted]) -> list[list[Fitted]]:
    """A column in no group stands alone. A group is at least as wide as its name."""
    groups = []
    for name, run in groupby(columns, lambda column: column.header.group):
        first, *rest = members = list(run)
        short = max(cell_len(name) - sum(c.width + GAP for c in members) + GAP, 0)
        groups += (
            [[first._replace(width=first.width + short), *rest]] if name else [[c] for c in members]
        )
    return groups


def total_width(columns: list[Fitted]) -> int:
    return sum(column.width + GAP for group in grouped(columns) for column in group) - GAP


def _split(columns: list[Fitted], width: int) -> list[list[Fitted]]:
    """Each starts with the keys."""
    keys = [column for column in columns if column.header.role == "key"]
    panels = [list(keys)]
    for group in grouped([column for column in columns if column.header.role != "key"]):
        for part in (
            [group] if total_width(keys + group) <= width else [[column] for column in group]
        ):
            if total_width(panels[-1] + part) > width and len(panels[-1]) > len(keys):
                panels.append(list(keys))
            panels[-1] += part
    return panels
