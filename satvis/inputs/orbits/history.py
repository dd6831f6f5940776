"""Which of a satellite's element sets serves when."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal

from satvis.values.orbit import ElementSet, History

ElementChoice = Literal["nearest", "latest", "single"]

# A TLE gives its epoch to 0.864 ms.
_SAME_EPOCH_S = 0.0005
# A set that would serve for less is passed over.
_SHORTEST_USE_S = 60.0


def by_epoch(sets: Sequence[ElementSet]) -> list[ElementSet]:
    """Of sets with one epoch, the later issue; failing that, the later in the files."""
    kept: list[ElementSet] = []
    for elements in sorted(sets, key=lambda s: s.epoch_s):
        if not kept or elements.epoch_s - kept[-1].epoch_s > _SAME_EPOCH_S:
            kept.append(elements)
        elif elements.issue >= kept[-1].issue:
            kept[-1] = elements
    return kept


def history(sets: list[ElementSet], choice: ElementChoice) -> ElementSet | History:
    """`sets` are in order of epoch."""
    if len(sets) == 1:
        return sets[0]
    changes_s = [
        new.epoch_s if choice == "latest" else (old.epoch_s + new.epoch_s) / 2
        for old, new in pairwise(sets)
    ]
    kept = [sets[0]]
    kept_s = list[float]()
    for elements, change_s in zip(sets[1:], changes_s, strict=True):
        if kept_s and change_s - kept_s[-1] < _SHORTEST_USE_S:
            kept[-1] = elements
        else:
            kept.append(elements)
            kept_s.append(change_s)
    name = re.sub(r" \[Segment \d+\]$", "", sets[-1].name)
    return History(name, sets[-1].catalog_id, tuple(kept), tuple(kept_s))
