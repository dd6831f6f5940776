"""Picking by name, with wildcards."""

import re
from collections.abc import Collection, Sequence
from fnmatch import fnmatchcase


def named(text: str, names: Sequence[Collection[str]]) -> list[int]:
    """The entries that have this name, or else one that it matches. `names` are case-folded."""
    wanted = text.casefold()
    found = [k for k, known in enumerate(names) if wanted in known]
    if found or not re.search(r"[*?]", wanted):
        return found
    pattern = wanted.replace("[", "[[]")  # Names hold brackets.
    return [k for k, known in enumerate(names) if any(fnmatchcase(n, pattern) for n in known)]
