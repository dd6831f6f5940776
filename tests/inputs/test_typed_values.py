"""What people type has its plain meaning, or is refused for its true cause."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from satvis import InputError, load_scenario
from satvis.inputs.text.times import time_s

ORBIT = {"altitude_km": 600, "inclination_deg": 80}


def station(text):
    (found,) = load_scenario(stations=text, **ORBIT).stations
    return found.latitude_deg, found.longitude_deg, found.height_m


@pytest.mark.parametrize(
    "text",
    [
        "40,5 9,25",
        "40,5, 9,25",
        "40,5;9,25",
        "40.5 9.25",
        "40.5N 9.25E",
        "40.5 N 9.25 E",
        "40,5N 9,25E",
        "N40.5 E9.25",
        "9.25E 40.5N",
        "40°30'N 9°15'E",
        "40 30,9 15",
        "(40.5, 9.25)",
        "40.5deg,9.25 deg",
    ],
)
def test_one_place(text):
    assert station(text) == (40.5, 9.25, 0)


@pytest.mark.parametrize(
    "text", ["40,9,600m", "40,9, 600", "40 9 600 m", "40N 9E 0.6km", "40,0 9,0 600"]
)
def test_a_height(text):
    assert station(text) == (40, 9, 600)


@pytest.mark.parametrize("text", ["40,5 9", "40 9,25"])
def test_a_comma_with_two_meanings_is_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        station(text)


@given(st.integers(-8999, 8999), st.integers(-17999, 17999), st.sampled_from([" ", "; ", ", "]))
def test_decimal_commas_never_become_a_height(north, east, between):
    text = between.join(f"{value / 100:.2f}".replace(".", ",") for value in (north, east))
    assert station(text) == (north / 100, east / 100, 0)


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("altitude_km", "550km", 550),
        ("altitude_km", "550000 m", 550),
        ("inclination_deg", "53deg", 53),
        ("days", "12h", 0.5),
        ("days", "2 weeks", 14),
        ("min_duration_s", "1.5min", 90),
        ("min_elevation_deg", "0deg:10deg:5deg", [0, 5, 10]),
        ("data_rate_mbit_s", "9.6kbps", 0.0096),
        ("frequency_mhz", "2.2GHz", 2200),
        ("tolerance_pct", "3%", 3),
    ],
)
def test_a_unit_on_a_value(key, text, value):
    assert load_scenario(**ORBIT | {key: text}) == load_scenario(**ORBIT | {key: value})


@pytest.mark.parametrize(
    "keys",
    [
        {"altitude_km": "550deg"},
        {"days": "3m"},
        {"eccentricity": "0.1km"},
        {"data_rate_mbit_s": "5MB"},
    ],
)
def test_a_unit_of_another_kind_is_refused(keys):
    with pytest.raises(InputError, match="does not fit"):
        load_scenario(**ORBIT | keys)


@given(
    st.integers(10**15, 2 * 10**15),
    st.sampled_from(["%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%Y %b %d"]),
)
def test_a_month_by_name(since_1970_us, form):
    moment = datetime.fromtimestamp(since_1970_us / 1e6, UTC)
    text = moment.strftime(f"{form} %H:%M:%S.%f")
    assert time_s(text) == moment.timestamp()


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-01T12.30",
        "2026-03-01 9,45",
        "2026-03-01T12:30.5Z",
        "20260301T12.30",
        "2026-03-01+02:00",
        "1 Mar 2026 12.30",
    ],
)
def test_a_time_with_two_meanings_is_refused(text):
    with pytest.raises(InputError, match="ambiguous"):
        time_s(text)


@pytest.mark.parametrize(
    ("text", "one"),
    [("35,786", "35786"), ("550,1,200", "1200"), ("500,600", None), ("90,95", None)],
)
def test_a_thousands_separator_stays_a_list(text, one, cli):
    result = cli(f"time --min-elevation 0 --format json --altitude {text}").json
    assert len(result["rows"]) == len(text.split(","))
    assert [warning.split()[-1] for warning in result["warnings"]] == ([one] if one else [])


def test_a_refused_list_shows_the_one_number(cli):
    assert "write 20200" in cli("sweep --altitude 20,200 --inclination 5 --latitude 0").err


@pytest.mark.parametrize(
    ("text", "mbit_s"),
    [
        *[(f"9.6{unit}", 0.0096) for unit in ("kbps", " kb/s", "kbit/s", "KBPS", "kbits/sec")],
        ("1.7MB/day", 1.7 * 8 / 86400),
        ("1200Bps", 0.0096),
        ("1MiB/s", 8 * 1.048576),
        ("3.6Gbit/h", 1),
    ],
)
def test_a_data_rate_in_any_spelling(text, mbit_s):
    assert load_scenario(**ORBIT, data_rate_mbit_s=text).data_rate_mbit_s == pytest.approx(mbit_s)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ({"mass_kg": "4kg", "area_m2": "0.035m2"}, {"mass_kg": 4, "area_m2": 0.035}),
        ({"mass_kg": 4, "area_m2": "350 cm²"}, {"mass_kg": 4, "area_m2": 0.035}),
        (
            {"ballistic_coefficient_kg_m2": "50kg/m2", "solar_flux": "150sfu"},
            {"ballistic_coefficient_kg_m2": 50, "solar_flux": 150},
        ),
    ],
)
def test_the_keys_of_drag_take_their_units(typed, plain):
    assert load_scenario(**ORBIT, **typed).settings == load_scenario(**ORBIT, **plain).settings


def test_a_state_in_metres():
    keys = {"frame": "TEME", "epoch": "2026-03-01", "stations": ["48,11"]}
    metres = load_scenario(state="7000000m,0m,0m,0m/s,5000 m/s,5600m/s", **keys)
    assert metres.settings == load_scenario(state="7000,0,0,0,5,5.6", **keys).settings
    with pytest.raises(InputError, match="only some values"):
        load_scenario(state="7000000m,0,0,0,5000,5600", **keys)


def test_a_station_with_a_space_before_its_height_is_read_as_it_always_was():
    scenario = load_scenario(stations="48,11, 100", **ORBIT)
    assert station("48,11, 100") == (48, 11, 100)
    assert "is read as latitude, longitude and height" in scenario.warnings[0]


def test_a_list_with_a_unit_on_some_values_says_how_it_is_read(cli):
    outcome = cli(
        "trade downlink --days 1 --mission-days 1 --vary data_rate_mbit_s=200,400,800kbps"
    )
    assert "read as 200, 400, 0.8 Mbit/s" in " ".join(outcome.err.split())


def test_every_number_takes_its_unit():
    keys = {"mass_kg": "4000g", "area_m2": "0.035m2", "solar_flux": "150sfu", "days": "12h"}
    scenario = load_scenario(**ORBIT, **keys, data_rate_mbit_s="10.8GB/day")
    settings = dict(scenario.settings)
    assert [settings[key] for key in ("mass_kg", "area_m2", "solar_flux")] == [4, 0.035, 150]
    assert scenario.data_rate_mbit_s == pytest.approx(1)
    coefficient = load_scenario(**ORBIT, ballistic_coefficient_kg_m2="50kg/m2", days=1)
    assert dict(coefficient.settings)["ballistic_coefficient_kg_m2"] == 50
    state = {"state": "7e6m,0m,0m,0m/s,5000m/s,5700m/s", "frame": "TEME", "epoch": "2026-01-01"}
    assert dict(load_scenario(**state).settings)["state"] == pytest.approx([7000, 0, 0, 0, 5, 5.7])
