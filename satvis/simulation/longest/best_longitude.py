"""The longitude λ at which x cos λ + y sin λ stays longest above a need, from even samples."""

import math

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints

_LONGITUDES = 36
_EVEN_RAD = np.arange(_LONGITUDES) * math.tau / _LONGITUDES
_EVEN = np.array([np.cos(_EVEN_RAD), np.sin(_EVEN_RAD)]).T
# Passes of fewer steps could slip between the longitudes.
_FEWEST_STEPS = 3
_HUMPS = 4
_NARROW = 8
_MERGING_STEPS = 40
# More than a path can rise between two samples.
_NEAR_KM = 15.0
# In steps: closing in stops when the parabola through three tries was right to within this.
_SETTLED = 2e-5
_ROUNDS = 9
# How far inside a band of merged passes it is tried.
_INSIDE_RAD = 1e-4
# From four samples to the terms of the cubic through them, at 0, 1, 2 and 3.
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(4.0), increasing=True))


def longest_steps(paths_km: Floats, path: Ints, need_km: Floats, mirrored: Bools) -> Floats:
    """For each row of `need_km` and its path: in steps, or NaN where samples cannot tell.

    On the `mirrored` rows, southbound passes are the northbound ones run backward.
    """
    rows, count = need_km.shape
    x_km, y_km = paths_km[0, path], paths_km[1, path]
    spare_km = np.hypot(paths_km[0], paths_km[1])[path] - need_km
    most_km = spare_km.max(axis=1)

    # A rough look needs only every other sample, and fewer digits.
    even_km = (_EVEN @ paths_km[:2, :, ::2].swapaxes(0, 1)).astype(np.float32)[path]
    even_km -= need_km[:, None, ::2].astype(np.float32)
    even, even_middle = 2 * np.reshape(
        _longest_runs(even_km.reshape(rows * _LONGITUDES, -1), False), (2, rows, -1)
    )
    # Northbound and southbound passes each have a best longitude, and a high orbit has more.
    humps = even * ((even >= np.roll(even, 1, 1)) & (even >= np.roll(even, -1, 1)))
    best = np.argsort(-humps, axis=1, stable=True)[:, :_HUMPS]
    longitude_rad, middle = _EVEN_RAD[best], np.take_along_axis(even_middle, best, 1)
    longest = even.max(axis=1)
    wanted = np.take_along_axis(humps, best, 1) > 0.8 * longest[:, None]
    # Of a mirrored pair, one will do, unless the end of the samples may cut it.
    wanted[mirrored & (np.abs(middle[:, 0] - count / 2) < (count - longest) / 2 - 6), 1:] = False
    # Passes that few longitudes see are also sought from under the track.
    if len(narrow := np.flatnonzero((np.count_nonzero(even, axis=1) < _NARROW) & (most_km > 0))):
        north = np.gradient(paths_km[2], axis=1)[path[narrow]] > 0
        inner = np.minimum(np.arange(count), np.arange(count)[::-1]) > count // 12
        ways = np.where(np.array([north, ~north]) & inner, spare_km[narrow], -np.inf)
        middle[narrow, -2:] = sample = ways.argmax(axis=2).T
        under = narrow[:, None], sample
        longitude_rad[narrow, -2:], wanted[narrow, -2:] = np.arctan2(y_km[under], x_km[under]), True

    row, hump = np.nonzero(wanted)
    width = min(int(1.5 * even.max()) + 14, count)
    first = np.clip(np.rint(middle[row, hump] - width / 2).astype(int), 0, count - width)
    near = (row * count + first)[:, None] + np.arange(width)
    windows_km = np.array([values.take(near) for values in (x_km, y_km, need_km)])
    found, cut = _closed_in(windows_km, longitude_rad[row, hump], row)
    # A run that the window cuts may go on, unless the samples end there too.
    cut = (cut[0] & (first > 0)) | (cut[1] & (first < count - width))
    each = np.zeros((rows, _HUMPS))
    each[row, hump] = np.where(cut, np.nan, found)
    steps = each.max(axis=1)
    return np.where(
        most_km < -_NEAR_KM, 0, np.where((steps >= _FEWEST_STEPS) & (most_km > 0), steps, np.nan)
    )


def merged_steps(paths_km: Floats, path: Ints, need_km: Floats) -> Floats:
    """The longest pass that only just holds together across a dip; zero where there is none.

    Such passes can fill a band of longitudes too narrow for the even ones. The band ends where
    an edge of the longitudes in view stops closing in and opens again.
    """
    x_km, y_km = paths_km[0, path], paths_km[1, path]
    cosine = need_km / np.maximum(np.hypot(x_km, y_km), 1e-9)
    half_width_rad = np.arccos(np.clip(cosine, -1, 1))
    centre_rad = np.unwrap(np.arctan2(paths_km[1], paths_km[0]))[path]
    partly = np.abs(cosine[:, 1:-1]) < 1
    steps = np.zeros(len(path))
    for east in (1, -1):
        edge_rad = east * centre_rad + half_width_rad
        opening = np.diff(edge_rad) > 0
        row, sample = np.nonzero(~opening[:, :-1] & opening[:, 1:] & partly)
        at_rad = east * (edge_rad[row, sample + 1, None] - _INSIDE_RAD)
        excess_km = np.cos(at_rad) * x_km[row] + np.sin(at_rad) * y_km[row] - need_km[row]
        np.maximum.at(steps, row, _longest_runs(excess_km, True)[0])
    return steps


