"""Earth-fixed positions on a grid, and the local polynomials through them.

On a round, low orbit the grid is *thinned*: SGP4 gives every other sample, and a filter the rest.
Such a path is a few harmonics of one frequency, which a filter made for them fills in far better
than a polynomial can.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyfromroots

from satvis.base.arrays import Floats, Ints
from satvis.simulation.propagation.clock import Clock
from satvis.simulation.propagation.propagators import Propagator, Sgp4Propagator

# Each step is covered by the polynomial through this many points, half on each side.
_POINTS = 10
_PAD = _POINTS // 2
_THINNED_STEPS = 400
_THINNED_STATIONS = 24
_NODES = np.arange(_POINTS) - (_PAD - 1.0)
# At this share of the usual step, every other sample still resolves the fifth harmonic.
_THINNED_STEP_SHARE = 0.8
_SIDE = 10
# Of each harmonic from the 0th, roughly.
_SIZES_KM = 20, 7000, 20, 2, 0.005, 0.0002
_SPREAD = 0.006
_ROUNDEST = 0.01
_CHECKS = 8
_GOOD_KM = 5e-5


def _lagrange(node: int) -> Floats:
    others = np.delete(_NODES, node)
    return np.asarray(polyfromroots(others) / np.prod(_NODES[node] - others), float)


_TO_COEFFICIENTS = np.array([_lagrange(node) for node in range(_POINTS)]).T.copy()
# The next higher difference, scaled to the interpolation error in mid-step.
_TO_ERROR = np.array([(-1) ** k * math.comb(_POINTS, k) for k in range(_POINTS + 1)]) * (
    np.prod(0.5 - _NODES) / math.factorial(_POINTS)
)


def earth_fixed_km(teme_km: Floats, sidereal_angle_rad: Floats) -> Floats:
    x, y, z = teme_km
    cos, sin = np.cos(sidereal_angle_rad), np.sin(sidereal_angle_rad)
    fixed_km = np.empty(teme_km.shape)
    np.multiply(cos, x, out=fixed_km[0])
    np.multiply(cos, y, out=fixed_km[1])
    fixed_km[0] += sin * y
    fixed_km[1] -= sin * x
    fixed_km[2] = z
    return fixed_km


@dataclass(frozen=True, slots=True)
class SampledPaths:
    grid_s: Floats
    # Shape (3, satellites, grid points and the padding on both sides).
    padded_km: Floats

    @classmethod
    def of(
        cls, propagators: list[Propagator], clock: Clock, longest_step_s: float, stations: int
    ) -> Self:
        # Thinning needs a long span to pay for its ends, and its finer grid costs each station.
        thin = clock.span_s > _THINNED_STEPS * longest_step_s and stations <= _THINNED_STATIONS
        thin = thin and 2 * sum(map(_can_thin, propagators)) > len(propagators)
        grid_s = clock.grid_s(longest_step_s * (_THINNED_STEP_SHARE if thin else 1))
        time_s = np.arange(-_PAD, len(grid_s) + _PAD) * grid_s[1]
        teme_km = np.empty((3, len(propagators), len(time_s)))
        for k, p in enumerate(propagators):
            teme_km[:, k] = _thinned_km(p, clock, time_s) if thin else p.position_km(clock, time_s)
        return cls(grid_s, earth_fixed_km(teme_km, clock.sidereal_angle_rad(time_s)))

    @property
    def step_s(self) -> float:
        return float(self.grid_s[1])

    @property
    def position_km(self) -> Floats:
        return self.padded_km[..., _PAD:-_PAD]

    def velocity_km_s(self) -> Floats:
        """The slope of the polynomial that starts at each grid point."""
        slope = np.correlate(self.padded_km.ravel(), _TO_COEFFICIENTS[1] / self.step_s, "full")
        # Correlating the flat array is fastest; what mixes two rows falls in the padding.
        aligned = slope[_PAD : _PAD + self.padded_km.size].reshape(self.padded_km.shape)
        return aligned[..., _PAD:-_PAD]

    def sag_km(self) -> Floats:
        """For each satellite, a bound on how far it strays from the chord of a step."""
        bend_km = np.diff(self.padded_km, 2)
        # An eighth for a parabola, and a quarter more for the change of curvature.
        return np.asarray(
            np.sqrt(np.einsum("ijk,ijk->jk", bend_km, bend_km).max(axis=1)) * 1.25 / 8
        )

    def error_km(self) -> Floats:
        """For each satellite, an estimate of the worst interpolation error. NaN on a failure."""
        windows = sliding_window_view(self.padded_km, _POINTS + 1, axis=-1)
        sampled = np.concatenate(
            [windows[..., ::3, :] @ _TO_ERROR, windows[..., -1:, :] @ _TO_ERROR], -1
        )
        return np.asarray(np.abs(sampled).max(axis=(0, 2)))

    def polynomials(self, satellite: Ints, inside_s: Floats) -> tuple[Floats, Floats]:
        """Each step's start, and its coefficients in steps from there: shape (3, terms, rows)."""
        step = np.minimum((inside_s / self.step_s).astype(np.intp), len(self.grid_s) - 2)
        first = satellite * self.padded_km.shape[-1] + step + 1
        points_km = self.padded_km.reshape(3, -1).take(first + np.arange(_POINTS)[:, None], axis=1)
        return self.grid_s[step], _TO_COEFFICIENTS @ points_km


