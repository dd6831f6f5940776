import time
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from satvis import InputError
from satvis.base import limits
from satvis.inputs.text import times, values

NOON_S = datetime(2026, 3, 15, 12, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,5, 15", (0, 5, 15)),
        ("0:0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("−2,0:10:5,5", (-2, 0, 5, 10)),
        ("0:10:4", (0, 4, 8)),
    ],
)
def test_lists(text, expected):
    assert values.number_list(text, limits.MIN_ELEVATION_DEG) == expected


@pytest.mark.parametrize(
    "text",
    ["", "1,,2", "nan", "inf", "1_0", "0:10", "0:10:0", "10:0:1", "0:90:1e-300", "0:1:1e999"],
)
def test_bad_lists(text):
    with pytest.raises(InputError, match=r"allowed|limit"):
        values.number_list(text, limits.MIN_ELEVATION_DEG)


@pytest.mark.parametrize(
    ("text", "expected_deg"),
    [
        ("48.1N", 48.1),
        ("33.9 S", -33.9),
        ("s 33,9", -33.9),
        ("−33.9", -33.9),
        ("48°06'30\"N", 48 + 6.5 / 60),
        ("48° 06′ 30″", 48 + 6.5 / 60),
        ("-0°30'", -0.5),
        ("48.1°", 48.1),
    ],
)
def test_latitudes(text, expected_deg):
    assert values.latitude_deg(text) == pytest.approx(expected_deg)


@pytest.mark.parametrize("text", ["209", "48E", "-48S", "N48S", "48°61'", "48.5°30'", "north"])
def test_bad_latitudes(text):
    with pytest.raises(InputError, match="-90 to 90"):
        values.latitude_deg(text)


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 59))
def test_a_western_longitude_in_three_spellings(degrees, minutes, seconds):
    west_deg = degrees + minutes / 60 + seconds / 3600
    for text in (f"{degrees}°{minutes:02}'{seconds:02}\"W", f"{-west_deg}", f"{360 - west_deg}"):
        assert values.longitude_deg(text) == pytest.approx(-west_deg, abs=1e-9)


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-15T12:00:00Z",
        "2026-03-15 12:00",
        "2026-03-15t14:00:00.000+02:00",
        "2026-03-15 7:00 -0500",
        "2026/03/15 12:00 UTC",
        "2026-074T12:00:00",
        "15.03.2026 12:00",
        "3/15/2026 12:00",
    ],
)
def test_times(text):
    assert times.time_s(text) == NOON_S


def test_no_offset_means_utc_in_any_zone(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "NZST-12")
        time.tzset()
        found_s = times.time_s("2026-03-15")
    time.tzset()
    assert found_s == NOON_S - 43200


@given(
    st.datetimes(datetime.fromisoformat("1960-01-01"), datetime.fromisoformat("2099-01-01")),
    st.integers(-720, 720),
)
def test_any_iso_time_is_read_back(moment, offset_min):
    moment = moment.replace(tzinfo=timezone(timedelta(minutes=offset_min)))
    assert times.time_s(moment.isoformat(" ")) == moment.timestamp()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("01/02/2026", "swapped"),
        ("15/02/26", "two digits"),
        ("2026-02-30", "not a date"),
        ("2026-366", "not a date"),
        ("0001-01-01", "years 1957"),
    ],
)
def test_bad_times(text, cause):
    with pytest.raises(InputError, match=cause):
        times.time_s(text)
