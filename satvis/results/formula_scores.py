"""One formula's value in each case of a run, beside the simulated one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from satvis.base.arrays import Floats
from satvis.results.cases import nan_to_none
from satvis.results.rows import FormulaFigures, LongRunClaim, Row
from satvis.values.formula import Quantity

# In CSV a released column keeps its place, so these later ones follow those of the formulas.
_AFTER_THE_FORMULAS = {*LongRunClaim.__annotations__, "orbit_kind"}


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
            value, simulated, error_pct, long_run, long_run_error_pct = map(nan_to_none, numbers)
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


def with_own_formulas(
    rows: Sequence[Row], formulas: Sequence[FormulaScores], columns_for: int = 0
) -> Iterator[Row]:
    """Add two columns for each of the planner's own formulas, as CSV holds only one table."""
    own = [list(formula.figures()) for formula in formulas if not formula.built_in]
    for case, row in enumerate(rows):
        more: dict[str, object] = {}
        for k in range(max(len(own), columns_for)):
            figures = own[k][case] if k < len(own) else None
            more[f"formula_{k + 1}_value"] = figures["value"] if figures else None
            more[f"formula_{k + 1}_error_pct"] = figures["error_pct"] if figures else None
        released = {key: value for key, value in row.items() if key not in _AFTER_THE_FORMULAS}
        yield {**released, **more, **row}
