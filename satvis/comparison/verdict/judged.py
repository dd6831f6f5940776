"""The cases that a verdict rests on, and how their errors are put into words."""

from collections.abc import Sequence

import numpy as np

from satvis.base.arrays import Floats
from satvis.results.cases import can_judge, case_name, whole_orbit_of
from satvis.results.rows import ThresholdRow


class Judged:
    def __init__(
        self, thresholds: list[ThresholdRow], tolerance_pct: float, kind: str | None = None
    ) -> None:
        """With a `kind`, only the cases of that kind of orbit."""
        self.tolerance_pct = tolerance_pct
        self.several = len({whole_orbit_of(row) for row in thresholds}) > 1
        wanted = [k for k, row in enumerate(thresholds) if kind in (None, row["orbit_kind"])]
        # Their places among all the cases.
        self.index = np.array([k for k in wanted if can_judge(thresholds[k])], int)
        self.rows = [thresholds[k] for k in self.index]
        self._some_left_out = len(self.rows) < len(wanted)
        # Zero where no long run is claimed, and the errors are those of the window.
        self.uncertainty_pct = floats([row["long_run_uncertainty_pct"] or 0 for row in self.rows])

    def name(self, case: int) -> str:
        return case_name(self.rows[case], self.several)

    def holds(self, errors_pct: Floats) -> bool:
        """Whether errors against the long run are within the tolerance, however far that is off.

        A missing error is a case with passes for which there is no figure, and so a miss.
        """
        margin_pct = self.uncertainty_pct * (1 + errors_pct / 100)
        return bool((np.abs(errors_pct) + np.abs(margin_pct) <= self.tolerance_pct).all())

    def share(self, count: int) -> str:
        """In how many cases, where there is more than one."""
        total = len(self.rows)
        if total == 1:
            return ""
        noun = "judged cases" if self._some_left_out else "cases"
        return (
            f" in all {total:,} {noun}" if count == total else f" in {count:,} of {total:,} {noun}"
        )

    def size(self, error_pct: float) -> str:
        """With enough digits to fall on the right side of the tolerance."""
        for digits in range(1, 7):
            text = f"{abs(error_pct):,.{digits}f}"
            rounded_pct = float(text.replace(",", ""))
            if (rounded_pct > self.tolerance_pct) == (abs(error_pct) > self.tolerance_pct):
                break
        return f"{abs(error_pct):.2g}%" if abs(error_pct) > 1e6 else f"{text}%"

    def worst(self, errors_pct: Floats, over: str = "long", under: str = "short") -> str:
        error_pct = errors_pct[np.abs(errors_pct).argmax()]
        return f"{self.size(error_pct)} too {over if error_pct > 0 else under}"

    def tally(self, errors_pct: Floats, over: str = "high", under: str = "low") -> str:
        """How many cases miss the tolerance, and the worst of them."""
        missing = np.isnan(errors_pct)
        if missing.any():
            return (
                f"has no value{self.share(int(missing.sum()))} ({self.name(int(missing.argmax()))})"
            )
        beyond = int(np.count_nonzero(np.abs(errors_pct) > self.tolerance_pct))
        worst = int(np.abs(errors_pct).argmax())
        amount = self.worst(errors_pct, over, under)
        if not beyond and not self.holds(errors_pct):
            return (
                f"is up to {amount} ({self.name(worst)}), too near {self.tolerance_pct:g}% for a "
                f"long run that is uncertain by {self.uncertainty_pct.max():.1f}%"
            )
        if len(self.rows) == 1:
            return f"is {amount} ({self.name(worst)})"
        scope = f"within {self.tolerance_pct:g}%{self.share(len(self.rows))}"
        if beyond:
            scope = f"more than {self.tolerance_pct:g}% off{self.share(beyond)}"
        return f"is {scope}, at worst {amount} ({self.name(worst)})"


def floats(values: Sequence[object]) -> Floats:
    """With NaN for None."""
    return np.array(values, float)
