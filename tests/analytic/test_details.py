"""Small terms of the models, each against a derivation or Skyfield."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skyfield.api import wgs84
from skyfield.earthlib import refract
from support import EPOCH_S, simulate

import satvis
from satvis.analytic.estimate.view import View
from satvis.analytic.estimate.window import OrbitsPiece, contact_over_nodes, window
from satvis.analytic.mean_orbit import MeanOrbit, Place, eccentricity_factor
from satvis.analytic.meridian import Meridian, unbent_deg
from satvis.analytic.models.closed_form import OFFTRACK, OVERHEAD, ROTATING
from satvis.analytic.models.refined import _sine_of_elevation, predict_passes
from satvis.analytic.ranges import CIRCULAR, ELLIPTIC
from satvis.base.constants import PAPER_RADIUS_KM
from satvis.values.orbit import DesignedOrbit
from satvis.values.station import HorizonMask, Station


@given(st.floats(0, 0.75), st.floats(0, 6), st.floats(-3, 3))
def test_the_mean_argument_inverts_keplers_equation(e, perigee_rad, anomaly_rad):
    orbit = replace(MeanOrbit.of(DesignedOrbit(20000, 50, eccentricity=e)), perigee_rad=perigee_rad)
    true_rad = math.atan2(math.sqrt(1 - e * e) * math.sin(anomaly_rad), math.cos(anomaly_rad) - e)
    expected_rad = perigee_rad + anomaly_rad - e * math.sin(anomaly_rad)
    assert orbit.mean_argument_rad(np.array(perigee_rad + true_rad)) == pytest.approx(expected_rad)


@given(st.floats(-80, 80), st.floats(0.01, 3))
def test_the_azimuth_on_the_ellipsoid(latitude_deg, hour_rad):
    site_km = wgs84.latlon(latitude_deg, 0).itrs_xyz.km
    north = wgs84.latlon(latitude_deg + 1e-5, 0).itrs_xyz.km - site_km
    offset_km = [5000 * math.cos(hour_rad), 5000 * math.sin(hour_rad), 5000] - site_km
    expected_deg = math.degrees(math.atan2(offset_km[1], offset_km @ north / np.linalg.norm(north)))
    meridian = Meridian.of(np.array(latitude_deg), np.array(0))
    east_km, north_km, _ = meridian.sight_line_km(Place(5000, 5000, 0), hour_rad)
    assert math.degrees(math.atan2(east_km, north_km)) == pytest.approx(expected_deg, abs=1e-3)


@pytest.mark.parametrize("height_m", [0, 4000])
@pytest.mark.parametrize("true_deg", [0, 5, 60])
def test_refraction_thins_with_height(true_deg, height_m):
    """The two sides scale different formulas, which part a little in thin air."""
    apparent_deg = refract(np.array(true_deg, float), 10, 1010 * math.exp(-height_m / 9100))
    assert unbent_deg(apparent_deg, height_m) == pytest.approx(
        true_deg, abs=0.02 if height_m else 0.003
    )


def test_rotating_takes_the_cosine_of_the_inclination():
    orbit, peak_deg = MeanOrbit.of(DesignedOrbit(780, 60)), np.array([40.0])
    ratio = OFFTRACK.duration_s(orbit, 0, peak_deg) / ROTATING.duration_s(orbit, 0, peak_deg)
    assert ratio == pytest.approx(1 - 0.5 * 6027.1 / 86164.1, abs=1e-5)


def test_the_fit_is_a_law_that_can_be_called():
    """The paper's Eq. 13, with the digits that it rounds off."""
    fit = satvis.fit_exponential(780)
    assert fit.altitude_km == 780
    assert fit.duration_s([0, 10]) == pytest.approx([902.78, 902.78 * math.exp(-0.36486)], abs=0.01)
    assert satvis.fit_exponential(780, [0, 5]).max_error_pct == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: satvis.fit_exponential(780, [5, 5 + 1e-9]), r"min_elevation_deg: \[5.0, 5.0"),
        (lambda: satvis.fit_exponential([500, 600]), r"altitude_km: \[500, 600\] is not one"),
        (lambda: satvis.period_s("low"), "^altitude_km: 'low' is not a number; allowed: .* km"),
        (lambda: satvis.fit_exponential(-1), "^altitude_km: -1"),
        (lambda: satvis.fit_exponential(780, [0, 99]), "^min_elevation_deg: 99"),
        (
            lambda: satvis.altitude_for_duration_km(9, 90),
            "^min_elevation_deg: 90.*-10 to 89.999 deg",
        ),
        (lambda: satvis.altitude_for_duration_km(1e12), "at this θ"),
        (lambda: satvis.min_elevation_for_duration_deg(780, 1e4), "at this altitude"),
        (lambda: satvis.min_elevation_for_duration_deg(780, -1), "^wanted_s: -1.* s$"),
    ],
)
def test_the_papers_functions_name_what_is_wrong(call, words):
    with pytest.raises(satvis.InputError, match=words):
        call()


def test_refined_keeps_up_with_a_low_perigee():
    """Short passes through the perigee of a long ellipse, which the Moon moves by a few seconds."""
    keys = {
        "perigee_altitude_km": 300,
        "apogee_altitude_km": 12_000,
        "argument_of_perigee_deg": 270,
    }
    stations = [(-60, longitude) for longitude in range(0, 360, 30)]
    scenario = satvis.load_scenario(
        inclination_deg=63, stations=stations, min_elevation_deg=40, days=2, **keys
    )
    orbit, passes = MeanOrbit.of(scenario.satellites[0]), simulate(scenario)
    found = predict_passes(orbit, scenario.stations, [40], scenario.start_s, scenario.end_s)
    assert passes.duration_s.min() < 60
    assert np.sort(np.hstack([p.rise_s for p in found])) == pytest.approx(passes.rise_s, abs=3)


