"""What `coverage` returns."""

from dataclasses import dataclass, field

from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import CheckRow, CoverageVerdict, LatitudeRow, PointRow, RunRow, TotalRow
from satvis.values.scenario import Scenario


@dataclass(frozen=True, repr=False)
class Coverage(Result):
    """The result of `coverage`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was run, with its grid and fold filled in.
    points : list of dict
        For each point of the grid and θ, from south to north and west to east.
    latitudes : list of dict
        For each latitude and θ, with the cap formula and the estimate beside the simulation.
    totals : list of dict
        The same for each θ over the whole grid, weighted by area.
    verdicts : list of dict
        For each θ, whether the formula and the estimate hold at every latitude.
    warnings : list of str
        What the command prints after "warning:".
    checks : list of dict
        The outcome of each of the scenario's checks on the grid.
    passed : bool
        Whether every check passed.
    """

    command = "coverage"

    scenario: Scenario
    points: list[PointRow]
    latitudes: list[LatitudeRow]
    totals: list[TotalRow]
    verdicts: list[CoverageVerdict]
    warnings: list[str]
    # For the report, and not part of the public API.
    run: RunRow
    checks: list[CheckRow] = field(default_factory=list)

    def tables(self) -> list[ResultTable]:
        return named_tables(
            points=self.points,
            latitudes=self.latitudes,
            totals=self.totals,
            verdicts=self.verdicts,
            checks=self.checks,
            runs=[self.run],
        )

    def __repr__(self) -> str:
        return self._brief(self.scenario.name, counted(len(self.points), "row"))
