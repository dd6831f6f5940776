"""What an option is, and the one way in which a table of them is read.

An option is a field of a dataclass in `settings`. Its flag, its scenario key, its library keyword,
its entry in a recorded scenario and its lines in the manual are all derived from that field.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, located, nearest, quoted
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.inputs.text import values

# Gives a key's name as the user knows it: a flag, or a file and its key.
Label = Callable[[str], str]
REQUIRED = MISSING


@dataclass(frozen=True)
class Value:
    """A kind of value: how it is read, and what is allowed in words for the manual."""

    parse: Callable[[Any], object]
    allowed: str
    # For a list, what splits it. `parse` then reads each item.
    items: Callable[[object], Sequence[object]] | None = None
    # A recorded scenario writes these back in a form of their own.
    names_files: bool = False
    is_time: bool = False
    # Of a number: what a range of them may run over.
    numbers: Range | None = None


@dataclass(frozen=True)
class Group:
    """The commands that take a flag, and its heading in their help if they share one."""

    commands: tuple[str, ...]
    heading: str | None = None


@dataclass(frozen=True)
class Option:
    value: Value
    # As the help shows it: "--altitude KM", or "--star" for a switch. Empty for no flag.
    usage: str
    help: str
    group: Group
    # Whether the flag adds up when it is repeated.
    repeats: bool

    @property
    def flag(self) -> str:
        return self.usage.partition(" ")[0]

    @property
    def metavar(self) -> str:
        return self.usage.partition(" ")[2]


_NO_FLAG = Group(())


def option(
    value: Value,
    usage: str = "",
    help: str = "",
    group: Group = _NO_FLAG,
    *,
    default: object = None,
    repeats: bool = False,
) -> Any:
    """A dataclass field that is an option."""
    return field(default=default, metadata={"option": Option(value, usage, help, group, repeats)})


def options_of(table: type[Any]) -> dict[str, Option]:
    """By key, in the order in which they are declared."""
    return {declared.name: declared.metadata["option"] for declared in fields(table)}


def read_keys(table: type[Any], raw: Mapping[str, object], label: Label = str) -> dict[str, Any]:
    """The values of the keys that are given, each checked."""
    options = options_of(table)
    # First, as a misspelt key would also show up as a missing one.
    require_known(table, raw, label)
    found = {}
    for declared in fields(table):
        if declared.name in raw:
            found[declared.name] = _read(
                options[declared.name].value, raw[declared.name], label(declared.name)
            )
        elif declared.default is REQUIRED:
            raise InputError(f"{label(declared.name)}: this key is required")
    return found


def require_known(
    table: type[Any], raw: Mapping[str, object], label: Label = str, outer: Sequence[str] = ()
) -> None:
    """`outer` are the keys that belong above the table."""
    known = options_of(table)
    for key in (str(key) for key in raw if key not in known):
        hint = " Top-level keys go above the first [[table]]." if key in outer else ""
        raise InputError(f"{label(key)}: unknown key.{hint or nearest(key, known)}")


def _read(value: Value, raw: object, where: str) -> object:
    with located(where):
        if value.items is None:
            return value.parse(raw)
        items = value.items(raw)
    found = []
    for number, item in enumerate(items, start=1):
        with located(f"{where} #{number}"):
            found.append(value.parse(item))
    return tuple(found)


def listed(value: object, limit: int = limits.LIST_VALUES) -> list[Any]:
    """One value does for a list of one."""
    items = list(value) if isinstance(value, list | tuple) else [value]
    limits.require_at_most(len(items), limit, "the length of the list", "use fewer")
    return items


def of_type(value: object, wanted: type, allowed: str) -> Any:
    if not isinstance(value, wanted):
        raise InputError(f"{quoted(value)} has the wrong type; allowed: {allowed}")
    return value


def number(allowed: Range) -> Value:
    return Value(lambda value: values.number(value, allowed), str(allowed), numbers=allowed)


def whole_number(allowed: Range) -> Value:
    return Value(lambda value: values.whole_number(value, allowed), f"a whole number, {allowed}")


def choice(choices: Sequence[str]) -> Value:
    return Value(lambda value: values.choice(value, choices), ", ".join(choices))


def _path(value: object) -> str:
    if not isinstance(value, str | os.PathLike) or not str(value) or "\0" in str(value):
        raise InputError(f"{quoted(value)} is not a path; allowed: the name of a file")
    return str(value)


def _paths(value: object) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(_path, listed(value))))


SWITCH = Value(lambda value: of_type(value, bool, "true or false"), "true or false")
TEXT = Value(lambda value: printable(of_type(value, str, "text")), "text")
NAME = Value(values.name, "text")
NAMES = Value(values.name, "a list of names", listed)
PATH = Value(_path, "a path", names_files=True)
PATHS = Value(_paths, "a path, or a list of them", names_files=True)
