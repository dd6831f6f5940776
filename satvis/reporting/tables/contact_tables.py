"""What `passes --summary` says: its answer, and its tables."""

from collections.abc import Iterator
from dataclasses import replace

from satvis.base.wording import duration_words, span_words
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.data_tables import (
    backlog_sentence,
    by_satellite,
    data_blocks,
    data_sentence,
    time_column,
)
from satvis.reporting.tables.summary import describe
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.reporting.tables.worst_case import worst_case_sentence, worst_case_tables, worst_rows
from satvis.results.cases import extent
from satvis.results.contacts import Contacts, antennas_needed
from satvis.results.decay import decay_sentences
from satvis.results.rows import RankRow, SummaryRow

_MOST_RANKS = 10
_IN_VIEW = "in view"


def contact_heading(contacts: Contacts) -> str:
    scenario = contacts.scenario
    rules = [f"last {scenario.min_duration_s:g} s"] if scenario.min_duration_s is not None else []
    rules += [f"reach {scenario.min_peak_deg:g}°"] if scenario.min_peak_deg is not None else []
    return describe(scenario) + (f"; only passes that {' and '.join(rules)}" if rules else "")


def contact_answer(contacts: Contacts) -> tuple[str, ...]:
    """For the first θ."""
    scenario = contacts.scenario
    theta_deg = scenario.min_elevation_deg[0]
    rows = [row for row in contacts.network if row["min_elevation_deg"] == theta_deg]
    who = "each satellite" if len(rows) > 1 else "the satellite"
    stations = scenario.stations
    where = stations[0].name if len(stations) == 1 else f"the {len(stations):,} stations"
    contact_s = [row["contact_s_per_day"] for row in rows]
    if not any(contact_s):
        return (f"Above {theta_deg:g}°, there is no contact with {where}.",)
    daily = span_words(min(contact_s), max(contact_s))
    worst_s = extent(row["worst_day_s"] for row in rows)
    worst = f", and {duration_words(worst_s[0])} on the worst day" if worst_s else ""
    gap_s = extent(row["longest_gap_s"] for row in rows)
    gap = f"The longest gap is {duration_words(gap_s[1])}" if gap_s else "There is no gap"
    if len(stations) > 1 and contacts.ranking:
        best = contacts.ranking[0]
        gap += f", and {best['station']} alone gives {best['share_pct']:.0f}% of the contact"
    has_fallen = any(row["reentry"] for row in contacts.decay)
    scope = "Until the re-entry and above" if has_fallen else "In the window and above"
    return (
        f"{scope} {theta_deg:g}°, {who} has {daily} of contact a day with {where}{worst}.",
        f"{gap}.",
    )


def station_table(contacts: Contacts) -> Table:
    rows = contacts.summary
    length = TimeUnit.suiting(row["mean_duration_s"] for row in rows)
    day = TimeUnit.everyday(row["contact_s_per_day"] for row in rows)
    gap = TimeUnit.everyday(row["longest_gap_s"] for row in rows)
    contact = f"contact, {day.name} a day"
    gaps = f"gap, {gap.name}"
    in_view: Columns[SummaryRow] = (
        Column("%", lambda row: row["coverage_pct"], ".2f", _IN_VIEW, "detail"),
        Column("least", lambda row: row["min_in_view"], "d", _IN_VIEW),
        Column("mean", lambda row: row["mean_in_view"], ".2f", _IN_VIEW),
        Column("most", lambda row: row["max_in_view"], "d", _IN_VIEW),
    )
    columns: list[Column[SummaryRow]] = [
        Column("passes a day", lambda row: row["passes_per_day"], ".2f"),
        Column(
            f"mean pass {length.name}",
            lambda row: length.of(row["mean_duration_s"]),
            length.spec(1),
            role="detail",
        ),
        Column("mean", lambda row: day.of(row["contact_s_per_day"]), day.spec(0), contact),
        Column("worst day", lambda row: day.of(row["worst_day_s"]), day.spec(0), contact),
        *(in_view if len(contacts.scenario.satellites) > 1 else ()),
        Column("mean", lambda row: gap.of(row["mean_gap_s"]), gap.spec(0), gaps, "detail"),
        Column("longest", lambda row: gap.of(row["longest_gap_s"]) or "none", gap.spec(0), gaps),
    ]
    if contacts.scenario.rates_mbit_s and not contacts.scenario.is_scheduled:
        columns.append(tables.data_column("{} a day", lambda row: row["data_mbit_per_day"], rows))
    return tables.case_table(rows, columns)


