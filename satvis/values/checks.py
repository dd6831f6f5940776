"""A scenario's checks, and which command runs each."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

# Every cross-check has a check on this.
IDEAL_QUANTITY = "ideal_error_s"
# The output keys that a check can test.
THRESHOLD_QUANTITIES = (
    "analytic_s",
    "ideal_s",
    "ideal_error_s",
    "passes",
    "longest_s",
    "mean_s",
    "longest_error_s",
    "mean_error_s",
    "longest_error_pct",
    "mean_error_pct",
    "long_run_longest_error_pct",
    "long_run_mean_error_pct",
)
MODEL_QUANTITIES = (
    "missed",
    "extra",
    "median_abs_error_pct",
    "p95_abs_error_pct",
    "max_abs_error_pct",
    "median_abs_rise_error_s",
    "p95_abs_rise_error_s",
    "max_abs_rise_error_s",
)
FORMULA_QUANTITIES = ("error_pct", "long_run_error_pct")

STORE_QUANTITIES = ("peak_storage_mbit", "max_latency_s")
# Of these, a station has no figure of its own.
SATELLITE_QUANTITIES = ("worst_day_mbit", *STORE_QUANTITIES)
DATA_QUANTITIES = ("data_mbit_per_day", *SATELLITE_QUANTITIES)
NETWORK_QUANTITIES = ("contact_s_per_day", "worst_day_s", "longest_gap_s", *DATA_QUANTITIES)
CONTACT_QUANTITIES = (
    *NETWORK_QUANTITIES,
    "passes_per_day",
    "coverage_pct",
    "min_in_view",
    "mean_in_view",
    "max_in_view",
)
GRID_QUANTITIES = ("grid_coverage_pct", "grid_longest_gap_s", "grid_min_in_view")

CROSS_CHECK_QUANTITIES = THRESHOLD_QUANTITIES + MODEL_QUANTITIES + FORMULA_QUANTITIES
_RUN_BY = {
    "satvis validate": CROSS_CHECK_QUANTITIES,
    "satvis passes with --summary or --out": CONTACT_QUANTITIES,
    "satvis coverage": GRID_QUANTITIES,
}
CHECK_QUANTITIES = CROSS_CHECK_QUANTITIES + CONTACT_QUANTITIES + GRID_QUANTITIES


@dataclass(frozen=True, slots=True)
class Check:
    """In every selected row, `quantity` is within `tolerance` of `expected`, or within bounds."""

    quantity: str
    tolerance: float | None = None
    expected: float = 0.0
    station: str | None = None
    min_elevation_deg: float | None = None
    model: str | None = None
    formula: str | None = None
    at_least: float | None = None
    at_most: float | None = None
    # Its place in the input, for messages.
    where: str = "check"

    def bounds(self) -> tuple[float, float]:
        """The least and the most that pass."""
        if self.tolerance is not None:
            return self.expected - self.tolerance, self.expected + self.tolerance
        least = -math.inf if self.at_least is None else self.at_least
        return least, math.inf if self.at_most is None else self.at_most

    def excess(self, value: float) -> float:
        """How far a value is beyond its bounds; negative within them."""
        if self.tolerance is not None:
            return abs(value - self.expected) - self.tolerance
        least, most = self.bounds()
        return max(least - value, value - most)


def checks_on(checks: Iterable[Check], quantities: tuple[str, ...]) -> list[Check]:
    return [check for check in checks if check.quantity in quantities]


def not_run(checks: Iterable[Check], run: tuple[str, ...] = ()) -> list[str]:
    """Warnings for a command that runs only the checks on the quantities in `run`."""
    left = dict.fromkeys(check.quantity for check in checks if check.quantity not in run)
    warnings = []
    for command, quantities in _RUN_BY.items():
        if own := ", ".join(quantity for quantity in left if quantity in quantities):
            warnings.append(f"the scenario's checks on {own} are not run here: {command} runs them")
    return warnings
