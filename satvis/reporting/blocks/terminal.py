"""Blocks as plain text for a terminal or a pipe."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat, zip_longest

from rich.cells import cell_len

from satvis.reporting.blocks.document import (
    Bullets,
    Code,
    Header,
    Paragraph,
    Printed,
    StreamedTable,
    Table,
)
from satvis.reporting.blocks.layout import GAP, Columns, Fitted, grouped, panels, total_width

# Of prose: in a pipe, and at most.
_PIPE_WIDTH = 80
_PROSE_WIDTH = 100
_SPELLED = {"θ": "theta", "φ": "phi", "β": "beta", " °": " deg", "°": " deg", "·": "*"}
_SPELLED |= {"π": "pi", "−": "-", "²": "2"}
_SPACE = " " * GAP


def encodable(text: str, encoding: str) -> str:
    """`text` with satvis's own symbols spelled out, and others escaped, where need be."""
    if text.isascii():
        return text
    for symbol, word in _SPELLED.items():
        if symbol.encode(encoding, "ignore").decode(encoding) != symbol:
            text = text.replace(symbol, word)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def wrapped(text: str, width: int | None, first: str = "", later: str = "") -> str:
    """Broken at spaces alone, and never inside `θ = 5°`."""
    held = re.sub(r"(θ|theta) = ", "\\1\0=\0", text)
    lines = textwrap.wrap(
        held,
        min(width or _PIPE_WIDTH, _PROSE_WIDTH),
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "\n".join(lines).replace("\0", " ") + "\n"


def terminal_texts(blocks: Iterable[Printed], encoding: str, width: int | None) -> Iterator[str]:
    """With no `width`, as in a pipe, each row of a table stays on one line."""

    def plain(text: object) -> str:
        return encodable(str(text), encoding)

    def plain_headers(headers: Iterable[Header]) -> list[Header]:
        return [h._replace(text=plain(h.text), group=plain(h.group)) for h in headers]

    def plain_columns(columns: Columns) -> Columns:
        return [c if all(map(str.isascii, c)) else list(map(plain, c)) for c in columns]

    for index, block in enumerate(blocks):
        if index:
            yield "\n"
        if isinstance(block, Table):
            rows = [list(map(plain, row)) for row in block.rows]
            yield "\n".join(table_lines(plain_headers(block.headers), rows, width)) + "\n"
        elif isinstance(block, StreamedTable):
            if block.title:
                yield wrapped(plain(block.title), width)
            layout = Layout(plain_headers(block.headers), plain_columns(block.widest), width)
            for lines in layout.lines(map(plain_columns, block.batches)):
                yield "\n".join(lines) + "\n"
        elif isinstance(block, Paragraph):
            yield wrapped(plain(block.text), width)
        elif isinstance(block, Bullets):
            yield "".join(
                wrapped(plain(item), width, "- ", "  ") for item in (*block.items, *block.hints)
            )
        elif isinstance(block, Code):
            yield "".join(wrapped(line, width, "  ", "      ") for line in block.text.splitlines())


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
    shown = [cells[column.position] for column in columns]
    if not any(column.wraps for column in columns):
        return _joined(columns, shown)
    rows: list[tuple[str, ...]] = []
    for row in zip(*shown, strict=True):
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
