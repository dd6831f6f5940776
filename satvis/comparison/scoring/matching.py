"""Pairing two lists of passes by time."""

import numpy as np

from satvis.base.arrays import Floats, Ints


def match_by_time(ours_s: Floats, theirs_s: Floats, within_s: float) -> tuple[Ints, Ints]:
    """Indices of the pairs that are each other's nearest and close enough. Both lists ascend."""
    if not len(ours_s) or not len(theirs_s):
        return np.empty(0, np.intp), np.empty(0, np.intp)
    partner = _nearest(ours_s, theirs_s)
    back = _nearest(theirs_s, ours_s)
    mutual = back[partner] == np.arange(len(ours_s))
    paired = np.flatnonzero(mutual & (np.abs(theirs_s[partner] - ours_s) <= within_s))
    return paired, partner[paired]


def _nearest(times_s: Floats, among_s: Floats) -> Ints:
    return np.asarray(np.searchsorted((among_s[:-1] + among_s[1:]) / 2, times_s))
