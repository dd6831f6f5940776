"""How the long run is put into words, wherever it is shown."""

from collections.abc import Sequence

from satvis.results.cases import present
from satvis.results.rows import LongRunClaim, LongRunDrag

LONG_RUN_SPAN = "two years from the start, or the window where that is longer"
_YEAR_DAYS = 365
_CLAUSES: dict[LongRunDrag, str] = {
    "left out": "It assumes that the altitude is kept.",
    "followed": "With drag, it follows the decay from each stage on, and ends at the re-entry.",
}


def long_run_sentence(rows: Sequence[LongRunClaim]) -> str | None:
    """What it is and how far it can be trusted; None where no row claims one."""
    if not (uncertainties_pct := present(row["long_run_uncertainty_pct"] for row in rows)):
        return None
    drags = {row["long_run_drag"] for row in rows}
    clauses = [clause for drag, clause in _CLAUSES.items() if drag in drags]
    worst_pct = max(uncertainties_pct)
    trust = [f"It is worked out to about {worst_pct:.1f}%."] if worst_pct else []
    return " ".join([f"The long run is {LONG_RUN_SPAN}.", *trust, *clauses])


def brief_long_run_sentence(rows: Sequence[LongRunClaim]) -> str | None:
    if not (days := present(row["long_run_days"] for row in rows)):
        return None
    drags = {row["long_run_drag"] for row in rows}
    if "followed" in drags:
        return "These are for the long run, which follows the decay and ends at the re-entry."
    kept = ", which assumes that the altitude is kept" if "left out" in drags else ""
    return f"These are for a long run of {max(days) / _YEAR_DAYS:.3g} years{kept}."
