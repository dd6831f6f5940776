"""Running a scenario's checks on its results."""

from dataclasses import asdict

from satvis.results.rows import Row, present
from satvis.scenario import Check

# In its own world the formula is exact, up to the 1 ms of each simulated edge.
_IDEAL_CHECK = Check("ideal_error_s", tolerance=0.002)


def run_checks(checks: tuple[Check, ...], thresholds: list[Row], models: list[Row]) -> list[Row]:
    """A check with nothing to measure fails: it has shown nothing."""
    if all(c.quantity != _IDEAL_CHECK.quantity for c in checks) and present(thresholds, "ideal_s"):
        checks = (_IDEAL_CHECK, *checks)
    results = []
    for check in checks:
        wanted = {k: getattr(check, k) for k in ("station", "min_elevation_deg", "model")}
        rows = [
            row
            for row in (models if check.model else thresholds)
            if all(value is None or row[key] == value for key, value in wanted.items())
        ]
        values = present(rows, check.quantity)
        worst = max(values, key=lambda value: abs(value - check.expected), default=None)
        passed = worst is not None and abs(worst - check.expected) <= check.tolerance
        results.append(asdict(check) | {"rows": len(values), "worst": worst, "passed": passed})
    return results
