"""What `estimate` returns, and how its long run is put into words."""

from collections.abc import Sequence
from dataclasses import dataclass

from satvis.results.cases import present
from satvis.results.result import Result, ResultTable, Shown, named_tables
from satvis.results.rows import CheckRow, EstimateRow, LongRunClaim, LongRunDrag
from satvis.values.scenario import Scenario

LONG_RUN_SPAN = "the mission, or else two years or the window, whichever is longer"
_YEAR_DAYS = 365
_CLAUSES: dict[LongRunDrag, str] = {
    "left out": "It assumes that the altitude is kept.",
    "followed": "With drag, it follows the decay from each stage on, and stops at any re-entry.",
}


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


def long_run_sentence(rows: Sequence[LongRunClaim]) -> str | None:
    """Say what the long run is and how far it can be trusted; None where no row claims one."""
    if not (uncertainties_pct := present(row["long_run_uncertainty_pct"] for row in rows)):
        return None
    drags = {row["long_run_drag"] for row in rows}
    clauses = [clause for drag, clause in _CLAUSES.items() if drag in drags]
    worst_pct = max(uncertainties_pct)
    trust = [f"It is worked out to about {worst_pct:.1f}%."] if worst_pct else []
    return " ".join([f"The long run lasts {_length_words(rows)}.", *trust, *clauses])


def brief_long_run_sentence(rows: Sequence[LongRunClaim]) -> str | None:
    if not any(row["long_run_days"] for row in rows):
        return None
    drags = {row["long_run_drag"] for row in rows}
    lead = f"These are for a long run of {_length_words(rows)}"
    if "followed" in drags:
        return f"{lead}, which follows the decay and stops at any re-entry."
    return (
        f"{lead}, which assumes that the altitude is kept." if "left out" in drags else f"{lead}."
    )


def _length_words(rows: Sequence[LongRunClaim]) -> str:
    days = max(present(row["long_run_days"] for row in rows))
    return f"{days / _YEAR_DAYS:.3g} years" if days > _YEAR_DAYS else f"{days:.3g} days"
