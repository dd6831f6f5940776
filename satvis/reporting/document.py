"""A report as plain blocks. Markdown, HTML and the terminal all draw from these.

Every string here is text, never markup: each renderer escapes all of it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: tuple[str, ...]
    prominent: bool = False


class Code(NamedTuple):
    toml: str


class Link(NamedTuple):
    """To another report, by the name of its folder."""

    text: str
    folder: str


class Table(NamedTuple):
    headers: tuple[str, ...]
    # Whether each column holds numbers, which align right.
    numeric: tuple[bool, ...]
    rows: list[list[str | Link]]


@dataclass(frozen=True, slots=True)
class Picture:
    file_name: str
    caption: str
    # Returns a PNG. Drawing waits until the report is written.
    draw: Callable[[], bytes]


Block = Heading | Paragraph | Bullets | Code | Table | Picture


class Report(NamedTuple):
    title: str
    blocks: list[Block]
