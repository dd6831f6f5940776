"""What a contact report says."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from satvis.base.constants import DAY_S
from satvis.base.wording import counted
from satvis.reporting.blocks.document import Block, Bullets, Heading, Paragraph, Report
from satvis.reporting.pages.life import life_blocks
from satvis.reporting.pages.record import failure_notice, record_blocks
from satvis.reporting.pictures import contacts as pictures
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.tables import contact_tables, tables
from satvis.reporting.tables.tables import Column, Columns
from satvis.results.cases import extent, grouped
from satvis.results.contacts import Contacts, Schedule
from satvis.results.rows import Extent

_TIMELINE_DAYS = 2
_MOST_STATIONS = 20
_MOST_TABLE_ROWS = 120
_LISTED_GAPS = 5


def contact_report(contacts: Contacts, shown: Schedule) -> Report:
    scenario = contacts.scenario
    failed = failure_notice(contacts.passed)
    stations = counted(len(scenario.stations), "station")
    blocks: list[Block] = [
        Paragraph(f"Contacts over {stations}: {contact_tables.contact_heading(contacts)}."),
        Bullets(
            (*failed, *_findings(contacts), *contact_tables.decay_lines(contacts)), prominent=True
        ),
        *life_blocks(shown, scenario),
        *contact_tables.network_blocks(contacts),
        Paragraph(
            "The worst day is the whole UTC day with the least contact. A gap is a time with no "
            "contact, also at an end of the window. Each station can serve any number of "
            "satellites at once here."
        ),
        Heading("Stations"),
        *contact_tables.ranking_blocks(contacts, _MOST_STATIONS),
    ]
    if len(contacts.summary) <= _MOST_TABLE_ROWS:
        blocks += [Paragraph("Each station alone:"), contact_tables.station_table(contacts)]
    else:
        blocks.append(Paragraph("summary.csv has each station's own figures."))
    blocks += _schedule(contacts, shown)
    blocks += record_blocks(contacts.run, contacts.checks, contacts.warnings, "passes --out DIR")
    return Report(f"Contacts: {scenario.name}", blocks)


def _findings(contacts: Contacts) -> Iterator[str]:
    def words(ends: Extent) -> str:
        return " to ".join(dict.fromkeys(f"{end:,.0f}" for end in ends or ()))

    who = "each satellite" if len(contacts.scenario.satellites) > 1 else "the satellite"
    for theta_deg, rows in grouped(contacts.network, lambda row: row["min_elevation_deg"]).items():
        worst_s = extent(r["worst_day_s"] for r in rows)
        gap_s = extent(r["longest_gap_s"] for r in rows)
        worst = f" The worst day has {worst_s[0]:,.0f} s." if worst_s else ""
        gap = f"The longest gap is {gap_s[1]:,.0f} s." if gap_s else "There is no gap."
        contact = words(extent(row["contact_s_per_day"] for row in rows))
        summed = words(extent(row["summed_contact_s_per_day"] for row in rows))
        yield (
            f"At θ = {theta_deg:g}°, {who} has {contact} s of contact a day, where the stations' "
            f"own times add up to {summed} s.{worst} {gap}"
        )


def _schedule(contacts: Contacts, shown: Schedule) -> Iterator[Block]:
    scenario = contacts.scenario
    zone = contacts.scenario.zone()
    case = f"{shown.satellite} at θ = {shown.min_elevation_deg:g}°"
    yield Heading("When the contacts fall")
    if len(scenario.satellites) > 1:
        yield Paragraph(
            f"The pictures are of {shown.satellite}, which has the median contact time."
        )
    names = [station.name for station in scenario.stations]
    ranked = [row["station"] for row in contacts.ranking[: len(names)]] or names
    rows = {name: names.index(name) for name in ranked[:_MOST_STATIONS]}
    window_s = scenario.start_s, min(scenario.end_s, scenario.start_s + _TIMELINE_DAYS * DAY_S)
    caption = f"{case}: the first {(window_s[1] - window_s[0]) / 3600:.3g} hours"
    caption += "." if len(rows) == len(names) else f", with {len(rows)} of the stations."
    data = shown.passes, rows, window_s, zone
    yield picture(
        "timeline", caption, pictures.timeline, *data, size_in=(6.4, 1.5 + 0.25 * len(rows))
    )
    if len(shown.day_s) and not shown.decay:
        caption = f"{case}: the network's contact time in each whole UTC day."
        yield picture("days", caption, pictures.by_day, shown, size_in=(6.4, 3.0))
    if len(shown.gaps_s):
        yield Heading("Gaps")
        caption = (
            f"{case}: each of the network's {counted(len(shown.gaps_s), 'gap')}, by its start."
        )
        yield picture("gaps", caption, pictures.gaps, shown, zone, size_in=(6.4, 3.0))
        longest_s = shown.gaps_s[
            np.argsort(-np.diff(shown.gaps_s)[:, 0], stable=True)[:_LISTED_GAPS]
        ]

        def moment(time_s: float) -> str:
            return f"{datetime.fromtimestamp(round(time_s), zone):%Y-%m-%d %H:%M:%S}"

        columns: Columns[list[float]] = (
            Column(f"from, {zone}", lambda gap_s: moment(gap_s[0])),
            Column("to", lambda gap_s: moment(gap_s[1])),
            Column("longest gaps, s", lambda gap_s: gap_s[1] - gap_s[0], ",.0f"),
        )
        yield tables.table(longest_s.tolist(), columns)
