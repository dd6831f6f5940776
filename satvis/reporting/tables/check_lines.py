"""A check's outcome in words, and what `check` prints."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from satvis.base.wording import LARGE, counted, figure_words
from satvis.reporting.blocks.document import Block, Bullets, Paragraph, Table
from satvis.reporting.tables import tables
from satvis.reporting.tables.tables import Column
from satvis.results.checked import CheckedFile, Checks
from satvis.results.rows import CheckRow
from satvis.values.checks import Check
from satvis.values.link import ALLOWS_FOR
from satvis.values.quantities import QUANTITIES, Analysis

_MOST_SHOWN_PCT = 300
_SURVIVED = "no missed pass", "1 missed pass", "2 missed passes", "3 or more missed passes"


def check_subject(check: CheckRow) -> str:
    """Give its name, its quantity, and the rows that it selects."""
    scope = [
        name for name in (check["model"], check["formula"], check["station"]) if name is not None
    ]
    if check["min_elevation_deg"] is not None:
        scope.append(f"θ = {check['min_elevation_deg']:g}°")
    name = f"{check['name']}, " if check.get("name") else ""
    return name + check["quantity"] + (f" ({', '.join(scope)})" if scope else "")


def check_rule(check: CheckRow) -> str:
    bounds = {"at least": check["at_least"], "at most": check["at_most"]}
    rule = " and ".join(
        f"{name} {value:,.10g}" for name, value in bounds.items() if value is not None
    )
    return rule or f"within {check['tolerance']:g} of {check['expected']:,.10g}"


def check_line(check: CheckRow) -> str:
    parts = [f"{check_subject(check)} {bound_words(check)}", _found_words(check)]
    if (survived := check.get("missed_passes_survived")) is not None:
        parts.append(f"it survives {_SURVIVED[survived]}")
    if (risk_pct := check.get("failure_risk_pct")) is not None:
        value = check["confident_value"]
        holds = "no bound" if value is None else value_words(value, check)
        confidence = f"{check['confidence_pct']:g}% confidence"
        parts.append(f"its risk is {risk_pct:g}%, and {holds} holds with {confidence}")
    if not check["passed"] and check["margin"] is not None:
        # The margin follows the figure that it is of: the risk's, where the other keeps its bound.
        is_of_risk = risk_pct is not None and _keeps_its_bounds(check)
        parts[-1 if is_of_risk else 1] += f", a margin of {margin_words(check)}"
    outcome = "passed" if check["passed"] else "FAILED"
    return f"Check {outcome}: {'; '.join(filter(None, [*parts, check['note']]))}."


def _keeps_its_bounds(check: CheckRow) -> bool:
    bounds = Check(
        check["quantity"],
        tolerance=check["tolerance"],
        expected=check["expected"],
        at_least=check["at_least"],
        at_most=check["at_most"],
    )
    return check["worst"] is not None and bounds.excess(check["worst"]) <= 0


def value_words(value: float, check: CheckRow) -> str:
    """An error, or the formula's own figure, keeps its seconds and its digits."""
    if QUANTITIES[check["quantity"]].analysis == Analysis.CROSS_CHECK:
        return f"{value:z,.{1 if abs(value) >= LARGE else 4}f} {check['unit']}".replace(
            " %", "%"
        ).rstrip()
    return figure_words(value, check["unit"])


def bound_words(check: CheckRow) -> str:
    if (
        check["tolerance"] is not None
        or QUANTITIES[check["quantity"]].analysis == Analysis.CROSS_CHECK
    ):
        return check_rule(check)
    bounds = {"at least": check["at_least"], "at most": check["at_most"]}
    given = (f"{name} {value_words(v, check)}" for name, v in bounds.items() if v is not None)
    return " and ".join(given)


