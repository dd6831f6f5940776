"""What `passes --summary` says of the data: whether it gets down, and what must hold it."""

from collections.abc import Callable, Iterator
from typing import Any

from satvis.base.wording import data_words, duration_words
from satvis.reporting.blocks.document import Block, Paragraph
from satvis.reporting.tables import tables
from satvis.reporting.tables.columns import PCT
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.results.cases import error_pct, extent, grouped, present
from satvis.results.contacts import Contacts, backlog_words
from satvis.results.rows import Extent, NetworkRow, Row
from satvis.values.orbit import table_names

_CARRIES = "can carry a day"
_MOST_NETWORK_ROWS = 20

# One satellite's row, or those of all satellites at one θ.
_Rows = list[NetworkRow]


def extent_column(
    header: str, value: Callable[[NetworkRow], float | None], spec: str, group: str = ""
) -> Column[_Rows]:
    return Column(header, lambda rows: extent(map(value, rows)), spec, group)


def _data_column(header: str, key: str, contacts: Contacts, group: str = "") -> Column[_Rows]:
    def value(rows: list[Any]) -> Extent:
        return extent(row[key] for row in rows)

    return tables.data_column(header, value, [contacts.network], group)


def time_column(
    header: str, value: Callable[[NetworkRow], float | None], unit: TimeUnit, group: str = ""
) -> Column[_Rows]:
    return Column(header, lambda rows: unit.of(extent(map(value, rows))), unit.spec(0), group)


def by_satellite(contacts: Contacts, title: str, figures: Columns[_Rows]) -> Iterator[Block]:
    """Give a row for each satellite where that fits, or else their range."""
    rows = contacts.network
    satellites = len(contacts.scenario.satellites)
    lead: list[Column[_Rows]] = [
        Column("θ°", lambda rows: rows[0]["min_elevation_deg"], "g", role="key")
    ]
    groups = [[row] for row in rows]
    names: dict[int, str] = {}
    if len(rows) > _MOST_NETWORK_ROWS and satellites > 1:
        groups = list(grouped(rows, lambda row: row["min_elevation_deg"]).values())
        title += f", from the least to the most of {satellites:,} satellites"
    elif satellites > 1:
        labels = table_names([(row["satellite"], row["catalog_id"]) for row in rows])
        names = dict(zip(map(id, rows), labels, strict=True))
        lead.insert(0, Column("satellite", lambda rows: names[id(rows[0])], role="key"))
    yield Paragraph(f"{title}:")
    yield tables.table(groups, [*lead, *figures])


def backlog_sentence(contacts: Contacts) -> list[str]:
    if not (overloaded := [row for row in contacts.network if row["backlog_mbit_per_day"]]):
        return []
    words = backlog_words(overloaded, len(contacts.scenario.satellites))
    return [f"{words[0].upper()}{words[1:]}."]


def data_sentence(contacts: Contacts) -> list[str]:
    """For the first θ, and of several satellites the worst."""
    rows = contacts.network[:: len(contacts.scenario.min_elevation_deg)]
    if not (data_mbit := present(row["data_mbit_per_day"] for row in rows)):
        return []
    least = "at least " if len(rows) > 1 else ""
    sentence = (
        f"Above {rows[0]['min_elevation_deg']:g}°, the link can carry {least}"
        f"{data_words(min(data_mbit))} a day"
    )
    peaks_mbit = present(row["peak_storage_mbit"] for row in rows)
    latency_s = extent(row["max_latency_s"] for row in rows)
    if latency_s and len(peaks_mbit) == len(rows):
        sentence += (
            f"{_sufficing_words(contacts)} the store peaks at {data_words(max(peaks_mbit))}, "
            f"and data waits up to {duration_words(latency_s[1])}"
        )
    return [f"{sentence}."]


def _sufficing_words(contacts: Contacts) -> str:
    """If the worst stretch of this length carries all that is made, so does the long run."""
    scenario = contacts.scenario
    worst = [
        row for row in contacts.worst_case[:: len(scenario.min_elevation_deg)] if row["method"]
    ]
    if any(row["backlog_mbit_per_day"] != 0 for row in worst):
        return ". That is enough in this window, but not in the worst case. In the window,"
    is_shown = worst and (scenario.mission_days or not contacts.decay)
    return ", so the data gets down. In the window," if is_shown else ". In the window,"


def data_blocks(contacts: Contacts) -> Iterator[Block]:
    scenario = contacts.scenario
    if not scenario.rates_mbit_s:
        return
    columns = [
        _data_column("mean {}", "data_mbit_per_day", contacts, _CARRIES),
        _data_column("worst day {}", "worst_day_mbit", contacts, _CARRIES),
    ]
    if scenario.generation_rate_mbit_s:
        wait = TimeUnit.everyday(row["max_latency_s"] for row in contacts.network)
        columns += [
            _data_column("peak storage {}", "peak_storage_mbit", contacts),
            time_column(f"longest latency {wait.name}", lambda row: row["max_latency_s"], wait),
        ]
    if backlog_sentence(contacts):
        columns.append(_data_column("backlog {} a day", "backlog_mbit_per_day", contacts))
    how = "as scheduled" if scenario.is_scheduled else "to the best station in view"
    yield from by_satellite(contacts, f"The data, sent {how}", columns)


def textbook_blocks(contacts: Contacts) -> Iterator[Block]:
    sums = [("data_mbit_per_day", "textbook_data_mbit_per_day", "top rate × contact, a day")]
    if contacts.scenario.generation_rate_mbit_s:
        sums.append(("peak_storage_mbit", "textbook_storage_mbit", "generation × longest gap"))
    columns = [column for keys in sums for column in _against(contacts, *keys)]
    yield from by_satellite(contacts, "The textbook's sums, beside the window", columns)


def _against(
    contacts: Contacts, simulated: str, textbook: str, group: str
) -> Columns[list[NetworkRow]]:
    def figure(row: Row, key: str) -> float | None:
        return value if isinstance(value := row[key], float) else None

    def textbook_error_pct(row: Row) -> float | None:
        return error_pct(figure(row, textbook), figure(row, simulated))

    return [
        _data_column("textbook {}", textbook, contacts, group),
        _data_column("window {}", simulated, contacts, group),
        extent_column("error %", textbook_error_pct, PCT, group),
    ]
