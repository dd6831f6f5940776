"""Small pieces of wording that every layer needs."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NAMED_WHEN_FOLDED = 3
# Invisible, but part of ordinary spelling in Persian and Indic scripts.
_JOINERS = "\u200c\u200d"


def iso_time(time_s: float) -> str:
    """ISO 8601 UTC with milliseconds."""
    moment = UNIX_EPOCH + timedelta(milliseconds=round(time_s * 1000))
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def folded(lines: Sequence[str], summary: str, *, unfolded: int = 5) -> list[str]:
    """Like warnings: each on its own while they are few, else one line with some examples."""
    if len(lines) <= unfolded:
        return list(lines)
    shown = lines[: min(_NAMED_WHEN_FOLDED, unfolded)]
    return [f"{len(lines):,} {summary}: {'; '.join(shown)}; and {len(lines) - len(shown):,} more"]


def printable(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "\ufffd" for c in text
    )
