"""How the long run is put into words, wherever it is shown."""

from collections.abc import Sequence

from satvis.results.cases import present
from satvis.results.rows import LongRunClaim

LONG_RUN_MEANING = (
    "two years from the start, or the window where that is longer, on the same mean orbit with no "
    "drag"
)


def long_run_sentence(rows: Sequence[LongRunClaim]) -> str | None:
    """What it is and how far it can be trusted; None where no row claims one."""
    if not (uncertainties_pct := present(row["long_run_uncertainty_pct"] for row in rows)):
        return None
    worst_pct = max(uncertainties_pct)
    trust = f" It is worked out to about {worst_pct:.1f}%." if worst_pct else ""
    return f"The long run is {LONG_RUN_MEANING}.{trust}"
