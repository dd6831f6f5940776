"""The grid of a sweep, and what comes of it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import CheckRow, Row, SweepFormulaRow, SweepRow
from satvis.results.validation import FormulaScores, with_own_formulas
from satvis.values.formula import Formula
from satvis.values.scenario import DEFAULT_TOLERANCE_PCT


@dataclass(frozen=True, slots=True)
class Grid:
    """Each cell is one satellite over one sea-level station on the Greenwich meridian."""

    altitude_km: tuple[float, ...]
    inclination_deg: tuple[float | str, ...]
    latitude_deg: tuple[float, ...]
    min_elevation_deg: tuple[float, ...]
    days: float = 30.0
    tolerance_pct: float = DEFAULT_TOLERANCE_PCT
    formulas: tuple[Formula, ...] = ()
    eccentricity: tuple[float, ...] = (0.0,)
    perigee_deg: float = 0.0

    def axes(self) -> list[tuple[str, str, tuple[float | str, ...]]]:
        """The name, unit and values of each, the one that varies slowest in the rows first."""
        return [
            ("altitude", " km", self.altitude_km),
            ("inclination", "°", self.inclination_deg),
            *([("eccentricity", "", self.eccentricity)] if any(self.eccentricity) else []),
            ("latitude", "°", self.latitude_deg),
            ("θ", "°", self.min_elevation_deg),
        ]


@dataclass(frozen=True, repr=False)
class Sweep(Result):
    """The result of `sweep`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    rows : list of dict
        One for each cell, altitude varying slowest and θ fastest.
    formulas : list of dict
        For each formula and cell, its value and its error: your own, then the one-liners.
    warnings : list of str
        What the command prints after "warning:".
    """

    command = "sweep"

    grid: Grid
    rows: list[SweepRow]
    warnings: list[str]
    formula_scores: list[FormulaScores]
    versions: dict[str, str]
    checks: Sequence[CheckRow] = ()

    def tables(self) -> list[ResultTable]:
        return named_tables(rows=self.rows, formulas=self.formula_rows())

    def csv_rows(self) -> Iterable[Row]:
        return with_own_formulas(self.rows, self.formula_scores)

    @property
    def formulas(self) -> list[SweepFormulaRow]:
        """For each formula and cell, its value and its error."""
        return list(self.formula_rows())

    def __repr__(self) -> str:
        return (
            f"Sweep of {counted(len(self.rows), 'cell')}, {counted(len(self.warnings), 'warning')}"
        )

    def formula_rows(self) -> Iterator[SweepFormulaRow]:
        for scores in self.formula_scores:
            for row, figures in zip(self.rows, scores.figures(), strict=True):
                yield {
                    "altitude_km": row["altitude_km"],
                    "inclination_deg": row["inclination_deg"],
                    "latitude_deg": row["latitude_deg"],
                    "min_elevation_deg": row["min_elevation_deg"],
                    "eccentricity": row["eccentricity"],
                    **figures,
                }
