"""Every reader gives the same values however the file was saved, and never crashes."""

import contextlib
import gzip
import os

import pytest
import samples
from ephemerides import states
from hypothesis import given, settings
from hypothesis import strategies as st
from readers import READERS, read
from support import EPOCH_S

import satvis
from satvis import InputError
from satvis.inputs.text.files import Document, decode, document_of, read_document
from satvis.values.orbit import ElementSet
from satvis.values.station import HorizonMask, RateTable, Station

SATELLITE = ElementSet(
    "TROMSØ-1", 90001, 1769947200.0, 15.1, 0.0012, 97.5, 10.25, 20.5, 30.75, -1.2345e-5
)
STATIONS = [Station("Tromsø", 69.66, 18.94, 100), Station("Cape Town", -33.9, -18.4)]
MASK = HorizonMask((0, 120, 240), (2.5, 10, 4))
EXPECTED = {"elements": (SATELLITE,), "stations": STATIONS, "mask": MASK}
EXPECTED["ephemeris"] = [EPOCH_S, *states([180])[0, :3].round()]
EXPECTED["rates"] = RateTable("elevation_deg", (5, 20, 45), (2.5, 10, 40))
EXPECTED["weather"] = [[100.5, 200], [110, 215], [5, 17]]
SAVED = {
    "clean": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf-8-bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be-unmarked": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank-lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "trailing-spaces": lambda text: text.replace("\n", " \u00a0\n").encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "unicode-minus": lambda text: text.replace("-", "\u2212").encode(),
}
SAMPLES = {
    f"{kind}-{form}": (kind, text)
    for kind, forms in READERS.items()
    for form, text in forms.items()
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("sample", [name for name in SAMPLES if not name.startswith("scenario")])
def test_however_it_was_saved(sample, way):
    kind, text = SAMPLES[sample]
    assert read(kind, document_of("file", SAVED[way](text), 1 << 20)) == EXPECTED[kind]


@pytest.mark.parametrize("way", SAVED)
def test_a_scenario_however_it_was_saved(way, save):
    scenario = satvis.load_scenario(save(SAVED[way](samples.SCENARIO)))
    assert scenario.stations == (Station("Tromsø", 69.66, -18.94),)


@pytest.mark.parametrize(
    "text",
    [
        "Our sites, 2026\n\nNAME;Latitude;LNG;Alt "
        "[km];owner\nTromsø;69,66;18,94;0,1;us\n;;;;\nCape Town;33,9 S;341,6;;\n",
        "long\tlat[deg]\tStation Name\televation "
        "(m)\n18.94E\t69.66N\tTromsø\t100\n18°24'W\t33°54'S\tCape Town\n",
        "sep=,\nid, name, latitude_deg, longitude_deg, altitude_m,\n"
        '1, Tromsø, "69,66", "18,94", 100,\n# spare\n2, Cape Town, -33.9, -18.4, n/a,\n',
    ],
)
def test_station_tables(text):
    found = read("stations", Document("file", text))
    assert [s.name for s in found] == [s.name for s in STATIONS]
    places = [
        [v for s in group for v in (s.latitude_deg, s.longitude_deg, s.height_m)]
        for group in (found, STATIONS)
    ]
    assert places[0] == pytest.approx(places[1])


def test_a_stations_own_minimum_elevation():
    found = read("stations", Document("file", "lat,lon,minElevation[deg]\n1,2,5\n-3,-4,\n"))
    assert [(s.name, s.min_elevation_deg) for s in found] == [("1N 2E", 5), ("3S 4W", None)]


@pytest.mark.parametrize(
    "text",
    [
        "Skyline\nElevation;Azimuth [°]\n10;120\n2,5;0\n4;-120\n",
        "0,2.5\n120, 10\n240\t4\n",
        "az el\n360 2.5\n240 4\n120 10\n",
    ],
)
def test_mask_tables(text):
    assert read("mask", Document("file", text)) == MASK


def test_two_points_at_one_azimuth_are_a_vertical_edge():
    mask = read("mask", Document("file", "az,el\n0,0\n90,0\n90,30\n360,30\n"))
    assert mask.elevation_deg == (30, 0, 0, 30)
    assert mask.azimuth_deg == pytest.approx((0, 0, 90, 90), abs=1e-5)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("stations", "lat,lon\n1,2\n209,2\n", "file, line 3: latitude: 209 is out of range"),
        ("stations", "lat,lon\n,2\n", "line 2: latitude"),
        ("stations", "lat,lon\n48,1,11,3\n", "4 cells under 2 headers"),
        ("stations", "lat;lon;alt\n48,1;11,3;1.200\n", "ambiguous"),
        ("stations", "lat,lon,alt[miles]\n1,2,3\n", "unit does not fit"),
        ("stations", "lat,lon,elevation_deg\n1,2,3\n", "unit does not fit"),
        ("stations", "lat,LAT,lon\n1,2,3\n", "both give the latitude"),
        ("stations", 'lat,lon,name\n1,2,"open\n3,4,next\n', "check the quotes"),
        ("stations", "x,y\n1,2\n", "no header line"),
        ("stations", "lat,lon\n", "no stations"),
        ("stations", '{"type": "Polygon", "coordinates": []}', "feature 1.*Point"),
        ("stations", "[" * 100_000, "nested deeper"),
        ("stations", "stations:\n  - name: a\n    lat: 1\n", "looks like YAML; allowed: CSV"),
        ("stations", '<?xml version="1.0"?><gpx></gpx>', "looks like GPX"),
        ("stations", samples.TLE, "looks like element sets"),
        ("stations", "lat,lon,alt_km\n1,2,3 m\n", "another unit than 'alt_km'"),
        ("stations", "lat,ns,lon,ew\n-1,S,2,E\n", "line 2: latitude: '-1 S'"),
        ("stations", "lat,lat_min,lon\n1.5,30,2\n", "line 2: latitude"),
        ("stations", "x,y,z\n1,2,3\n", "Earth-fixed.*out of range"),
        ("stations", '{"crs": "EPSG:3857", "features": []}', "crs"),
        ("elements", "CCSDS_OEM_VERS = 2.0\n", "looks like a CCSDS ephemeris"),
        ("elements", "name: a\nepoch: b\nmotion: c\n", "looks like YAML"),
        ("mask", "mask:\n  - az: 1\n", "looks like YAML"),
        ("mask", "stk.v.12\nBEGIN AzElMask\nCoordinateAxes Body\n0 1\n", "line 3"),
        ("mask", "az,el\n0,95\n", "line 2: elevation: 95"),
        ("mask", samples.MASKS["stk"].replace("240 4\n", ""), "NumberOfPoints is 3 but 2"),
        ("mask", "ConeClockAngles\n1 2\n", "line 1.*not an azimuth"),
        ("elements", "<!DOCTYPE html><html><h1>403</h1></html>", "web page, not element data"),
        ("elements", "No GP data found", "not element data"),
        ("elements", '{"error": "log in"}', "not usable element data"),
        ("elements", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entity"),
        ("elements", "<a>" * 1000, "nested deeper"),
        ("scenario", "a = " + "[" * 5000, "nested deeper"),
        ("scenario", "a." * 5000 + "a = 1", "nested deeper"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals_name_the_cause(kind, text, message):
    with pytest.raises(InputError, match=message):
        read(kind, Document("file", text))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (gzip.compress(b"x")[:-9], "gzip archive is cut short"),
        (gzip.compress(bytes(1 << 21)), "unpacked.*limit of 1 MB"),
        (b"PK\3\4", "spreadsheet"),
        (bytes(range(256)), "not text"),
        (b"x" * ((1 << 20) + 1), "limit of 1 MB"),
    ],
    ids=["empty", "gzip", "bomb", "xlsx", "binary", "large"],
)
def test_files_that_are_not_text(content, message, save):
    with pytest.raises(InputError, match=message):
        read_document(save(content), 1 << 20)


@pytest.mark.parametrize("content", ["a\nМосква".encode("cp1251"), "a\nTromsø".encode() + b"\xe9"])
def test_other_encodings_are_not_taken_for_windows_1252(content):
    with pytest.raises(InputError, match=r"line 2 .* save it as UTF-8"):
        decode(content)


def test_a_guessed_code_page_is_shown():
    (warning,) = document_of("file", "name\nŁeba\n".encode("cp1250"), 99).warnings
    assert "Windows-1252" in warning and "'£eba' in line 2" in warning
    declared = '<?xml version="1.0" encoding="windows-1250"?><a>Łeba</a>'
    assert decode(declared.encode("cp1250")) == declared


def test_a_pipe_with_no_writer_does_not_hang(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="empty"):
        read_document(tmp_path / "pipe", 1 << 20)


@pytest.mark.parametrize("sample", SAMPLES)
@settings(max_examples=80)
@given(
    st.integers(0, 600),
    st.integers(0, 5),
    st.text('0123456789.,;-+e"[]{}<>=:\n\t NS²٣', max_size=6),
)
def test_a_mangled_file_is_read_or_refused(sample, position, cut, inserted):
    kind, text = SAMPLES[sample]
    position %= len(text)
    with contextlib.suppress(InputError):
        assert read(kind, Document("file", text[:position] + inserted + text[position + cut :]))


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("form", ["kvn", "xml"])
def test_a_streamed_file_however_it_was_saved(form, way, save, monkeypatch):
    monkeypatch.setattr("satvis.inputs.text.stream._BLOCK_BYTES", 301)
    path = save(SAVED[way](READERS["ephemeris"][form]))
    (table,) = satvis.load_scenario(ephemeris=path, stations="0,0").satellites
    assert table.arcs[0].position_km[:, -1].round().tolist() == EXPECTED["ephemeris"][1:]
