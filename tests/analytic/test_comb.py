"""How a window is cut into revolutions and put together again."""

import math
from dataclasses import astuple

import numpy as np
import pytest
from support import EPOCH_S

from satvis.analytic.estimate.node_average import node_average
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import OrbitsPiece, _by_perigee, window
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.analytic.models.refined import predict_passes
from satvis.values.orbit import DesignedOrbit
from satvis.values.station import Station

ORBIT = MeanOrbit.of(DesignedOrbit(1500, 50))
STATION = Station("any", 10, 0)


def figures(*spans_s, orbit=ORBIT, station=STATION):
    stretches = [OrbitsPiece(EPOCH_S + a, EPOCH_S + b, (orbit,)) for a, b in spans_s]
    return window(View(orbit, station, 0), stretches)


def test_stretches_add_up():
    parts, whole = figures((0, 5e4), (5e4, 2e5)), figures((0, 2e5))
    assert astuple(parts)[:2] == pytest.approx(astuple(whole)[:2]) and whole.passes_per_day > 0


def test_a_window_inside_the_end_of_a_pass():
    (passes,) = predict_passes(ORBIT, [STATION], [0], EPOCH_S, EPOCH_S + 86400)
    set_s = passes.set_s[1] - EPOCH_S
    found = figures((set_s - 100, set_s + 100))
    assert astuple(found)[:2] == pytest.approx((0.5 * 86400 / 200, 43200), rel=0.02)
    assert found.mean_duration_s is None and found.longest_duration_s is None


@pytest.mark.parametrize("longitude_deg", range(0, 360, 40))
def test_passes_in_following_revolutions_are_joined_only_where_they_meet(longitude_deg):
    """The station sees the node, so a pass can end a revolution that an earlier one began."""
    station = Station("any", 10, longitude_deg)
    (passes,) = predict_passes(ORBIT, [station], [0], EPOCH_S, EPOCH_S + 20 * 86400)
    found = figures((0, 20 * 86400), station=station)
    assert found.passes_per_day * 20 == pytest.approx(len(passes.rise_s), abs=2)
    assert found.longest_duration_s == pytest.approx((passes.set_s - passes.rise_s).max(), rel=0.01)


def test_a_short_window_takes_the_perigee_of_the_middle_of_its_revolutions():
    """Half a revolution from the node is given two, whose middles are one period on, on average."""
    orbit = MeanOrbit.of(DesignedOrbit(3000, 20, eccentricity=0.2, perigee_deg=40, phase_deg=1))
    rates, view = orbit.rates(), View(orbit, STATION, 0)
    asked_rad, node_samples = [], view.node_samples
    view.node_samples = lambda perigee_rad: (
        asked_rad.append(perigee_rad) or node_samples(perigee_rad)
    )
    period_s = math.tau / rates.argument_rad_s
    window(view, [OrbitsPiece(EPOCH_S, EPOCH_S + period_s / 2, (orbit,))])
    turned_rad = rates.perigee_rad_s * period_s
    assert asked_rad == pytest.approx([math.radians(40) + turned_rad], abs=turned_rad / 100)


def test_a_group_serves_until_the_altitude_has_moved_by_a_twentieth():
    """Half a radian at a swing of 0.25 moves it by 12.5%, which takes three."""
    perigee_rad = np.linspace(1, 1.5, 9)
    means_rad, groups = zip(*_by_perigee(perigee_rad, 0.25), strict=True)
    assert [group.tolist() for group in groups] == [[0, 1, 2], [3, 4, 5], [6, 7, 8]]
    assert means_rad == pytest.approx(perigee_rad[1::3])


def test_a_long_window_tends_to_the_long_run():
    """Past 2,000 revolutions each is looked up in a sample, and may not meet the next."""
    run = node_average(View(ORBIT, STATION, 0))
    assert figures((0, 900 * 86400)).contact_s_per_day == pytest.approx(
        run.contact_s_per_day, rel=0.002
    )


def test_a_constellation_is_the_mean_of_its_satellites():
    """Some are in view as their first revolution begins, which continues no other's pass."""
    orbits = tuple(MeanOrbit.of(DesignedOrbit(1500, 50, node_deg=d)) for d in range(0, 360, 30))
    found = window(View(ORBIT, STATION, 0), [OrbitsPiece(EPOCH_S, EPOCH_S + 5e4, orbits)])
    each = [astuple(figures((0, 5e4), orbit=orbit))[:2] for orbit in orbits]
    assert astuple(found)[:2] == pytest.approx(np.mean(each, axis=0))
