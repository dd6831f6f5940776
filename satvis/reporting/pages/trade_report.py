"""What a trade's report says."""

from collections.abc import Iterator

from satvis.base.wording import counted
from satvis.reporting.blocks.document import Block, Bullets, Heading, Paragraph, Picture, Report
from satvis.reporting.pages.sections import record_blocks
from satvis.reporting.pictures.canvas import picture
from satvis.reporting.pictures.designs import against_key, design_map
from satvis.reporting.tables.check_lines import bound_words, check_subject
from satvis.reporting.tables.trade_tables import design_table, trade_heading, trade_sentences
from satvis.results.trade import Trade, choice_words, design_name

_MOST_PICTURES = 12
_MOST_ROWS = 200
# A longer list is shown by its ends.
_MOST_LISTED = 8


def trade_report(trade: Trade) -> Report:
    pictures = list(_pictures(trade))
    table = design_table(trade)
    blocks: list[Block] = [
        Bullets(trade_sentences(trade), prominent=True),
        *pictures[:1],
        Paragraph(trade_heading(trade) + (" It is in best.toml." if trade.best else "")),
        *pictures[1:],
        Heading("Designs"),
        table if len(table.rows) <= _MOST_ROWS else Paragraph("designs.csv has every design."),
        Heading("Method"),
        Paragraph(
            f"Every combination was tried, of {_lists(trade)}. They are in order of "
            "preference, and the first key counts most. A quantity is that of the worst satellite, "
            "station and θ that its check selects. A margin in percent is relative to the bound. "
            "The rest of this report is about the design that is named at its top."
        ),
        *record_blocks(trade.run, trade.checks, trade.warnings, "check"),
    ]
    return Report(f"Trade: {trade.scenario.name}", blocks)


def _lists(trade: Trade) -> str:
    parts = []
    for key, choices in trade.lists.items():
        words = [choice_words(choice) for choice in choices]
        ends = f"{counted(len(words), 'value')} from {words[0]} to {words[-1]}"
        parts.append(f"{key} ({', '.join(words) if len(words) <= _MOST_LISTED else ends})")
    return " and ".join(parts)


def _pictures(trade: Trade) -> Iterator[Picture]:
    """One for each check, the tightest first. Keys past the second stay as in the named design."""
    keys = [key for key, choices in trade.lists.items() if len(choices) > 1] or [*trade.lists][:1]
    held = {key: trade.named[key] for key in keys[2:]}
    rows = [row for row in trade.designs if all(row[key] == held[key] for key in held)]
    scope = f", with {design_name(held)}" if held else ""
    checks = sorted(trade.checks, key=lambda check: (check["passed"], check["margin_pct"] or 0))
    for number, check in enumerate(checks[:_MOST_PICTURES], start=1):
        caption = f"{check_subject(check)} must be {bound_words(check)}{scope}."
        if len(keys) == 1:
            yield picture(f"check-{number}", caption, against_key, trade, check, keys[0])
        else:
            data = trade, rows, check, *keys[:2]
            yield picture(f"check-{number}", caption, design_map, *data, size_in=(6.4, 4.6))
