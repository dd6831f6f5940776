"""Pass statistics with no epoch: the average over a `NodeSamples`, and so over all nodes."""

import math
from collections.abc import Callable
from functools import lru_cache
from statistics import fmean
from typing import NamedTuple

import numpy as np

from satvis.analytic.estimate.node_samples import SAMPLED_PASSES, NodeSamples
from satvis.analytic.estimate.sightings import Sightings
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.base.arrays import Floats, Ints
from satvis.base.constants import DAY_S

MAX_CYCLE_DAYS = 10
MAX_TRACKS = 60
# Tracks that take longer than this to drift across the gaps between them count as fixed.
FILL_DAYS = 90
_PHASES = 240
# A perigee that takes longer than this to go round stands still for any one mission.
_STILL_PERIGEE_S = 20 * 365.25 * DAY_S
# As the perigee goes round, a smaller variation of altitude averages out to under 0.05%.
_AVERAGED_VARIATION = 0.05
_PERIGEES = 16
# Enough to come within 0.01% of the longest.
_PASSES_FOR_THE_LONGEST = 300
_EQUATORIAL_RAD = math.radians(1)


class Repeat(NamedTuple):
    revolutions: int
    days: int


class NodeAverage(NamedTuple):
    # None for a geostationary satellite, which no station sees at an average longitude.
    passes_per_day: float | None
    contact_s_per_day: float | None
    mean_duration_s: float | None
    # None past 200 revolutions.
    longest_duration_s: float | None


class RangeOverLongitudes(NamedTuple):
    passes_per_day: tuple[float, float]
    contact_s_per_day: tuple[float, float]


@lru_cache(maxsize=4)
def repeat_cycle(orbit: MeanOrbit) -> Repeat | None:
    """The short cycle after which the ground track repeats, if it has one that matters."""
    rates = orbit.rates()
    revs_per_day = rates.argument_rad_s / -rates.node_longitude_rad_s
    equatorial = min(orbit.inclination_rad, math.pi - orbit.inclination_rad) < _EQUATORIAL_RAD
    for days in range(1, MAX_CYCLE_DAYS + 1):
        revolutions = round(revs_per_day * days)
        if 0 < revolutions <= MAX_TRACKS and abs(revs_per_day * days - revolutions) < 1 / FILL_DAYS:
            # A track along the equator passes every longitude alike, unless it stands still.
            stands_still = revolutions == days and orbit.inclination_rad < math.pi / 2
            return None if equatorial and not stands_still else Repeat(revolutions, days)
    return None


def node_average(view: View) -> NodeAverage:
    """What one satellite gives one station, averaged over the longitude of the node."""
    repeat = repeat_cycle(view.orbit)
    if repeat and repeat.revolutions == repeat.days:
        low_s, high_s = _contact_range_s(view, repeat)
        if low_s == 0 and high_s > DAY_S - 1e-4:
            return NodeAverage(None, None, None, None)
    by_perigee = _node_samples(view)
    rate_rad_s = view.orbit.rates().argument_rad_s
    revs_per_day = rate_rad_s * DAY_S / math.tau
    passes_per_day = (
        fmean([node_samples.passes_per_rev() for node_samples in by_perigee]) * revs_per_day
    )
    contact_s_per_day = fmean([node_samples.share_in_view() for node_samples in by_perigee]) * DAY_S
    lengths_rad = _lengths_rad(by_perigee, _PASSES_FOR_THE_LONGEST)
    ending = np.count_nonzero(lengths_rad < math.inf)
    return NodeAverage(
        passes_per_day,
        contact_s_per_day,
        contact_s_per_day / passes_per_day if 2 * ending > len(lengths_rad) else None,
        float(lengths_rad.max() / rate_rad_s) if 0 < ending == len(lengths_rad) else None,
    )


def percentiles_s(view: View) -> list[float | None]:
    """Of the duration, from 0 to 100. None with no passes, and past 200 revolutions."""
    durations_s = (
        np.sort(_lengths_rad(_node_samples(view), SAMPLED_PASSES))
        / view.orbit.rates().argument_rad_s
    )
    if not len(durations_s):
        return [None] * 101
    ranks = np.rint(np.linspace(0, len(durations_s) - 1, 101)).astype(int)
    return [s if s < math.inf else None for s in durations_s[ranks].tolist()]


def range_over_longitudes(view: View) -> RangeOverLongitudes | None:
    """For stations spread between two tracks, where the ground track repeats."""
    if not (repeat := repeat_cycle(view.orbit)):
        return None
    return RangeOverLongitudes(_passes_range(view, repeat), _contact_range_s(view, repeat))


def _passes_range(view: View, repeat: Repeat) -> tuple[float, float]:
    # Unless the track closes exactly, a rise near the node falls in two revolutions or in none.
    closed = view.of(view.orbit.with_drift(-repeat.days / repeat.revolutions))
    revs_per_day = view.orbit.rates().argument_rad_s * DAY_S / math.tau
    passes = _by_longitude(closed, repeat, Sightings.rises) * revs_per_day
    return float(passes.min()), float(passes.max())


def _contact_range_s(view: View, repeat: Repeat) -> tuple[float, float]:
    share = _by_longitude(view, repeat, Sightings.in_view_rad) / math.tau
    return float(share.min() * DAY_S), float(share.max() * DAY_S)


def _by_longitude(
    view: View, repeat: Repeat, figure: Callable[[Sightings], Floats | Ints]
) -> Floats:
    """A revolution's figure, averaged over the cycle, for each station between two tracks."""
    samples = (
        node_samples.sightings(repeat.revolutions * _PHASES) for node_samples in _node_samples(view)
    )
    return np.asarray(np.reshape([figure(sample) for sample in samples], (-1, _PHASES)).mean(0))


def _perigee_stands_still(orbit: MeanOrbit) -> bool:
    return abs(orbit.rates().perigee_rad_s) * _STILL_PERIGEE_S < math.tau


def _node_samples(view: View) -> list[NodeSamples]:
    orbit = view.orbit
    if _perigee_stands_still(orbit):
        return [view.node_samples(orbit.perigee_rad)]
    if orbit.altitude_variation < _AVERAGED_VARIATION:
        return [view.node_samples(None)]
    return [view.node_samples(math.tau * k / _PERIGEES) for k in range(_PERIGEES)]


def _lengths_rad(by_perigee: list[NodeSamples], passes: int) -> Floats:
    # One count for all, so that each place of the perigee weighs by its passes.
    node_count = max(by_perigee, key=NodeSamples.passes_per_rev).node_count_for(passes)
    return np.concatenate(
        [node_samples.sightings(node_count).lengths_rad() for node_samples in by_perigee]
    )