def _can_thin(propagator: Propagator) -> bool:
    if not isinstance(propagator, Sgp4Propagator):
        return False
    return bool(propagator.satrec.method == "n" and propagator.satrec.ecco < _ROUNDEST)


def _thinned_km(propagator: Propagator, clock: Clock, time_s: Floats) -> Floats:
    """At even times. The filter is checked against SGP4 itself, which serves where it misses."""
    if not (_can_thin(propagator) and isinstance(propagator, Sgp4Propagator)):
        return propagator.position_km(clock, time_s)
    step_s = time_s[1] - time_s[0]
    count = len(time_s)
    satrec = propagator.satrec
    coarse_s = time_s[0] + 2 * step_s * np.arange(1 - _SIDE, count // 2 + _SIDE)
    checked = 2 * (np.arange(_CHECKS) * (count // 2 - 1) // (_CHECKS - 1)) + 1
    known_km = propagator.position_km(clock, np.concatenate([coarse_s, time_s[checked]]))
    weights = _weights(round((satrec.mdot + satrec.argpdot) / 60 * 2 * step_s, 3))

    position_km = np.empty((3, count))
    position_km[:, ::2] = known_km[:, _SIDE - 1 : _SIDE - 1 + (count + 1) // 2]
    for axis in range(3):
        position_km[axis, 1::2] = np.correlate(known_km[axis, :-_CHECKS], weights)
    miss_km = np.abs(position_km[:, checked] - known_km[:, -_CHECKS:]).max()
    if not (miss_km < _GOOD_KM and np.isfinite(known_km.sum())):
        position_km[:, 1::2] = propagator.position_km(clock, time_s[1::2])
    return position_km


@lru_cache(maxsize=512)
def _weights(turn_rad: float) -> Floats:
    """By least squares, for an orbit that turns this far between two known samples."""
    harmonic = np.arange(len(_SIZES_KM))[:, None]
    frequency = turn_rad * (harmonic + _SPREAD * np.linspace(-1, 1, 7) * np.maximum(harmonic, 1))
    size_km = np.repeat(_SIZES_KM, 7)
    response = 2 * np.cos(np.outer(frequency, np.arange(_SIDE) + 0.5))
    half = np.linalg.lstsq(response * size_km[:, None], size_km, rcond=1e-13)[0]
    return np.concatenate([half[::-1], half])