@pytest.mark.parametrize("revs", [0.3, 1.6, 40])
def test_the_range_over_nodes_is_that_of_single_windows(revs):
    """An ellipse whose perigee turns, from a phase in mid-revolution."""
    orbit = MeanOrbit.of(DesignedOrbit(3000, 30, phase_deg=100, eccentricity=0.25))
    span_s = EPOCH_S, EPOCH_S + revs * 9000
    views = (View(orbit, Station("any", 30, longitude), 0) for longitude in range(0, 360, 2))
    each_s = [window(view, [OrbitsPiece(*span_s, (orbit,))]).contact_s_per_day for view in views]
    ends_s = contact_over_nodes(View(orbit, Station("any", 30, 0), 0), *span_s)
    assert ends_s == pytest.approx((min(each_s), max(each_s)), rel=0.005)


@pytest.mark.parametrize("refraction", [False, True])
def test_a_mask_that_is_level_where_it_counts_acts_as_a_limit(refraction):
    """From 30° N an equatorial orbit stays in the south, clear of the mask's northern part."""
    orbit = MeanOrbit.of(DesignedOrbit(3000, 0))
    stretches = [OrbitsPiece(EPOCH_S, EPOCH_S + 86400, (orbit,))]
    mask = HorizonMask((0, 10, 350), (0, 4, 4))
    masked, level, low = (
        window(
            View(orbit, Station("any", 30, 0, horizon=horizon), theta_deg, refraction), stretches
        )
        for horizon, theta_deg in ((mask, 0), (None, 4), (HorizonMask((0, 10, 350), (30, 4, 4)), 4))
    )
    for found in (masked, low):
        assert found.passes_per_day == level.passes_per_day
        assert found.contact_s_per_day == pytest.approx(level.contact_s_per_day, rel=2e-5)


def test_refined_finds_the_sharp_peaks_of_a_very_low_orbit():
    """An equatorial orbit goes through the zenith of an equatorial station."""
    orbit, stations = MeanOrbit.of(DesignedOrbit(150, 0)), [Station("any", 0, 0)]
    low, high = predict_passes(orbit, stations, [0, 85], EPOCH_S, EPOCH_S + 5 * 86400)
    assert len(low.rise_s) == len(high.rise_s) > 70 and high.peak_elevation_deg.min() > 89.9


def test_overhead_gives_every_pass_the_arc_above_its_limit():
    """From twice the Earth's radius the arc above θ is 2·(acos(cos θ / 2) - θ)."""
    orbit = MeanOrbit.of(DesignedOrbit(PAPER_RADIUS_KM, 0))
    at_0_s, at_30_s = OVERHEAD.duration_s(orbit, np.array([0, 30]), np.array([50, 50]))
    assert at_30_s / at_0_s == pytest.approx((math.degrees(math.acos(3**0.5 / 4)) - 30) / 60)


def test_refined_cuts_a_pass_at_each_end_of_the_window():
    orbit, stations = MeanOrbit.of(DesignedOrbit(780, 0)), [Station("any", 0, 0)] * 2
    (whole, _) = predict_passes(orbit, stations, [0], EPOCH_S, EPOCH_S + 30_000)
    start_s, end_s = whole.rise_s[1] + 100, whole.rise_s[2] + 100
    for cut in predict_passes(orbit, stations, [0], start_s, end_s):
        assert cut.rise_s - start_s == pytest.approx([0, end_s - 100 - start_s], abs=0.01)
        assert cut.set_s - end_s == pytest.approx([whole.set_s[1] - end_s, 0], abs=0.01)


def test_refined_brackets_each_edge_within_two_milliseconds():
    orbit, stations = MeanOrbit.of(DesignedOrbit(420, 52)), [Station("any", 44, 0)]
    (passes,) = predict_passes(orbit, stations, [5], EPOCH_S, EPOCH_S + 30 * 86400)
    edges_s, sine = np.append(passes.rise_s, passes.set_s), _sine_of_elevation(orbit, stations)
    early, late = (sine(0, edges_s + s) > math.sin(math.radians(5)) for s in (-0.002, 0.002))
    assert len(edges_s) > 200 and (early != late).all()


@given(st.floats(0, 360), st.floats(0, 365))
def test_the_solar_tide_in_the_ecliptic_is_the_evection(perigee_deg, days):
    """The classical term of lunar theory: 15/8 of the ratio of periods, at twice the Sun's angle.

    The Sun's mean longitude was 280.66° at the start of 2026.
    """
    orbit = DesignedOrbit(20_200, 23.44, eccentricity=0.6, perigee_deg=perigee_deg)
    angle_rad = math.radians(280.66 + 0.98565 * days - perigee_deg)
    expected = 15 / 8 * (0.5 / 365.242) * 0.8 * math.cos(2 * angle_rad)
    found = eccentricity_factor(orbit, 43_200, EPOCH_S + days * 86400)
    assert found - 1 == pytest.approx(expected, abs=5e-6)


def test_an_ellipse_is_told_which_models_it_is_too_eccentric_for():
    orbit = MeanOrbit.of(DesignedOrbit(40_000, 50, eccentricity=0.8))
    assert "for a circular model" in CIRCULAR.why_not(orbit)
    assert "for any model" in ELLIPTIC.why_not(orbit)


def test_the_inverses_at_the_horizon_and_the_zenith():
    assert satvis.altitude_for_duration_km(satvis.duration_s(780, 0)) == pytest.approx(780)
    assert satvis.min_elevation_for_duration_deg(780, satvis.duration_s(780, 90)) == pytest.approx(
        90
    )
