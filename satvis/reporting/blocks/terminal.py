"""Blocks as plain text for a terminal or a pipe."""

import re
import textwrap
from collections.abc import Iterable, Iterator

from satvis.reporting.blocks.document import (
    Bullets,
    Code,
    Header,
    Paragraph,
    Printed,
    StreamedTable,
    Table,
)
from satvis.reporting.blocks.layout import Columns
from satvis.reporting.blocks.terminal_table import Layout, table_lines

# Of prose: in a pipe, and at most.
_PIPE_WIDTH = 80
_PROSE_WIDTH = 100
_SPELLED = {"θ": "theta", "φ": "phi", "β": "beta", " °": " deg", "°": " deg", "·": "*"}
_SPELLED |= {"π": "pi", "−": "-", "²": "2"}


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
