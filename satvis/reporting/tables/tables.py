"""From rows and columns to a table of text."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, Self, TypeVar

import numpy as np

from satvis.base.wording import data_unit, everyday_unit, three_digits
from satvis.reporting.blocks.document import Header, Hyperlink, Table
from satvis.results import rows as r
from satvis.results.cases import case_of, grouped, whole_name_of
from satvis.results.rows import Extent
from satvis.values.orbit import table_names

MISSING = "n/a"
TEXT = ""
# What is left of a zero after rounding errors.
_NOISE = 1e-7
# A key that ends as in hz_s or deg_s is a rate, and no time.
_AMOUNT_KEY = re.compile(r"(?P<stem>.*?)(?<!_hz)(?<!_deg)(?<!mbit)_(?P<unit>s|mbit)(_per_day)?")

Item = TypeVar("Item")
Item_contra = TypeVar("Item_contra", contravariant=True)
Case = TypeVar("Case", bound=r.CaseKeys)
View = TypeVar("View", bound=r.ViewKeys)


@dataclass(frozen=True, slots=True)
class Column(Generic[Item_contra]):
    header: str
    # A function and not a key, so that mypy checks it.
    value: Callable[[Item_contra], object]
    spec: str = TEXT
    group: str = ""
    role: Literal["key", "figure", "detail"] = "figure"


Columns = Sequence[Column[Item]]


class Amount(NamedTuple):
    """What the key of a time or of some data says."""

    stem: str
    is_time: bool
    is_per_day: bool

    @classmethod
    def of(cls, key: str) -> Self | None:
        match = _AMOUNT_KEY.fullmatch(key)
        return cls(match["stem"], match["unit"] == "s", key.endswith("_per_day")) if match else None


def table(rows: Iterable[Item], columns: Columns[Item]) -> Table:
    return Table(
        tuple(Header(c.header, c.spec != TEXT, c.group, c.role) for c in columns),
        [[_cell(column.value(row), column) for column in columns] for row in rows],
    )


def _cell(value: object, column: Column[Item]) -> str | Hyperlink:
    if isinstance(value, Hyperlink | str):
        return value
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(_number(end, column) for end in value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return MISSING if value is None else _number(value, column)


def _number(value: object, column: Column[Item]) -> str:
    """A small figure keeps three digits, and so does any amount of data. An error need not."""
    fixed = re.fullmatch(r"[z,]*\.(\d)f", column.spec)
    label = f"{column.group} {column.header}"
    if fixed and isinstance(value, float) and "error" not in label:
        limit = 100 if "Mbit" in label else 1
        if _NOISE < abs(value) < limit and abs(value) < 10 ** (2 - int(fixed[1])):
            return three_digits(value)
    return format(value, column.spec)


def case_table(rows: Sequence[View], columns: Columns[View], named: bool = False) -> Table:
    """Led by station and θ; also by the satellite, and closed by the status, where they vary."""
    lead: list[Column[View]] = [
        Column("station", lambda row: row["station"], role="key"),
        Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
    ]
    if any(row.get("limit_deg") not in (None, row["min_elevation_deg"]) for row in rows):
        lead.append(Column("limit°", lambda row: row.get("limit_deg"), "g", role="key"))
    orbits = list(dict.fromkeys(map(_orbit, rows)))
    if named or len(orbits) > 1:
        names = dict(zip(orbits, table_names(orbits), strict=True))
        lead.insert(0, Column("satellite", lambda row: _name(row, names[_orbit(row)]), role="key"))
    return table(rows, [*lead, *columns, *status_column(rows)])


def _name(row: r.Row, name: str) -> str:
    """A stage is named by its start for programs, and by its altitude for people."""
    whole = whole_name_of(name)
    altitude_km = row.get("altitude_km")
    return f"{whole}, now {altitude_km:,.0f} km" if whole != name and altitude_km else name


def pivot_table(
    rows: Sequence[Case], cell: Callable[[Case], tuple[str, float | None]], spec: str, group: str
) -> Table:
    """One row for each case. `cell` gives a row's column header and its figure."""
    figures = {
        case: dict(map(cell, case_rows)) for case, case_rows in grouped(rows, case_of).items()
    }
    firsts = list({case_of(row): row for row in rows}.values())

    def column(header: str) -> Column[Case]:
        return Column(header, lambda row: figures[case_of(row)].get(header), spec, group)

    headers = dict.fromkeys(header for cells in figures.values() for header in cells)
    return case_table(firsts, [column(header) for header in headers])


def _orbit(row: r.Row) -> tuple[str, object]:
    return str(row.get("satellite")), row.get("catalog_id")


def status_column(rows: Sequence[r.Row]) -> Columns[r.Row]:
    if all(row.get("status", "ok") == "ok" for row in rows):
        return []
    return [Column("status", lambda row: row["status"])]


def data_column(
    header: str, value: Callable[[Item], float | Extent], rows: Iterable[Item], group: str = ""
) -> Column[Item]:
    """Show megabits in the bytes that suit the rows. `{}` in the header is that unit."""
    ends = (end for row in rows for end in np.ravel(value(row) or 0).tolist())
    unit, size_mbit = data_unit(max(ends, default=0))
    return Column(header.format(unit), lambda row: _scaled(value(row), size_mbit), ",.2f", group)


def _scaled(value: float | Extent, size: float) -> float | Extent:
    if isinstance(value, tuple):
        return value[0] / size, value[1] / size
    return None if value is None else value / size


class TimeUnit(NamedTuple):
    name: str
    seconds: float

    @classmethod
    def suiting(cls, durations_s: Iterable[float | None]) -> "TimeUnit":
        longest_s = max((s for s in durations_s if s is not None), default=0)
        if longest_s < 3600:
            return cls("s", 1)
        return MINUTES if longest_s < 8 * 3600 else HOURS

    @classmethod
    def everyday(cls, times_s: Iterable[float | None]) -> "TimeUnit":
        """For contact times and gaps. Passes keep to seconds for longer, as the paper's do."""
        return cls(*everyday_unit(max((s for s in times_s if s is not None), default=0)))

    def spec(self, digits: int, sign: str = "") -> str:
        """`digits` is for seconds; a larger unit gets more."""
        return f"{sign}z.{max(digits, {'s': 0, 'min': 1, 'h': 2, 'days': 2}[self.name])}f"

    def of(self, seconds: float | Extent) -> float | Extent:
        return _scaled(seconds, self.seconds)


MINUTES = TimeUnit("min", 60)
HOURS = TimeUnit("h", 3600)
