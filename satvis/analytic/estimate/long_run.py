"""The long run: the whole mission, or two years, on the same mean orbit with no drag.

Method. Each revolution of the `course` is looked up by its label in its group's samples, and the
passes are added up. Nothing is propagated, and a track that repeats needs no rule of its own.

How far that can be trusted depends on the case: a small error in the orbit hardly shows where
passes are long, and decides everything where they graze. So the sum is done again with the track
slipping east and west, and with the station nearer to the orbit and further from it, each by what
the model may be off, and with the course rounded in another way. The largest change is the
uncertainty, and beyond 2% no long run is claimed.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from satvis.analytic import paper
from satvis.analytic.estimate.course import Group, course
from satvis.analytic.estimate.node_samples import SAMPLED_PASSES
from satvis.analytic.estimate.sightings import Sightings
from satvis.analytic.estimate.view import View
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.ranges import ELLIPTIC
from satvis.analytic.sun_and_moon import is_high
from satvis.base.arrays import Floats
from satvis.base.constants import DAY_S

MOST_UNCERTAINTY_PCT = 2.0
# What is left where no change shows: the rounding of the course, and the sampling of the nodes.
_LEAST_UNCERTAINTY_PCT = 0.5
# On a low orbit whose altitude swings by less than this, passes that last on average this share of
# an overhead one are too long for the model's error to show. Over all chords the share is 0.79.
_STEADY_VARIATION = 0.1
_GRAZING_SHARE = 0.65
# Evenly spread tracks need a smaller sample, as its errors cancel: over all groups, and in each.
_EVEN_SAMPLED = 1000
_FEWEST_SAMPLED = 300
# Ten times the revolutions that a high orbit makes in two years.
_DENSE_SAMPLE = 20_000
HIGHEST_KM = 24_000
# With fewer, one pass more or less is most of the uncertainty that is allowed.
_FEWEST_REVOLUTIONS = 50
# With about this period and from this eccentricity on, an orbit is in step with the Earth's
# uneven gravity, which moves its track by tens of degrees in two years.
_RESONANT_PERIOD_S = 680 * 60, 761 * 60
_RESONANT_ECCENTRICITY = 0.5


class _ModelError(NamedTuple):
    """How far the closed form may be from SGP4."""

    # In the track's longitude: from the start, and what is added to that by the end.
    longitude_rad: float
    drift_rad: float
    latitude_deg: float
    height_m: float


_LOW_ERROR = _ModelError(math.radians(0.005), math.radians(0.015), 0.002, 200)
# The periodic terms of the Sun and the Moon, which the course leaves out.
_HIGH_ERROR = _ModelError(math.radians(0.05), math.radians(0.05), 0.05, 2000)


@dataclass(frozen=True, slots=True)
class LongRun:
    """For one satellite; of a constellation, the mean over its satellites."""

    days: float
    passes_per_day: float
    contact_s_per_day: float
    # None with no pass.
    mean_duration_s: float | None
    longest_duration_s: float | None
    # Of each of the four.
    uncertainty_pct: float


class NoLongRun(NamedTuple):
    # Follows "no long run is claimed, as".
    reason: str


class _Totals(NamedTuple):
    passes: float
    in_view_rad: float
    longest_rad: float

    def figures(self) -> Floats:
        return np.array([*self, self.in_view_rad / self.passes if self.passes else 0])


def long_run(
    view: View, orbits: tuple[MeanOrbit, ...], start_s: float, end_s: float
) -> LongRun | NoLongRun:
    """Sum up the passes of the satellites with these orbits between two times."""
    if reason := _beyond_the_model(view.orbit):
        return NoLongRun(reason)
    if end_s - start_s < _FEWEST_REVOLUTIONS * view.orbit.period_s:
        return NoLongRun(f"the mission is shorter than {_FEWEST_REVOLUTIONS} revolutions")
    groups = course(orbits, start_s, end_s)
    if any(ELLIPTIC.why_not(group.orbit) for group in groups):
        return NoLongRun("the Sun and the Moon stretch the orbit beyond the model")

    error = _HIGH_ERROR if is_high(view.orbit) else _LOW_ERROR
    (totals,) = _totals(view, groups, error, longitude_offsets=(0,))
    others = []
    if not groups[0].evenly_spread or _may_graze(view, totals):
        others += _totals(view, groups, error, longitude_offsets=(1, -1))
        regrouped = course(orbits, start_s, end_s, regrouped=True)
        for away in (1, -1):
            others += _totals(_moved(view, away, error), regrouped, error, longitude_offsets=(0,))
    if is_high(view.orbit) and groups[0].evenly_spread:
        others.append(totals._replace(longest_rad=_longest_anywhere_rad(view, groups, totals)))
    uncertainty_pct = _uncertainty_pct(totals, others)
    if not uncertainty_pct <= MOST_UNCERTAINTY_PCT:
        return NoLongRun("the passes hang on small forces, as at the very edge of an orbit's reach")

    revolutions = sum(len(group.node_rad) * len(group.offsets_rad) for group in groups)
    rate_rad_s = view.orbit.rates().argument_rad_s
    days = revolutions * math.tau / rate_rad_s / DAY_S
    contact_s = totals.in_view_rad / rate_rad_s
    return LongRun(
        days=(end_s - start_s) / DAY_S,
        passes_per_day=totals.passes / days,
        contact_s_per_day=contact_s / days,
        mean_duration_s=contact_s / totals.passes if totals.passes else None,
        longest_duration_s=totals.longest_rad / rate_rad_s if totals.passes else None,
        uncertainty_pct=uncertainty_pct,
    )


def _beyond_the_model(orbit: MeanOrbit) -> str | None:
    if orbit.altitude_km > HIGHEST_KM:
        return f"above {HIGHEST_KM:,} km the track all but stalls, and small forces move it"
    shortest_s, longest_s = _RESONANT_PERIOD_S
    if shortest_s <= orbit.period_s <= longest_s and orbit.eccentricity >= _RESONANT_ECCENTRICITY:
        return "the Earth's uneven gravity moves the track of a 12-hour ellipse"
    return None


def _may_graze(view: View, totals: _Totals) -> bool:
    """Whether a small change of the view could show. Asking spares a catalogue much work."""
    if (
        is_high(view.orbit)
        or view.orbit.altitude_variation > _STEADY_VARIATION
        or not totals.passes
    ):
        return True
    overhead_rad = 2 * float(paper.beta_rad(view.orbit.altitude_km, view.mean_limit_deg))
    return totals.in_view_rad / totals.passes < _GRAZING_SHARE * overhead_rad


def _moved(view: View, away: int, error: _ModelError) -> View:
    """With the station further from the orbit for `away` = 1, and nearer for -1."""
    station = view.station
    poleward_deg = away * math.copysign(error.latitude_deg, station.latitude_deg)
    latitude_deg = min(max(station.latitude_deg + poleward_deg, -90), 90)
    height_m = station.height_m + away * error.height_m
    return view.at(replace(station, latitude_deg=latitude_deg, height_m=height_m))


def _totals(
    view: View, groups: list[Group], error: _ModelError, longitude_offsets: tuple[int, ...]
) -> list[_Totals]:
    """Sum the course once for each offset: 0 leaves the track, 1 moves it east and -1 west."""
    passes, in_view_rad, longest_rad = np.zeros((3, len(longitude_offsets)))
    sampled = SAMPLED_PASSES
    if groups[0].evenly_spread:
        sampled = max(_EVEN_SAMPLED // len(groups), _FEWEST_SAMPLED)
    for group in groups:
        sample = view.node_samples_of(group.orbit).sample_of(sampled)
        rises = sample.rises()
        member_in_view_rad = sample.in_view_rad()
        lengths_rad = sample.lengths_rad()
        owner = sample.node[sample.start_rad > 0]
        label_rad = group.node_rad - math.radians(view.station.longitude_deg)
        # A revolution is looked up as the nearest node, which may be half their spacing away.
        longitude_rad = (
            error.longitude_rad + error.drift_rad * group.progress + math.pi / sample.node_count
        )
        for k, side in enumerate(longitude_offsets):
            visits = _visits(sample, label_rad + side * longitude_rad, group.offsets_rad)
            passes[k] += visits @ rises
            in_view_rad[k] += visits @ member_in_view_rad
            longest_rad[k] = lengths_rad[visits[owner] > 0].max(initial=longest_rad[k])
    return [_Totals(*sums) for sums in np.transpose([passes, in_view_rad, longest_rad]).tolist()]


def _longest_anywhere_rad(view: View, groups: list[Group], totals: _Totals) -> float:
    """Two passes can merge in a band of longitudes so narrow that to meet it is luck."""
    passes = max(_DENSE_SAMPLE // len(groups), SAMPLED_PASSES)
    samples = (view.node_samples_of(group.orbit).sample_of(passes) for group in groups)
    return max(float(sample.lengths_rad().max(initial=totals.longest_rad)) for sample in samples)


def _visits(sample: Sightings, label_rad: Floats, offsets_rad: Floats) -> Floats:
    """For each node of the sample, how many revolutions of all the satellites it stands for."""
    visits = np.bincount(sample.node_at(label_rad), minlength=sample.node_count).astype(float)
    if len(offsets_rad) == 1:
        return visits
    # Each satellite makes the same visits, shifted by its offset: a circular convolution.
    shifts = np.rint(offsets_rad / math.tau * sample.node_count).astype(int) % sample.node_count
    spectrum = np.fft.rfft(visits) * np.fft.rfft(np.bincount(shifts, minlength=sample.node_count))
    return np.rint(np.fft.irfft(spectrum, sample.node_count))


def _uncertainty_pct(totals: _Totals, others: list[_Totals]) -> float:
    if not totals.in_view_rad:
        return math.inf if any(other.in_view_rad for other in others) else 0.0
    if not totals.passes or totals.longest_rad == math.inf:
        return math.inf
    figures = totals.figures()
    change = max(np.abs(other.figures() / figures - 1).max() for other in [totals, *others])
    # One pass more or fewer can always happen, at an end of the span or at the limit.
    return float(_LEAST_UNCERTAINTY_PCT + 100 * (change + 1 / totals.passes))
