"""What `compare` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables

# Its keys depend on the tables that are compared.
Change = dict[str, Any]


class Side(NamedTuple):
    # As the user gave it, and made distinct from the other side's.
    label: str
    # Of satvis. Some results do not record it.
    version: str | None


class Unchanged(NamedTuple):
    inputs: int
    checks: int
    figures: int


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The result of `compare`. Each list holds only what changed, and suits `pandas.DataFrame`.

    Attributes
    ----------
    inputs : list of dict
        Each `key` whose value differs, with its value `before` and `after`. A file has its digest.
    checks : list of dict
        Each check whose outcome or margin differs, or that only one side has.
    figures : list of dict
        Each figure that differs, with the keys of its row, from the largest change down.
    unpaired : list of dict
        The keys of each row that is `only_in` one side.
    passed : bool
        False if a check fails after that the earlier side did not have as failed.
    warnings : list of str
        What the command prints after "warning:".
    """

    command = "compare"

    inputs: list[Change]
    checks: list[Any]
    figures: list[Change]
    unpaired: list[Change]
    warnings: list[str]
    # For the report, and not part of the public API.
    before: Side
    after: Side
    unchanged: Unchanged
    paths: list[Path] = field(compare=False)

    @property
    def broken(self) -> list[Change]:
        """The checks that fail after, and that the earlier side did not have as failed."""
        return [check for check in self.checks if check["newly_failed"]]

    @property
    def passed(self) -> bool:
        """False if a check fails after that the earlier side did not have as failed."""
        return not self.broken

    def tables(self) -> list[ResultTable]:
        return named_tables(
            figures=self.figures, inputs=self.inputs, checks=self.checks, unpaired=self.unpaired
        )

    def single_values(self) -> Mapping[str, object]:
        sides = {"before": self.before._asdict(), "after": self.after._asdict()}
        return {"passed": self.passed, **sides}

    def input_paths(self) -> list[Path]:
        return self.paths

    def __repr__(self) -> str:
        lists = {"input": self.inputs, "check": self.checks, "figure": self.figures}
        sizes = ", ".join(counted(len(rows), name) for name, rows in lists.items())
        return f"Comparison of {self.before.label} with {self.after.label}: {sizes} changed"
