"""What an option is, and the one way in which a table of them is read.

An option is a field of a dataclass in `settings`. Its flag, its scenario key, its library keyword,
its entry in a recorded scenario and its lines in the manual are all derived from that field.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from typing import Any

from satvis.base import limits
from satvis.base.errors import InputError, nearest, quoted
from satvis.base.limits import Range
from satvis.base.wording import printable
from satvis.inputs.text import values

# Gives a key's name as the user knows it: a flag, or a file and its key.
Label = Callable[[str], str]
REQUIRED = MISSING
_MOST_FAULTS = 12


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


def read_keys(
    table: type[Any], raw: Mapping[str, object], label: Label = str, outer: Sequence[str] = ()
) -> dict[str, Any]:
    """Check the keys that are given, and name all that are bad at once.

    `outer` are the keys that belong above the table.
    """
    options = options_of(table)
    faults = []
    for key in (str(key) for key in raw if key not in options):
        hint = " Top-level keys go above the first [[table]]." if key in outer else ""
        faults.append(f"{label(key)}: unknown key.{hint or nearest(key, options)}")
    # A misspelt key would also show up as a missing one.
    required = [] if faults else [f.name for f in fields(table) if f.default is REQUIRED]
    faults += [f"{label(key)}: this key is required" for key in required if key not in raw]
    found = {
        key: _read(declared.value, raw[key], label(key), faults)
        for key, declared in options.items()
        if key in raw
    }
    if faults:
        raise _BadKeys(faults)
    return found


class _BadKeys(InputError):
    def __init__(self, faults: list[str]) -> None:
        listed = [f"({k}) {fault.rstrip('.')}." for k, fault in enumerate(faults[:_MOST_FAULTS], 1)]
        super().__init__(
            f"{len(faults)} keys are bad: {' '.join(listed)}" if faults[1:] else faults[0]
        )
        self.faults = faults

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


def _read(value: Value, raw: object, where: str, faults: list[str]) -> Any:
    """Give None for a value that is bad, and add what is wrong with it to `faults`."""
    try:
        if value.items is None:
            return value.parse(raw)
        items = value.items(raw)
    except InputError as error:
        faults += [f"{where}: {fault}" for fault in getattr(error, "faults", [error])]
        return None
    each = replace(value, items=None)
    return tuple(_read(each, item, f"{where} #{k}", faults) for k, item in enumerate(items, 1))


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