def antenna_blocks(contacts: Contacts) -> Iterator[Block]:
    if not contacts.scenario.is_scheduled:
        return
    rows = contacts.summary
    day = TimeUnit.everyday(row["served_s_per_day"] for row in rows)
    columns: list[Column[SummaryRow]] = [
        Column("antennas", lambda row: row["antennas"], "d"),
        Column(f"serves, {day.name} a day", lambda r: day.of(r["served_s_per_day"]), day.spec(0)),
        Column("busy %", lambda row: row["busy_pct"], ".1f"),
    ]
    if contacts.scenario.rates_mbit_s:
        columns.append(tables.data_column("{} a day", lambda row: row["served_mbit_per_day"], rows))
    yield Paragraph("What each station serves in the schedule:")
    yield tables.case_table(rows, columns)


def antenna_sentence(contacts: Contacts) -> list[str]:
    """Say what sharing the antennas rests on, unless a warning has said how many are needed."""
    scenario = contacts.scenario
    if scenario.is_scheduled:
        rows = contacts.summary[:: len(scenario.min_elevation_deg)]
        most = max(rows, key=lambda row: row["busy_pct"] or 0)
        return [
            f"These figures come from a schedule. The antennas are busiest at {most['station']}, "
            f"{most['busy_pct'] or 0:.0f}% of the time."
        ]
    words = antennas_needed(scenario, contacts.summary)
    return [f"T{words[1:].partition(';')[0]}."] if words and words not in contacts.warnings else []


def network_blocks(contacts: Contacts) -> Iterator[Block]:
    """Nothing for one satellite over one station, as the station's row says it all."""
    scenario = contacts.scenario
    rows = contacts.network
    several = len(scenario.stations) > 1
    if not several and len(scenario.satellites) == 1 and not scenario.is_scheduled:
        return
    day = TimeUnit.everyday(row["contact_s_per_day"] for row in rows)
    gap = TimeUnit.everyday(row["longest_gap_s"] for row in rows)
    contact = f"contact, {day.name} a day"
    summed = time_column("plain sum", lambda row: row["summed_contact_s_per_day"], day, contact)
    mean = time_column("mean", lambda row: row["contact_s_per_day"], day, contact)
    columns = [
        *([summed, replace(mean, header="network")] if several else [mean]),
        time_column("worst day", lambda row: row["worst_day_s"], day, contact),
        time_column(f"longest gap {gap.name}", lambda row: row["longest_gap_s"] or 0, gap),
    ]
    title = "All stations as one network, with overlaps counted once"
    if scenario.is_scheduled:
        title = "What each satellite gets from the schedule"
    yield from by_satellite(
        contacts, title if several or scenario.is_scheduled else "Each satellite", columns
    )


def ranking_blocks(contacts: Contacts, most_ranks: int = _MOST_RANKS) -> Iterator[Block]:
    scenario = contacts.scenario
    if len(scenario.stations) == 1 or not contacts.ranking:
        return
    day = TimeUnit.everyday(row["contact_s_per_day"] for row in contacts.ranking)
    contact = f"contact, {day.name} a day"
    columns: Columns[RankRow] = (
        Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
        Column("rank", lambda row: row["rank"], "d", role="detail"),
        Column("station", lambda row: row["station"], role="key"),
        Column("adds", lambda row: day.of(row["added_s_per_day"]), day.spec(0), contact),
        Column("so far", lambda row: day.of(row["contact_s_per_day"]), day.spec(0), contact),
        Column("% of all", lambda row: row["share_pct"], ".1f"),
    )
    which = "The stations" if len(scenario.stations) <= most_ranks else f"The best {most_ranks}"
    if scenario.keep_stations:
        which += ", with those that you keep first"
    each = ", for the mean satellite" if len(scenario.satellites) > 1 else ""
    yield Paragraph(f"{which}, by what each adds to those before it{each}:")
    yield tables.table((row for row in contacts.ranking if row["rank"] <= most_ranks), columns)


def contact_sentences(contacts: Contacts) -> tuple[str, ...]:
    return (
        *backlog_sentence(contacts),
        *contact_answer(contacts),
        *data_sentence(contacts),
        *antenna_sentence(contacts),
        *worst_case_sentence(contacts),
        *decay_sentences(contacts.scenario),
    )


def _hints(contacts: Contacts) -> Iterator[str]:
    if antenna_sentence(contacts) and not contacts.scenario.is_scheduled:
        yield "--antennas N shares the antennas that you have."
    if not contacts.worst_case:
        yield "--mission-days works out the worst case of this run."


def contact_blocks(contacts: Contacts) -> Iterator[Block]:
    yield Paragraph(f"{contacts.scenario.name}: {contact_heading(contacts)}")
    sentences = *contact_sentences(contacts), *map(check_line, contacts.checks)
    yield Bullets(sentences, hints=tuple(_hints(contacts)))
    yield Paragraph("In the window:")
    yield station_table(contacts)
    yield from antenna_blocks(contacts)
    yield from network_blocks(contacts)
    yield from data_blocks(contacts)
    yield from ranking_blocks(contacts)
    if rows := worst_rows(contacts):
        yield Paragraph("The worst case:")
        yield from worst_case_tables(rows)
