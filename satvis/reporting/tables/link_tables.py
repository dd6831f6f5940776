"""What `link` says."""

from collections.abc import Iterator, Sequence
from typing import Any

from satvis.base.wording import data_words, duration_words, listed_words, rate_words, three_digits
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import check_line
from satvis.reporting.tables.columns import PCT
from satvis.reporting.tables.tables import Column
from satvis.results.cases import case_of, present
from satvis.results.link import LinkCurves, Links
from satvis.values.formula import LINK_QUANTITIES

# The sentences on the radio are given for this many orbits x stations.
_MOST_CASES = 6


def _table(rows: Sequence[Any], columns: Sequence[Column[Any]]) -> Table:
    """With one station, its name leaves room for the figures."""
    table = tables.case_table(rows, columns)
    if len({row["station"] for row in rows}) > 1:
        return table
    at = [header.text for header in table.headers].index("station")
    headers = table.headers[:at] + table.headers[at + 1 :]
    return Table(headers, [cells[:at] + cells[at + 1 :] for cells in table.rows])


def _figure(
    header: str, key: str, group: str = "", scale: float = 1, spec: str = ""
) -> Column[Any]:
    def value(row: Any) -> object:
        if row[key] is None or spec:
            return row[key] and row[key] * scale
        return three_digits(row[key] * scale)

    return Column(header, value, spec or "g", group)


def greatest_table(result: Links, in_full: bool = False) -> Table:
    """On a screen, the textbook's figures show only as their errors."""
    columns = []
    for key, quantity in LINK_QUANTITIES.items():
        if any(row.get(key) is not None for row in result.links):
            group, scale = quantity.heading, quantity.scale
            columns.append(_figure("real", key, group, scale))
            if in_full or key == "max_range_km":
                columns.append(_figure("book", key.replace("max_", "formula_"), group, scale))
            if in_full or key != "max_delay_s":
                columns.append(_figure("off %", f"{quantity.stem}_error_pct", group, spec=PCT))
    return _table(result.links, columns)


def budget_table(result: Links) -> Table:
    columns = [
        _figure("path loss dB", "path_loss_db", spec=".1f"),
        _figure("C/N₀ dBHz", "cn0_dbhz", spec=".1f"),
        _figure("margin dB", "link_margin_db", spec="+.1f"),
        _figure("by the book", "formula_margin_db", spec="+.1f"),
        Column("highest rate", lambda row: rate_words(row["max_rate_mbit_s"] or 0), "g"),
    ]
    return _table(result.links, columns)


def formula_table(result: Links) -> Table:
    columns = [
        Column("formula", lambda row: row["formula"]),
        _figure("value", "value"),
        _figure("real", "greatest"),
        _figure("off %", "error_pct", spec=PCT),
    ]
    return _table(result.formulas, columns)


def verdict(result: Links) -> str:
    tolerance_pct = result.each[0].tolerance_pct
    failing = []
    for quantity in LINK_QUANTITIES.values():
        rows: list[Any] = result.links
        errors_pct = present(row[f"{quantity.stem}_error_pct"] for row in rows)
        worst_pct = max(errors_pct, key=abs, default=0)
        if abs(worst_pct) > tolerance_pct and quantity.stem != "delay":
            failing.append(f"{quantity.words} ({worst_pct:+,.0f}%)")
    if all(row["formula_holds"] is None for row in result.links):
        return "There is no pass to set the textbook against."
    if not failing:
        return f"The textbook holds: each figure is within {tolerance_pct:g}%."
    return f"The textbook is off by over {tolerance_pct:g}% for {listed_words(failing)}."


def radio_sentences(result: Links, curves: LinkCurves) -> Iterator[str]:
    radio, case = curves.radio, curves.case
    if not radio:
        return
    lead = f"{case['satellite']}, {case['station']}: " if result.curves[1:] else ""
    rate = rate_words(radio.modes[0].rate_mbit_s)
    needed_db = radio.required_margin_db
    row = next(row for row in result.links if case_of(row) == case_of(case))
    if (closing_deg := row["closing_elevation_deg"]) is None:
        short_db = needed_db - float(radio.margin_db(curves.range_km[-1]))
        yield (
            f"{lead}At {rate}, no elevation closes the link in every pass: even the highest is "
            f"{short_db:.1f} dB short of a margin of {needed_db:g} dB."
        )
    else:
        yield f"{lead}At {rate}, the link closes with {needed_db:g} dB above {closing_deg:.1f}°."
    best = next((b for b in result.best if case_of(b)[:-1] == case_of(case)[:-1]), None)
    if not best:
        return
    gap = duration_words(best["longest_gap_s"] or 0)
    lowest_gap = duration_words(best["lowest_elevation_gap_s"] or 0)
    cost = "" if gap == lowest_gap else f", against {lowest_gap} at {case['min_elevation_deg']:g}°"
    yield (
        f"The best fixed rate is {rate_words(best['data_rate_mbit_s'])} above "
        f"{best['min_elevation_deg']:g}°: {data_words(best['data_mbit_per_day'])} a day, with a "
        f"longest gap of {gap}{cost}."
    )
    given = "The radio's rates bring" if radio.modes[1:] else f"At {rate} it gets"
    data_mbit = best["radio_data_mbit_per_day"]
    gain = data_mbit / (best["data_mbit_per_day"] or 1)
    yield f"{given} {data_words(data_mbit)} a day, {gain:.2f} times that."


def link_sentences(result: Links) -> tuple[str, ...]:
    shown = result.curves[:_MOST_CASES]
    sentences = [text for curves in shown for text in radio_sentences(result, curves)]
    if sentences and result.curves[_MOST_CASES:]:
        sentences.append("The JSON format has the best θ and rate of the other cases.")
    return verdict(result), *sentences


def link_heading(result: Links) -> str:
    scenario = result.each[0]
    where = f" over {scenario.stations[0].name}" if len(scenario.stations) == 1 else ""
    span = "the worst case" if scenario.mission_days else "the long run"
    return f"The greatest figures of {span}{where}, beside the textbook's:"


def link_blocks(result: Links) -> Iterator[Block]:
    yield Paragraph(link_heading(result))
    yield greatest_table(result)
    if result.each[0].stations[0].radio:
        yield budget_table(result)
    if result.formulas:
        yield formula_table(result)
    yield Bullets((*link_sentences(result), *map(check_line, result.checks)))
