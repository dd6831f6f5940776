"""The result JSON of `validate`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict

from satvis.reporting.machine import json_pieces
from satvis.results.rows import Row
from satvis.results.validation import Validation


def all_warnings(
    validations: Sequence[Validation], shown: Callable[[list[str]], list[str]] = list
) -> list[str]:
    if len(validations) == 1:
        return shown(validations[0].warnings)
    return [f"{v.scenario.name}: {text}" for v in validations for text in shown(v.warnings)]


def result_json(validations: Sequence[Validation]) -> Iterator[str]:
    """Several scenarios share each list; every row names its own."""
    lists: dict[str, Sequence[Row]] = {
        "verdicts": [{"scenario": v.scenario.name} | asdict(v.verdict) for v in validations],
        "thresholds": [row for v in validations for row in v.thresholds],
        "models": [row for v in validations for row in v.models],
        "budget": [row for v in validations for row in v.budget],
        "checks": [{"scenario": v.scenario.name, **row} for v in validations for row in v.checks],
        "runs": [v.run for v in validations],
    }
    return json_pieces(all_warnings(validations), lists)
