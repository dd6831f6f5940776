"""Files as their providers write them: each is read rightly, or refused for its true cause."""

import json
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

import satvis
from satvis.inputs.ground.rates import read_rate_tables
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.orbits.elements import read_elements
from satvis.inputs.orbits.ephemerides.files import read_segments
from satvis.inputs.orbits.space_weather import read_space_weather
from satvis.inputs.text import clocks
from satvis.inputs.text.files import Document

POINT = {"type": "Point", "coordinates": [11, 48]}
KML = "<kml><Placemark><ExtendedData>{}</ExtendedData><Point><coordinates>11,48</coordinates></Point></Placemark></kml>"


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([{"lat": 48, "lon": 11, "link_mbps": 2}, {"lat": 9, "lon": 1, "slew": 9}]),
        json.dumps({"slew": 9, "stations": [{"lat": 48, "lon": 11, "link_mbps": 2}]}),
        json.dumps({"geometry": POINT, "slew": 9, "properties": {"link_mbps": 2}}),
        KML.format(
            "".join(f'<Data name="{k}"><value>2</value></Data>' for k in ("link_mbps", "slew"))
        ),
        "[QTH]\nLAT=48\nLON=11\nlink_mbps=2\nslew=9\n",
    ],
)
def test_the_unused_keys_of_a_station_file_are_named_in_one_line(text):
    document = Document("stations", text)
    read_stations(document)
    (warning,) = document.warnings
    assert "'link_mbps'" in warning
    assert "'slew'" in warning


@pytest.mark.parametrize(
    ("reader", "text"),
    [
        (read_stations, '{"A": {"lat": 1, "lon": 2}, "A": {"lat": 3, "lon": 4}}'),
        (read_elements, "deployments:\n- A: 1\n  r_ecef_m: [1, 2, 3]\n  A: 2\n"),
    ],
)
def test_a_key_that_repeats_is_refused(reader, text):
    with pytest.raises(satvis.InputError, match="the key 'A' repeats"):
        reader(Document("file", text))


START = datetime(2027, 10, 30, 22, tzinfo=UTC)
HEADER = "x_ecef_km,y_ecef_km,z_ecef_km"


def table(header, written, above="", step_min=10, rows=30):
    moments = (START + timedelta(minutes=step_min * k) for k in range(rows))
    return f"{above}{header},{HEADER}\n" + "".join(f"{written(m)},7000,0,0\n" for m in moments)


def times_s(text):
    (segment,) = read_segments(Document("table", text))
    return list(segment.tai_s)


def in_zone(zone):
    return lambda moment: f"{moment.astimezone(zone):%Y-%m-%d %H:%M:%S}"


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        *[(f"UTC{dash}5", -5) for dash in "\u2013\u2014\u2011"],
        *[(text, 5.5) for text in ("UTC+5.5", "GMT +5h30", "UTC (+05:30)", "UTC plus 5.5")],
        ("UTC+5.75", 5.75),
        ("3 hours behind UTC", -3),
    ],
)
def test_an_offset_is_read_in_any_spelling(text, hours):
    written = in_zone(timezone(timedelta(hours=hours)))
    expected_s = times_s(table("time_utc", in_zone(UTC)))
    assert times_s(table(f"Time [{text}]", written)) == expected_s
    assert times_s(table("time", written, f"# times are {text}\n")) == expected_s


@pytest.mark.parametrize("text", ["UTC+5.30", "UTC 5", "UTC\u00b15"])
def test_a_doubtful_offset_is_refused(text):
    for header, above in ((f"Time ({text})", ""), ("time", f"# times in {text}\n")):
        with pytest.raises(satvis.InputError, match="the offset in"):
            times_s(table(header, in_zone(UTC), above))


@given(st.integers(-48, 56), st.sampled_from("+-"))
def test_decimal_hours_are_those_of_the_clock(quarters, sign):
    hours = abs(quarters) / 4
    zone = clocks.named(f"UTC{sign}{hours:g}").zone or UTC
    assert zone.utcoffset(None) == timedelta(hours=float(f"{sign}{hours}"))


@pytest.mark.parametrize("step_min", [10, 60, 95])
def test_a_zone_is_followed_through_its_change_of_clocks(step_min):
    local = table("time (Europe/Oslo)", in_zone(ZoneInfo("Europe/Oslo")), step_min=step_min)
    assert times_s(local) == times_s(table("time_utc", in_zone(UTC), step_min=step_min))


@pytest.mark.parametrize(
    "text",
    [
        "elevation,Rate,kbps\n10,0.5,4000\n",
        "elevation,Rate,Throughput\n10,0.5,4 Mbit/s\n",
        "elevation,Rate (VCM)\n10,4000 kbit/s\n",
        "elevation,Rate (nominal) [Mbit/s]\n10,4\n",
    ],
)
def test_the_column_with_a_unit_gives_the_rate(text):
    assert read_rate_tables(Document("rates", text))[""].rates_mbit_s == (4,)


@pytest.mark.parametrize("unit", ["Mbaud", "MSPS", "sym/s", "km"])
def test_a_wrong_unit_is_no_note(unit):
    with pytest.raises(satvis.InputError, match="its unit does not fit"):
        read_rate_tables(Document("rates", f"elevation,Rate ({unit})\n10,4\n"))


def forecast(*rows):
    names = "JAN", "FEB", "MAR"
    return "".join(f" 2027.{month}  {names[month]}  {cells}  19 13 8\n" for month, cells in rows)


@pytest.mark.parametrize("odd", [[(1, "7 90 70")], [(1, "99 90 70")] * 2, [(1, "900 90 70")]])
def test_an_odd_month_of_a_forecast_is_a_hole(odd):
    text = forecast((0, "130 100 70"), *odd, (2, "189 159 58.5"))
    activity = read_space_weather(Document("forecast", text))
    assert activity.record[0][:3] == pytest.approx([100, 131, 159])
    assert activity.curves["low"].record[0][2] == 58.5
    assert len(activity.holes_s) == 28


@pytest.mark.parametrize("odd", [["02,9999,110,5"], ["02,110,20,5"], ["02,70,70,5"] * 2])
def test_an_odd_day_of_a_record_is_a_hole(odd):
    rows = "".join(f"2027-01-{row}\n" for row in ("01,100,100,5", *odd, "03,120,120,5"))
    activity = read_space_weather(
        Document("sw", "DATE,F10.7_OBS,F10.7_OBS_CENTER81,AP_AVG\n" + rows)
    )
    assert [list(column) for column in activity.record[:2]] == [[100, 110, 120]] * 2
    assert len(activity.holes_s) == 1
