"""The estimate for one window, with no propagation.

Each revolution moves the node's label by a fixed shift, so a window is a comb of labels. Moving
the node slides the comb, and the contact time for every node is a circular correlation.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.sightings import Sightings
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S

# A new group for each time that the perigee's turn moves the altitude by this share.
_VARIATION_A_GROUP = 0.05
_MOST_GROUPS = 36
_NODES = 8192
_REVS_AT_ONCE = 200_000


@dataclass(frozen=True, slots=True)
class Window:
    """For one satellite; of a constellation, the mean over its satellites."""

    passes_per_day: float
    contact_s_per_day: float
    # Of the passes that lie whole in the window.
    mean_duration_s: float | None
    longest_duration_s: float | None


class OrbitsPiece(NamedTuple):
    """A span of time, and the mean orbit of each satellite in it."""

    start_s: float
    end_s: float
    orbits: tuple[MeanOrbit, ...]


def window(view: View, pieces: Sequence[OrbitsPiece]) -> Window:
    """Of each orbit only node and phase count; the rest is taken from the view's."""
    rate_rad_s = view.orbit.rates().argument_rad_s
    edges = 0
    in_view_rad = 0.0
    whole = 0
    whole_rad = 0.0
    longest_rad = 0.0
    days = 0.0
    for start_s, end_s, orbits in pieces:
        span_rad = rate_rad_s * (end_s - start_s)
        size = max(int(_REVS_AT_ONCE / (span_rad / math.tau + 2)), 1)
        days += len(orbits) * (end_s - start_s) / DAY_S
        for first in range(0, len(orbits), size):
            comb = _comb(view.orbit, orbits[first : first + size], start_s, end_s)
            rise_rad, set_rad = comb.passes(view)
            rises = rise_rad > 0
            sets = set_rad < span_rad
            lengths_rad = np.minimum(set_rad, span_rad) - np.maximum(rise_rad, 0)
            edges += int(np.count_nonzero(rises) + np.count_nonzero(sets))
            in_view_rad += float(lengths_rad.sum())
            lengths_rad = lengths_rad[rises & sets]
            whole = whole + len(lengths_rad)
            whole_rad = whole_rad + float(lengths_rad.sum())
            longest_rad = float(lengths_rad.max(initial=longest_rad))
    return Window(
        edges / 2 / days,
        min(in_view_rad / rate_rad_s / days, DAY_S),
        whole_rad / whole / rate_rad_s if whole else None,
        longest_rad / rate_rad_s if whole else None,
    )


def contact_over_nodes(view: View, start_s: float, end_s: float) -> tuple[float, float]:
    """The least and the most contact a day that any node gives in this window."""
    shares = _comb(view.orbit, (view.orbit,), start_s, end_s).shares_by_node(view)
    return float(shares.min() * DAY_S), float(shares.max() * DAY_S)


class _Comb:
    """Every revolution that the window touches, of each satellite."""

    def __init__(
        self, orbit: MeanOrbit, satellites: Sequence[MeanOrbit], start_s: float, end_s: float
    ):
        rates = orbit.rates()
        self._span_rad = rates.argument_rad_s * (end_s - start_s)
        self._revs = math.ceil(self._span_rad / math.tau) + 1
        # Each satellite is placed by its own rates in the middle, and moves by the view's.
        half_s = (end_s - start_s) / 2
        phase_rad, node_rad, perigee_rad = np.transpose(
            [satellite.angles_rad(start_s + half_s) for satellite in satellites]
        )[..., None]
        phase_rad = phase_rad - rates.argument_rad_s * half_s
        # When each revolution begins, as an angle from the start of the window.
        begin_rad = math.tau * np.arange(self._revs) - phase_rad % math.tau
        elapsed_s = begin_rad / rates.argument_rad_s - half_s
        self._begin_rad = begin_rad.ravel()
        self._node_rad = (node_rad + rates.node_longitude_rad_s * elapsed_s).ravel()
        middle_s = elapsed_s + math.pi / rates.argument_rad_s
        self._groups = list(
            _by_perigee(
                (perigee_rad + rates.perigee_rad_s * middle_s).ravel(), orbit.altitude_variation
            )
        )

    def passes(self, view: View) -> tuple[Floats, Floats]:
        """Rise and set of those that reach into the window, as angles from its start."""
        parts = []
        label_rad = self._node_rad - math.radians(view.station.longitude_deg)
        for perigee_rad, revs in self._groups:
            owner, start_rad, end_rad = view.node_samples(perigee_rad).arcs(label_rad[revs])
            parts.append((revs[owner], start_rad, end_rad))
        rev, start_rad, end_rad = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = rev.argsort(kind="stable")
        rev = rev[order]
        start_rad = start_rad[order]
        end_rad = end_rad[order]
        follows = (rev[1:] - rev[:-1] == 1) & (rev[1:] % self._revs > 0)
        opens, closes = np.ones((2, len(rev)), bool)
        opens[1:] = closes[:-1] = ~(follows & (end_rad[:-1] == math.tau) & (start_rad[1:] == 0))
        rise_rad = (self._begin_rad[rev] + start_rad)[opens]
        set_rad = (self._begin_rad[rev] + end_rad)[closes]
        inside = (set_rad > 0) & (rise_rad < self._span_rad)
        return rise_rad[inside], set_rad[inside]

    def shares_by_node(self, view: View) -> Floats:
        """The share of the window in view, for each of an even set of nodes."""
        nodes = _NODES
        if view.station.horizon:
            # A sample behind a mask is costly, so take the size of one that is at hand.
            nodes = view.node_samples(self._groups[0][0]).sample.node_count
        total_rad = np.zeros(nodes)
        for perigee_rad, revs in self._groups:
            sample = view.node_samples(perigee_rad).sightings(nodes)
            begin_rad = self._begin_rad[revs]
            node = sample.node_at(self._node_rad[revs])
            whole = (begin_rad >= 0) & (begin_rad + math.tau <= self._span_rad)
            total_rad += _correlation(sample, node[whole])
            for cut_rad, cut_node in zip(begin_rad[~whole], node[~whole], strict=True):
                total_rad += np.roll(
                    sample.in_view_rad(-cut_rad, self._span_rad - cut_rad), -cut_node
                )
        return np.clip(total_rad.round(9) / self._span_rad, 0, 1)


# The same for every station.
_comb = lru_cache(maxsize=4)(_Comb)


def _by_perigee(perigee_rad: Floats, variation: float) -> Iterator[tuple[float, Ints]]:
    """Groups of revolutions that can share their node samples."""
    low_rad = float(perigee_rad.min())
    sweep_rad = min(float(np.ptp(perigee_rad)), math.tau) + 1e-9
    count = min(int(variation * sweep_rad / _VARIATION_A_GROUP) + 1, _MOST_GROUPS)
    turned_rad = (perigee_rad - low_rad) % math.tau
    group = (turned_rad / sweep_rad * count).astype(int)
    for index in np.unique(group):
        revs = np.flatnonzero(group == index)
        yield low_rad + float(turned_rad[revs].mean()), revs


def _correlation(sample: Sightings, node: Ints) -> Floats:
    teeth = np.fft.rfft(np.bincount(node, minlength=sample.node_count))
    return np.fft.irfft(np.fft.rfft(sample.in_view_rad()) * teeth.conj(), sample.node_count)