def _closed_in(windows_km: Floats, longitude_rad: Floats, owner: Ints) -> tuple[Floats, Bools]:
    """The longest run near each longitude, and whether it reaches the start or the end.

    Runs with one `owner` are rivals, and only the winner needs to be exact.
    """
    width = windows_km.shape[2]

    def tried(rows: Ints, at_rad: Floats) -> tuple[Floats, Floats]:
        x_km, y_km, need_km = windows_km[:, rows]
        excess_km = np.cos(at_rad)[..., None] * x_km + np.sin(at_rad)[..., None] * y_km - need_km
        steps, middle = _longest_runs(excess_km.reshape(-1, width), True)
        return steps.reshape(at_rad.shape), middle.reshape(at_rad.shape)

    rows = np.arange(len(longitude_rad))
    best, middle = np.zeros((2, len(rows)))
    centre_rad, reach_rad = longitude_rad.copy(), np.full(len(rows), math.pi / _LONGITUDES)
    foreseen = np.full(len(rows), np.inf)

    def cut() -> Bools:
        return np.array([middle - best / 2 < 1e-6, middle + best / 2 > width - 1 - 1e-6]) & (
            best > 0
        )

    for _ in range(_ROUNDS):
        at_rad = centre_rad[rows] + np.array([[-1], [0], [1]]) * reach_rad[rows]
        steps, middles = tried(rows, at_rad)
        top, each = steps.argmax(axis=0), np.arange(len(rows))
        better = steps[top, each] > best[rows]
        won = top[better], each[better]
        best[rows[better]], middle[rows[better]] = steps[won], middles[won]
        longitude_rad[rows[better]] = at_rad[won]

        # The square of a chord is a parabola in its distance from the centre.
        left, here, right = steps**2
        bend = np.maximum(2 * here - left - right, 1e-12)
        shift = (right - left) / (2 * bend)
        smooth = (steps.min(axis=0) > 0) & (np.abs(shift) <= 1.2) & (steps[top, each] >= best[rows])
        peak = np.sqrt(here + np.where(smooth, bend * shift**2 / 2, 0))
        settled = (smooth & (peak - best[rows] < _SETTLED)) | (best[rows] == 0)
        lead = np.zeros(owner.max(initial=0) + 1)
        np.maximum.at(lead, owner, best)
        settled |= best[rows] + 2 * np.ptp(steps, axis=0) < lead[owner[rows]] + _SETTLED
        # One that the samples cut has a whole twin, or needs more samples.
        settled |= cut()[:, rows].any(axis=0)
        # Where passes merge the length jumps, and only halving finds the edge.
        trusted = smooth & (np.abs(steps[1] - foreseen[rows]) < 0.01) | smooth & np.isinf(
            foreseen[rows]
        )
        centre_rad[rows] = np.where(
            smooth, centre_rad[rows] + shift * reach_rad[rows], longitude_rad[rows]
        )
        reach_rad[rows] /= np.where(trusted, 6, 2)
        foreseen[rows] = peak
        if not len(rows := rows[~settled]):
            break
    # A long pass can merge with another beyond the reach that is left.
    best[rows[best[rows] > _MERGING_STEPS]] = np.nan
    return best, cut()


def _longest_runs(excess: Floats, exact: bool) -> tuple[Floats, Floats]:
    """The length and the middle of each row's longest run above zero, in samples."""
    rows, count = excess.shape
    above = np.zeros((rows, count + 2), bool)
    np.greater(excess, 0, out=above[:, 1:-1])
    flat = above.ravel()
    edge = np.flatnonzero(flat[1:] != flat[:-1])
    row = edge // (count + 2)
    # The edge lies between this sample and the next, or at an end of the row.
    before = edge - row * (count + 2) - 1
    at = np.clip(before, 0, count - 1).astype(float)
    inner = np.flatnonzero((before >= 0) & (before < count - 1))
    row_start, before = row[inner] * count, before[inner]
    early, late = excess.take(row_start + before), excess.take(row_start + before + 1)
    share = early / (early - late)
    if exact:
        first = np.clip(before - 1, 0, count - 4)
        a, b, c, d = _TO_CUBIC @ excess.take(row_start + first + np.arange(4)[:, None])
        low = before - first
        u = low + share
        with np.errstate(divide="ignore", invalid="ignore"):
            for _ in range(2):
                u -= (a + u * (b + u * (c + u * d))) / (b + u * (2 * c + 3 * u * d))
        share = np.where((u >= low) & (u <= low + 1), u - low, share)
    at[inner] += share
    length, row = at[1::2] - at[::2], row[::2]
    longest, middle = np.zeros((2, rows))
    np.maximum.at(longest, row, length)
    top = length == longest[row]
    middle[row[top]] = at[::2][top] + length[top] / 2
    return longest, middle
