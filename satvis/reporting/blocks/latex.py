"""Blocks as LaTeX, to be pasted into a document that uses booktabs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice

from satvis.reporting.blocks.document import (
    Bullets,
    Code,
    Header,
    Heading,
    Paragraph,
    Printed,
    StreamedTable,
    Table,
)

# A tabular cannot break across pages, so a long table becomes several.
_ROWS_A_PAGE = 40
_SYMBOLS = {
    **{character: "\\" + character for character in "&%$#_{}"},
    # In braces, these cannot be taken for an argument of the command before them.
    **{character: "{" + character + "}" for character in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "θ": r"$\theta$",
    "β": r"$\beta$",
    "φ": r"$\varphi$",
    "π": r"$\pi$",
    "°": r"$^\circ$",
    "²": r"$^2$",
    "·": r"$\cdot$",
    "−": r"$-$",
}
_ESCAPES = str.maketrans(_SYMBOLS)
# Pairs that TeX would set as one sign.
_LIGATURE = re.compile(r"([-',])(?=\1)")


def escaped(text: object) -> str:
    return _LIGATURE.sub(r"\1{}", str(text).translate(_ESCAPES))


def latex_texts(blocks: Iterable[Printed]) -> Iterator[str]:
    yield "% Needs \\usepackage{booktabs}.\n"
    for block in blocks:
        match block:
            case Heading(text):
                yield f"\n\\paragraph{{{escaped(text)}}}\n"
            case Paragraph(text):
                yield f"\n\\noindent {escaped(text)}\n"
            case Bullets(items) if items:
                yield _environment("itemize", [f"\\item {escaped(item)}" for item in items])
            case Code(text):
                lines = [f"\\texttt{{{escaped(line)}}}\\par" for line in text.splitlines()]
                yield _environment("flushleft", lines)
            case Table(headers, rows):
                yield from _tables(headers, rows)
            case StreamedTable(headers, _, batches, title):
                if title:
                    yield f"\n\\noindent {escaped(title)}\n"
                batch_rows = (zip(*columns, strict=True) for columns in batches)
                yield from _tables(headers, chain.from_iterable(batch_rows))


def _environment(name: str, lines: Iterable[str]) -> str:
    return "\n".join(["", f"\\begin{{{name}}}", *lines, f"\\end{{{name}}}", ""])


def _tables(headers: Sequence[Header], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    left = iter(rows)
    alignment = "".join("r" if header.numeric else "l" for header in headers)
    while page := list(islice(left, _ROWS_A_PAGE)):
        lines = [
            r"\small",
            f"\\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            *_groups(headers),
            _row(escaped(header.text) for header in headers),
            r"\midrule",
            *(_row(map(_cell, headers, row)) for row in page),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        yield _environment("center", lines)


def _groups(headers: Sequence[Header]) -> list[str]:
    """A row of their names, and a rule under each."""
    cells = []
    rules = []
    first = 1
    for name, run in groupby(headers, lambda header: header.group):
        count = len(list(run))
        cells.append(f"\\multicolumn{{{count}}}{{c}}{{{escaped(name)}}}")
        if name:
            rules.append(f"\\cmidrule(lr){{{first}-{first + count - 1}}}")
        first += count
    return [_row(cells), " ".join(rules)] if rules else []


def _cell(header: Header, cell: object) -> str:
    return escaped(str(cell).replace("-", "−") if header.numeric else cell)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
