"""Polynomials through the states of an ephemeris."""

import numpy as np

from satvis.base.arrays import Floats
from satvis.values.orbit import Arc

# Lagrange's polynomial takes this many positions, and Hermite's half as many with velocities.
TERMS = 12
_TIMES_AT_ONCE = 8000


def interpolated_km(arc: Arc, offset_s: Floats, origin_s: float) -> tuple[Floats, Floats]:
    """Positions at TAI `origin_s` + `offset_s`, and the size of their last two terms.

    That size is an estimate of the error.
    """
    parts = np.array_split(offset_s, len(offset_s) // _TIMES_AT_ONCE + 1)
    position_km, error_km = zip(*(_newton(arc, part, origin_s) for part in parts), strict=True)
    return np.hstack(position_km), np.hstack(error_km)


def _newton(arc: Arc, offset_s: Floats, origin_s: float) -> tuple[Floats, Floats]:
    uses = 1 if arc.velocity_km_s is None else 2
    states = len(arc.tai_s)
    count = min(TERMS // uses, states)
    step = np.clip(np.searchsorted(arc.tai_s, origin_s + offset_s) - 1, 0, states - 2)
    step, owner = np.unique(step, return_inverse=True)
    index = np.clip(step - count // 2 + 1, 0, states - count) + np.arange(count)[:, None]
    # Nearest first, so that the terms shrink.
    index = np.take_along_axis(index, np.argsort(np.abs(index - step - 0.5), 0, stable=True), 0)
    index = np.repeat(index, uses, axis=0)

    node_s = arc.tai_s[index] - origin_s
    terms_km = arc.position_km[:, index]
    for order in range(1, len(index)):
        width_s = node_s[order:] - node_s[:-order]
        change_km = terms_km[:, order:] - terms_km[:, order - 1 : -1]
        if order == 1 and arc.velocity_km_s is not None:
            width_s[::2] = 1
            change_km[:, ::2] = arc.velocity_km_s[:, index[::2]]
        terms_km[:, order:] = change_km / width_s

    products = np.cumprod(offset_s - node_s[:-1].take(owner, 1), axis=0)
    terms_km = terms_km.take(owner, 2)
    terms_km[:, 1:] *= products
    # With few terms, those that were left out are far smaller than the last that were kept.
    last_km = terms_km[:, -2:] if len(index) > 6 else terms_km[:, -1:]
    return terms_km.sum(axis=1), np.linalg.norm(last_km.sum(axis=1), axis=0)
