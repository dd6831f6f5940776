"""What the verdict finds about the paper's figure and the models."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from satvis.analytic.models import MODELS
from satvis.base.arrays import Floats
from satvis.results.cases import can_judge, case_name, case_of, present, whole_orbit_of
from satvis.results.rows import BudgetRow, ModelRow, ThresholdRow
from satvis.results.validation import STEPS
from satvis.values.checks import IDEAL_TOLERANCE_S

# The 95th percentile forgives one pass in twenty, and so does the count of missed ones.
_LOST_SHARE = 0.05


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


def in_its_own_world(thresholds: list[ThresholdRow]) -> list[str]:
    errors_s = present(row["ideal_error_s"] for row in thresholds)
    if not errors_s:
        return []
    worst_s = max(map(abs, errors_s))
    world = "an overhead pass simulated on a sphere at rest"
    if worst_s <= IDEAL_TOLERANCE_S:
        return [
            f"Under its own assumptions the paper is right: {world} agrees within "
            f"{IDEAL_TOLERANCE_S:g} s."
        ]
    return [f"Even under its own assumptions the paper is off: {world} differs by {worst_s:.3f} s."]


class Finding(NamedTuple):
    holds: bool
    sentence: str
    # For a decay, whose cases are the stages of one flight.
    brief: str


def serves_as_longest(cases: Judged) -> Finding:
    errors_pct = floats([row["long_run_longest_error_pct"] for row in cases.rows])
    holds = cases.holds(errors_pct)
    tally = cases.tally(errors_pct, "long", "short")
    lead = f"Its figure {'can' if holds else 'cannot'} serve as the longest pass"
    sentence = f"{lead}: it {tally}."
    if errors_pct.min() < -cases.tolerance_pct:
        sentence += " It is no upper bound: real passes last longer."
    return Finding(holds, sentence, f"{lead}: it is up to {cases.worst(errors_pct)}.")


def serves_as_typical(cases: Judged) -> Finding:
    errors_pct = floats([row["long_run_mean_error_pct"] for row in cases.rows])
    holds = cases.holds(errors_pct)
    tally = cases.tally(errors_pct, "long", "short")
    lead = f"It {'can' if holds else 'cannot'} serve as the typical pass"
    sentence = f"{lead}: it {tally}."
    if not holds and errors_pct.max() > -errors_pct.min():
        sentence += " So it promises contact time that will not be there."
    return Finding(holds, sentence, f"{lead}: it is up to {cases.worst(errors_pct)}.")


def costliest(cases: Judged, budget: Iterable[BudgetRow]) -> tuple[str, str]:
    """The step `window` is luck and no assumption, so the step `mean` is taken in the long run."""
    by_case = {case_of(row): row for row in cases.rows}
    shares = defaultdict(list)
    for row in budget:
        case = by_case.get(case_of(row))
        delta_s = row["delta_s"]
        if case and row["step"] == "mean":
            delta_s = (case["long_run_mean_s"] or 0) - (case["long_run_longest_s"] or 0)
        if case and case["analytic_s"] and delta_s is not None and row["step"] != "window":
            shares[row["step"]].append(100 * abs(delta_s) / case["analytic_s"])
    step = max(shares, key=lambda name: fmean(shares[name]))
    return step, (
        f"The assumption that costs most is that {STEPS[step].assumption}: on average "
        f"{fmean(shares[step]):.1f}% of the figure."
    )


def simplest_model(cases: Judged, models: Iterable[ModelRow]) -> str | None:
    judged = {case_of(row) for row in cases.rows}
    scored = set()
    failed = set()
    lost: dict[str, float] = defaultdict(float)
    for row in (row for row in models if case_of(row) in judged):
        name = row["model"]
        p95_pct = row["p95_abs_error_pct"]
        if p95_pct is not None:
            scored.add(name)
        if row["note"] or (p95_pct or 0) > cases.tolerance_pct:
            failed.add(name)
        lost[name] += (row["missed"] or 0) - (row["grazing_missed"] or 0)
        lost[name] += (row["extra"] or 0) - (row["grazing_extra"] or 0)
        lost[name] -= _LOST_SHARE * (row["matched"] or 0)
    good = scored - failed
    return next((m.name for m in MODELS if m.name in good and lost[m.name] <= 1e-9), None)
