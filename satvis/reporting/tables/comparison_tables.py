"""What `compare` says: the inputs, the checks and the figures that changed."""

from collections.abc import Iterator
from typing import Any

from satvis.base.wording import counted, figure_words, short_number
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Report, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.check_lines import bound_words, check_rule, check_subject, value_words
from satvis.reporting.tables.summary import warning_lines
from satvis.reporting.tables.tables import Column, Columns
from satvis.results.cases import grouped
from satvis.results.comparison import Change, Comparison
from satvis.values.quantities import QUANTITIES

SCREEN_ROWS = 12
_DIGEST_CHARACTERS = 12
_NOT_KEYS = {"table", "catalog_id", "quantity", "before", "after", "change_pct", "only_in"}
_OUTCOMES = {True: "passed", False: "FAILED", None: "absent"}
_ABSENT = "none"
_MOST_ROWS = 30


def comparison_sentences(comparison: Comparison) -> tuple[str, ...]:
    sentences = [broken_line(check) for check in comparison.broken]
    sentences += _one_sided_lines(comparison.checks)
    versions = comparison.before.version, comparison.after.version
    if None in versions:
        sentences.append("These results do not record their inputs.")
    elif versions[0] != versions[1]:
        lead = "The version" if comparison.inputs else "The inputs are the same. Only the version"
        sentences.append(f"{lead} of satvis differs: {versions[0]} before, {versions[1]} after.")
    if comparison.checks and comparison.passed:
        sentences.append("No check fails now that did not fail before.")
    counts = zip(comparison.unchanged, ("input", "check", "figure"), strict=True)
    same = ", ".join(counted(count, name) for count, name in counts if count)
    changes = comparison.inputs, comparison.checks, comparison.figures, comparison.unpaired
    if same:
        sentences.append(f"{'Unchanged' if any(changes) else 'Nothing changed'}: {same}.")
    return tuple(sentences)


def _one_sided_lines(checks: list[Change]) -> Iterator[str]:
    """A check that is gone does not fail the comparison, so it could go unseen."""
    if gone := sum(check["passed_after"] is None for check in checks):
        yield f"{counted(gone, 'check is', 'checks are')} no longer made."


def broken_line(check: Any) -> str:
    if check["passed_before"] is None:
        return f"A new check FAILS: {_check_name(check)}; it is {_figure(check, 'after')}."
    figures = f"it is {_figure(check, 'after')}, and was {_figure(check, 'before')}"
    return f"Check now FAILS: {_check_name(check)}; {figures}."


def _check_name(check: Any) -> str:
    scenario = f"{check['scenario']}: " if check.get("scenario") else ""
    has_rule = any(check[key] is not None for key in ("at_least", "at_most", "tolerance"))
    rule = _bound(check | {"expected": check["expected"] or 0}) if has_rule else ""
    return f"{scenario}{check_subject(check)} {rule}"


def _with_unit(check: Any) -> Any:
    """Give None for a quantity that only another release knows."""
    quantity = QUANTITIES.get(check["quantity"])
    return check | {"unit": quantity.unit} if quantity else None


def _bound(check: Any) -> str:
    known = _with_unit(check)
    return bound_words(known) if known else check_rule(check)


def _figure(check: Any, key: str) -> str:
    known = _with_unit(check)
    is_number = isinstance(check[key], int | float)
    return value_words(check[key], known) if known and is_number else _value(check[key])


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return short_number(value)
    return _ABSENT if value is None else str(value)


def _input(change: Change, side: str) -> str:
    value = change[side]
    if value and change["key"].startswith("file "):
        return f"sha256 {value[:_DIGEST_CHARACTERS]}"
    if isinstance(value, list):
        return ", ".join(map(_typed, value))
    return _typed(value)


def _typed(value: object) -> str:
    """An input keeps all its digits, or two that differ could look the same."""
    return f"{value:.12g}" if isinstance(value, float) else _value(value)


