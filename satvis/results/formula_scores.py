"""One formula's value in each case of a run, beside the simulated one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from satvis.base.arrays import Floats
from satvis.results.rows import FormulaFigures
from satvis.values.formula import Quantity


@dataclass(frozen=True, slots=True)
class FormulaScores:
    """NaN stands for a figure that does not exist."""

    name: str
    quantity: Quantity
    expression: str | None
    built_in: bool
    value: Floats
    simulated: Floats
    long_run: Floats
    # As in `Formula`.
    cells: tuple[tuple[str, str], ...] = ()

    @property
    def error_pct(self) -> Floats:
        return self._error_pct(self.simulated)

    @property
    def long_run_error_pct(self) -> Floats:
        return self._error_pct(self.long_run)

    def figures(self) -> Iterator[FormulaFigures]:
        columns = self.value, self.simulated, self.error_pct, self.long_run, self.long_run_error_pct
        for numbers in zip(*(column.tolist() for column in columns), strict=True):
            value, simulated, error_pct, long_run, long_run_error_pct = (
                None if math.isnan(number) else number for number in numbers
            )
            yield {
                "formula": self.name,
                "quantity": self.quantity,
                "value": value,
                "simulated": simulated,
                "error_pct": error_pct,
                "long_run": long_run,
                "long_run_error_pct": long_run_error_pct,
            }

    def _error_pct(self, truth: Floats) -> Floats:
        return 100 * (self.value - truth) / np.where(truth == 0, np.nan, truth)
