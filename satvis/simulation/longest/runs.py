"""The longest run above zero in each row of even samples."""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Floats, Ints

_CUBIC_POINTS = 4
# From four samples to the terms of the cubic through them, at 0, 1, 2 and 3.
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(float(_CUBIC_POINTS)), increasing=True))
# From a straight line's root, this many rounds of Newton's method reach the cubic's own error.
_NEWTON_ROUNDS = 2


class Runs(NamedTuple):
    """In steps between samples. The length is zero where there is no run."""

    length: Floats
    middle: Floats


def longest_runs(excess: Floats, *, exact: bool) -> Runs:
    """For each row, along the last axis.

    An edge lies on the straight line between two samples, or if `exact`, on a cubic through four.
    """
    *shape, count = excess.shape
    excess = excess.reshape(-1, count)
    # With a sample below zero at both ends of each row, its edges alternate: rise, set.
    above = np.zeros((len(excess), count + 2), bool)
    np.greater(excess, 0, out=above[:, 1:-1])
    edge = np.flatnonzero(above.ravel()[1:] != above.ravel()[:-1])
    row = edge // (count + 2)
    sample_before = edge - row * (count + 2) - 1

    # An edge at an end of its row stays there. Any other lies between two samples.
    at = np.clip(sample_before, 0, count - 1).astype(float)
    inner = np.flatnonzero((sample_before >= 0) & (sample_before < count - 1))
    at[inner] += _root_share(excess, row[inner], sample_before[inner], exact)

    start = at[::2]
    length = at[1::2] - start
    row = row[::2]
    longest = np.zeros(len(excess))
    np.maximum.at(longest, row, length)
    wins = length == longest[row]
    middle = np.zeros(len(excess))
    middle[row[wins]] = start[wins] + length[wins] / 2
    return Runs(longest.reshape(shape), middle.reshape(shape))


def _root_share(excess: Floats, row: Ints, before: Ints, exact: bool) -> Floats:
    """How far into the step after each sample `before` the excess is zero."""
    count = excess.shape[1]
    early = excess.take(row * count + before)
    late = excess.take(row * count + before + 1)
    straight: Floats = early / (early - late)
    if not exact:
        return straight
    first = np.clip(before - 1, 0, count - _CUBIC_POINTS)
    a, b, c, d = _TO_CUBIC @ excess.take(row * count + first + np.arange(_CUBIC_POINTS)[:, None])
    step_start = before - first
    u = step_start + straight
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(_NEWTON_ROUNDS):
            u -= (a + u * (b + u * (c + u * d))) / (b + u * (2 * c + 3 * u * d))
    # Beside a grazing peak, Newton's method can leave the step.
    inside = (u >= step_start) & (u <= step_start + 1)
    return np.where(inside, u - step_start, straight)
