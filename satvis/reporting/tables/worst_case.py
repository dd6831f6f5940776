"""What `passes --summary` says of the worst case: one sentence, and a table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from satvis.base.wording import data_words, duration_words
from satvis.reporting.blocks.document import Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.tables import Column, Columns, TimeUnit
from satvis.results.cases import grouped, present
from satvis.results.contacts import Contacts
from satvis.values.figures import FIGURES


def worst_rows(contacts: Contacts) -> list[dict[str, Any]]:
    """Give each θ the worst of its orbits."""
    claimed = (row for row in contacts.worst_case if row["method"])
    rows = []
    for same in grouped(claimed, lambda row: row["min_elevation_deg"]).values():
        orbit_rows: list[Any] = same
        worst = {
            figure.name: max((row[figure.name] for row in orbit_rows), key=figure.badness)
            for figure in FIGURES
        }
        worst["reentry"] = min(present(row["reentry"] for row in orbit_rows), default=None)
        rows.append(orbit_rows[0] | worst)
    return rows


def worst_case_sentence(contacts: Contacts) -> list[str]:
    """Sum up the worst case at the first θ, or say why there is none."""
    if not contacts.worst_case:
        return []
    if not (rows := worst_rows(contacts)):
        return [f"No worst case is claimed, as {contacts.worst_case[0]['note']}."]
    row = rows[0]
    days = "1 day" if row["mission_days"] == 1 else f"{row['mission_days']:.6g} days"
    notes = present(case["note"] for case in contacts.worst_case if case["method"])
    lead = f"In the worst case of {days}"
    method = "".join(f" {note[0].upper()}{note[1:]}." for note in notes[:1])
    if row["reentry"]:
        mean = duration_words(row["contact_s_per_day"])
        first = min(contacts.worst_case, key=lambda case: case["reentry"] or "never")
        date = f"{row['reentry'][:10]} ({first['reentry_launch']})"
        return [f"{lead}, it re-enters on {date}, which leaves {mean} a day.{method}"]
    parts = [f"there is {duration_words(row['contact_s_per_day'])} of contact a day"]
    if row["worst_24h_s"] is not None:
        parts[0] += f" and {duration_words(row['worst_24h_s'])} in any 24 h"
    if row["longest_gap_s"]:
        parts.append(f"the longest gap is {duration_words(row['longest_gap_s'])}")
    if contacts.scenario.generation_rate_mbit_s:
        peak_mbit = row["peak_storage_mbit"]
        parts.append(
            "the backlog grows without end"
            if peak_mbit is None
            else f"the store peaks at {data_words(peak_mbit)}"
        )
    *others, last = parts
    sentence = f"{lead}, {', '.join(others)}{', and ' if others else ''}{last}.{method}"
    return [sentence, *_free_antennas_sentence(contacts)]


def _free_antennas_sentence(contacts: Contacts) -> list[str]:
    rows = contacts.free_antennas[:: len(contacts.scenario.min_elevation_deg)]
    if not rows:
        return []
    contact = duration_words(min(row["contact_s_per_day"] or 0 for row in rows))
    gap_s = max(row["longest_gap_s"] or 0 for row in rows)
    gap = f"a longest gap of {duration_words(gap_s)}" if gap_s else "no gap"
    return [f"With free antennas, the worst case is {contact} of contact a day and {gap}."]


def worst_case_tables(rows: Sequence[Any]) -> Iterator[Table]:
    """Give a table of the contact, and one of the data if there is any."""

    def time_column(header: str, key: str, group: str = "") -> Column[Any]:
        unit = TimeUnit.everyday(case.get(key) for case in rows)
        return Column(f"{header} {unit.name}", lambda row: unit.of(row[key]), unit.spec(0), group)

    def data_column(header: str, key: str, group: str = "") -> Column[Any]:
        return tables.data_column(header, lambda row: row[key], rows, group)

    has_orbits = len({row["satellite"] for row in rows}) > 1
    keys: Columns[Any] = [
        *([Column("orbit", lambda row: row["satellite"], role="key")] if has_orbits else []),
        Column("θ°", lambda row: row["min_elevation_deg"], "g", role="key"),
    ]
    contact = [
        time_column("a day,", "contact_s_per_day", "least contact"),
        time_column("any 24 h,", "worst_24h_s", "least contact"),
        time_column("longest gap", "longest_gap_s"),
        replace(time_column("first contact", "first_contact_s"), role="detail"),
        Column("fewest passes in 24 h", lambda row: row["worst_24h_passes"], "d", role="detail"),
    ]
    data = [
        data_column("a day, {}", "data_mbit_per_day", "least data"),
        data_column("any 24 h, {}", "worst_24h_mbit", "least data"),
        data_column("peak storage {}", "peak_storage_mbit"),
        replace(time_column("longest latency", "max_latency_s"), role="detail"),
    ]
    for columns in (contact, data):
        if filled := [c for c in columns if any(c.value(row) is not None for row in rows)]:
            yield tables.table(rows, [*keys, *filled])
