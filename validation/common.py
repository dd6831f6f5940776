"""What the validation scripts share: their options, their tables and their exit status."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from satvis.base.arrays import Floats, Ints
from satvis.comparison.scoring.scores import match_by_time
from satvis.simulation.run.plan import Plan
from satvis.simulation.run.stream import all_passes
from satvis.values.passes import Passes
from satvis.values.scenario import Scenario

# Rises further apart than this belong to different passes.
_SAME_PASS_S = 120.0


def parser(description: str | None, data: bool = False) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    if data:
        result.add_argument(
            "--data", type=Path, required=True, metavar="DIR", help="see docs/accuracy.md"
        )
    return result


def simulate(scenario: Scenario) -> Passes:
    return all_passes(Plan(scenario))


def compare(truth: Floats, found: Floats) -> tuple[int, int, float | None]:
    """Missed, added and the worst edge error, for rows of (rise, set) in time order."""
    ours, theirs = match_by_time(truth[:, 0], found[:, 0], _SAME_PASS_S)
    worst_s = float(np.abs(truth[ours] - found[theirs]).max()) if len(ours) else None
    return len(truth) - len(ours), len(found) - len(ours), worst_s


def edges_by_link(scenario: Scenario, passes: Passes) -> Floats:
    edges_s = np.column_stack([passes.rise_s, passes.set_s])
    return laid_out(scenario, passes.links(scenario), edges_s)


def laid_out(scenario: Scenario, link: Ints, edges_s: Floats) -> Floats:
    """Rows of (rise, set), each link moved to a span of time of its own, for `compare`."""
    shift_s = 2 * (scenario.end_s - scenario.start_s) * link - scenario.start_s
    moved_s = edges_s + shift_s[:, None]
    return moved_s[np.argsort(moved_s[:, 0])]


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    for cells in (headers, ["---"] * len(headers), *rows):
        print("| " + " | ".join(_cell(cell) for cell in cells) + " |", flush=True)
    print()


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return "n/a" if value is None else f"{value:,}" if isinstance(value, int) else str(value)


def finish(failures: Sequence[str], compared: int) -> None:
    """Exit with status 1 on a failure, or if the number of things `compared` is zero."""
    if not compared:
        failures = [*failures, "nothing was compared"]
    for failure in failures:
        print(f"FAILED: {failure}")
    print("Some bounds were exceeded." if failures else "All within their bounds.")
    sys.exit(bool(failures))
