"""What `validate` returns."""

import pickle
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from itertools import chain
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from satvis.base.arrays import Floats
from satvis.base.wording import counted, prefixed
from satvis.results.cases import nan_to_none, run_keys
from satvis.results.decay import decay_rows
from satvis.results.pictures import Ageing
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import (
    Advice,
    BudgetRow,
    CheckRow,
    DecayRow,
    FormulaFigures,
    FormulaScoreRow,
    FormulaTotal,
    KindVerdict,
    LongRunClaim,
    ModelFigures,
    ModelRow,
    OverviewRow,
    Row,
    RunRow,
    ThresholdRow,
)
from satvis.values.formula import Quantity
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

# In CSV a released column keeps its place, so these later ones follow those of the formulas.
_AFTER_THE_FORMULAS = {*LongRunClaim.__annotations__, "orbit_kind"}
# Relative errors have no bound as a pass shrinks to nothing, so passes that peak less than this
# above their limit are scored in seconds.
GRAZING_DEG = 2.0
Item = TypeVar("Item")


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
    given = [list(formula.figures()) for formula in formulas if not formula.built_in]
    for case, row in enumerate(rows):
        more: dict[str, object] = {}
        for k in range(max(len(given), columns_for)):
            figures = given[k][case] if k < len(given) else None
            more[f"formula_{k + 1}_value"] = figures["value"] if figures else None
            more[f"formula_{k + 1}_error_pct"] = figures["error_pct"] if figures else None
        released = {key: value for key, value in row.items() if key not in _AFTER_THE_FORMULAS}
        yield {**released, **more, **row}


@dataclass(frozen=True, slots=True)
class PackedRows(Generic[Item]):
    """As bytes, a row takes a sixth of what its dictionary does."""

    parts: tuple[list[Item] | bytes, ...]

    @classmethod
    def of(cls, rows: list[Item], pack: bool) -> Self:
        return cls((pickle.dumps(rows) if pack else rows,))

    @classmethod
    def joined(cls, others: Iterable[Self]) -> Self:
        return cls(tuple(part for other in others for part in other.parts))

    def __iter__(self) -> Iterator[Item]:
        for part in self.parts:
            yield from pickle.loads(part) if isinstance(part, bytes) else part


@dataclass(frozen=True, slots=True)
class Verdict:
    """A finding is None where there were too few passes to judge."""

    tolerance_pct: float
    sentences: tuple[str, ...]
    holds_as_longest: bool | None = None
    holds_as_typical: bool | None = None
    costliest_step: str | None = None
    # Also None when no model meets the tolerance.
    simplest_model: str | None = None
    # For each of the four quantities, the simplest way to get it within the tolerance.
    advice: tuple[Advice, ...] = ()
    # The findings above hold for all orbits at once. These are for each kind that was judged.
    by_kind: tuple[KindVerdict, ...] = ()
    # What a planner must read of the sentences.
    summary: tuple[str, ...] = ()


