"""visibility.xlsx: a live calculation, and one run's results as values."""

import io
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell

from satvis.results.rows import Row
from satvis.results.worksheet import ABOVE, ALL, Worksheet

# Any fixed date makes the bytes repeat.
_CREATED = datetime(2026, 1, 1, tzinfo=UTC)
# A sheet of values is for reading. The JSON has every row.
_MOST_ROWS = 5000
_NAME = re.compile(r"\b[a-z_][a-z_0-9]*\b")
_LINE_POINTS = 15
_VALUE_COLUMN = 1
# In characters.
_FRONT_WIDTHS = 30, 12, 11, 20, 56
_VERDICT_WIDTH = 90
_NUMBER_WIDTH = 10
_MARGIN_WIDTH = 4
_WIDEST = 44

_WRAPPED = {"text_wrap": True, "valign": "top", "align": "left", "indent": 1}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bottom": 1, **_WRAPPED},
    "figure heading": {"bold": True, "bottom": 1, **_WRAPPED, "align": "right", "indent": 0},
    "prose": _WRAPPED,
    "input": {"bg_color": "#FFF2CC", "font_color": "#0000C0", "border": 1, "valign": "top"},
    "output": {"bold": True, "num_format": "#,##0.00", "align": "right", "valign": "top"},
    "warning": {"bold": True, "font_color": "#B03000", **_WRAPPED},
    "text": {"align": "left", "indent": 1},
    "working": {"num_format": "0.0000"},
    "figure": {"num_format": "#,##0.000"},
}
# Each output's unit, and what it is good for.
_ABOUT = {
    "overhead_s": (
        "s",
        "An overhead pass on an Earth at rest (Udofia, 2022). Near the longest pass of a low, "
        "steep orbit. Never use it as the typical pass.",
    ),
    "longest_s": ("s", "Sizes a battery or a transmitter's heat sink."),
    "mean_s": ("s", "The typical pass: sizes what one contact can do."),
    "passes_per_day": ("", "Sizes the bookings at a station."),
    "contact_s_per_day": ("s", "Times the data rate, it sizes the downlink."),
}
_SCOPE = (
    "For one satellite on a circular orbit that keeps its altitude, over a station at sea level "
    "with a clear horizon. The figures are averages over all places of the orbit's node, on the "
    "turning, flattened Earth. The sheets Steps and Working have the calculation."
)


