"""What `estimate` returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from satvis.results.result import Result, ResultTable, Shown, named_tables
from satvis.results.rows import CheckRow, EstimateRow
from satvis.values.scenario import Scenario


@dataclass(frozen=True)
class Estimates(Result):
    command = "estimate"

    scenario: Scenario
    rows: list[EstimateRow]
    warnings: list[str]
    checks: Sequence[CheckRow] = ()

    def tables(self) -> list[ResultTable]:
        return named_tables(rows=self.rows)


class EstimateRows(Shown, list[EstimateRow]):
    """The library gives the rows as a plain list, which a notebook shows as a table."""
