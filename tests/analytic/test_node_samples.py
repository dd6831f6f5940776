"""The node samples of an orbit's passes and their averages, against derivations."""

import math

import numpy as np
import pytest
from support import EPOCH_S, simulate

import satvis
from satvis.analytic.estimate.node_average import node_average, percentiles_s, range_over_longitudes
from satvis.analytic.estimate.node_samples import NodeSamples
from satvis.analytic.estimate.revolution import _tips, intervals_rad
from satvis.analytic.estimate.view import View
from satvis.analytic.in_view import share_by_latitude
from satvis.analytic.mean_orbit import MeanOrbit
from satvis.values.orbit import DesignedOrbit
from satvis.values.station import HorizonMask, Station

INCLINED = MeanOrbit.of(DesignedOrbit(780, 60))


@pytest.mark.parametrize("node_count", [7, 50])
def test_an_even_sample_has_its_labels_in_the_middle_of_each_part(node_count):
    node_samples = NodeSamples(INCLINED, Station("any", 40, 0), 5)
    sample = node_samples.sightings(node_count)
    node, start_rad, end_rad = node_samples.arcs(
        (np.arange(node_count) + 0.5) * math.tau / node_count
    )
    assert len(node) and sample.node.tolist() == node.tolist()
    assert np.append(sample.start_rad, sample.end_rad) == pytest.approx([*start_rad, *end_rad])


def test_a_mask_wraps_through_north():
    """Two ways to write one skyline: from 90° round to 270°, and with its value at north."""
    masks = HorizonMask((90, 270), (0, 20)), HorizonMask((0, 90, 270, 359.999), (10, 0, 20, 10))
    short, whole = (NodeSamples(INCLINED, Station("any", 55, 0, horizon=mask), 0) for mask in masks)
    assert short.share_in_view() == pytest.approx(whole.share_in_view(), rel=1e-5)


def test_a_synchronous_orbit_that_is_never_always_in_view_has_averages():
    """From 80° N it shows only near the top of its swing, and from some longitudes not at all."""
    run = node_average(View(MeanOrbit.of(DesignedOrbit(35786, 5)), Station("any", 80, 10), 0))
    assert 0 < run.passes_per_day < 1 and 0 < run.contact_s_per_day < 43200


def test_percentiles_with_no_pass():
    assert percentiles_s(View(INCLINED, Station("any", 90, 0), 20)) == [None] * 101


def test_percentiles_are_those_of_chords_of_a_circle():
    """Low polar tracks cross a small circle at even offsets x, on chords of sqrt(1 - x²)."""
    found_s = percentiles_s(View(MeanOrbit.of(DesignedOrbit(430, 90)), Station("any", 0, 0), 60))
    chords = [math.sqrt(1 - (1 - share / 100) ** 2) for share in range(101)]
    assert np.divide(found_s[1:], found_s[100]) == pytest.approx(chords[1:], abs=0.02)
    assert found_s[0] < found_s[1] / 2


@pytest.mark.parametrize("revs_before", [0, 30])
@pytest.mark.parametrize(("span_revs", "expected"), [((0.2, 0.3), 1), ((0.25, 0.75), 1 / 6)])
def test_the_pole_sees_a_polar_orbit_for_a_known_arc(revs_before, span_revs, expected):
    """At 2/sqrt(3) polar radii, the horizon cuts the orbit 30° either side of the pole."""
    orbit = MeanOrbit.of(DesignedOrbit(6356.752 * 2 / math.sqrt(3) - 6378.137, 90))
    period_s = math.tau / orbit.rates().argument_rad_s
    span_s = tuple(EPOCH_S + (revs_before + revs) * period_s for revs in span_revs)
    (share,) = share_by_latitude(orbit, np.array([89.99]), 0, span_s, 10_000)
    assert share == pytest.approx(expected, abs=0.006)


def test_many_labels_are_looked_up_in_the_sample():
    node_samples = NodeSamples(INCLINED, Station("any", 40, 0), 5)
    sample = node_samples.sample
    node, start_rad, _ = node_samples.arcs(
        (np.arange(sample.node_count) + 0.5) * math.tau / sample.node_count
    )
    assert node.tolist() == sample.node.tolist() and len(node) > 1000
    assert start_rad == pytest.approx(sample.start_rad)


