"""A table with a row for each satellite, or with their range where they are many."""

from collections.abc import Callable, Iterator

from satvis.reporting.blocks.document import Block, Paragraph
from satvis.reporting.tables import tables
from satvis.reporting.tables.tables import Column, Columns
from satvis.reporting.tables.units import TimeUnit
from satvis.results.cases import extent, grouped
from satvis.results.contacts import Contacts
from satvis.results.rows import NetworkRow
from satvis.values.orbit import table_names

_MOST_NETWORK_ROWS = 20

# One satellite's row, or those of all satellites at one θ.
_Rows = list[NetworkRow]


def extent_column(
    header: str, value: Callable[[NetworkRow], float | None], spec: str, group: str = ""
) -> Column[_Rows]:
    return Column(header, lambda rows: extent(map(value, rows)), spec, group)


def time_column(
    header: str, value: Callable[[NetworkRow], float | None], unit: TimeUnit, group: str = ""
) -> Column[_Rows]:
    return Column(header, lambda rows: unit.of(extent(map(value, rows))), unit.spec(0), group)


def by_satellite(contacts: Contacts, title: str, figures: Columns[_Rows]) -> Iterator[Block]:
    """A row for each satellite where that fits, and otherwise their range."""
    rows = contacts.network
    satellites = len(contacts.scenario.satellites)
    lead: list[Column[_Rows]] = [
        Column("θ°", lambda rows: rows[0]["min_elevation_deg"], "g", role="key")
    ]
    groups = [[row] for row in rows]
    if len(rows) > _MOST_NETWORK_ROWS and satellites > 1:
        groups = list(grouped(rows, lambda row: row["min_elevation_deg"]).values())
        title += f", from the least to the most of {satellites:,} satellites"
    elif satellites > 1:
        labels = table_names([(row["satellite"], row["catalog_id"]) for row in rows])
        names = dict(zip(map(id, rows), labels, strict=True))
        lead.insert(0, Column("satellite", lambda rows: names[id(rows[0])], role="key"))
    yield Paragraph(f"{title}:")
    yield tables.table(groups, [*lead, *figures])
