"""Every revolution of a long span, in groups that are alike enough to share node samples.

Method. The node's longitude, the perigee and the start of each revolution follow from secular
rates. The perigee goes round, and in a high orbit the Sun and the Moon slowly change the
inclination and the eccentricity too. So the perigee and the time are each rounded to a few levels,
and the revolutions that round alike are one group. The levels include the first value and the
last, as the longest pass often comes at an end.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.sun_and_moon import TidalRates, is_high, tidal_rates
from satvis.base.arrays import Floats, Ints

# Between two levels of the perigee, the apogee's altitude is missed by at most this share.
_MISSED_VARIATION = 0.003
# Tracks are evenly spread where they leave no wider gap than this, and where the first eighth of
# them leave none wider than the second.
_WIDEST_GAP_RAD = math.radians(0.25)
_WIDEST_EARLY_GAP_RAD = math.radians(3)
# Otherwise a few tracks decide, and one that grazes comes and goes with the altitude. The levels
# are then at most this far apart, and change the altitude by at most this share.
_FINE_STEP_RAD = math.tau / 24
_FINE_VARIATION = 0.02
# Even then, a variation of this share is within the error of the model.
_FINE_ROUND_VARIATION = 0.0002
_MOST_PERIGEES = 128
# From one level of time to the next, the orbit tilts or stretches by at most this much.
_INCLINATION_STEP_RAD = math.radians(0.25)
_STRETCH = 0.005
_MOST_TIMES = 12
# The Sun and the Moon move planes that lie within this of each other alike.
_PLANE_RAD = math.radians(10)


class Group(NamedTuple):
    """Revolutions of one satellite, which the others of its `offsets_rad` repeat."""

    # Its perigee is the group's. Of its other angles, none counts.
    orbit: MeanOrbit
    # As each revolution begins: the node's longitude, and the share of the span that has passed.
    node_rad: Floats
    progress: Floats
    # How far east of that satellite's track each satellite flies, itself included.
    offsets_rad: Floats
    # Whether the tracks of the whole course lie close together at every longitude.
    evenly_spread: bool


@lru_cache(maxsize=2)
def course(
    orbits: tuple[MeanOrbit, ...], start_s: float, end_s: float, regrouped: bool = False
) -> list[Group]:
    """Of the satellites of one orbit, which differ only in node and phase.

    If `regrouped`, the same revolutions are rounded to other levels, to show what rounding costs.
    """
    planes: dict[int, list[MeanOrbit]] = {}
    for orbit in orbits:
        plane = round(orbit.node_rad / _PLANE_RAD) if is_high(orbit) else 0
        planes.setdefault(plane, []).append(orbit)
    by_plane = (_groups(plane, start_s, end_s, regrouped) for plane in planes.values())
    return [group for groups in by_plane for group in groups]


def _groups(
    orbits: Sequence[MeanOrbit], start_s: float, end_s: float, regrouped: bool
) -> list[Group]:
    # The Sun's half-yearly stretching averages out.
    first = replace(orbits[0], tide=1.0)
    rates = first.rates()
    tidal = tidal_rates(first)
    argument_rad_s = rates.argument_rad_s + tidal.argument_rad_s

    # Each revolution whose middle is in the span. Times count from the epoch.
    start_turns, end_turns = (
        (first.argument_rad + argument_rad_s * (time_s - first.epoch_s)) / math.tau
        for time_s in (start_s, end_s)
    )
    turns = np.arange(round(start_turns), round(end_turns))
    begin_s = (math.tau * turns - first.argument_rad) / argument_rad_s
    middle_s = begin_s + math.pi / argument_rad_s
    node_rad = first.node_longitude_rad + (rates.node_longitude_rad_s + tidal.node_rad_s) * begin_s
    perigee_rad = first.perigee_rad + (rates.perigee_rad_s + tidal.perigee_rad_s) * middle_s

    even = _widest_gap_rad(node_rad) < _WIDEST_GAP_RAD
    even = even and _widest_gap_rad(node_rad[: len(turns) // 8]) < _WIDEST_EARLY_GAP_RAD
    if first.altitude_variation < (_MISSED_VARIATION if even else _FINE_ROUND_VARIATION):
        first = first.as_circle()
    perigees_rad, perigee_level = _perigee_levels(
        perigee_rad, first.altitude_variation, even, regrouped
    )
    times_s, time_level = _levels(middle_s, _time_steps(first, tidal, end_s - start_s))
    level = time_level * len(perigees_rad) + perigee_level
    progress = np.linspace(0, 1, len(turns))
    offsets_rad = np.array([_offset_rad(orbit, first) for orbit in orbits])
    groups = []
    for this_level in np.flatnonzero(np.bincount(level)):
        time, perigee = divmod(this_level, len(perigees_rad))
        orbit = _changed(first, tidal, float(times_s[time]), float(perigees_rad[perigee]))
        mine = level == this_level
        groups.append(Group(orbit, node_rad[mine], progress[mine], offsets_rad, even))
    return groups


def _widest_gap_rad(node_rad: Floats) -> float:
    ordered_rad = np.sort(node_rad % math.tau)
    return float(np.diff(ordered_rad, append=ordered_rad[0] + math.tau).max())


def _levels(values: Floats, steps: int) -> tuple[Floats, Ints]:
    """Even levels from the first of steadily changing values to the last, and the nearest to each.

    With no step, the one level is their middle.
    """
    if not steps:
        return values[[len(values) // 2]], np.zeros(len(values), int)
    nearest = np.rint(np.linspace(0, steps, len(values))).astype(int)
    return np.linspace(values[0], values[-1], steps + 1), nearest


def _perigee_levels(
    perigee_rad: Floats, variation: float, even: bool, regrouped: bool
) -> tuple[Floats, Ints]:
    if not variation:
        return _levels(np.zeros(len(perigee_rad)), 0)
    sweep_rad = abs(perigee_rad[-1] - perigee_rad[0])
    if variation * sweep_rad < _FINE_ROUND_VARIATION:
        return _levels(perigee_rad, 0)
    # At an angle from the apogee, the altitude is lower by the variation times 1 − cos of it.
    step_rad = 2 * math.acos(max(1 - _MISSED_VARIATION / variation, 0))
    # Where the perigee stops short of going round, the last few tracks may decide the longest pass.
    fine = not even or sweep_rad < math.tau
    if fine:
        step_rad = min(step_rad, _FINE_STEP_RAD, _FINE_VARIATION / variation)
    steps = min(math.ceil(min(sweep_rad, math.tau) / step_rad), _MOST_PERIGEES)
    if regrouped:
        # Fine levels err in proportion to their step, so half as many show that error once more.
        steps = math.ceil(steps / 2) if fine else steps + 1
    if sweep_rad < math.tau:
        return _levels(perigee_rad, steps)
    nearest = np.rint(perigee_rad / math.tau * steps).astype(int) % steps
    return np.arange(steps) * math.tau / steps, nearest


def _time_steps(orbit: MeanOrbit, tidal: TidalRates, span_s: float) -> int:
    inclination_steps = abs(tidal.inclination_rad_s) * span_s / _INCLINATION_STEP_RAD
    variation_per_s = tidal.eccentricity_per_s * orbit.axis_km / orbit.altitude_km
    stretches = abs(variation_per_s) * span_s / _STRETCH
    return min(math.ceil(max(inclination_steps, stretches)), _MOST_TIMES)


def _changed(
    orbit: MeanOrbit, tidal: TidalRates, elapsed_s: float, perigee_rad: float
) -> MeanOrbit:
    inclination_rad = orbit.inclination_rad + tidal.inclination_rad_s * elapsed_s
    return replace(
        orbit,
        # An orbit that tilts through the equator is inclined the other way, by as much.
        inclination_deg=math.degrees(abs(math.remainder(inclination_rad, math.tau))),
        eccentricity=max(orbit.eccentricity + tidal.eccentricity_per_s * elapsed_s, 0.0),
        perigee_rad=perigee_rad,
    )


def _offset_rad(orbit: MeanOrbit, first: MeanOrbit) -> float:
    """One that is ahead comes to its node sooner, before the Earth has turned so far."""
    ahead_rad = math.remainder(orbit.argument_rad - first.argument_rad, math.tau)
    return orbit.node_longitude_rad - first.node_longitude_rad - first.drift() * ahead_rad
