"""A report as Markdown, and as one self-contained HTML page."""

import base64
import re
from collections.abc import Mapping

from jinja2 import Environment, PackageLoader, StrictUndefined

from satvis.reporting.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Link,
    Paragraph,
    Picture,
    Report,
    Table,
)

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
# Anything that Markdown could act on. An underscore inside a word is inert.
_ACTIVE = re.compile(r"[&<>\\`*\[\]|$~#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")
_LIST_MARK = re.compile(r"^(\d*)([-+.)=])(?= |$)")


def report_files(report: Report, stem: str = "report") -> dict[str, bytes]:
    """The Markdown, its figures and the HTML page, by file name."""
    pictures = {b.file_name: b.draw() for b in report.blocks if isinstance(b, Picture)}
    return pictures | {
        f"{stem}.md": markdown(report).encode(),
        f"{stem}.html": html(report, pictures).encode(),
    }


def markdown(report: Report) -> str:
    return "\n\n".join([f"# {_escaped(report.title)}", *map(_markdown_block, report.blocks)]) + "\n"


def _escaped(text: str) -> str:
    text = _ACTIVE.sub(lambda match: _ENTITIES.get(match[0], "\\" + match[0]), text)
    return _LIST_MARK.sub(r"\1\\\2", text)


def _markdown_block(block: Block) -> str:
    match block:
        case Heading(text):
            return f"## {_escaped(text)}"
        case Paragraph(text):
            return _escaped(text)
        case Bullets(items):
            return "\n".join(f"- {_escaped(item)}" for item in items)
        case Code(toml):
            return f"```toml\n{toml}```"
        case Picture(file_name, caption):
            return f"![{file_name.removesuffix('.png')}]({file_name})\n\n*{_escaped(caption)}*"
        case Table(headers, numeric, rows):
            lines = [
                list(map(_escaped, headers)),
                ["--:" if right else "---" for right in numeric],
                *([_markdown_cell(cell) for cell in row] for row in rows),
            ]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _markdown_cell(cell: str | Link) -> str:
    if isinstance(cell, Link):
        return f"[{_escaped(cell.text)}]({cell.folder}/report.md)"
    return _escaped(cell)


def html(report: Report, pictures: Mapping[str, bytes]) -> str:
    environment = Environment(
        loader=PackageLoader("satvis.reporting", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html").render(
        title=report.title,
        blocks=[(type(block).__name__, block) for block in report.blocks],
        pictures={name: base64.b64encode(png).decode() for name, png in pictures.items()},
    )
