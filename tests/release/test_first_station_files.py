"""Station files of 0.1.0 with columns that it left alone, and that later releases know."""

import pytest

from satvis import load_scenario

ORBIT = {"altitude_km": 650, "inclination_deg": 97, "days": 1}


@pytest.mark.parametrize(
    ("header", "cell"), [("cutoff", "2025-06-30"), ("horizon", "open"), ("site cutoff", "2031")]
)
def test_a_loose_word_over_other_things_than_angles(header, cell, tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text(f"name,lat,lon,{header}\nHill,40,9,{cell}\n")
    scenario = load_scenario(stations_file=path, **ORBIT)
    assert scenario.stations[0].min_elevation_deg is None
    assert f"line 2: the column '{header}' is not used" in scenario.warnings[0]


@pytest.mark.parametrize(("called", "reported"), [("N2", "Polar (2)"), ("Polar", "Polar")])
def test_either_name_finds_a_station(called, reported, tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("id,facility,lat,lon\nN1,Polar,70,20\nN2,Polar,68,-133\n")
    check = {"quantity": "longest_error_pct", "station": called, "tolerance": 9}
    scenario = load_scenario(stations_file=path, checks=[check], select_stations=called, **ORBIT)
    assert [station.name for station in scenario.stations] == [reported]
    assert scenario.checks[0].station == reported
