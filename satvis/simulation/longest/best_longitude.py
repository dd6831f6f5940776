"""The longitude λ at which x cos λ + y sin λ stays longest above a need, from even samples.

Method. Each row of samples is one path seen from one latitude.

1. Survey evenly spread longitudes roughly, for the longest pass at each.
2. Start from the few at which that length has a hump. Where hardly any of them has a pass, also
   start from under the track.
3. Climb from each start to its own best longitude (`climbing`), on only the samples near its pass.

Lengths are in steps between samples. NaN means that the samples cannot tell.
"""

import math
from typing import NamedTuple

import numpy as np

from satvis.base.arrays import Bools, Floats, Ints
from satvis.simulation.longest.climbing import Runs, Sights, climbed, longest_runs

# 10° apart, which is less than a low orbit's view is wide.
_LONGITUDES = 36
_SURVEYED_RAD = np.arange(_LONGITUDES) * math.tau / _LONGITUDES
_SURVEYED_DIRECTIONS = np.array([np.cos(_SURVEYED_RAD), np.sin(_SURVEYED_RAD)]).T
# Northbound and southbound passes each have a best longitude, and a high orbit has more.
_STARTS = 4
# A hump under this share of the highest is too far behind for a climb to make up.
_RIVAL_SHARE = 0.8
# Where fewer longitudes than this have a pass, the survey may have missed the best.
_NARROW_LONGITUDES = 8
# A pass with its middle in the first or last twelfth of the samples may be cut.
_OUTER_PARTS = 12
# In steps. A pass that the survey puts this far from the ends stays whole as it is climbed.
_END_MARGIN = 6
# A climb looks at this many times the longest surveyed pass, and some steps more, to let it grow.
_CLIMB_SPAN_SHARE = 1.5
_CLIMB_SPAN_MARGIN = 14
# Passes of fewer steps could slip between the longitudes.
_FEWEST_STEPS = 3
# The survey counts in twos, so lengths within this many steps do not show where the best one lies.
_LEVEL_STEPS = 4
# More than a path can rise between two samples.
_NEAR_KM = 15.0
# How far inside a band of merged passes it is tried.
_INSIDE_RAD = 1e-4


class _Starts(NamedTuple):
    """Of shape (rows, _STARTS), the best first."""

    longitude_rad: Floats
    # The sample at the middle of the pass.
    middle: Floats
    wanted: Bools


def longest_steps(paths_km: Floats, path: Ints, need_km: Floats, mirrored: Bools) -> Floats:
    """For each row of `need_km`, whose path is `paths_km[:, path]`.

    On the `mirrored` rows, southbound passes are the northbound ones run backward.
    """
    sights = Sights(paths_km[0, path], paths_km[1, path], need_km)
    # The excess at the longitude right under the satellite, which no other longitude beats.
    spare_km = np.hypot(paths_km[0], paths_km[1])[path] - need_km
    most_spare_km = spare_km.max(axis=1)
    in_reach = most_spare_km > 0

    survey = _survey(paths_km, path, need_km)
    starts = _starts_at_humps(survey, mirrored, samples=need_km.shape[1])
    few_see_it = np.count_nonzero(survey.length, axis=1) < _NARROW_LONGITUDES
    if len(narrow := np.flatnonzero(few_see_it & in_reach)):
        northbound = np.gradient(paths_km[2], axis=1)[path[narrow]] > 0
        _add_starts_under_the_track(starts, narrow, sights, spare_km[narrow], northbound)
    steps = _longest_climbed(sights, starts, survey.length.max())

    # Near the equator, all longitudes get nearly the same pass, and a climb may start far off.
    is_level = ~mirrored & (np.ptp(survey.length, axis=1) <= _LEVEL_STEPS)
    is_level &= np.count_nonzero(survey.length, axis=1) > _LONGITUDES / 2
    steps = np.where(in_reach & ~is_level & (steps >= _FEWEST_STEPS), steps, np.nan)
    return np.where(most_spare_km < -_NEAR_KM, 0, steps)


def _survey(paths_km: Floats, path: Ints, need_km: Floats) -> Runs:
    """Of shape (rows, longitudes). It needs only every other sample, and fewer digits."""
    outward_km = _SURVEYED_DIRECTIONS @ paths_km[:2, :, ::2].swapaxes(0, 1)
    excess_km = outward_km.astype(np.float32)[path]
    excess_km -= need_km[:, None, ::2].astype(np.float32)
    runs = longest_runs(excess_km, exact=False)
    return Runs(2 * runs.length, 2 * runs.middle)


