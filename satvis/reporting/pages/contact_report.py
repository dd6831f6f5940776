"""What a contact report says."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Any

import numpy as np

from satvis.base.constants import DAY_S
from satvis.base.wording import counted, duration_words
from satvis.reporting.blocks.document import (
    Block,
    Bullets,
    Header,
    Heading,
    Paragraph,
    Report,
    Table,
)
from satvis.reporting.pages.sections import checks_blocks, life_blocks, record_blocks
from satvis.reporting.pictures import contacts as pictures
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.contacts import against_altitude
from satvis.reporting.tables import contact_tables, data_tables, tables
from satvis.reporting.tables.check_lines import check_subject
from satvis.reporting.tables.summary import unsaid
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.reporting.tables.worst_case import worst_case_tables
from satvis.results.contacts import (
    AltitudeProfile,
    AntennaPlotData,
    ContactPlotData,
    Contacts,
    DailyFigure,
    PassCounts,
)

_TIMELINE_DAYS = 2
_MOST_STATIONS = 20
_MOST_TABLE_ROWS = 120
_LISTED_GAPS = 5


def contact_report(
    contacts: Contacts,
    shown: ContactPlotData,
    profile: AltitudeProfile | None,
    antennas: AntennaPlotData | None,
    daily: DailyFigure | None,
    counts: PassCounts,
) -> Report:
    scenario = contacts.scenario
    stations = counted(len(scenario.stations), "station")
    first, *others = *_tightest(contacts, daily), *_pictures(contacts, shown)
    sentences = contact_tables.contact_sentences(contacts)
    opening = [*checks_blocks(contacts.checks), first, Bullets(sentences)]
    blocks: list[Block] = [
        *(opening if contacts.checks else [Bullets(sentences, prominent=True), first]),
        Paragraph(f"Contacts over {stations}: {contact_tables.contact_heading(contacts)}."),
        *_worst_case(contacts, profile),
        *_antennas(contacts, antennas),
        *_data(contacts),
        Heading("Stations, in the window"),
        *contact_tables.network_blocks(contacts),
        *contact_tables.ranking_blocks(contacts, _MOST_STATIONS),
    ]
    if len(contacts.summary) <= _MOST_TABLE_ROWS:
        blocks += [Paragraph("Each station alone:"), contact_tables.station_table(contacts)]
    else:
        blocks.append(Paragraph("summary.csv has each station's own figures."))
    blocks += [
        *_counts(contacts, counts),
        *([Heading("When the contacts fall"), *others] if others else []),
        *_gaps(contacts, shown),
        Heading("Method"),
        Paragraph(
            "The worst day is the whole UTC day with the least contact. A gap is a time with no "
            "contact, also at an end of the window. A station with no count of antennas serves "
            "any number of satellites at once. Of several satellites, the pictures show the "
            "one with the median contact time."
        ),
    ]
    warnings = unsaid(contacts.warnings, blocks)
    blocks += record_blocks(contacts.run, contacts.checks, warnings, "passes --out DIR")
    return Report(f"Contacts: {scenario.name}", blocks)


def _tightest(contacts: Contacts, daily: DailyFigure | None) -> Iterator[Block]:
    if daily and len(daily.value):
        span = "mission" if contacts.scenario.mission_days else "window"
        caption = f"{check_subject(daily.check)}: the worst of each day of the {span}."
        data = daily, contacts.scenario.zone()
        yield picture("check", caption, pictures.through_mission, *data, size_in=(6.4, 3.2))


def _counts(contacts: Contacts, counts: PassCounts) -> Iterator[Block]:
    if not counts.by_peak.any():
        return
    yield Heading("Passes")
    yield Paragraph("The complete passes of the window, counted over all stations:")
    unit = TimeUnit.everyday([float(counts.duration_edges_s[-1])])
    for group, edges, rows in (
        ("by peak elevation, °", counts.peak_edges_deg, counts.by_peak),
        (f"by duration, {unit.name}", counts.duration_edges_s / unit.seconds, counts.by_duration),
    ):
        headers = (Header(f"{low:g} to {high:g}", True, group) for low, high in pairwise(edges))
        pairs = zip(contacts.scenario.min_elevation_deg, rows, strict=True)
        cells: Any = [[f"{theta_deg:g}", *(f"{n:,.0f}" for n in row)] for theta_deg, row in pairs]
        yield Table((Header("θ°", True, role="key"), *headers), cells)


def _worst_case(contacts: Contacts, profile: AltitudeProfile | None) -> Iterator[Block]:
    if not (rows := [row for row in contacts.worst_case if row["method"]]):
        return
    yield Heading("The worst case")
    yield Paragraph(
        "Each figure is the worst that the mission can have, from any node, phase and perigee and "
        "anywhere in the scenario's ranges. The figures need not come from the same launch."
        + "".join(f" Here {note}." for note in dict.fromkeys(row["note"] for row in rows) if note)
    )
    yield from worst_case_tables(rows[:_MOST_TABLE_ROWS])
    # The profile has every pass flown, so it could look safe beside a worst case that is not.
    ranges = contacts.scenario.uncertainty
    if profile and not (ranges.missed_passes or ranges.outage_s):
        caption = (
            f"{profile.satellite} at θ = {profile.min_elevation_deg:g}°: the worst case if the "
            "satellite kept each altitude for the whole mission."
        )
        size_in = 6.4, 5.2 if contacts.scenario.generation_rate_mbit_s else 3.4
        data = profile, contacts.scenario
        yield picture("worst-case", caption, against_altitude, *data, size_in=size_in)


def _antennas(contacts: Contacts, shown: AntennaPlotData | None) -> Iterator[Block]:
    if not shown:
        return
    scenario = contacts.scenario
    yield Heading("Antennas")
    if len(contacts.summary) <= _MOST_TABLE_ROWS:
        yield from contact_tables.antenna_blocks(contacts)
    hours = (shown.window_s[1] - shown.window_s[0]) / 3600
    rows = pictures.antenna_rows(shown, len(scenario.stations))
    stations = rows[-1][0] + 1
    caption = (
        f"The first {hours:.3g} hours of the schedule at θ = {scenario.min_elevation_deg[0]:g}°"
    )
    caption += f", at the first {stations} stations" * (stations < len(scenario.stations))
    caption += ". A colour is a satellite. Grey passes got no contact at that station."
    size_in = 6.4, 1.2 + 0.25 * len(rows)
    yield picture("antennas", caption, pictures.antennas, shown, scenario, size_in=size_in)


def _data(contacts: Contacts) -> Iterator[Block]:
    if contacts.scenario.rates_mbit_s:
        yield Heading("Data, in the window")
        yield from data_tables.data_blocks(contacts)
        yield from data_tables.textbook_blocks(contacts)


def _case(shown: ContactPlotData) -> str:
    return f"{shown.satellite} at θ = {shown.min_elevation_deg:g}°"


def _pictures(contacts: Contacts, shown: ContactPlotData) -> Iterator[Block]:
    """The one that shows the answer best comes first."""
    scenario = contacts.scenario
    if shown.store and len(shown.store.time_s):
        gap_s = float(np.diff(shown.gaps_s).max(initial=0))
        textbook_mbit = (scenario.generation_rate_mbit_s or 0) * gap_s
        caption = f"{_case(shown)}: its store, which starts empty."
        held = shown.store, textbook_mbit, scenario.zone()
        yield picture("store", caption, pictures.store, *held, size_in=(6.4, 3.2))
    yield from life_blocks(shown, scenario)
    if len(shown.day_s) and not shown.decay:
        caption = f"{_case(shown)}: its contact time with any station in each whole UTC day."
        yield picture("days", caption, pictures.by_day, shown, size_in=(6.4, 3.0))
    names = [station.name for station in scenario.stations]
    ranked = [row["station"] for row in contacts.ranking[: len(names)]] or names
    rows = {name: names.index(name) for name in ranked[:_MOST_STATIONS]}
    window_s = scenario.start_s, min(scenario.end_s, scenario.start_s + _TIMELINE_DAYS * DAY_S)
    caption = f"{_case(shown)}: the first {(window_s[1] - window_s[0]) / 3600:.3g} hours"
    caption += "." if len(rows) == len(names) else f", with {len(rows)} of the stations."
    data = shown.passes, rows, window_s, scenario.zone()
    yield picture(
        "timeline", caption, pictures.timeline, *data, size_in=(6.4, 1.5 + 0.25 * len(rows))
    )


def _gaps(contacts: Contacts, shown: ContactPlotData) -> Iterator[Block]:
    if not len(shown.gaps_s):
        return
    zone = contacts.scenario.zone()
    yield Heading("Gaps")
    caption = f"{_case(shown)}: each of its {counted(len(shown.gaps_s), 'gap')}, by its start."
    yield picture("gaps", caption, pictures.gaps, shown, zone, size_in=(6.4, 3.0))
    longest_s = shown.gaps_s[np.argsort(-np.diff(shown.gaps_s)[:, 0], stable=True)[:_LISTED_GAPS]]

    def moment(time_s: float) -> str:
        return f"{datetime.fromtimestamp(round(time_s), zone):%Y-%m-%d %H:%M:%S}"

    columns: Columns[list[float]] = (
        Column(f"from, {zone}", lambda gap_s: moment(gap_s[0])),
        Column("to", lambda gap_s: moment(gap_s[1])),
        Column("longest gaps", lambda gap_s: duration_words(gap_s[1] - gap_s[0])),
    )
    yield tables.table(longest_s.tolist(), columns)
