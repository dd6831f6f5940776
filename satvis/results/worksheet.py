"""A calculation for a spreadsheet: each formula with its value. Reporting only lays it out."""

from dataclasses import dataclass
from typing import NamedTuple

from satvis.base.arrays import Floats
from satvis.base.limits import Range

# Before a column's name in a formula: its cell in the row above. The first row takes its own.
ABOVE = "above_"
# Before a column's name: the whole column.
ALL = "all_"


class Input(NamedTuple):
    name: str
    label: str
    allowed: Range
    value: float


class Cell(NamedTuple):
    name: str
    label: str
    formula: str
    value: float | str


class Column(NamedTuple):
    name: str
    label: str
    # None for a column of plain numbers.
    formula: str | None
    values: Floats


@dataclass(frozen=True, slots=True)
class Worksheet:
    inputs: list[Input]
    outputs: list[Cell]
    # What qualifies the outputs, in words; empty if nothing does.
    note: Cell
    # By heading.
    steps: dict[str, list[Cell]]
    columns: list[Column]
    # Which case of the run the inputs are from, and what of it they leave out.
    origin: str = ""
