"""A check's outcome in words, and what `check` prints."""

from collections.abc import Iterator

from satvis.base.wording import LARGE, counted, short_number
from satvis.reporting.blocks.document import Block, Bullets, Paragraph
from satvis.results.checked import CheckedFile, Checks
from satvis.results.rows import CheckRow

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
    worst = check["worst"]
    decimals = 1 if abs(worst or 0) >= LARGE else 4
    found = "nothing to measure" if worst is None else f"worst {worst:z,.{decimals}f}"
    outcome = "passed" if check["passed"] else "FAILED"
    if check["judged_on"] == "mission":
        found = (
            found.replace("worst ", "over the mission, worst ")
            if worst is not None
            else "over the mission"
        )
    if not check["passed"] and check["margin"] is not None:
        found += f", a margin of {margin_words(check)}"
    if (survived := check.get("missed_passes_survived")) is not None:
        found += f"; survives {_SURVIVED[survived]}"
    if (risk_pct := check.get("failure_risk_pct")) is not None:
        value = check["confident_value"]
        holds = "no bound" if value is None else short_number(value)
        confidence = f"{check['confidence_pct']:g}% confidence"
        found += f"; a risk of {risk_pct:g}%, and {holds} holds with {confidence}"
    note = f"; {check['note']}" if check["note"] else ""
    return f"Check {outcome}: {check_subject(check)} {check_rule(check)}; {found}{note}."


def margin_words(check: CheckRow) -> str:
    size = f"{short_number(check['margin'] or 0)} {check['unit']}".replace(" %", " points").strip()
    return size if check["margin_pct"] is None else f"{size} ({check['margin_pct']:+.1f}%)"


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