def _starts_at_humps(survey: Runs, mirrored: Bools, samples: int) -> _Starts:
    length = survey.length
    is_hump = (length >= np.roll(length, 1, axis=1)) & (length >= np.roll(length, -1, axis=1))
    humps = length * is_hump
    highest = np.argsort(-humps, axis=1, stable=True)[:, :_STARTS]
    longest = length.max(axis=1)
    wanted = np.take_along_axis(humps, highest, 1) > _RIVAL_SHARE * longest[:, None]
    middle = np.take_along_axis(survey.middle, highest, 1)

    # Of a mirrored pair one will do, unless an end of the samples may cut it.
    room = (samples - longest) / 2 - _END_MARGIN
    stays_whole = np.abs(middle[:, 0] - samples / 2) < room
    wanted[mirrored & stays_whole, 1:] = False
    return _Starts(_SURVEYED_RAD[highest], middle, wanted)


def _add_starts_under_the_track(
    starts: _Starts, row: Ints, sights: Sights, spare_km: Floats, northbound: Bools
) -> None:
    """In place of these rows' last two: where the satellite comes nearest, going each way."""
    samples = spare_km.shape[1]
    from_an_end = np.minimum(np.arange(samples), np.arange(samples)[::-1])
    usable = np.array([northbound, ~northbound]) & (from_an_end > samples // _OUTER_PARTS)
    nearest = np.where(usable, spare_km, -np.inf).argmax(axis=2).T
    under = row[:, None], nearest
    starts.longitude_rad[row, -2:] = np.arctan2(sights.y_km[under], sights.x_km[under])
    starts.middle[row, -2:] = nearest
    starts.wanted[row, -2:] = True


def _longest_climbed(sights: Sights, starts: _Starts, longest_surveyed: float) -> Floats:
    rows, samples = sights.need_km.shape
    row, start = np.nonzero(starts.wanted)
    width = min(int(_CLIMB_SPAN_SHARE * longest_surveyed) + _CLIMB_SPAN_MARGIN, samples)
    first = np.clip(np.rint(starts.middle[row, start] - width / 2).astype(int), 0, samples - width)
    near = (row * samples + first)[:, None] + np.arange(width)
    near_sights = Sights._make(values.take(near) for values in sights)
    summits = climbed(near_sights, starts.longitude_rad[row, start], math.pi / _LONGITUDES, row)

    # A pass that was cut may go on, unless all the samples end there too.
    goes_on = summits.cut_at_start & (first > 0)
    goes_on |= summits.cut_at_end & (first < samples - width)
    steps = np.zeros((rows, _STARTS))
    steps[row, start] = np.where(goes_on, np.nan, summits.steps)
    return np.asarray(steps.max(axis=1))


def merged_steps(paths_km: Floats, path: Ints, need_km: Floats) -> Floats:
    """The longest pass that only just holds together across a dip; zero where there is none.

    Such passes can fill a band of longitudes too narrow for the survey. At each sample the
    longitudes in view are an interval, and the band ends where an edge of that interval stops
    closing in and opens again. So each such longitude is tried, from just inside.
    """
    sights = Sights(paths_km[0, path], paths_km[1, path], need_km)
    cosine = need_km / np.maximum(np.hypot(sights.x_km, sights.y_km), 1e-9)
    half_width_rad = np.arccos(np.clip(cosine, -1, 1))
    centre_rad = np.unwrap(np.arctan2(paths_km[1], paths_km[0]))[path]
    has_edges = np.abs(cosine[:, 1:-1]) < 1
    steps = np.zeros(len(path))
    for eastward in (1, -1):
        edge_rad = eastward * centre_rad + half_width_rad
        opening = np.diff(edge_rad) > 0
        row, sample = np.nonzero(~opening[:, :-1] & opening[:, 1:] & has_edges)
        inside_rad = eastward * (edge_rad[row, sample + 1] - _INSIDE_RAD)
        runs = longest_runs(sights.rows(row).excess_km(inside_rad), exact=True)
        np.maximum.at(steps, row, runs.length)
    return steps