def workbook(
    live: Worksheet, title: str, verdict: Sequence[str], lists: Mapping[str, Iterable[Row]]
) -> bytes:
    """`title` names the run, to which the `verdict` and the `lists` belong."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        writer = _Writer(book)
        writer.front(live)
        writer.steps(live)
        writer.working(live)
        label = f"Values from the run {title}. They do not follow the inputs of the first sheet."
        writer.verdict(label, verdict)
        for name, rows in lists.items():
            writer.values(name, label, rows)
    return file.getvalue()


class _Writer:
    """Text goes through `_text` alone, so that no name can become a formula or a link."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._style = {name: book.add_format(keys) for name, keys in _STYLES.items()}

    def _sheet(self, name: str, widths: Sequence[int], one_page_wide: bool = True) -> Any:
        sheet = self._book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        if one_page_wide:
            sheet.fit_to_pages(1, 0)
        return sheet

    def _text(self, sheet: Any, row: int, column: int, text: str, style: str) -> None:
        if text.startswith("<r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, "<", "r", text[2:], self._style[style])
        else:
            sheet.write_string(row, column, text, self._style[style])

    def _texts(self, sheet: Any, row: int, texts: Iterable[str], style: str) -> None:
        for column, text in enumerate(texts):
            self._text(sheet, row, column, text, style)

    def _name(self, name: str, sheet: Any, row: int) -> None:
        cell = xl_rowcol_to_cell(row, _VALUE_COLUMN, row_abs=True, col_abs=True)
        self._book.define_name(name, f"={sheet.name}!{cell}")

    def _across(self, sheet: Any, row: int, text: str, style: str, lines: int) -> None:
        """A merged cell does not grow with its text."""
        sheet.merge_range(row, 0, row, 4, "", self._style[style])
        self._text(sheet, row, 0, text, style)
        sheet.set_row(row, lines * _LINE_POINTS)

    def front(self, live: Worksheet) -> None:
        sheet = self._sheet("Visibility", _FRONT_WIDTHS)
        sheet.hide_gridlines(2)
        self._texts(sheet, 0, ["How long is the satellite in view?"], "title")
        self._across(sheet, 1, f"Change the yellow cells. {live.origin}", "prose", lines=2)
        row = 2
        self._texts(sheet, row, ("Inputs", "", "unit", "name", "allowed"), "heading")
        for name, label, allowed, value in live.inputs:
            row += 1
            self._texts(sheet, row, (label, "", allowed.unit, name, str(allowed)), "prose")
            sheet.write_number(row, _VALUE_COLUMN, value, self._style["input"])
            self._name(name, sheet, row)
        row += 2
        self._texts(sheet, row, ("Outputs", "", "unit", "name", "good for"), "heading")
        for cell in live.outputs:
            row += 1
            unit, use = _ABOUT[cell.name]
            self._texts(sheet, row, (cell.label, "", unit, cell.name, use), "prose")
            sheet.set_row(row, _height(use, _FRONT_WIDTHS[-1]))
            sheet.write_formula(row, _VALUE_COLUMN, cell.formula, self._style["output"], cell.value)
            self._name(cell.name, sheet, row)
        row += 2
        self._across(sheet, row, "", "warning", lines=3)
        sheet.write_formula(row, 0, live.note.formula, self._style["warning"], live.note.value)
        self._across(sheet, row + 1, _SCOPE, "prose", lines=3)

    def steps(self, live: Worksheet) -> None:
        sheet = self._sheet("Steps", (24, 16, 70))
        whole_columns = {
            ALL + column.name: f"Working!{xl_rowcol_to_cell(1, k)}:"
            + xl_rowcol_to_cell(len(column.values), k)
            for k, column in enumerate(live.columns)
        }
        row = 0
        for heading, cells in live.steps.items():
            self._texts(sheet, row, ("name", "", heading), "heading")
            for cell in cells:
                row += 1
                self._texts(sheet, row, (cell.name, "", cell.label), "prose")
                formula = _placed(cell.formula, whole_columns)
                sheet.write_formula(row, _VALUE_COLUMN, formula, None, cell.value)
                self._name(cell.name, sheet, row)
            row += 2

    def working(self, live: Worksheet) -> None:
        sheet = self._sheet("Working", [15] * len(live.columns), one_page_wide=False)
        self._texts(sheet, 0, (column.label for column in live.columns), "figure heading")
        sheet.set_row(0, 4 * _LINE_POINTS)
        sheet.freeze_panes(1, 2)
        for row in range(1, len(live.columns[0].values) + 1):
            places = {}
            for k, column in enumerate(live.columns):
                places[column.name] = xl_rowcol_to_cell(row, k)
                places[ABOVE + column.name] = xl_rowcol_to_cell(max(row - 1, 1), k)
            for k, column in enumerate(live.columns):
                value = float(column.values[row - 1])
                if column.formula is None:
                    sheet.write_number(row, k, value)
                else:
                    formula = _placed(column.formula, places)
                    sheet.write_formula(row, k, formula, self._style["working"], value)

    def verdict(self, label: str, sentences: Sequence[str]) -> None:
        sheet = self._sheet("Run verdict", [_VERDICT_WIDTH])
        self._texts(sheet, 0, [label], "heading")
        for row, sentence in enumerate(sentences, start=1):
            self._texts(sheet, row, [sentence], "prose")
            sheet.set_row(row, _height(sentence, _VERDICT_WIDTH))

    def values(self, name: str, label: str, rows: Iterable[Row]) -> None:
        shown = list(islice(rows, _MOST_ROWS + 1))
        if not shown:
            return
        if len(shown) > _MOST_ROWS:
            label += f" These are the first {_MOST_ROWS:,} rows; result.json has all."
        keys = list(shown[0])
        widths = [_width(key, shown) for key in keys]
        sheet = self._sheet(f"Run {name}", widths, one_page_wide=False)
        sheet.write_string(0, 0, label)
        for column, key in enumerate(keys):
            style = "heading" if _texts_under(key, shown) else "figure heading"
            self._text(sheet, 1, column, key, style)
        sheet.freeze_panes(2, 0)
        for row, values in enumerate(shown[:_MOST_ROWS], start=2):
            for column, value in enumerate(values.values()):
                self._value(sheet, row, column, value)

    def _value(self, sheet: Any, row: int, column: int, value: object) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int):
            sheet.write_number(row, column, value)
        elif isinstance(value, float):
            sheet.write_number(row, column, value, self._style["figure"])
        elif value is not None:
            self._text(sheet, row, column, str(value), "text")


def _texts_under(key: str, rows: Sequence[Row]) -> list[str]:
    return [text for row in rows if isinstance(text := row[key], str)]


def _width(key: str, rows: Sequence[Row]) -> int:
    texts = _texts_under(key, rows)
    return min(max(_NUMBER_WIDTH, len(key), *map(len, texts)) + _MARGIN_WIDTH, _WIDEST)


def _height(text: str, width: int) -> int:
    """Not every program fits a row to its wrapped text."""
    return _LINE_POINTS * max(len(textwrap.wrap(text, width)), 1)


def _placed(formula: str, places: Mapping[str, str]) -> str:
    return _NAME.sub(lambda match: places.get(match[0], match[0]), formula)
