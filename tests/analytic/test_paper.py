"""The formula against Udofia (2022) and against plain geometry."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import satvis

altitudes = st.floats(100, 50_000)
thetas = st.floats(0, 89)


@pytest.mark.parametrize(
    ("altitude_km", "period", "durations"),
    [
        (780, "6027.1", ["903.96", "750.76", "522.62"]),
        (20000, "42636.1", ["18003.66", "16832.20", "14565.77"]),
    ],
)
def test_udofia_tables_1_to_6(altitude_km, period, durations):
    assert f"{satvis.period_s(altitude_km):.1f}" == period
    assert [f"{s:.2f}" for s in satvis.duration_s(altitude_km, [0, 5, 15])] == durations


def test_udofia_equations_13_and_14():
    leo, meo = satvis.fit_exponential(780), satvis.fit_exponential(20000)
    assert f"{leo.amplitude_s:.2f} {leo.decay_per_deg:.3f}" == "902.78 0.036"
    assert f"{meo.amplitude_s:.0f} {meo.decay_per_deg:.3f}" == "18030 0.014"


def test_fit_reports_its_worst_error():
    theta_deg = np.array([0, 20, 45, 70])
    fit = satvis.fit_exponential(780, [*theta_deg, 90])
    law_s = fit.amplitude_s * np.exp(-fit.decay_per_deg * theta_deg)
    assert fit.max_error_pct == pytest.approx(
        100 * max(abs(law_s / satvis.duration_s(780, theta_deg) - 1))
    )


@given(altitudes, thetas)
def test_beta_is_equation_11_as_printed(altitude_km, theta_deg):
    h, z = 6378.14 / (6378.14 + altitude_km), 1 / math.tan(math.radians(90 - theta_deg))
    printed = 2 * math.atan((math.sqrt(1 + z * z - h * h) - z) / (1 + h))
    assert satvis.beta_rad(altitude_km, theta_deg) == pytest.approx(printed, abs=1e-12)


@given(altitudes, st.floats(-10, 90))
def test_a_satellite_at_beta_is_seen_at_theta(altitude_km, theta_deg):
    beta, radius_km = satvis.beta_rad(altitude_km, theta_deg), 6378.14 + altitude_km
    seen = math.atan2(radius_km * math.cos(beta) - 6378.14, radius_km * math.sin(beta))
    assert math.degrees(seen) == pytest.approx(theta_deg, abs=1e-9)


@given(altitudes, thetas)
def test_inverses_undo_the_formula(altitude_km, theta_deg):
    wanted_s = satvis.duration_s(altitude_km, theta_deg)
    assert satvis.altitude_for_duration_km(wanted_s, theta_deg) == pytest.approx(altitude_km)
    assert satvis.min_elevation_for_duration_deg(altitude_km, wanted_s) == pytest.approx(
        theta_deg, abs=1e-7
    )


def test_arrays_broadcast_and_the_zenith_takes_no_time():
    table_s = satvis.duration_s([[780], [20000]], [0, 45, 90])
    assert table_s.shape == (2, 3)
    assert table_s[:, 2].tolist() == [0, 0]


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (satvis.duration_s, (-1, 0), "altitude_km: -1"),
        (satvis.duration_s, ([780, math.nan], 0), "altitude_km: nan"),
        (satvis.duration_s, (780, 95), "min_elevation_deg: 95"),
        (satvis.duration_s, ("high", 0), "not a number"),
        (satvis.min_elevation_for_duration_deg, (780, 1000), "0.000 to 903.959 s"),
        (satvis.altitude_for_duration_km, (1e9, 0), "no pass lasts"),
        (satvis.fit_exponential, (780, [5, 5]), "too few"),
    ],
)
def test_bad_arguments_are_named(function, arguments, message):
    with pytest.raises(satvis.InputError, match=message):
        function(*arguments)
