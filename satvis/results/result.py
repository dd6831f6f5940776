"""How a result shows itself in a notebook.

Results know nothing of reporting, which registers here the HTML of each kind.
"""

from collections.abc import Sequence
from functools import singledispatch

from satvis.base.wording import counted
from satvis.results.rows import CheckRow


@singledispatch
def as_html(result: object) -> str | None:
    """With None, a notebook shows the `repr`."""
    return None


class Shown:
    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return as_html(self)


def brief(
    result: object, name: str, size: str, checks: Sequence[CheckRow], warnings: Sequence[str]
) -> str:
    """The first line of a `repr`."""
    passed = all(check["passed"] for check in checks)
    outcome = ["checks passed" if passed else "a check FAILED"] if checks else []
    parts = size, *outcome, counted(len(warnings), "warning")
    return f"{type(result).__name__} of {name!r}: {', '.join(parts)}"
