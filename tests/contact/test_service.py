"""The acquisition time and known outages, which shorten contacts and leave the passes alone."""

from datetime import timedelta

import pandas as pd
import pytest

import satvis

pytestmark = pytest.mark.filterwarnings("ignore::satvis.SatvisWarning")
STATIONS = [{"name": "A", "latitude_deg": 48, "longitude_deg": 11}]
PLAN = {"altitude_km": 600, "inclination_deg": 97.8, "stations": STATIONS, "days": 2}
PLAN["data_rate_mbit_s"] = 10


def run(**keys):
    return satvis.contacts(satvis.load_scenario(**PLAN | keys))


def passes(**keys):
    listed = satvis.find_passes(satvis.load_scenario(**PLAN | keys))
    return pd.DataFrame(listed).to_dict("records")


@pytest.mark.parametrize("antennas", [None, 1])
def test_each_contact_begins_late_by_the_acquisition_time(antennas):
    left_s = sum(max(row["duration_s"] - 400, 0) for row in passes())
    late = run(acquisition_s=400, antennas=antennas)
    for row in (*late.network, *late.summary):
        assert row["contact_s_per_day"] == pytest.approx(left_s / 2, abs=0.01)
        assert row["data_mbit_per_day"] == pytest.approx(10 * left_s / 2, abs=0.1)
    assert passes(acquisition_s=400) == passes()
    for key in ("passes", "mean_duration_s", "mean_in_view", "summed_pass_s_per_day"):
        assert late.summary[0][key] == run().summary[0][key]


def test_a_station_keeps_its_own_acquisition_time(save):
    listed = save("name,lat,lon,acquisition (min)\nA,48,11,2\n", "stations.csv")
    from_file = run(stations=None, stations_file=listed, acquisition_s=5)
    assert from_file.network == run(acquisition_s=120).network


def test_an_outage_inside_a_pass_costs_its_length_and_a_second_acquisition():
    start = max(passes(), key=lambda row: row["duration_s"])["rise"] + timedelta(seconds=100)
    outage = {"station": "A", "start": start, "end": start + timedelta(seconds=200)}
    whole, cut = (run(acquisition_s=30, outages=o).network[0] for o in ([], [outage, outage]))
    assert whole["contact_s_per_day"] - cut["contact_s_per_day"] == pytest.approx(115, abs=0.01)


def test_the_tables_follow_the_acquisition_time():
    result = run(acquisition_s=300, mission_days=200, days=200, altitude_km=611)
    (worst,), (flown,) = result.worst_case, result.network
    assert worst["method"] == "analytic"
    assert not any("worse than the tables" in text for text in result.warnings)
    assert worst["contact_s_per_day"] == pytest.approx(flown["contact_s_per_day"], rel=0.02)


def test_a_known_outage_is_in_the_worst_case_and_makes_nothing_better():
    outage = {"station": "A", "start": "2026-01-10", "end": "2026-01-14"}
    (plain,), (down,) = (run(mission_days=20, outages=o).worst_case for o in ([], [outage]))
    assert 4 * 86_400 < down["longest_gap_s"] < 5 * 86_400
    assert down["first_contact_s"] >= plain["first_contact_s"]


@pytest.mark.parametrize(
    ("outage", "words"),
    [
        ({"station": "A", "start": "2026-01-02", "end": "2026-01-01"}, "is not after the start"),
        ({"station": "B", "start": "2026-01-01", "end": "2026-01-02"}, "no station is named 'B'"),
        ({"station": "A", "start": "2026-01-01"}, "end: this key is required"),
    ],
)
def test_a_bad_outage_is_refused(outage, words):
    with pytest.raises(satvis.InputError, match=f"outages #1.*{words}"):
        run(outages=[outage])


def test_an_outage_at_another_time_is_warned_of():
    outage = {"station": "A", "start": "2025-01-01", "end": "2025-01-02"}
    assert "an outage of A lies outside the window and the mission" in run(outages=outage).warnings
