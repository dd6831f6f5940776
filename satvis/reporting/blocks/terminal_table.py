"""A table as lines of text, in the places that `layout` gives its columns."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat, zip_longest

from rich.cells import cell_len

from satvis.reporting.blocks.document import Header
from satvis.reporting.blocks.layout import GAP, Columns, Fitted, grouped, panels, total_width

_SPACE = " " * GAP


class Layout:
    """Where each column goes. It is fixed by the widest cells, so rows can come as a stream."""

    def __init__(self, headers: Sequence[Header], widest: Columns, width: int | None) -> None:
        self._panels = panels(headers, widest, width)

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


def _head(columns: list[Fitted]) -> list[str]:
    groups = grouped(columns)
    lines = []
    if any(column.header.group for column in columns):
        titles = (_title(group[0].header.group, total_width(group)) for group in groups)
        lines.append(_SPACE.join(titles).rstrip())
    columns = [column for group in groups for column in group]
    # Wrapped headers end on one line.
    upside_down = [_wrapped(column.header.text, column.width)[::-1] for column in columns]
    rows = list(zip_longest(*upside_down, fillvalue=""))[::-1]
    return lines + _joined(columns, zip(*rows, strict=True))


def _body(columns: list[Fitted], cells: Columns) -> list[str]:
    columns = [column for group in grouped(columns) for column in group]
    own = [cells[column.position] for column in columns]
    if not any(column.wraps for column in columns):
        return _joined(columns, own)
    rows: list[tuple[str, ...]] = []
    for row in zip(*own, strict=True):
        parts = (_wrapped(cell, column.width) for cell, column in zip(row, columns, strict=True))
        rows += zip_longest(*parts, fillvalue="")
    return _joined(columns, zip(*rows, strict=True))


def _joined(columns: list[Fitted], cells: Iterable[Sequence[str]]) -> list[str]:
    padded = map(_padded, columns, cells)
    return list(map(str.rstrip, map(_SPACE.join, zip(*padded, strict=True))))


def _title(name: str, width: int) -> str:
    ruled = name and len(name) + 4 <= width
    return f" {name} ".center(width, "-") if ruled else name.rjust(width)


def _padded(column: Fitted, cells: Sequence[str]) -> Iterable[str]:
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
