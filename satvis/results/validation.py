"""What `validate` returns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from satvis.base.wording import counted
from satvis.results.cases import run_keys
from satvis.results.decay import decay_rows
from satvis.results.formula_scores import FormulaScores
from satvis.results.packed import PackedRows
from satvis.results.pictures import Ageing
from satvis.results.result import Shown, brief
from satvis.results.rows import (
    Advice,
    BudgetRow,
    CheckRow,
    DecayRow,
    FormulaScoreRow,
    FormulaTotal,
    KindVerdict,
    ModelFigures,
    ModelRow,
    OverviewRow,
    RunRow,
    ThresholdRow,
)
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

# Relative errors have no bound as a pass shrinks to nothing, so passes that peak less than this
# above their limit are scored in seconds.
GRAZING_DEG = 2.0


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
class Validation(Shown):
    """The result of `validate`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was run.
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
    # The scenario before it was cut into stages.
    given: Scenario = field(compare=False)

    @cached_property
    def decay(self) -> list[DecayRow]:
        """For each satellite with drag, its re-entry or its last altitude."""
        return list(decay_rows(self.given))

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

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check["passed"] for check in self.checks)

    def __repr__(self) -> str:
        cases = counted(len(self.thresholds), "case")
        passes = counted(len(self.pass_table), "pass", "passes")
        heading = brief(self, self.scenario.name, f"{cases}, {passes}", self.checks, self.warnings)
        return "\n- ".join([heading, *self.verdict.summary])


def formula_rows(
    formulas: Iterable[FormulaScores], thresholds: list[ThresholdRow]
) -> Iterator[FormulaScoreRow]:
    for scores in formulas:
        for row, figures in zip(thresholds, scores.figures(), strict=True):
            yield {**run_keys(row), **figures}
