"""The exception and the warning that satvis raises, and the words that go in them."""

import difflib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

FEW_CHOICES = 15


class InputError(ValueError):
    """Bad input. The message says where it is, its value, and what is allowed."""


class SatvisWarning(UserWarning):
    """The library's form of what the command prints after `warning:`."""


def quoted(value: object) -> str:
    """A user's value, short and with control characters escaped."""
    text = f"{value:.12g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(word: str, choices: Iterable[str]) -> str:
    """' Did you mean ...?' when one of `choices` is close to `word`, else nothing."""
    known = {choice.casefold(): choice for choice in choices}
    word = word.casefold()[:100]
    close = difflib.get_close_matches(word, known, n=1) or [k for k in known if word and word in k]
    return f" Did you mean {quoted(known[close[0]])}?" if close else ""


def nearest(word: str, choices: Collection[str], page: str = "scenarios") -> str:
    """List the choices where they are few, and otherwise the nearest and where the rest are."""
    hint = suggestion(word, choices)
    if len(choices) <= FEW_CHOICES:
        return f"{hint} Allowed: {', '.join(choices)}"
    close = difflib.get_close_matches(word.casefold()[:100], choices, n=4, cutoff=0.5)
    others = ", ".join(key for key in close if quoted(key) not in hint)
    similar = f" Also near: {others}." if others else ""
    return f"{hint}{similar} The manual lists all that are allowed, in docs/{page}.md"


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put `where` in front of any InputError raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
