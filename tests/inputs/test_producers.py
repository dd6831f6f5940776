"""Ephemerides as their producers write them. Skyfield gives the true positions."""

import ephemerides as written
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import EPOCH_S

from satvis import InputError, load_scenario
from satvis.inputs.orbits.ephemerides.files import read_segments
from satvis.inputs.orbits.ephemerides.identity import ephemerides
from satvis.inputs.text.files import Document

AT_S = list(range(0, 3900, 60))
TRUE_KM = written.states(AT_S)[:, :3].T
FIXED = "ITRF2020"


def read(text, frame=None, name="file"):
    document = Document(name, text)
    found, _ = ephemerides(read_segments(document, frame=frame), name)
    return found, document.warnings


def assert_true(text, frame=None):
    (found,), warnings = read(text, frame)
    (arc,) = found.arcs
    assert (arc.start_s, warnings) == (pytest.approx(EPOCH_S, abs=2e-4), [])
    assert np.abs(arc.position_km - TRUE_KM).max() < 0.002


@pytest.mark.parametrize("frame", ["TDR", "GRC"])
def test_the_other_earth_fixed_frames_of_an_oem(frame):
    assert_true(written.kvn(written.segment(AT_S, FIXED)).replace(FIXED, frame))


def test_an_oem_among_other_messages():
    other = "<opm><segment><metadata><REF_FRAME>RTN</REF_FRAME></metadata></segment></opm>"
    oem = written.xml(AT_S).partition("?>")[2]
    assert_true(f"<ndm>{other}{oem}{other}</ndm>")
    with pytest.raises(InputError, match="OPM"):
        read(f"<ndm>{other}</ndm>")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("IGS20", "CTS  "),
        ("IGS20", "  ECF"),
        ("#dP", "#  "),
        (" GPS ", " GAL "),
        (" GPS ", " QZS "),
        (" GPS ", " IRN "),
    ],
)
def test_sp3_headers(old, new):
    assert_true(written.sp3(AT_S).replace(old, new))


@pytest.mark.parametrize(("system", "ahead_s"), [("BDT", 4), ("GLO", 0), ("TAI", 37)])
def test_sp3_clocks(system, ahead_s):
    (found,), _ = read(written.sp3(AT_S).replace(" GPS ", f" {system} "))
    assert found.epoch_s == pytest.approx(EPOCH_S + 18 - ahead_s, abs=1e-4)


def test_sp3_times_that_were_rounded_up():
    text = written.sp3(AT_S).replace(" GPS ", " UTC ").replace(" 18.000000", "  0.000000")
    rounded = text.replace("2026  1  1  1  0 ", "2026  1  1  0 60 ")
    rounded = rounded.replace("*  2026  1  1  0  0 ", "*  2025 12 31 24  0 ")
    assert "  0 60 " in rounded and "31 24  0 " in rounded
    assert_true(rounded)


def test_an_inertial_sp3_is_refused_for_its_frame():
    with pytest.raises(InputError, match="the frame 'J2000'"):
        read(written.sp3(AT_S).replace("IGS20", "J2000"))


def test_a_refusal_does_not_blame_an_allowed_format():
    with pytest.raises(InputError, match="OEM\\), but its header"):
        read("COMMENT CCSDS_OEM_VERS is missing\n")


def test_stk_padding_and_comments():
    text = written.stk(AT_S).replace("00:00:00.0", " 0: 0: 0.0 # noon less 12 h")
    assert_true(text.replace("J2000", "J2000 # of the epoch"))


def test_gmat_and_starlink():
    assert_true(written.gmat(AT_S))
    assert_true(written.starlink(AT_S))
    assert read(written.gmat(AT_S))[0][0].name == "Cube"
    (found,), _ = read(written.starlink(AT_S), name="MEME_70001_STARLINK-9_0010000_Operational.txt")
    assert (found.name, found.catalog_id) == ("STARLINK-9", 70001)


def test_a_damaged_starlink_state_is_not_taken_for_covariance():
    with pytest.raises(InputError, match="line 9"):
        read(written.starlink(AT_S).replace("2026001000100.000", "202600100100.000"))


def days(zero_jd):
    return [repr(2461041.5 - zero_jd + elapsed_s / 86400) for elapsed_s in AT_S]


