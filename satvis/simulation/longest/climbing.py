"""From a longitude near a long pass, to the longitude at which that pass is longest.

Method. Each round tries three longitudes: a centre, and one on either side. A pass is a chord of
the circle in view, so the square of its length is nearly a parabola in the longitude, and the peak
of the parabola through the three tries is the next centre. Where two passes merge the length jumps
and there is no parabola; the next centre is then the best longitude so far, and the reach halves.
"""

from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints

# Halving this often takes a reach of 5° to 0.01°.
_ROUNDS = 9
_SIDES = np.array([[-1], [0], [1]])
# A parabola is used for a peak up to this many reaches from the centre: a little past its tries.
_FURTHEST_PEAK = 1.2
# In steps. A climb ends when its parabola promises less than this, about 1 ms in a low orbit.
_SETTLED = 2e-5
# In steps. A parabola that foretold the length this well is trusted, and the reach shrinks faster.
_FORETOLD = 0.01
_TRUSTED_SHRINK = 6
# A climb is taken to gain at most this many times the spread of its last three tries.
_MOST_GAIN = 2
# In steps. A pass this long that has not settled may merge with another beyond the reach left.
_MERGING = 40
# In steps. A run that ends this near to an end of the samples is cut by it.
_AT_THE_END = 1e-6
_CUBIC_POINTS = 4
# From four samples to the terms of the cubic through them, at 0, 1, 2 and 3.
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(float(_CUBIC_POINTS)), increasing=True))
# From a straight line's root, this many rounds of Newton's method reach the cubic's own error.
_NEWTON_ROUNDS = 2


class Sights(NamedTuple):
    """Rows of samples. The longitude λ sees the satellite while x cos λ + y sin λ > need."""

    x_km: Floats
    y_km: Floats
    need_km: Floats

    def rows(self, row: Ints) -> "Sights":
        return Sights(self.x_km[row], self.y_km[row], self.need_km[row])

    def excess_km(self, longitude_rad: Floats) -> Floats:
        """The last axis of `longitude_rad` has one for each row."""
        at_rad = longitude_rad[..., None]
        return np.cos(at_rad) * self.x_km + np.sin(at_rad) * self.y_km - self.need_km


class Runs(NamedTuple):
    """In steps between samples. The length is zero where there is no run."""

    length: Floats
    middle: Floats


class Summits(NamedTuple):
    # NaN where the climb could not tell.
    steps: Floats
    cut_at_start: Bools
    cut_at_end: Bools


class _Parabola(NamedTuple):
    # Where its peak is, in reaches from the centre.
    shift: Floats
    # The length there, or at the centre where it does not fit.
    peak: Floats
    fits: Bools


def climbed(sights: Sights, start_rad: Floats, first_reach_rad: float, contest: Ints) -> Summits:
    """One climb for each row. Of the rows in one `contest`, only the winner has to be exact."""
    count, samples = sights.x_km.shape
    best = Runs(np.zeros(count), np.zeros(count))
    best_rad = start_rad.copy()
    centre_rad = start_rad.copy()
    reach_rad = np.full(count, first_reach_rad)
    foretold = np.full(count, np.inf)
    going = np.arange(count)
    for _ in range(_ROUNDS):
        tried_rad = centre_rad[going] + _SIDES * reach_rad[going]
        tried = longest_runs(sights.rows(going).excess_km(tried_rad), exact=True)
        _keep_the_best(best, best_rad, going, tried, tried_rad)

        parabola = _parabola(tried.length, best.length[going])
        at_peak_rad = centre_rad[going] + parabola.shift * reach_rad[going]
        centre_rad[going] = np.where(parabola.fits, at_peak_rad, best_rad[going])
        as_foretold = np.abs(tried.length[1] - foretold[going]) < _FORETOLD
        trusted = parabola.fits & (as_foretold | np.isinf(foretold[going]))
        reach_rad[going] /= np.where(trusted, _TRUSTED_SHRINK, 2)
        foretold[going] = parabola.peak

        at_the_top = parabola.fits & (parabola.peak - best.length[going] < _SETTLED)
        no_pass = best.length[going] == 0
        beaten = _beaten(best.length, contest, going, tried.length)
        # One that the samples cut has a whole twin a revolution away, or needs more samples.
        cut = np.logical_or(*_cut(best, samples))[going]
        going = going[~(at_the_top | no_pass | beaten | cut)]
        if not len(going):
            break
    best.length[going[best.length[going] > _MERGING]] = np.nan
    return Summits(best.length, *_cut(best, samples))


def _keep_the_best(
    best: Runs, best_rad: Floats, going: Ints, tried: Runs, tried_rad: Floats
) -> None:
    side = tried.length.argmax(axis=0)
    improved = np.flatnonzero(tried.length.max(axis=0) > best.length[going])
    winner = side[improved], improved
    best.length[going[improved]] = tried.length[winner]
    best.middle[going[improved]] = tried.middle[winner]
    best_rad[going[improved]] = tried_rad[winner]


def _parabola(tried: Floats, best: Floats) -> _Parabola:
    """Through the squares of three lengths."""
    west, centre, east = tried**2
    bend = np.maximum(2 * centre - west - east, 1e-12)
    shift = (east - west) / (2 * bend)
    all_have_a_pass = tried.min(axis=0) > 0
    holds_the_best = tried.max(axis=0) >= best
    fits = all_have_a_pass & holds_the_best & (np.abs(shift) <= _FURTHEST_PEAK)
    return _Parabola(shift, np.sqrt(centre + np.where(fits, bend * shift**2 / 2, 0)), fits)


def _beaten(best: Floats, contest: Ints, going: Ints, tried: Floats) -> Bools:
    """Whether each climb can no longer gain on the leader of its contest."""
    lead = np.zeros(contest.max(initial=0) + 1)
    np.maximum.at(lead, contest, best)
    at_most = best[going] + _MOST_GAIN * np.ptp(tried, axis=0)
    return np.asarray(at_most < lead[contest[going]] + _SETTLED)


def _cut(runs: Runs, samples: int) -> tuple[Bools, Bools]:
    """Whether each run reaches the first sample, and the last."""
    exists = runs.length > 0
    start = runs.middle - runs.length / 2
    end = runs.middle + runs.length / 2
    return exists & (start < _AT_THE_END), exists & (end > samples - 1 - _AT_THE_END)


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
