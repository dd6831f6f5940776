"""Blocks as plain text for a terminal or a pipe."""

import io
import textwrap
from collections.abc import Iterable, Iterator

from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from satvis.reporting.document import Block, Bullets, Paragraph, Table

_PROSE_WIDTH = 100
# Rich lays out about 2,000 rows a second, so a long table goes a page at a time.
_PAGE_ROWS = 500
_SPELLED = {"θ": "theta", "φ": "phi", "β": "beta", " °": " deg", "°": " deg", "·": "*"}


def encodable(text: str, encoding: str) -> str:
    """`text` with satvis's own symbols spelled out, and others escaped, where need be."""
    if text.isascii():
        return text
    for symbol, word in _SPELLED.items():
        if symbol.encode(encoding, "ignore").decode(encoding) != symbol:
            text = text.replace(symbol, word)
    return text.encode(encoding, "backslashreplace").decode(encoding)


def terminal_pieces(blocks: Iterable[Block], encoding: str) -> Iterator[str]:
    for index, block in enumerate(blocks):
        if index:
            yield "\n"
        if isinstance(block, Table):
            for start in range(0, len(block.rows), _PAGE_ROWS):
                yield _table(block._replace(rows=block.rows[start : start + _PAGE_ROWS]), encoding)
        elif isinstance(block, Paragraph):
            yield textwrap.fill(encodable(block.text, encoding), _PROSE_WIDTH) + "\n"
        elif isinstance(block, Bullets):
            for item in block.items:
                text = encodable(item, encoding)
                yield (
                    textwrap.fill(text, _PROSE_WIDTH, initial_indent="- ", subsequent_indent="  ")
                    + "\n"
                )


def _table(table: Table, encoding: str) -> str:
    grid = RichTable(box=None, pad_edge=False)
    for header, numeric in zip(table.headers, table.numeric, strict=True):
        grid.add_column(Text(encodable(header, encoding)), justify="right" if numeric else "left")
    for row in table.rows:
        # As Text, so that a name such as [red] is not read as markup.
        grid.add_row(*(Text(encodable(str(cell), encoding)) for cell in row))
    buffer = io.StringIO()
    # Wide enough that no digit is ever cut off to fit.
    Console(file=buffer, width=2000, color_system=None, force_jupyter=False).print(grid)
    return "".join(line.rstrip() + "\n" for line in buffer.getvalue().splitlines())