@pytest.mark.parametrize(
    ("frame", "header", "times", "scale"),
    [
        (FIXED, "time,x_ecef_km,y_ecef_km,z_ecef_km", None, 1),
        (FIXED, "Epoch;X ITRF [m];Y ITRF [m];Z ITRF [m]", None, 1000),
        (FIXED, "t|x (ECEF)|y (ECEF)|z (ECEF)", None, 1000),
        ("GCRF", "utc\tx_gcrf_ft\ty_gcrf_ft\tz_gcrf_ft", None, 1000 / 0.3048),
        ("EME2000", "time_gps,x_j2000,y_j2000,z_j2000,vx,vy,vz", written.stamps(AT_S, "GPS"), 1),
        ("TEME", "time x_teme y_teme z_teme", written.spelt(AT_S, "%Y-%m-%d %H:%M:%S"), 1),
        ("TEME", "date time x_teme y_teme z_teme", written.spelt(AT_S, "%Y-%m-%d %H:%M:%S"), 1),
        ("TEME", "mjd,x_teme,y_teme,z_teme", days(2_400_000.5), 1),
        ("TEME", "C.UTCModJulian C.TEME.X C.TEME.Y C.TEME.Z", days(2_430_000), 1),
        ("TEME", "unix_time,x_teme,y_teme,z_teme", [str(EPOCH_S + s) for s in AT_S], 1),
    ],
)
def test_plain_tables(frame, header, times, scale):
    assert_true(written.table(AT_S, frame, header, times, scale))


@given(st.sampled_from(",;\t| "), st.sampled_from([("km", 1), ("m", 1000)]), st.booleans())
def test_any_separator_and_unit(between, unit, with_velocities):
    names = ["time", *(f"{axis}_teme_{unit[0]}" for axis in "xyz")]
    names += [f"v{axis}_{unit[0]}_s" for axis in "xyz" if with_velocities]
    text = written.table(AT_S, header=between.join(names), scale=unit[1])
    assert_true(text)
    velocity_km_s = read(text)[0][0].arcs[0].velocity_km_s
    assert not with_velocities or np.allclose(velocity_km_s.T, written.states(AT_S)[:, 3:])


@pytest.mark.parametrize("axes", ["x,y,z", "x_eci,y_eci,z_eci", "x_inertial,y_inertial,z_inertial"])
def test_a_frame_is_never_guessed(axes, tmp_path):
    path = tmp_path / "orbit.csv"
    path.write_text(written.table(AT_S, "TOD", f"time,{axes}"))
    with pytest.raises(InputError, match="give --frame"):
        load_scenario(ephemeris=path)
    (found,) = load_scenario(ephemeris=path, frame="tod").satellites
    assert np.abs(found.arcs[0].position_km - TRUE_KM).max() < 0.002


def test_a_files_own_frame_wins_with_a_warning():
    assert "ITRF is not used" in read(written.table(AT_S), "ITRF")[1][0]


@pytest.mark.parametrize(
    ("header", "times", "cause"),
    [
        ("time,x_teme,y_teme,z_teme", list(map(str, AT_S)), "unknown start"),
        ("time_ut1,x_teme,y_teme,z_teme", None, "time system"),
        ("time_jst,x_teme,y_teme,z_teme", None, "time system"),
        ("Time (CEST),x_teme,y_teme,z_teme", None, "time system"),
        ("time,x_teme,y_ecef,z_teme", None, "more than one frame"),
    ],
)
def test_tables_that_say_too_little(header, times, cause):
    with pytest.raises(InputError, match=cause):
        read(written.table(AT_S, header=header, times=times))


def test_a_table_that_is_cut_in_its_last_number_is_warned_of():
    assert "line 66: the last number is short" in read(written.table(AT_S)[:-7])[1][0]
    assert_true(written.table(AT_S).rstrip())


def test_a_table_that_is_too_long_is_refused_before_it_is_read():
    with pytest.raises(InputError, match="limit of 1,000,000 lines"):
        read(written.table(AT_S) + "\n" * 50_000 + "not a row\n" * 1_000_000)


def test_utc_before_leap_seconds_is_warned_of():
    _, (warning,) = read(written.table(AT_S).replace("2026-", "1969-"))
    assert "before 1972" in warning