def _where(row: Change) -> str:
    keys = {key: value for key, value in row.items() if key not in _NOT_KEYS and value is not None}
    return ", ".join(_key_words(key, value) for key, value in keys.items())


def _case(row: Change) -> str:
    """Name a row without the model, the step or the formula, so that each case is listed once."""
    return _where(row | dict.fromkeys(("model", "step", "formula"))) or row["table"]


def _key_words(key: str, value: object) -> str:
    if key == "min_elevation_deg":
        return f"θ = {_typed(value)}°"
    return value if isinstance(value, str) else f"{key} {_typed(value)}"


def _amount(change: Change, side: str) -> str:
    amount = tables.Amount.of(change["quantity"])
    if not (amount and isinstance(change[side], int | float)):
        return _value(change[side])
    return figure_words(change[side], "s" if amount.is_time else "Mbit")


def figure_table(figures: list[Change]) -> Table:
    if len({row.get("satellite") for row in figures} - {None}) == 1:
        figures = [row | {"satellite": None} for row in figures]
    columns: Columns[Change] = (
        Column("figure", lambda row: f"{row['table']}: {row['quantity']}", role="key"),
        Column("of", _where, role="key"),
        Column("before", lambda row: _amount(row, "before"), "g"),
        Column("after", lambda row: _amount(row, "after"), "g"),
        Column("change %", lambda row: row["change_pct"], "+,.2f"),
    )
    return tables.table(figures, columns)


def _distinct(figures: list[Change]) -> list[Change]:
    """Show each quantity where it moved most, and only one of those that moved in step."""
    by_quantity = grouped(figures, lambda row: (row["table"], row["quantity"]))
    in_step = grouped(
        (changes[0] for changes in by_quantity.values()),
        lambda row: _where(row) if row["change_pct"] is None else f"{row['change_pct']:.3f}",
    )
    return [same[0] for same in in_step.values()]


def comparison_blocks(comparison: Comparison, most_rows: int = SCREEN_ROWS) -> Iterator[Block]:
    yield Paragraph(f"Before: {comparison.before.label}. After: {comparison.after.label}.")
    yield Bullets(comparison_sentences(comparison), prominent=True)

    def title(words: str, total: int, shown: int) -> Paragraph:
        return Paragraph(f"{words}{f' ({shown} of {total:,})' if total > shown else ''}:")

    if inputs := comparison.inputs:
        columns: Columns[Change] = (
            Column("input", lambda row: row["key"], role="key"),
            Column("before", lambda row: _input(row, "before")),
            Column("after", lambda row: _input(row, "after")),
        )
        yield title("Inputs that changed", len(inputs), most_rows)
        yield tables.table(inputs[:most_rows], columns)
    if comparison.checks:
        columns = (
            Column("check", _check_name, role="key"),
            Column("before", lambda row: _OUTCOMES[row["passed_before"]], group="outcome"),
            Column("after", lambda row: _OUTCOMES[row["passed_after"]], group="outcome"),
            Column("before", lambda row: _figure(row, "margin_before"), "g", "margin"),
            Column("after", lambda row: _figure(row, "margin_after"), "g", "margin"),
        )
        yield Paragraph("Checks that changed:")
        yield tables.table(comparison.checks, columns)
    if figures := _distinct(comparison.figures)[:most_rows]:
        yield title("The figures that moved most", len(comparison.figures), len(figures))
        yield figure_table(figures)
    if comparison.unpaired:
        places = grouped(comparison.unpaired, lambda row: (row["only_in"], _case(row)))
        lines = [f"Only {side}: {where}." for side, where in places]
        yield title("Rows with no match", len(lines), most_rows)
        yield Bullets(tuple(lines[:most_rows]))


def comparison_report(comparison: Comparison) -> Report:
    blocks: list[Block] = [*comparison_blocks(comparison, _MOST_ROWS)]
    if comparison.warnings:
        blocks.append(Bullets(tuple(warning_lines(comparison.warnings))))
    return Report("What changed between two plans", blocks)