@dataclass(frozen=True, repr=False)
class Validation(Result):
    """The result of `validate`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was given.
    thresholds : list of dict
        For each case, the paper's figure and the estimate against the simulated passes.
    models : list of dict
        For each case and model, its errors over the single passes.
    budget : list of dict
        For each case, the steps from the paper's figure to the mean pass.
    formulas : list of dict
        For each formula and case, its value and error: the scenario's own, then the one-liners.
    checks : list of dict
        The outcome of each of the scenario's checks.
    decay : list of dict
        For each satellite with drag, its re-entry or its last altitude.
    verdict : Verdict
        The findings as attributes, and in words as `sentences`.
    warnings : list of str
        What the command prints after "warning:".
    passed : bool
        Whether every check passed.
    """

    command = "validate"

    scenario: Scenario
    thresholds: list[ThresholdRow]
    model_rows: PackedRows[ModelRow]
    budget_rows: PackedRows[BudgetRow]
    checks: list[CheckRow]
    verdict: Verdict
    warnings: list[str]
    # For the report, and not part of the public API:
    # figures pooled by θ and by model, the passes themselves, and what repeats the run.
    overview: list[OverviewRow]
    model_totals: list[ModelFigures]
    pass_table: Passes
    run: RunRow
    formula_scores: list[FormulaScores] = field(compare=False)
    formula_totals: list[FormulaTotal]
    ageing: list[Ageing] = field(compare=False)
    # The scenario as it was simulated, with each stage of a changing orbit as a satellite.
    staged: Scenario = field(compare=False)

    @cached_property
    def decay(self) -> list[DecayRow]:
        """For each satellite with drag, its re-entry or its last altitude."""
        return list(decay_rows(self.scenario))

    @cached_property
    def models(self) -> list[ModelRow]:
        """For each case and model, its errors over the single passes."""
        return list(self.model_rows)

    @cached_property
    def budget(self) -> list[BudgetRow]:
        """For each case, the steps from the paper's figure to the mean pass."""
        return list(self.budget_rows)

    @cached_property
    def formulas(self) -> list[FormulaScoreRow]:
        """For each formula and case, its value and its error."""
        return list(formula_rows(self.formula_scores, self.thresholds))

    def tables(self) -> list[ResultTable]:
        """Every row names its scenario, so that several can share each table."""
        named = {"scenario": self.scenario.name}
        return named_tables(
            verdicts=[named | asdict(self.verdict)],
            thresholds=self.thresholds,
            models=self.model_rows,
            budget=self.budget_rows,
            formulas=formula_rows(self.formula_scores, self.thresholds),
            checks=[{**named, **row} for row in self.checks],
            decay=[{**named, **row} for row in self.decay],
            runs=[self.run],
        )

    def csv_rows(self, formulas: int = 0) -> Iterable[Row]:
        """Leave room for at least this many of the planner's own formulas."""
        return with_own_formulas(self.thresholds, self.formula_scores, formulas)

    def __repr__(self) -> str:
        cases = counted(len(self.thresholds), "case")
        passes = counted(len(self.pass_table), "pass", "passes")
        heading = self._brief(self.scenario.name, f"{cases}, {passes}")
        return "\n- ".join([heading, *self.verdict.summary])


class Validations(Result):
    """Several scenarios that one `satvis validate` was given."""

    command = "validate"

    def __init__(self, each: Sequence[Validation]) -> None:
        self.each = each
        self.checks = [check for validation in each for check in validation.checks]
        self.warnings = [
            t
            for validation in each
            for t in prefixed(validation.scenario.name, validation.warnings)
        ]

    def tables(self) -> list[ResultTable]:
        return [
            same[0]._replace(rows=chain.from_iterable([table.rows for table in same]))
            for same in zip(*(validation.tables() for validation in self.each), strict=True)
        ]

    def csv_rows(self) -> Iterable[Row]:
        most = max(len(validation.scenario.formulas) for validation in self.each)
        return chain.from_iterable(validation.csv_rows(most) for validation in self.each)

    def scenarios(self) -> Sequence[Scenario]:
        return [validation.scenario for validation in self.each]


def formula_rows(
    formulas: Iterable[FormulaScores], thresholds: list[ThresholdRow]
) -> Iterator[FormulaScoreRow]:
    for scores in formulas:
        for row, figures in zip(thresholds, scores.figures(), strict=True):
            yield {**run_keys(row), **figures}


class Step(NamedTuple):
    # What the step brings in, and the assumption that it drops.
    label: str
    assumption: str


STEPS = {
    "overhead": Step("reach of the orbit", "the orbit can pass straight overhead"),
    "rotation": Step("Earth's rotation", "the Earth does not turn"),
    "ellipsoid": Step("Earth's shape", "the station stands at sea level on a sphere"),
    "j2": Step("precession", "the orbit does not precess"),
    "eccentricity": Step("eccentricity", "the orbit is a circle"),
    "sgp4": Step("SGP4's other forces", "nothing else disturbs the orbit"),
    "ephemeris": Step("the real orbit", "SGP4 is the truth"),
    "horizon": Step("horizon mask", "the horizon is clear"),
    "refraction": Step("refraction", "there is no atmosphere"),
    "window": Step("luck of the window", "the best possible pass occurs in the window"),
    "mean": Step("shorter passes", "every pass is as long as the longest"),
}
