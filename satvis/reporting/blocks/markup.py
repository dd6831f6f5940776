"""A report as Markdown, and as one self-contained HTML page."""

import base64
import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

from satvis.reporting.blocks.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Hyperlink,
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
    """The Markdown, its pictures and the HTML page, by file name."""
    pictures = {
        f"{block.stem}.{kind}": content
        for block in report.blocks
        if isinstance(block, Picture)
        for kind, content in block.draw().items()
    }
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
        case Code(text, language):
            return f"```{language}\n{text}```"
        case Picture(stem, caption):
            return f"![{stem}]({stem}.png)\n\n*{_escaped(caption)}*"
        case Table(headers, rows):
            lines = [
                [_escaped(f"{h.group}: {h.text}" if h.group else h.text) for h in headers],
                ["--:" if header.numeric else "---" for header in headers],
                *([_markdown_cell(cell) for cell in row] for row in rows),
            ]
            return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _markdown_cell(cell: str | Hyperlink) -> str:
    if isinstance(cell, Hyperlink):
        return f"[{_escaped(cell.text)}]({cell.folder}/report.md)"
    return _escaped(cell)


def _groups(table: Table) -> list[tuple[str, int, int]]:
    """Each group's name and its number of columns, with details and without."""
    runs = [(name, list(run)) for name, run in groupby(table.headers, lambda header: header.group)]
    return [(name, len(run), sum(h.role != "detail" for h in run)) for name, run in runs]


def html(report: Report, pictures: Mapping[str, bytes]) -> str:
    def png(stem: str) -> str:
        return base64.b64encode(pictures[f"{stem}.png"]).decode()

    return _rendered("page.html", report.blocks, title=report.title, png=png, styled=True)


def html_fragment(blocks: Iterable[Block]) -> str:
    """With no pictures and no style, for a notebook."""
    return _rendered("blocks.html", blocks, styled=False)


def _rendered(template: str, blocks: Iterable[Block], **values: object) -> str:
    environment = Environment(
        loader=PackageLoader("satvis.reporting.blocks", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    named = [(type(block).__name__, block) for block in blocks]
    headings = [block for _, block in named if isinstance(block, Heading)]
    values |= {"blocks": named, "headings": headings, "groups": _groups}
    page = environment.get_template(template).render(values)
    return re.sub(r"θ = (?=[-\d])", "θ\u00a0=\u00a0", page)