def judged_words(check: CheckRow) -> str:
    """Name the figure that was judged. In the window, a worst day is a day of the calendar."""
    quantity = QUANTITIES[check["quantity"]]
    if not quantity.figure:
        return "the worst value" if quantity.analysis == Analysis.CROSS_CHECK else "it"
    is_by_date = quantity.name != quantity.figure.name and check["judged_on"] == "window"
    if is_by_date and ALLOWS_FOR not in (check["note"] or ""):
        return quantity.figure.words.replace("any 24 h", "a UTC day")
    return quantity.figure.words


def _found_words(check: CheckRow) -> str:
    span = "in the window"
    quantity = QUANTITIES[check["quantity"]]
    if quantity.of_long_run or quantity.analysis == Analysis.LINK:
        span = "in the long run"
    if check["judged_on"] == "mission" and not quantity.of_long_run:
        span = "in the worst case"
    if check["worst"] is None:
        return span if check["judged_on"] == "mission" else "nothing to measure"
    return f"{span}, {judged_words(check)} is {value_words(check['worst'], check)}"


def checks_table(checks: Sequence[Any]) -> Table:
    """Set out the checks as a design review lists its requirements."""

    def text(header: str, cell: Callable[[Any], str], *keys: str) -> list[Column[Any]]:
        """A column is left out where no check has a value for it."""
        is_filled = all(any(check.get(key) is not None for check in checks) for key in keys)
        return [Column(header, cell)] * is_filled

    def figure(check: CheckRow) -> str:
        return tables.MISSING if check["worst"] is None else value_words(check["worst"], check)

    def survived(check: CheckRow) -> str:
        return {None: tables.MISSING, 3: "3 or more"}.get(
            n := check["missed_passes_survived"], str(n)
        )

    def subject(check: Any) -> str:
        words = judged_words(check).removeprefix("the ")
        words = words if QUANTITIES[check["quantity"]].figure else check["quantity"]
        return check_subject(check | {"quantity": words, "name": None})

    columns = [
        *text("scenario", lambda check: check["path"], "path"),
        *text("name", lambda check: check["name"] or "", "name"),
        *text("check", subject),
        *text("bound", bound_words),
        *text("figure", figure),
        *text(
            "margin",
            lambda check: tables.MISSING if check["margin"] is None else margin_words(check),
        ),
        *text("outcome", lambda check: "passed" if check["passed"] else "FAILED"),
        *text("missed passes survived", survived, "missed_passes_survived"),
        *(
            [Column("risk %", lambda check: check["failure_risk_pct"], "g")]
            * any(c["confidence_pct"] for c in checks)
        ),
    ]
    return tables.table(checks, columns)


def margin_words(check: CheckRow) -> str:
    """A share of the bound says little where the figure is many times off."""
    size = value_words(check["margin"] or 0, check).replace("%", " points")
    margin_pct = check["margin_pct"]
    is_shown = (
        margin_pct is not None and abs(margin_pct) < _MOST_SHOWN_PCT and check["unit"] != "dB"
    )
    return f"{size} ({margin_pct:+.1f}%)" if is_shown else size


def checks_blocks(result: Checks) -> Iterator[Block]:
    """Give a line for each file, then each check that failed or has a note, and then the tally."""
    lines = [
        *map(_file_line, result.files),
        *(f"{row['path']}: BROKEN." for row in result.errors),
        *(f"{row['path']}: passed over, as {row['message']}." for row in result.skipped),
    ]
    if lines:
        yield Bullets(tuple(lines))
    if noted := noted_lines(result):
        yield Bullets(noted)
    yield Paragraph(result.tally())


def noted_lines(result: Checks) -> tuple[str, ...]:
    noted = (check for check in result.checks if not check["passed"] or check["note"])
    return tuple(f"{check['path']}: {check_line(check)}" for check in noted)


def _file_line(file: CheckedFile) -> str:
    checks = counted(len(file.checks), "check")
    failed = sum(not check["passed"] for check in file.checks)
    return f"{file.path}: {f'{failed:,} of {checks} FAILED' if failed else f'{checks} passed'}."
