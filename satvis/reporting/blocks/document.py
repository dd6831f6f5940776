"""A report as plain blocks. Markdown, HTML, LaTeX and the terminal all draw from these.

Every string here is text, never markup: each renderer escapes all of it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: tuple[str, ...]
    prominent: bool = False
    # Last items about the command's flags. A document has no use for them, so LaTeX has none.
    hints: tuple[str, ...] = ()


class Code(NamedTuple):
    """Lines to be copied. It must hold no backtick."""

    text: str
    language: str = "text"


class Hyperlink(NamedTuple):
    """To another report, by the name of its folder."""

    text: str
    folder: str


class Header(NamedTuple):
    text: str
    # Numbers align right.
    numeric: bool = False
    # Stands over this column and its like neighbours.
    group: str = ""
    # A `key` names the row, and `detail` can be left out where there is no room.
    role: Literal["key", "figure", "detail"] = "figure"


class Table(NamedTuple):
    headers: tuple[Header, ...]
    rows: list[list[str | Hyperlink]]


class StreamedTable(NamedTuple):
    """A table whose first rows are printed before its last are known."""

    headers: tuple[Header, ...]
    # For each column, cells as wide as any that it will hold.
    widest: list[list[str]]
    # Each batch of rows, as a list of cells for each column.
    batches: Iterable[list[list[str]]]
    title: str = ""


@dataclass(frozen=True, slots=True)
class Picture:
    stem: str
    caption: str
    # Returns the file for each ending. Drawing waits until the report is written.
    draw: Callable[[], dict[str, bytes]]
    wide: bool = False


Block = Heading | Paragraph | Bullets | Code | Table | Picture
# What a command can print. A report holds no stream.
Printed = Block | StreamedTable


class Report(NamedTuple):
    title: str
    blocks: list[Block]
