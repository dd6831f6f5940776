"""What `validate` returns."""

from dataclasses import dataclass

from satvis.passes import Passes
from satvis.results.rows import (
    BudgetRow,
    CheckRow,
    ModelFigures,
    ModelRow,
    OverviewRow,
    RunRow,
    ThresholdRow,
)
from satvis.scenario import Scenario
from satvis.text import counted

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


@dataclass(frozen=True, slots=True, repr=False)
class Validation:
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
    checks : list of dict
        The outcome of each of the scenario's checks.
    verdict : Verdict
        The findings as attributes, and in words as `sentences`.
    warnings : list of str
        What the command prints after "warning:".
    passed : bool
        Whether every check passed.
    """

    scenario: Scenario
    thresholds: list[ThresholdRow]
    models: list[ModelRow]
    budget: list[BudgetRow]
    checks: list[CheckRow]
    verdict: Verdict
    warnings: list[str]
    # For the report, and not part of the public API:
    # figures pooled by θ and by model, the passes themselves, and what repeats the run.
    overview: list[OverviewRow]
    model_totals: list[ModelFigures]
    pass_table: Passes
    run: RunRow

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check["passed"] for check in self.checks)

    def __repr__(self) -> str:
        counts = (
            counted(len(self.thresholds), "case"),
            counted(len(self.pass_table), "pass", "passes"),
            "checks passed" if self.passed else "a check FAILED",
            counted(len(self.warnings), "warning"),
        )
        heading = f"Validation of {self.scenario.name!r}: {', '.join(counts)}"
        return "\n- ".join([heading, *self.verdict.sentences])
