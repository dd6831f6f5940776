"""Files as their providers write them: each is read rightly, or refused for its true cause."""

import json

import pytest

import satvis
from satvis.inputs.ground.stations import read_stations
from satvis.inputs.orbits.elements import read_elements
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
