"""What `passes --summary` says of the data: whether it gets down, and what must hold it."""

from collections.abc import Iterator

from satvis.base.wording import duration_words
from satvis.reporting.blocks.document import Block
from satvis.reporting.tables.columns import PCT
from satvis.reporting.tables.network_table import by_satellite, extent_column, time_column
from satvis.reporting.tables.tables import Columns
from satvis.reporting.tables.units import TimeUnit
from satvis.results.cases import error_pct, extent, present
from satvis.results.contacts import Contacts, backlog_words, megabits
from satvis.results.rows import NetworkRow, Row

_MBIT = ",.0f"
_CARRIES = "can carry, Mbit a day"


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
        f"{megabits(min(data_mbit))} a day"
    )
    peaks_mbit = present(row["peak_storage_mbit"] for row in rows)
    latency_s = extent(row["max_latency_s"] for row in rows)
    if latency_s and len(peaks_mbit) == len(rows):
        sentence += (
            f", so the data gets down: the store peaks at {megabits(max(peaks_mbit))}, and data "
            f"waits up to {duration_words(latency_s[1])}"
        )
    return [f"{sentence}."]


def data_blocks(contacts: Contacts) -> Iterator[Block]:
    scenario = contacts.scenario
    if not scenario.rates_mbit_s:
        return
    columns = [
        extent_column("mean", lambda row: row["data_mbit_per_day"], _MBIT, _CARRIES),
        extent_column("worst day", lambda row: row["worst_day_mbit"], _MBIT, _CARRIES),
    ]
    if scenario.generation_rate_mbit_s:
        wait = TimeUnit.everyday(row["max_latency_s"] for row in contacts.network)
        columns += [
            extent_column("peak storage Mbit", lambda row: row["peak_storage_mbit"], _MBIT),
            time_column(f"longest latency {wait.name}", lambda row: row["max_latency_s"], wait),
        ]
    if backlog_sentence(contacts):
        growth = "backlog, Mbit a day"
        columns.append(extent_column(growth, lambda row: row["backlog_mbit_per_day"], _MBIT))
    yield from by_satellite(contacts, "The data, sent to the best station in view", columns)


def textbook_blocks(contacts: Contacts) -> Iterator[Block]:
    sums = [("data_mbit_per_day", "textbook_data_mbit_per_day", "top rate × contact, Mbit a day")]
    if contacts.scenario.generation_rate_mbit_s:
        sums.append(
            ("peak_storage_mbit", "textbook_storage_mbit", "generation × longest gap, Mbit")
        )
    columns = [column for keys in sums for column in _against(*keys)]
    yield from by_satellite(contacts, "The textbook's sums, beside the simulation", columns)


def _against(simulated: str, textbook: str, group: str) -> Columns[list[NetworkRow]]:
    def figure(row: Row, key: str) -> float | None:
        return value if isinstance(value := row[key], float) else None

    def textbook_error_pct(row: Row) -> float | None:
        return error_pct(figure(row, textbook), figure(row, simulated))

    return [
        extent_column("textbook", lambda row: figure(row, textbook), _MBIT, group),
        extent_column("simulated", lambda row: figure(row, simulated), _MBIT, group),
        extent_column("error %", textbook_error_pct, PCT, group),
    ]
