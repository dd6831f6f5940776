"""Files as their providers write them: each is read rightly, or refused for its true cause."""

import json
import math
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
KML = "<kml><Placemark>{}<Point><coordinates>11,48</coordinates></Point></Placemark></kml>"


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


def horizons(frame, clock):
    head = f"Center body name: Earth (399)\nOutput units : KM-S\nReference frame : {frame}\n"
    rows = (
        f"246146{k}.5 = A.D. 2027-Mar-0{k - 4} 00:00:00.0 {clock}\n X = 0 Y = 7000 Z = 0\n"
        for k in (5, 6)
    )
    return f"{head}JD{clock[:3].removesuffix('C')}\n X Y Z\n$$SOE\n{''.join(rows)}$$EOE\n"


def test_the_ecliptic_of_horizons_is_turned_to_the_equator():
    (segment,) = read_segments(Document("reply", horizons("Ecliptic of J2000.0", "UTC")))
    tilt_rad = math.radians(23.4392911)
    assert segment.states[:3] == pytest.approx(
        [0, 7000 * math.cos(tilt_rad), 7000 * math.sin(tilt_rad)]
    )


def stk_table(name, form, x_km=7000):
    rows = (f"{START + timedelta(minutes=k):{form}}    {x_km}.0    0.0    0.0\n" for k in range(3))
    return f"\n    Time ({name})    x (km)    y (km)    z (km)\n------    ------\n{''.join(rows)}\n"


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("ISO-YMD", "%Y-%m-%dT%H:%M:%S.000"),
        ("ISO-YD", "%Y-%jT%H:%M:%S.000"),
        ("UTCJ", "%j/%y %H:%M:%S.000"),
        ("UTCJFOUR", "%j/%Y %H:%M:%S.000"),
        ("DD/MM/YYYY", "%d/%m/%Y %H:%M:%S.000"),
        ("YYYY/MM/DD", "%Y/%m/%d %H:%M:%S.000"),
        ("YYYY:MM:DD", "%Y:%m:%d:%H:%M:%S.000"),
    ],
)
def test_the_dates_of_stk(name, form):
    expected_s = times_s(table("time_utc", in_zone(UTC), step_min=1, rows=3))
    assert times_s("Satellite-TOD:  ICRF Position\n" + stk_table(name, form)) == expected_s


@pytest.mark.parametrize(
    ("name", "noon", "evening"),
    [
        ("YYDDD", "04153.5", "04153.75"),
        ("YYYYDDD", "2004153.12", "2004153.180000000"),
        ("YYYYMMDD", "20040601.5", "20040601.75000000"),
        ("JDate", "2453158.0", "2453158.25"),
        ("ModJDate", "53157.5", "53157.75"),
        ("JED", "2453158.00074287", "2453158.25074287"),
        ("TDTG", "1 Jun 2004 12:01:04.184", "1 Jun 2004 18:01:04.184"),
    ],
)
def test_the_numbered_dates_of_stk(name, noon, evening):
    """Each noon is that of 1 June 2004 in UTC, when TT was 64.184 s ahead."""

    def report(name, *times):
        rows = "".join(f"{time}   7000.0   0.0   0.0\n" for time in times)
        return f"Satellite-A:  ICRF Position\n\nTime ({name})   x (km)   y (km)   z (km)\n{rows}"

    expected_s = times_s(report("UTCG", "1 Jun 2004 12:00:00.000", "1 Jun 2004 18:00:00.000"))
    assert times_s(report(name, noon, evening)) == pytest.approx(expected_s, abs=1e-3, rel=0)


@pytest.mark.parametrize(
    "heads",
    [
        (
            "Satellite-MOD:  J2000 Position\n",
            "  1 Jan 2027 10:00:00\nSatellite-B:  J2000 Position\n",
        ),
        ("Satellite-MOD, Satellite-B:  J2000 Position\n\nMOD\n---\n", "B\n---\n"),
    ],
)
def test_a_report_of_stk_with_several_satellites(heads):
    tables = (stk_table("UTCG", "%d %b %Y %H:%M:%S.000", x_km) for x_km in (7000, 8000))
    text = "".join(head + rows for head, rows in zip(heads, tables, strict=True))
    found = [
        (s.name, s.frame, s.states[0], len(s.tai_s))
        for s in read_segments(Document("report", text))
    ]
    assert found == [("MOD", "EME2000", 7000, 3), ("B", "EME2000", 8000, 3)]


@pytest.mark.parametrize("reader", [read_elements, read_segments, read_space_weather])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("CCSDS_OCM_VERS = 3.0\n", "a CCSDS OCM.*OEM"),
        ("Target body name: A\n Date__(UT)__HR:MN  R.A.\n$$SOE\n", "observer table.*VECTORS"),
        ("Access,Start Time (UTCG),Stop Time (UTCG),Duration (sec)\n", "access report.*orbit"),
        ("     NOMINAL TIMING\nmo. yr. mean +2sig -2sig ap\n", "Schatten.*MSAFE"),
        ("ECEF (X,Y,Z) Position (m): +7000000, 0, 0\n", "text form.*YAML.*--state"),
    ],
)
def test_a_refusal_names_the_kind_of_file_and_what_to_give(reader, text, words):
    with pytest.raises(satvis.InputError, match=words) as refusal:
        reader(Document("file", text))
    assert "--ephemeris" not in str(refusal.value)


def test_every_bad_key_of_a_scenario_is_listed_at_once(save):
    text = "version = 1\naltitud_km = 5\ndays = -1\n[[stations]]\nlatitude_deg = 99\nlon = 1\n"
    with pytest.raises(
        satvis.InputError, match=r"4 keys are bad.*altitud_km.*days.*lon.*latitude_deg"
    ):
        satvis.load_scenario(save(text, "plan.toml"))
