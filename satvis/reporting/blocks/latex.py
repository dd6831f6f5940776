"""Blocks as LaTeX, to be pasted into a document that uses booktabs."""

import re
import unicodedata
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
from satvis.reporting.blocks.layout import Fitted, panels

# A tabular cannot break across pages, so a long table becomes several.
_ROWS_A_PAGE = 40
# The characters of a table that fit across the text of an article, the narrowest usual page.
TEXT_WIDTH = 80
# A digit's width. A box has one to spare, for a word with capitals.
_CHARACTER_EM = 0.5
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
    "ʻ": "`",
    "ʼ": "'",
    "²": r"$^2$",
    "·": r"$\cdot$",
    "−": r"$-$",
}
_IN_T1 = "ÞþÐðĐđŊŋĄąĘęĮįŲųǪǫ«»‹›„‚"
_RARE_LATIN = re.compile(f"[{_IN_T1}ĦħĸĿŀŉŦŧſ\u0180-\u0217\u021c-\u02af\u0300-\u036f\u1e00-\u1eff]")
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0331",
        "`'^~=u.\"rHvdcb",
        strict=True,
    )
)
_ESCAPES = str.maketrans(_SYMBOLS)
# Pairs that TeX would set as one sign.
_LIGATURE = re.compile(r"([-',])(?=\1)")


def escaped(text: object) -> str:
    plain = unicodedata.normalize("NFC", str(text)).translate(_ESCAPES)
    return _RARE_LATIN.sub(_letter, _LIGATURE.sub(r"\1{}", plain))


def _letter(match: re.Match[str]) -> str:
    """Spell a Latin letter that pdflatex cannot set in its default font encoding.

    A mark that TeX has no accent for, such as a horn or a stroke, is left off.
    """
    if match[0] in _IN_T1:
        return rf"{{\fontencoding{{T1}}\selectfont {match[0]}}}"
    parts = unicodedata.normalize("NFKD", match[0])
    letters = "".join(_base_letter(part) for part in parts if not unicodedata.combining(part))
    for accent in (_ACCENTS[part] for part in parts if part in _ACCENTS):
        letters = rf"\{accent}{{{letters}}}"
    return letters


def _base_letter(letter: str) -> str:
    """Go by its name in Unicode, such as LATIN SMALL LETTER H WITH STROKE."""
    if letter.isascii():
        return letter
    name = unicodedata.name(letter, "").replace("SCHWA", "E")
    base = re.search(r"LETTER (?:\w+ )*?(\w)(?: WITH|$)", name)
    if not base:
        return "?"
    return base[1] if "CAPITAL" in name else base[1].lower()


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
    # A page cannot be widened to see more, so no detail is left out.
    kept = [h._replace(role="figure") if h.role == "detail" else h for h in headers]
    left = (list(map(str, row)) for row in rows)
    while page := list(islice(left, _ROWS_A_PAGE)):
        cells = [list(column) for column in zip(*page, strict=True)]
        for panel in panels(kept, cells, TEXT_WIDTH):
            yield _tabular(panel, page)


def _tabular(columns: Sequence[Fitted], rows: Iterable[Sequence[str]]) -> str:
    headers = [column.header for column in columns]
    alignment = "".join("r" if header.numeric else "l" for header in headers)
    lines = [
        r"\footnotesize\setlength{\tabcolsep}{4pt}",
        f"\\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        *_groups(headers),
        _row(_boxed(column, column.header.text, "b") for column in columns),
        r"\midrule",
        *(_row(_cell(column, row[column.position]) for column in columns) for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return _environment("center", lines)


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


def _cell(column: Fitted, text: str) -> str:
    return _boxed(column, text.replace("-", "−") if column.header.numeric else text, "t")


def _boxed(column: Fitted, text: str, anchor: str) -> str:
    """Text that is too long for its column wraps, with its top or bottom line on the row's."""
    if len(text) <= column.width:
        return escaped(text)
    ragged = r"\raggedleft" if column.header.numeric else r"\raggedright"
    width_em = (column.width + 1) * _CHARACTER_EM
    return f"\\parbox[{anchor}]{{{width_em:.1f}em}}{{{ragged} {escaped(text)}\\strut}}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
