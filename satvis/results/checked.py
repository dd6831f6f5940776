"""What `check` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import FileCheckRow, FileRow, RunRow
from satvis.values.scenario import Scenario, input_paths


class CheckedFile(NamedTuple):
    path: str
    checks: list[FileCheckRow]
    warnings: list[str]
    run: RunRow
    elapsed_s: float
    # With its files, and without its satellites.
    scenario: Scenario


@dataclass(frozen=True, repr=False)
class Checks(Result):
    """The result of `check`. Each list of rows goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    checks : list of dict
        The outcome of each check, with the `scenario` and the `path` that it belongs to.
    errors : list of dict
        The `path` and the `message` of each broken file.
    skipped : list of dict
        The same for each file that is no scenario, or has no checks.
    warnings : list of str
        What the command prints after "warning:".
    passed : bool
        Whether there are checks, all of them passed, and no file is broken.
    """

    command = "check"

    checks: list[FileCheckRow]
    errors: list[FileRow]
    skipped: list[FileRow]
    warnings: list[str]
    # Not part of the public API.
    files: list[CheckedFile] = field(compare=False)

    @property
    def passed(self) -> bool:
        """Whether there are checks, all of them passed, and no file is broken."""
        return bool(self.checks) and super().passed and not self.errors

    def tables(self) -> list[ResultTable]:
        runs = [file.run for file in self.files]
        return named_tables(checks=self.checks, errors=self.errors, skipped=self.skipped, runs=runs)

    def single_values(self) -> Mapping[str, object]:
        return {"passed": self.passed}

    def input_paths(self) -> list[Path]:
        return input_paths(file.scenario for file in self.files)

    def tally(self) -> str:
        """Count the outcomes in one sentence."""
        failed = sum(not check["passed"] for check in self.checks)
        words = f"{counted(len(self.checks), 'check')} in {counted(len(self.files), 'scenario')}: "
        words += f"{len(self.checks) - failed:,} passed, {failed:,} failed"
        return words + (f"; {counted(len(self.errors), 'broken file')}." if self.errors else ".")

    def __repr__(self) -> str:
        return self.tally()
