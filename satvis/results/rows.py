"""Result rows: plain dictionaries, which go straight into JSON, CSV and pandas."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

# A figure that does not exist is None, never 0 or NaN.
Row = dict[str, Any]


def grouped(rows: Iterable[Row], key: str) -> dict[Any, list[Row]]:
    """Rows by their value of `key`, in order of first appearance."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return dict(groups)


def present(rows: Iterable[Row], key: str) -> list[float]:
    """The values of `key` that exist."""
    return [row[key] for row in rows if row[key] is not None]


def error_pct(model: float | None, simulated: float | None) -> float | None:
    """Positive when the model promises more than the simulation gives."""
    if model is None or not simulated:
        return None
    return 100 * (model - simulated) / simulated
