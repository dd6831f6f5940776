"""How a command reads its arguments, so that none is dropped in silence."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from typer.core import TyperCommand, TyperGroup

_FILE_LISTS = ("--elements", "--ephemeris", "--stations")
_KEY_AND_VALUE = re.compile(r"\w+=")
_SCENARIO_START = re.compile(rb"^\W*version\W*=", re.MULTILINE)


def _as_a_switch(help_option: Any) -> Any:
    """With no metavar at all, some versions of Typer show --help as if it took a value."""
    if help_option:
        help_option.metavar = ""
    return help_option


class Group(TyperGroup):
    def get_help_option(self, ctx: Any) -> Any:
        return _as_a_switch(super().get_help_option(ctx))


class Command(TyperCommand):
    def get_help_option(self, ctx: Any) -> Any:
        return _as_a_switch(super().get_help_option(ctx))

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        args = _one_flag_for_each_value(args)
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        for flag, count in Counter(given).items():
            if count > 1 and not flag.multiple and not getattr(flag, "is_flag", True):
                from satvis.cli.streams import warn

                warn([f"{flag.opts[0]} is given {count} times and takes one value; using the last"])
        return super().parse_args(ctx, args)


def _one_flag_for_each_value(args: list[str]) -> list[str]:
    """Spread `--elements a b`, as a shell makes of `*.tle`. A scenario after it stays one."""
    spread: list[str] = []
    for text in args:
        flag = spread[-2] if len(spread) > 1 else None
        is_range = flag == "--uncertainty" and _KEY_AND_VALUE.match(text)
        if is_range or (flag in _FILE_LISTS and _is_data_file(text)):
            spread.append(spread[-2])
        spread.append(text)
    return spread


def _is_data_file(text: str) -> bool:
    path = Path(text)
    try:
        if text.startswith("-") or path.suffix.lower() == ".toml" or not path.is_file():
            return False
        with path.open("rb") as file:
            return not _SCENARIO_START.search(file.read(1 << 16).replace(b"\0", b""))
    except OSError:
        return False
