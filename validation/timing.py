"""Ratios from runs that alternate with their yardstick, so that both meet the same load."""

import time
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from satvis.base.arrays import Floats


class Ratio(NamedTuple):
    median: float
    least: float
    most: float

    @classmethod
    def of(cls, above: Floats, below: Floats) -> Self:
        return cls(*np.percentile(np.divide(above, below), (50, 0, 100)).tolist())

    def __str__(self) -> str:
        return "{} ({} to {})".format(*(f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in self))


def alternating(rounds: int, *works: Callable[[], object]) -> Floats:
    """Seconds, of shape (works, rounds)."""
    seconds = np.empty((len(works), rounds))
    for turn in range(rounds):
        for k, work in enumerate(works):
            start = time.perf_counter()
            work()
            seconds[k, turn] = time.perf_counter() - start
    return seconds
