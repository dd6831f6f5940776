"""What `trade` says: its answer, and its table of designs."""

import re
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from satvis.base.wording import LARGE, counted, data_unit, data_words, everyday_unit
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import (
    bound_words,
    check_subject,
    margin_words,
    value_words,
)
from satvis.reporting.tables.columns import PCT
from satvis.reporting.tables.summary import describe
from satvis.reporting.tables.tables import Column
from satvis.results.cases import present
from satvis.results.decay import decay_sentences
from satvis.results.rows import DesignCheckRow
from satvis.results.trade import DesignRow, Trade, design_name

_MOST_REASONS = 3
_NOT_FIGURES = "passed", "margin_pct", "reentry", "error"
_UNITS = {
    "_deg": "°",
    "_pct": " %",
    "_mbit": " Mbit",
    "_mbit_s": " Mbit/s",
    "_deg_s": " °/s",
    "_hz_s": " Hz/s",
    "_mbit_per_day": " Mbit a day",
    "_per_day": " a day",
    "_kg_m2": " kg/m²",
    "_m2": " m²",
}


def trade_sentences(trade: Trade) -> tuple[str, ...]:
    designs = counted(len(trade.designs), "design")
    passing = sum(bool(row["passed"]) for row in trade.designs)
    if not trade.checks:
        span = "the worst case" if trade.scenario.mission_days else "the window"
        lead = f"These are {designs}, in {span}. Add [[checks]] to have the best one named."
    elif passing == 1:
        lead = f"The best design is {trade.name}: the only one that passes, of {designs}."
    elif trade.passed:
        lead = f"The best design is {trade.name}: the first of {passing:,} that pass, of {designs}."
    else:
        lead = f"Of {designs}, none passes every check. The nearest miss is {trade.name}."
    margins = (_margin(check, trade.named) for check in trade.checks)
    unbuilt = [
        f"{design_name({key: row[key] for key in trade.lists})} cannot be built: {row['error']}."
        for row in trade.designs
        if row["error"]
    ]
    if len(unbuilt) > _MOST_REASONS:
        unbuilt[_MOST_REASONS:] = [f"Nor can {len(unbuilt) - _MOST_REASONS:,} more."]
    return lead, *margins, *decay_sentences(trade.scenario), *unbuilt


def _margin(check: DesignCheckRow, design: DesignRow) -> str:
    subject = f"Its {check_subject(check)}"
    subject += " in the worst case" if check["judged_on"] == "mission" else ""
    rule = bound_words(check)
    value = design[check["column"]]
    margin = check["margin"]
    if value is None and design["reentry"]:
        verdict = "passes until then" if check["passed"] else "FAILS"
        return f"{subject} {verdict}: the satellite can re-enter on {design['reentry'][:10]}."
    if margin is None and design.get("backlog_mbit_per_day") and check["rows_without_value"]:
        growth = data_words(design["backlog_mbit_per_day"])
        return f"{subject} FAILS: the backlog grows without end, by {growth} a day."
    if margin is None:
        return f"{subject} FAILS: {check['note'] or 'there is nothing to measure'}."
    size = margin_words(check).replace("-", "").replace("+", "")
    outcome = f"a margin of {size}" if check["passed"] else f"it FAILS by {size}"
    note = f"; {check['note']}" if check["note"] else ""
    return f"{subject} is {value_words(value, check)}, and must be {rule}: {outcome}{note}."


def spoken(key: str) -> str:
    """A key ends in its unit, so it can head a column."""
    for ending, unit in _UNITS.items():
        if key.endswith(ending):
            return f"{key.removesuffix(ending).replace('_', ' ')}{unit}"
    return key.replace("_", " ")


class Scale(NamedTuple):
    label: str
    # Of the label's unit, in that of the key.
    size: float


def scale_of(key: str, most: float) -> Scale:
    """Give a time or an amount of data the unit that suits its greatest value."""
    if not (amount := tables.Amount.of(key)):
        return Scale(spoken(key), 1)
    unit, size = everyday_unit(most) if amount.is_time else data_unit(most)
    return Scale(f"{spoken(amount.stem)} {unit}{' a day' * amount.is_per_day}", size)


def design_table(trade: Trade) -> Table:
    def figure(key: str) -> Column[DesignRow]:
        values = present(row[key] for row in trade.designs)
        name = re.sub(r"_\d+$", "", key)
        if tables.Amount.of(name):
            label, size = scale_of(name, max(values, default=0))
            repeat = key[len(name) :].replace("_", " #")
            return Column(label + repeat, lambda row: row[key] and row[key] / size, ",.2f")
        is_whole = all(value % 1 == 0 for value in values) or max(values) >= LARGE
        return Column(spoken(key), itemgetter(key), ",.0f" if is_whole else ".3f")

    figures = [key for key in trade.named if key not in (*trade.lists, *_NOT_FIGURES)]
    columns: list[Column[DesignRow]] = [
        *(Column(spoken(key), itemgetter(key), ".10g", role="key") for key in trade.lists),
        *map(figure, figures),
    ]
    if trade.checks:
        columns += [
            Column("least margin %", itemgetter("margin_pct"), PCT),
            Column("passed", lambda row: "best" if row is trade.best else row["passed"]),
        ]
    if any(map(_remark, trade.designs)):
        columns.append(Column("remark", _remark))
    return tables.table(trade.designs, columns)


def _remark(row: DesignRow) -> str:
    if row["error"]:
        return "cannot be built"
    return f"re-enters {row['reentry'][:10]}" if row["reentry"] else ""


def trade_heading(trade: Trade) -> str:
    which = "That" if trade.checks else "The first"
    return f"{which} design of {trade.scenario.name}: {describe(trade.scenario)}."


def trade_blocks(trade: Trade) -> Iterator[Block]:
    yield Bullets(trade_sentences(trade))
    yield Paragraph(trade_heading(trade))
    yield design_table(trade)
