"""Tables whose cells stand between spaces, where a name may hold spaces too."""

import re
from collections.abc import Collection
from itertools import groupby

from satvis.inputs.text.units import DEGREES, METRES, spellings

# These belong to the number before them, and to no name.
_NOT_IN_NAMES = {*spellings(DEGREES), *spellings(METRES), "n", "s", "e", "w"}
_FRACTION = re.compile(r"\d[.,]\d")
_NUMBERING = {"no", "no.", "nr", "nr.", "num", "number", "index"}


def with_names_joined(cells: list[str], width: int) -> list[str]:
    """The row in `width` cells, if just one run of words accounts for its surplus."""
    surplus = len(cells) - width
    if surplus <= 0:
        return cells
    groups = groupby(range(len(cells)), lambda k: _is_word(cells[k]))
    runs = [list(run) for is_word, run in groups if is_word]
    runs = [run for run in runs if len(run) > surplus]
    if len(runs) != 1:
        return cells
    (run,) = runs
    # Among several columns of words, only the last of the row is sure to be the long one.
    if len(run) > surplus + 1 and run[-1] < len(cells) - 1:
        return cells
    first, last = run[-1] - surplus, run[-1]
    return [*cells[:first], " ".join(cells[first : last + 1]), *cells[last + 1 :]]


def _is_word(cell: str) -> bool:
    return not re.match(r"[-+.NSEW]?\d", cell) and cell.lower() not in _NOT_IN_NAMES


def heads_row_numbers(
    header: list[str], first: list[str], required: Collection[int]
) -> bool | None:
    """Whether the `#` that starts a header heads a column, or marks a comment. None if unsure.

    `required` are the positions of the coordinates in the header.
    """
    if len(first) < len(header) or not first[0].isdigit():
        return False
    as_comment = with_names_joined(first, len(header) - 1)
    if len(as_comment) >= len(header):
        return True
    # The row has a cell to spare: either a row number, or a word of a name.
    if_column = [first[k] for k in required]
    if_comment = [as_comment[k - 1] for k in required]
    if header[1].lower() in _NUMBERING:
        return False
    if if_column == if_comment or _likeness(if_column) > _likeness(if_comment):
        return True
    return False if _likeness(if_column) < _likeness(if_comment) else None


def _likeness(cells: list[str]) -> int:
    """Coordinates are numbers, and mostly have decimals."""
    if any(map(_is_word, cells)):
        return -1
    return sum(bool(_FRACTION.search(cell)) for cell in cells)
