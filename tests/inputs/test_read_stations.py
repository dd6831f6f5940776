"""Nothing that bears on a station is dropped in silence."""

import io
import zipfile
from dataclasses import astuple

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook
from samples import MASKS, STATIONS
from skyfield.api import wgs84

from satvis import InputError, load_scenario
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.text.files import Document

PEAK = ("Peak", -24.5, -70.25, 2600, None)


def read(text):
    document = Document("file", text)
    return [astuple(station)[:5] for station in read_stations(document)], document.warnings


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon,ellipsoidalHeight_m\nPeak,-24.5,-70.25,2600",
        "SITENAME,LATDEG,LONDEG,ALTKM\nPeak,-24.5,-70.25,2.6",
        "name,dish_lat,dish_lon,height above sea level\nPeak,-24.5,-70.25,2.6 km",
        "name,lat,N/S,lon,E/W,h\nPeak,24.5,S,70.25,West,2600 m",
        "name,lat_ref,lat,lon_ref,lon,h\nPeak,S,24.5,W,70.25,2600",
        "name,latitude south,longitude (W),h\nPeak,24.5,70.25,2600",
        "name,lat_deg,lat_min,lon_deg,lon_min,lon_sec,h\nPeak,-24,30,-70,15,0,2600",
        "# name lat lon alt\n# a note 1 2\nPeak -24.5 -70.25 2600",
        "# name lat lon alt\n1 Peak -24.5 -70.25 2600",
        "name lat (deg) lon (deg) alt (km)\nPeak -24.5 -70.25 2.6",
        "Sites by latitude, longitude, height\nname,lat,lon,h\nPeak,-24.5,-70.25,2600",
        "[QTH]\nLOCATION=Peak\nLAT=-24.5\nLON=-70.25\nALT=2600",
        '{"Peak": {"lat": -24.5, "lon": -70.25, "alt": 2600}}',
    ],
)
def test_one_station_in_many_hands(text):
    assert read(text) == ([PEAK], [])


@pytest.mark.parametrize(
    "header", ["min_elevation_angle_deg", "Elevation Mask (°)", "elevationCutoff", "MIN_EL", "mask"]
)
def test_a_minimum_elevation_by_the_words_of_its_header(header):
    assert read(f"lat,lon,elevation_m,{header}\n1,2,300,10") == ([("1N 2E", 1, 2, 300, 10)], [])


@pytest.mark.parametrize(
    ("header", "cell"),
    [("antenna_height_m", "9"), ("Höhe", "900"), ("tracking_elevation", "5"), ("side", "S")],
)
def test_an_unused_column_that_may_matter_gets_a_warning(header, cell):
    stations, (plain, warning) = read(f"lat,lon,owner,{header}\n1,2,us,{cell}")
    assert "'owner'" in plain
    assert stations == [("1N 2E", 1, 2, 0, None)] and f"'{header}' is not used" in warning


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("station name lat lon alt\nPeak 24 70 26", "line 2: has fewer cells than headers"),
        ("name,lat,lon\na,1,2\nTotal,1,2", "'Total' is read as a station"),
        ("name,lat,lon\n#old,1,2", "line 2: starts with #"),
    ],
)
def test_a_doubtful_row_gets_a_warning(text, doubt):
    assert doubt in read(text)[1][0]


def test_prose_is_no_header():
    with pytest.raises(InputError, match="no header line"):
        read("the latitude and longitude of a site\n1 2 3 4 5 6 7")


@pytest.mark.parametrize(("third", "height_m"), [(0, 2600), (2500, 2500)])
def test_two_heights_in_geojson(third, height_m):
    point = f'{{"type": "Point", "coordinates": [2, 1, {third}]}}'
    stations, (heights, skipped) = read(
        f'{{"features": [{{"geometry": {point}, "properties": {{"alt_km": 2.6}}}}, '
        '{"geometry": null}]}'
    )
    assert stations == [("1N 2E", 1, 2, height_m, None)]
    assert "two heights" in heights and "feature 2" in skipped


@given(
    st.floats(-90, 90), st.floats(-179, 179), st.floats(-400, 9000), st.sampled_from(["", "_km"])
)
def test_earth_fixed_coordinates_against_skyfield(latitude_deg, longitude_deg, height_m, unit):
    place_km = wgs84.latlon(latitude_deg, longitude_deg, height_m).itrs_xyz.km
    ((_, *found, _),), _ = read(f"x{unit},y{unit},z{unit}\n{','.join(map(str, place_km))}")
    assert wgs84.latlon(*found).itrs_xyz.km == pytest.approx(place_km, abs=1e-6)


def workbook(*rows, spare=False):
    book, data = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if spare:
        book.create_sheet("Old").append(["x"])
    book.save(data)
    return data.getvalue()


def test_a_workbook(save):
    rows = ["Our sites"], [], ["name", "lat", "lon", "alt"], PEAK[:4]
    scenario = load_scenario("iss", stations_file=save(workbook(*rows, spare=True)))
    assert astuple(scenario.stations[0])[:5] == PEAK and "not 'Old'" in scenario.warnings[0]
    with pytest.raises(InputError, match="row 2: the formula '=1' has no stored result"):
        load_scenario("iss", stations_file=save(workbook(rows[2], ["a", 1, 2, "=1"])))


def test_kmz(save):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("doc.kml", STATIONS["kml"])
    assert load_scenario("iss", stations_file=save(data.getvalue())).stations[0].height_m == 100


def test_a_table_run_shows_what_was_read(cli, save):
    files = "--stations", save(STATIONS["csv"], "a.csv"), "--horizon", save(MASKS["csv"], "b.csv")
    stations, mask = cli("passes iss --days 0.1", *files).err.splitlines()
    assert "2 stations; name from 'name', latitude from 'lat'" in stations
    assert "3 mask points; highest obstacle 10° at azimuth 120°" in mask
    assert cli("passes iss --days 0.1 --format csv", *files).err == ""
