"""The shape that every result has, so that one writer serves them all."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from pathlib import Path
from typing import NamedTuple

from satvis.base.wording import counted
from satvis.results.rows import CheckRow, Row
from satvis.values.scenario import Scenario, input_paths

SCHEMA_VERSION = 1
# Holds the hash of each file of a report, so that satvis can later tell which are its own.
REPORT_RECORD = ".satvis-report.json"
SATELLITE_KEYS = "satellite", "catalog_id"
_VIEW = "station", "min_elevation_deg"
_CASE = *SATELLITE_KEYS, *_VIEW
CELL_KEYS = "altitude_km", "inclination_deg", "eccentricity", "latitude_deg"
# The columns that tell a table's rows apart. A table need not have all of them.
_KEY_COLUMNS = {
    "thresholds": _CASE,
    "models": (*_CASE, "model"),
    "budget": (*_CASE, "step"),
    "formulas": (*CELL_KEYS, *_CASE, "formula"),
    "rows": (*CELL_KEYS, *_CASE),
    "fits": ("altitude_km",),
    "summary": _VIEW,
    "ranking": _VIEW,
    "network": _CASE,
    "worst_case": _CASE,
    "free_antennas": _CASE,
    "links": _CASE,
    "best": (*SATELLITE_KEYS, "station"),
    "decay": SATELLITE_KEYS,
    "points": ("latitude_deg", "longitude_deg", "min_elevation_deg"),
    "latitudes": ("latitude_deg", "min_elevation_deg"),
    "totals": ("min_elevation_deg",),
    "verdicts": ("min_elevation_deg",),
}


class ResultTable(NamedTuple):
    name: str
    keys: tuple[str, ...]
    rows: Iterable[Row]


def named_tables(**rows: Iterable[Row]) -> list[ResultTable]:
    """Give each list of rows its name and its key columns."""
    return [
        ResultTable(name, _KEY_COLUMNS.get(name, ()), table_rows)
        for name, table_rows in rows.items()
    ]


@singledispatch
def as_html(result: object) -> str | None:
    """Show a result in a notebook. Reporting registers each kind; with None, the `repr` shows."""
    return None


class Shown:
    def _repr_html_(self) -> str | None:
        return as_html(self)


class Result(Shown):
    """What one command found: its tables, the outcomes of its checks, and its warnings."""

    command: str
    checks: Sequence[CheckRow]
    warnings: list[str]

    def tables(self) -> list[ResultTable]:
        """Return every table, as JSON holds them. Each call gives rows that are still unread."""
        raise NotImplementedError

    def single_values(self) -> Mapping[str, object]:
        """Return what JSON holds beside the tables."""
        return {}

    def csv_rows(self) -> Iterable[Row]:
        """Return the one table that CSV holds."""
        return self.tables()[0].rows

    def scenarios(self) -> Sequence[Scenario]:
        """Return the scenarios that were run."""
        return [self.scenario] if hasattr(self, "scenario") else []

    def input_paths(self) -> list[Path]:
        """Return the files that were read, which a report must not replace."""
        return input_paths(self.scenarios())

    @property
    def passed(self) -> bool:
        """Whether every check passed."""
        return all(check["passed"] for check in self.checks)

    def _brief(self, name: str, size: str) -> str:
        """Give the first line of a `repr`."""
        outcome = ["checks passed" if self.passed else "a check FAILED"] if self.checks else []
        parts = size, *outcome, counted(len(self.warnings), "warning")
        return f"{type(self).__name__} of {name!r}: {', '.join(parts)}"


@dataclass(frozen=True)
class Listing(Result):
    """The result of a command that runs no check, and has no class of its own."""

    command: str
    listed: list[ResultTable]
    warnings: list[str] = field(default_factory=list)
    checks: Sequence[CheckRow] = ()

    def tables(self) -> list[ResultTable]:
        return self.listed