def test_a_dense_sample_fills_the_area_in_view():
    """The station sees the node, so stretches are cut at both ends of the revolution."""
    node_samples = NodeSamples(MeanOrbit.of(DesignedOrbit(8000, 60)), Station("any", 35, 0), 0)
    in_view_rad = node_samples.sightings(50_000).in_view_rad()
    assert in_view_rad.mean() / math.tau == pytest.approx(node_samples.share_in_view(), rel=2e-5)


@pytest.mark.parametrize(
    ("orbit", "latitude_deg", "power"),
    [
        (DesignedOrbit(400, 50), 30, 2),
        (DesignedOrbit(400, 20), -15, 2),
        (DesignedOrbit(400, 98), 75, 2),
        (DesignedOrbit(400, 98), -75, 2),
        (DesignedOrbit(1500, 63.4, eccentricity=0.14, perigee_deg=60), 40, 2),
        (DesignedOrbit(400, 90), 90, 1),
        (DesignedOrbit(400, 90), -90, 1),
    ],
)
def test_a_narrow_view_shrinks_with_its_width(orbit, latitude_deg, power):
    """Time goes as the area of the cap; at the pole, which every track crosses, as its width."""
    narrow, wide = (
        NodeSamples(MeanOrbit.of(orbit), Station("any", latitude_deg, 0), theta_deg).share_in_view()
        for theta_deg in (89, 87)
    )
    widths = math.tan(math.radians(1)) / math.tan(math.radians(3))
    assert narrow / wide == pytest.approx(widths**power, rel=0.01)


@pytest.mark.parametrize(
    ("early", "late", "ends"),
    [(1.1, 0.7, [3.25, 4]), (0.7, 1.1, [3.75, 3]), (-0.9, -1.3, [3.25, 3]), (2, -2, [3.25, 3.75])],
)
def test_extra_points_start_where_a_cosine_leaves_its_range(early, late, ends):
    places = _tips(3, early, late)
    assert [places[0], places[-1]] == pytest.approx(ends)


def test_the_samples_of_no_perigee_are_the_circles():
    ellipse = DesignedOrbit(780, 60, eccentricity=0.004, perigee_deg=90)
    found, circle = (
        View(MeanOrbit.of(orbit), Station("any", 50, 0), 0).node_samples(None).share_in_view()
        for orbit in (ellipse, DesignedOrbit(780, 60))
    )
    assert found == pytest.approx(circle)


@pytest.mark.parametrize("latitude_deg", [35, -35])
def test_no_pass_is_lost_at_the_ends_of_the_revolution(latitude_deg):
    """On a circle, as many nodes are in view as a revolution ends as when it begins."""
    node_samples = NodeSamples(
        MeanOrbit.of(DesignedOrbit(8000, 60)), Station("any", latitude_deg, 0), 0
    )
    sample = node_samples.sightings(200_000)
    assert sample.rises().sum() == pytest.approx(200_000 * node_samples.passes_per_rev(), abs=3)
    assert (sample.start_rad == 0).sum() == pytest.approx((sample.end_rad == math.tau).sum(), abs=2)


@pytest.mark.parametrize("altitude_km", [20_120, 20_170, 20_200, 20_230])
@pytest.mark.parametrize("latitude_deg", [0, 30, 60, 70])
def test_the_range_of_passes_on_a_track_that_nearly_repeats(altitude_km, latitude_deg):
    """It closes at 20,182 km. Off that, a rise near the node must still count once in a cycle."""
    stations = [(latitude_deg, longitude_deg) for longitude_deg in range(0, 180, 5)]
    keys = {"altitude_km": altitude_km, "inclination_deg": 55, "min_elevation_deg": 5}
    scenario = satvis.load_scenario(stations=stations, days=10, engine="fast", **keys)
    per_day = np.bincount(simulate(scenario).station) / 10
    view = View(MeanOrbit.of(scenario.satellites[0]), scenario.stations[0], 5)
    assert range_over_longitudes(view).passes_per_day == pytest.approx(
        (round(per_day.min()), round(per_day.max())), rel=0.01
    )


def test_an_ellipses_revolution_ends_exactly_where_it_began():
    """A gap between the two ends would lose a pass for some node."""
    orbit = MeanOrbit.of(DesignedOrbit(20_000, 63, eccentricity=0.7, perigee_deg=270))
    _, centre_rad, width_rad = intervals_rad(orbit, Station("any", 40, 0), 5)
    assert width_rad[-1] == pytest.approx(width_rad[0], abs=1e-10) and width_rad[0] > 0
    assert centre_rad[0] - centre_rad[-1] == pytest.approx(
        math.tau * (1 + orbit.drift()), abs=1e-10
    )
