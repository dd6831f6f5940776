"""The tables of `passes --summary` and of `coverage`: for the terminal, and to open a report."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.summary import check_line, describe
from satvis.reporting.tables.tables import Column, Columns
from satvis.results import rows as r
from satvis.results.cases import extent, grouped
from satvis.results.contacts import Contacts
from satvis.results.coverage import Coverage
from satvis.results.decay import decay_sentences
from satvis.values.orbit import table_names

_MOST_NETWORK_ROWS = 20
_MOST_RANKS = 10
_CONTACT = "contact, s a day"
_IN_VIEW = "in view"

_SUMMARY: Columns[r.SummaryRow] = (
    Column("passes a day", lambda row: row["passes_per_day"], ".2f"),
    Column("mean pass s", lambda row: row["mean_duration_s"], ".1f", role="detail"),
    Column("mean", lambda row: row["contact_s_per_day"], ".0f", _CONTACT),
    Column("worst day", lambda row: row["worst_day_s"], ".0f", _CONTACT),
    Column("%", lambda row: row["coverage_pct"], ".2f", _IN_VIEW, "detail"),
    Column("least", lambda row: row["min_in_view"], "d", _IN_VIEW),
    Column("mean", lambda row: row["mean_in_view"], ".2f", _IN_VIEW),
    Column("most", lambda row: row["max_in_view"], "d", _IN_VIEW),
    Column("mean", lambda row: row["mean_gap_s"], ".0f", "gap, s", "detail"),
    Column("longest", lambda row: row["longest_gap_s"] or "none", ".0f", "gap, s"),
)
_DATA: Column[r.SummaryRow] = Column("Mbit a day", lambda row: row["data_mbit_per_day"], ",.0f")
_RANKING: Columns[r.RankRow] = (
    Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
    Column("rank", lambda row: row["rank"], "d", role="detail"),
    Column("station", lambda row: row["station"], role="key"),
    Column("adds", lambda row: row["added_s_per_day"], ".0f", _CONTACT),
    Column("so far", lambda row: row["contact_s_per_day"], ".0f", _CONTACT),
    Column("% of all", lambda row: row["share_pct"], ".1f"),
)
_COVERAGE: Columns[r.TotalRow] = (
    Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
    Column("covered %", lambda row: row["coverage_pct"], ".3f"),
    Column("longest gap s", lambda row: row["longest_gap_s"] or "none", ".1f"),
    Column("least", lambda row: row["min_in_view"], "d", _IN_VIEW, "detail"),
    Column("mean", lambda row: row["mean_in_view"], ".3f", _IN_VIEW),
    Column("estimate", lambda row: row["estimated_in_view"], ".3f", _IN_VIEW),
    Column("formula", lambda row: row["formula_in_view"], ".3f", _IN_VIEW),
)
_LATITUDE: Column[r.LatitudeRow] = Column("latitude°", lambda r: r["latitude_deg"], "g", role="key")


def station_table(contacts: Contacts) -> Table:
    data = [_DATA] if contacts.scenario.data_rate_mbit_s else []
    return tables.case_table(contacts.summary, [*_SUMMARY, *data])


def network_blocks(contacts: Contacts) -> Iterator[Block]:
    """A row for each satellite where that fits, and otherwise their range."""
    scenario = contacts.scenario
    rows = contacts.network

    def column(
        header: str, value: Callable[[r.NetworkRow], float | None], group: str = ""
    ) -> Column[list[r.NetworkRow]]:
        return Column(header, lambda rows: extent(map(value, rows)), ".0f", group)

    columns: list[Column[list[r.NetworkRow]]] = [
        Column("θ°", lambda rows: rows[0]["min_elevation_deg"], "g", role="key"),
        column("plain sum", lambda row: row["summed_contact_s_per_day"], _CONTACT),
        column("network", lambda row: row["contact_s_per_day"], _CONTACT),
        column("worst day", lambda row: row["worst_day_s"], _CONTACT),
        column("longest gap s", lambda row: row["longest_gap_s"] or 0),
    ]
    if scenario.data_rate_mbit_s:
        columns.append(
            replace(column("Mbit a day", lambda row: row["data_mbit_per_day"]), spec=",.0f")
        )
    groups = [[row] for row in rows]
    scope = ""
    if len(rows) > _MOST_NETWORK_ROWS:
        groups = list(grouped(rows, lambda row: row["min_elevation_deg"]).values())
        scope = f", from the least to the most of {len(scenario.satellites):,} satellites"
    elif len(scenario.satellites) > 1:
        names = dict(
            zip(
                map(id, rows),
                table_names([(r["satellite"], r["catalog_id"]) for r in rows]),
                strict=True,
            )
        )
        columns.insert(0, Column("satellite", lambda rows: names[id(rows[0])], role="key"))
    yield Paragraph(f"All stations as one network, with overlaps counted once{scope}:")
    yield tables.table(groups, columns)


def ranking_blocks(contacts: Contacts, most_ranks: int = _MOST_RANKS) -> Iterator[Block]:
    scenario = contacts.scenario
    if len(scenario.stations) > 1 and contacts.ranking:
        which = "The stations" if len(scenario.stations) <= most_ranks else f"The best {most_ranks}"
        each = ", for the mean satellite" if len(scenario.satellites) > 1 else ""
        yield Paragraph(f"{which}, by what each adds to those before it{each}:")
        yield tables.table((row for row in contacts.ranking if row["rank"] <= most_ranks), _RANKING)


def contact_heading(contacts: Contacts) -> str:
    scenario = contacts.scenario
    rules = [f"last {scenario.min_duration_s:g} s"] if scenario.min_duration_s is not None else []
    rules += [f"reach {scenario.min_peak_deg:g}°"] if scenario.min_peak_deg is not None else []
    return describe(scenario) + (f"; only passes that {' and '.join(rules)}" if rules else "")


def decay_lines(contacts: Contacts) -> tuple[str, ...]:
    fallen = any(row["reentry"] for row in contacts.decay)
    scope = ["The daily figures and the gaps are for the time before the re-entry."]
    return (*decay_sentences(contacts.scenario), *(scope if fallen else []))


def contact_blocks(contacts: Contacts) -> Iterator[Block]:
    yield Paragraph(f"{contacts.scenario.name}: {contact_heading(contacts)}")
    if sentences := decay_lines(contacts):
        yield Bullets(sentences)
    yield station_table(contacts)
    yield from network_blocks(contacts)
    yield from ranking_blocks(contacts)
    if contacts.checks:
        yield Bullets(tuple(map(check_line, contacts.checks)))


def coverage_heading(coverage: Coverage) -> str:
    scenario = coverage.scenario
    band = (
        " from latitude {:g}° to {:g}°".format(*scenario.latitude_deg)
        if scenario.latitude_deg
        else ""
    )
    points = len(coverage.points) // len(coverage.totals)
    return f"{describe(scenario)}; {points:,} points, {scenario.grid_deg:g}° apart{band}"


def latitude_table(coverage: Coverage) -> Table:
    rows = sorted(coverage.latitudes, key=lambda r: (r["min_elevation_deg"], -r["latitude_deg"]))
    return tables.table(rows, [_COVERAGE[0], _LATITUDE, *_COVERAGE[1:]])


def coverage_sentences(coverage: Coverage) -> tuple[str, ...]:
    return tuple(sentence for verdict in coverage.verdicts for sentence in verdict["sentences"])


def coverage_blocks(coverage: Coverage) -> Iterator[Block]:
    yield Paragraph(f"{coverage.scenario.name}: {coverage_heading(coverage)}")
    yield latitude_table(coverage)
    yield Bullets((*coverage_sentences(coverage), *map(check_line, coverage.checks)))
