"""Working the workbook's formulas out, so that each has its value stored beside it."""

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np

from satvis.analytic.one_liners import CELLS, one_liners
from satvis.analytic.spreadsheet import formulas
from satvis.analytic.spreadsheet.formulas import Line
from satvis.base import limits
from satvis.base.arrays import Floats
from satvis.expression.parser import parse
from satvis.expression.program import Program, evaluate
from satvis.results.worksheet import ABOVE, ALL, Cell, Column, Input, Worksheet

_INPUTS = {
    "altitude_km": ("Altitude of the circular orbit", limits.ALTITUDE_KM),
    "inclination_deg": ("Inclination", limits.INCLINATION_DEG),
    "latitude_deg": ("Latitude of the station", limits.LATITUDE_DEG),
    "theta_deg": ("Minimum elevation θ", limits.MIN_ELEVATION_DEG),
}
_NO_FIGURE = "n/a"
_BAD_INPUT = "An input is not a number within its limits, so there are no figures."


def worksheet(given: Mapping[str, float]) -> Worksheet:
    """`given` has the four inputs."""
    inputs = [Input(name, *about, given[name]) for name, about in _INPUTS.items()]
    known = _Known()
    steps = {
        "The inputs, within their limits": known.limited(inputs),
        "The paper": known.cells(formulas.PAPER),
        "The orbit": known.cells(formulas.ORBIT),
        "The station's view": known.cells(formulas.VIEW),
    }
    columns = known.columns(formulas.COLUMNS)
    steps["Over all places of the node"] = [*known.totals(), *known.cells(formulas.RESULTS)]
    steps["Repeating tracks"] = known.cells(formulas.CYCLES)
    steps["The one-liners, for low orbits"] = known.cells(_one_liner_lines())

    good = bool(known.values["inputs_good"])
    outputs = [
        cell._replace(
            formula=f'IF(inputs_good = 1, {cell.formula}, "{_NO_FIGURE}")',
            value=cell.value if good else _NO_FIGURE,
        )
        for cell in known.cells(formulas.OUTPUTS)
    ]
    notes = [_note("input_note", _BAD_INPUT, "inputs_good = 0", not good)]
    for cell in known.cells(formulas.NOTES):
        test = f"inputs_good * ({cell.formula}) = 1"
        notes.append(_note(cell.name, cell.label, test, good and bool(cell.value)))
    formula = " & ".join(own.formula for own in notes)
    note = Cell("note", "", formula, "".join(str(own.value) for own in notes))
    return Worksheet(inputs, outputs, note, steps, columns)


def _note(name: str, text: str, test: str, applies: bool) -> Cell:
    return Cell(name, "", f'IF({test}, "{text} ", "")', f"{text} " if applies else "")


def _one_liner_lines() -> list[Line]:
    lines = [Line(name, "a step that they share", text) for name, text in CELLS.items()]
    for formula in one_liners():
        quantity, text = formula.cells[-1]
        lines.append(Line(formula.name.replace("-", "_"), quantity, text))
    return lines


@cache
def _program(expression: str, names: tuple[str, ...]) -> Program:
    return parse(expression, names)


class _Known:
    """The values so far, by name."""

    def __init__(self) -> None:
        self.values: dict[str, Floats] = {}

    def _work_out(self, line: Line) -> Floats:
        with np.errstate(all="ignore"):
            value = evaluate(_program(line.expression, tuple(self.values)), self.values)
        self.values[line.name] = value
        return value

    def _kept(self, cell: Cell) -> Cell:
        self.values[cell.name] = np.array(cell.value, float)
        return cell

    def limited(self, inputs: list[Input]) -> list[Cell]:
        """Whatever is typed, the working has numbers that it can use."""
        cells = []
        tests = []
        for name, label, (low, high, _), value in inputs:
            formula = f"IF(ISNUMBER({name}), MEDIAN({low}, {high}, {name}), {low})"
            cells.append(Cell(f"used_{name}", label, formula, min(max(value, low), high)))
            tests.append(f"IF(ISNUMBER({name}), IF({name} = used_{name}, 1, 0), 0)")
        good = all(cell.value == own.value for cell, own in zip(cells, inputs, strict=True))
        cells.append(Cell("inputs_good", "1 if none was changed", " * ".join(tests), float(good)))
        return [self._kept(cell) for cell in cells]

    def cells(self, lines: Iterable[Line]) -> list[Cell]:
        return [Cell(*line, float(self._work_out(line))) for line in lines]

    def columns(self, lines: Iterable[Line]) -> list[Column]:
        self.values["number"] = np.arange(formulas.PLACES + 1.0)
        columns = [Column("number", "row", None, self.values["number"])]
        for line in lines:
            values = self._work_out(line)
            self.values[ABOVE + line.name] = np.append(values[0], values[:-1])
            columns.append(Column(*line, values))
        return columns

    def totals(self) -> list[Cell]:
        cells = []
        for name, (label, function, column) in formulas.TOTALS.items():
            values = self.values[column]
            total = values.sum() if function == "SUM" else values.max()
            cells.append(self._kept(Cell(name, label, f"{function}({ALL}{column})", float(total))))
        return cells
