"""Bracketed roots of many functions at once."""

from collections.abc import Callable

import numpy as np

from satvis.base.arrays import Floats, Ints

Function = Callable[[Floats], Floats]

_MAX_ROUNDS = 100


def find_roots(
    functions: Callable[[Ints], Function],
    bracket: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    tolerance: float,
) -> Floats:
    """One root in each bracket, by Chandrupatla's method (Adv. Eng. Software 28(3), 1997).

    `functions(rows)` gives the function of those rows, so that solved rows can be dropped.
    `values` at the two ends differ in being above zero. Each bracket shrinks below
    `tolerance` whatever the function, and a last linear step lands inside it.
    """
    a, b = bracket
    fa, fb = values
    roots = np.empty(len(a))
    rows = np.arange(len(a))
    if not len(rows):
        return roots
    function = functions(rows)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = _linear_share(fa, fb)
        for _ in range(_MAX_ROUNDS):
            least = np.minimum(0.45 * tolerance / np.abs(b - a), 0.5)
            x = a + np.minimum(np.maximum(share, least), 1 - least) * (b - a)
            fx = function(x)
            same_side = (fx > 0) == (fa > 0)
            c = np.where(same_side, a, b)
            fc = np.where(same_side, fa, fb)
            b = np.where(same_side, b, a)
            fb = np.where(same_side, fb, fa)
            a = x
            fa = fx
            wide = np.abs(b - a) > tolerance
            if 2 * np.count_nonzero(wide) < len(rows):
                roots[rows] = a + _linear_share(fa, fb) * (b - a)
                rows, a, b, c, fa, fb, fc = (v[wide] for v in (rows, a, b, c, fa, fb, fc))
                if not len(rows):
                    break
                function = functions(rows)
            xi = (a - b) / (c - b)
            phi = (fa - fb) / (fc - fb)
            parabola = fa / (fc - fb) * (fc / (fa - fb) + (c - a) / (b - a) * fb / (fc - fa))
            share = np.where((phi * phi < xi) & ((1 - phi) ** 2 < 1 - xi), parabola, 0.5)
        roots[rows] = a
    return roots


def _linear_share(fa: Floats, fb: Floats) -> Floats:
    share = fa / (fa - fb)
    return np.where((share >= 0) & (share <= 1), share, 0.5)
