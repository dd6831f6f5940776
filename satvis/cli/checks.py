"""Checks on stderr, where stdout holds data."""

from collections.abc import Iterable

from satvis.cli.streams import say
from satvis.reporting.tables.summary import check_line
from satvis.results.rows import CheckRow


def say_checks(checks: Iterable[CheckRow]) -> None:
    """Those that failed, or passed on less than they were asked to judge."""
    for check in checks:
        if not check["passed"] or check["note"]:
            say(check_line(check))
