"""What `trade` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from satvis.base.wording import counted
from satvis.results.result import Result, ResultTable, named_tables
from satvis.results.rows import DesignCheckRow, RunRow
from satvis.values.scenario import Scenario

# One value of a varied key: a number, or text such as "sso" or "6/3/1".
Choice = float | str
# The values of each varied key, in order of preference.
Lists = dict[str, tuple[Choice, ...]]
# Its keys depend on what varies and on what is checked.
DesignRow = dict[str, Any]


def design_name(keys: Mapping[str, Choice]) -> str:
    return ", ".join(f"{key} = {choice_words(choice)}" for key, choice in keys.items())


def choice_words(choice: Choice) -> str:
    return choice if isinstance(choice, str) else f"{choice:.10g}"


@dataclass(frozen=True, repr=False)
class Trade(Result):
    """The result of `trade`. `designs` goes straight into `pandas.DataFrame`.

    Attributes
    ----------
    designs : list of dict
        For each design, in order of preference: its varied keys, each checked quantity, `passed`,
        `margin_pct`, any `reentry`, and the `error` of one that cannot be built.
    best : dict or None
        The first of them that passes every check.
    nearest_miss : dict or None
        If none passes, the one whose worst check fails by the least.
    scenario : Scenario
        That of the best design, or else of the nearest miss.
    checks : list of dict
        The outcome of each check on that design, with its margin.
    passed : bool
        Whether there is a best design, or no check to fail.
    warnings : list of str
        What the command prints after "warning:".
    """

    command = "trade"

    designs: list[DesignRow]
    best: DesignRow | None
    nearest_miss: DesignRow | None
    scenario: Scenario
    checks: list[DesignCheckRow]
    warnings: list[str]
    # For the report, and not part of the public API.
    lists: Lists
    run: RunRow

    @property
    def passed(self) -> bool:
        """Whether there is a best design, or no check to fail."""
        return self.best is not None or not self.checks

    @property
    def named(self) -> DesignRow:
        """The best design, or else the nearest miss, or with no checks the first."""
        return self.best or self.nearest_miss or self.designs[0]

    @property
    def name(self) -> str:
        """The varied keys of that design, in words."""
        return design_name({key: self.named[key] for key in self.lists})

    def tables(self) -> list[ResultTable]:
        designs = ResultTable("designs", tuple(self.lists), self.designs)
        return [designs, *named_tables(checks=self.checks, runs=[self.run])]

    def single_values(self) -> Mapping[str, object]:
        return {"best": self.best, "nearest_miss": self.nearest_miss}

    def __repr__(self) -> str:
        answer = "the best is" if self.passed else "none passes, and the nearest miss is"
        designs = counted(len(self.designs), "design")
        if not self.checks:
            return f"Trade of {self.scenario.name!r}, {designs}, with no checks"
        return f"Trade of {self.scenario.name!r}, {designs}: {answer} {self.name}"
