"""Small pieces of wording that every layer needs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_NAMED_WHEN_COLLAPSED = 3
_UNITS = ("days", 86_400), ("h", 3600), ("min", 60)
# A size of zero is given in megabytes.
_MEGABYTE_MBIT = 8
_DATA_UNITS = ("TB", 8e6), ("GB", 8000.0), ("MB", 8.0), ("kB", 0.008)
_A_FEW = 3
# From this size on, a figure's decimals say little.
LARGE = 1000
# Invisible, but part of ordinary spelling in Persian and Indic scripts.
_JOINERS = "\u200c\u200d"


def iso_time(time_s: float) -> str:
    """ISO 8601 UTC with milliseconds."""
    moment = UNIX_EPOCH + timedelta(milliseconds=round(time_s * 1000))
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def iso_date(time_s: float) -> str:
    return iso_time(time_s).partition("T")[0]


def short_time(time_s: float) -> str:
    """For people: without the parts that are zero."""
    return iso_time(time_s).replace(".000Z", "Z").removesuffix("T00:00:00Z")


def everyday_unit(seconds: float) -> tuple[str, int]:
    """The largest of which there are a few, and its seconds."""
    return next(((u, size_s) for u, size_s in _UNITS if seconds >= _A_FEW * size_s), ("s", 1))


def duration_words(seconds: float) -> str:
    unit, size_s = everyday_unit(seconds)
    return f"{seconds / size_s:,.1f} {unit}"


def data_unit(size_mbit: float) -> tuple[str, float]:
    """Give the largest unit of bytes of which there is one, and its megabits."""
    size_mbit = size_mbit or _MEGABYTE_MBIT
    return next((unit for unit in _DATA_UNITS if size_mbit >= unit[1]), _DATA_UNITS[-1])


def data_words(size_mbit: float) -> str:
    unit, unit_mbit = data_unit(abs(size_mbit))
    return f"{three_digits(size_mbit / unit_mbit)} {unit}"


def figure_words(value: float, unit: str) -> str:
    """Write seconds and megabits in the units that people use, and any other figure as it is."""
    size, _, rest = unit.partition(" ")
    if size == "s" and abs(value) >= 1:
        return f"{'-' * (value < 0)}{duration_words(abs(value))} {rest}".rstrip()
    if size == "Mbit":
        return f"{data_words(value)} {rest}".rstrip()
    return f"{short_number(value)} {unit}".replace(" %", "%").rstrip()


def rate_words(rate_mbit_s: float) -> str:
    if 0 < rate_mbit_s < 1:
        return f"{float(f'{1000 * rate_mbit_s:.3g}'):g} kbit/s"
    return f"{float(f'{rate_mbit_s:.3g}'):,g} Mbit/s"


def span_words(least_s: float, most_s: float) -> str:
    unit, size_s = everyday_unit(most_s)
    ends = dict.fromkeys(f"{seconds / size_s:,.1f}" for seconds in (least_s, most_s))
    return f"{' to '.join(ends)} {unit}"


def short_number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= LARGE else f"{value:.5g}"


def three_digits(value: float) -> str:
    """Write a number with at least three significant digits, and with no exponent."""
    decimals = 2 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:,.{max(decimals, 0)}f}"


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def listed_words(words: Sequence[str]) -> str:
    """Join words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


class _GroupedWarning(str):
    """A warning that can be collapsed with others of its group."""

    item: str
    group: "_Group"


class _Group(NamedTuple):
    summary: str
    template: str
    most_listed: int
    # Names the scenario, where a run has several.
    prefix: str = ""


def warning_group(
    items: Iterable[str], summary: str, template: str = "{}", most_listed: int = 5
) -> list[str]:
    """Word a warning for each item by `template`. `collapse_warnings` can sum them up."""
    warnings: list[str] = []
    for item in map(printable, items):
        warning = _GroupedWarning(template.replace("{}", item, 1))
        warning.item = item
        warning.group = _Group(summary, template, most_listed)
        warnings.append(warning)
    return warnings


def prefixed(name: str, warnings: Iterable[str]) -> Iterator[str]:
    """Put a scenario's name in front of each of its warnings, and keep their groups."""
    for warning in warnings:
        if isinstance(warning, _GroupedWarning):
            named = _GroupedWarning(f"{name}: {warning}")
            named.item = warning.item
            named.group = warning.group._replace(prefix=f"{name}: ")
            yield named
        else:
            yield f"{name}: {warning}"


def collapse_warnings(warnings: Iterable[str]) -> list[str]:
    """List the warnings of a group one by one while they are few, and otherwise in one line."""
    groups: dict[object, list[str]] = {}
    for warning in warnings:
        groups.setdefault(
            warning.group if isinstance(warning, _GroupedWarning) else warning, []
        ).append(warning)
    return [line for group in groups.values() for line in _collapsed(group)]


def _collapsed(group: list[str]) -> list[str]:
    members = [warning for warning in group if isinstance(warning, _GroupedWarning)]
    if not members or len(members) <= members[0].group.most_listed:
        return group
    summary, template, most_listed, prefix = members[0].group
    shown = [warning.item for warning in members[: min(_NAMED_WHEN_COLLAPSED, most_listed)]]
    text = f"{len(group):,} {summary}: {'; '.join(shown)}; and {len(group) - len(shown):,} more"
    return [prefix + template.replace("{}", text, 1)]


def printable(text: str) -> str:
    """One line, with nothing in it that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else "\ufffd" for c in text
    )
