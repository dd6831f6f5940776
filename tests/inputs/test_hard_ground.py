"""Station files and masks that are easy to misread."""

import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from satvis import InputError, load_scenario
from satvis.inputs.ground.masks import read_mask
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.text.files import Document

ORBIT = {"altitude_km": 600, "inclination_deg": 80}


def read(text):
    document = Document("file", text)
    found = [
        (s.latitude_deg, s.longitude_deg, s.height_m, s.min_elevation_deg)
        for s in read_stations(document)
    ]
    return found, document.warnings


def mask(text):
    found = read_mask(Document("file", text))
    return dict(zip(found.azimuth_deg, found.elevation_deg, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "# Nr Call Lat Lon Alt Dish Keeper\n7 XY 40.5 9.25 80 2.5 Hill Society",
        "# Code Lat Lon Alt Keeper\n701 40.5 9.25 80 Hill Society",
        "# lat lon alt town land\n1 40.5 9.25 80 Nuoro Italy",
        "# name code lat lon alt\n1 Nuoro NU 40.5 9.25 80",
        "name lat lon alt\nMonte Ortobene 40.5 9.25 80",
        "lat lon alt call keeper\n40.5 9.25 80 XY The Hill Society",
        "name,lat,lon,alt\n# note that lat, lon, alt come from a survey\nA,40.5,9.25,80",
        "name,lat,lon,alt\n# surveyed, latitude, longitude\nA,40.5,9.25,80",
        "name,lat,lon,alt\n% surveyed twice\nA,40.5,9.25,80",
    ],
)
def test_columns_do_not_shift(text):
    stations, warnings = read(text)
    assert stations == [(40.5, 9.25, 80, None)]
    assert [text for text in warnings if not text.endswith(" not used")] == []


@pytest.mark.parametrize("row", ["40.5 9.25 W Nuoro", "40.5 9.25 Dish 2"])
def test_a_spare_cell_that_may_be_no_part_of_a_name_is_refused(row):
    with pytest.raises(InputError, match="line 2: the row has 4 cells"):
        read(f"lat lon name\n{row}")


def test_a_header_with_two_readings_is_warned_of():
    _, (warning, _) = read("# Code Lat Lon Alt Keeper\n701 40.5 9.25 80.5 Hill Society")
    assert "would shift the columns" in warning


@given(st.lists(st.sampled_from(["Old", "Hill", "Top", "North"]), min_size=1, max_size=4))
def test_a_name_of_any_length_stays_whole(words):
    name = " ".join(words)
    (station,) = read_stations(Document("file", f"name lat lon h\n{name} 40.5 9.25 80"))
    assert (station.name, station.latitude_deg, station.height_m) == (name, 40.5, 80)


def test_a_name_may_start_with_a_hash():
    found, (warning,) = read("name,lat,lon,h\nA,1,2,3\n#7 Hill,4,5,\n# Gone,6,7,\n")
    assert found == [(1, 2, 3, None), (4, 5, 0, None)]
    assert "line 3" in warning


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#WERT!"])
@pytest.mark.parametrize("header", ["az,el", "# no header"])
def test_an_error_cell_is_refused_at_its_line(header, error):
    with pytest.raises(InputError, match="line 3"):
        mask(f"{header}\n0,1\n{error},30\n200,1\n")


def test_an_error_cell_that_is_read_as_no_height_is_warned_of():
    assert "line 2: the height is #N/A" in read("lat,lon,h\n1,2,#N/A")[1][0]


@pytest.mark.parametrize("height", ["2,310.5", "2.310,5", "2 310,5", "2'310.5"])
def test_thousands_that_can_be_nothing_else(height):
    assert read(f"lat;lon;h\n1.5;2.5;{height}") == ([(1.5, 2.5, 2310.5, None)], [])


def test_horizon_is_a_stations_own_minimum():
    assert read("lat,lon,horizon\n1,2,7") == ([(1, 2, 0, 7)], [])


@pytest.mark.parametrize(
    "comment",
    [
        "# Terrain elevation by azimuth",
        "// azimuth, elevation",
        "# At the mast, azimuth, elevation",
    ],
)
def test_prose_above_a_plain_mask_is_no_header(comment):
    assert mask(f"{comment}\n10 3\n200 5\n") == {10: 3, 200: 5}


FULL_MASK = """FullMask
NumPoints 2
MaxRange 90000
Latitude 12
Begin AzElMaskData
30 6 2
1 400
6 7000
210 4 1
4 300
End AzElMaskData
"""


def test_the_ranges_of_a_full_stk_mask_are_no_points():
    assert mask(FULL_MASK) == {30: 6, 210: 4}
    with pytest.raises(InputError, match=r"line 8.*another range"):
        mask(FULL_MASK.replace("6 7000\n", ""))
    with pytest.raises(InputError, match="NumPoints is 3"):
        mask(FULL_MASK.replace("NumPoints 2", "NumPoints 3"))


@pytest.mark.parametrize(
    ("camera", "point", "height_m", "warnings"),
    [
        ("relativeToGround", "absolute", 900, 0),
        ("absolute", "relativeToGround", 900, 1),
        ("absolute", "clampToGround", 0, 1),
    ],
)
def test_the_altitude_mode_is_the_points_own(camera, point, height_m, warnings):
    found, said = read(
        f"<kml><Placemark><Camera><altitudeMode>{camera}</altitudeMode></Camera><Point>"
        f"<altitudeMode>{point}</altitudeMode><coordinates>2,1,900</coordinates></Point>"
        "</Placemark></kml>"
    )
    assert (found, len(said)) == ([(1, 2, height_m, None)], warnings)


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def test_each_reader_finds_its_own_sheet(tmp_path):
    path = tmp_path / "site.xlsx"
    sheets = {"Sky": [["az", "el"], [0, 4], [180, 6]], "Sites": [["lat", "lon"], [1, 2]]}
    workbook(Notes=[["Issued", 2026, 3]], **sheets).save(path)
    (station,) = load_scenario(stations_file=path, horizon=path, **ORBIT).stations
    assert (station.latitude_deg, station.horizon.elevation_deg) == (1, (4, 6))


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    book = workbook(Sites=[["lat", "lon", "mask"], [1, 2, 12], [3, 4], [5, 6], [7, 8]])
    book["Sites"].merge_cells("C2:C4")
    book.save(path := tmp_path / "sites.xlsx")
    stations = load_scenario(stations_file=path, **ORBIT).stations
    assert [station.min_elevation_deg for station in stations] == [12, 12, 12, None]


def with_zero_results(book, path, calculated):
    """As XlsxWriter saves formulas, or as a spreadsheet does whose results are truly 0."""
    book.calculation.fullCalcOnLoad = not calculated
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            data = source.read(name).replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            copy.writestr(name, data.replace(b"<v></v>", b"<v>0</v>"))
    return path


def test_a_zero_that_was_never_calculated_is_no_coordinate(tmp_path):
    book = workbook(Sites=[["lat", "lon"], ["=5-5", 2]])
    path = with_zero_results(book, tmp_path / "a.xlsx", calculated=False)
    with pytest.raises(InputError, match=r"line 2.*never calculated"):
        load_scenario(stations_file=path, **ORBIT)
    path = with_zero_results(book, tmp_path / "b.xlsx", calculated=True)
    assert load_scenario(stations_file=path, **ORBIT).stations[0].latitude_deg == 0
